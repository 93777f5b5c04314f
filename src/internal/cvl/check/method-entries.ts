/** What each entry of the `methods` block matches, and all that it says other than its summary. */

import type { AbiType, InternalFunction, InternalParameter } from "../../scene/types.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { ContractMethod, ExternalSummary, InternalSummary } from "../checked.ts";
import { fail } from "../problems.ts";
import { locate } from "../source.ts";
import type * as Syntax from "../syntax.ts";
import { methodsOf, type Context } from "./context.ts";
import * as Patterns from "./patterns.ts";
import { resolveSolidityParameter, type SolidityParameter } from "./resolve-type.ts";
import { describeAll, pairUp, sameEncoding, typesOf } from "./types.ts";

export type Entry = { syntax: Syntax.MethodEntry; wildcard: boolean } & (
  | {
      kind: "external";
      contract?: string;
      /** Absent for a catch-all entry. */
      pattern?: Patterns.FunctionPattern;
      methods: ContractMethod[];
      outputs?: AbiType[];
      policy: ExternalSummary["policy"];
    }
  | { kind: "internal"; pattern: Patterns.FunctionPattern; targets: InternalSummary["targets"] }
);

const POLICIES = new Map<string, ExternalSummary["policy"]>([
  ["ALL", "all"],
  ["UNRESOLVED", "unresolved"],
  ["DELETE", "delete"],
]);

/** Absent for an entry that matches nothing and may do so. */
export function declareEntry(context: Context, syntax: Syntax.MethodEntry): Entry | undefined {
  const wildcard = Patterns.isWildcard(syntax.pattern.contract);
  let policy: ExternalSummary["policy"] = wildcard && !syntax.internal ? "unresolved" : "all";
  if (syntax.policy !== undefined) {
    const { text, at } = syntax.policy;
    policy =
      POLICIES.get(text) ?? fail(at, `Expected \`ALL\`, \`UNRESOLVED\`, \`DELETE\` or \`;\` but found \`${text}\`.`);
  }
  if (syntax.env !== undefined && syntax.summary === undefined)
    fail(syntax.at, "`with (env e)` needs a summary that uses it.");
  if (Patterns.isWildcard(syntax.pattern.name)) return declareCatchAll(context, syntax, policy);
  const pattern = Patterns.functionPattern(context, syntax.pattern);
  const returns = syntax.returns?.map((parameter) => resolveSolidityParameter(context, parameter));
  if (!syntax.internal)
    return declareExternal(context, syntax, pattern, returns && Patterns.encodedTypes(returns), policy);

  if (syntax.envfree) fail(syntax.at, "Only an external method can be `envfree`.");
  if (policy === "unresolved") fail(syntax.at, "An internal call is always resolved, so `UNRESOLVED` cannot apply.");
  const targets = findInternal(context, syntax, pattern);
  for (const { outputs, name } of targets.map((target) => target.function)) {
    if (returns === undefined || matchesAll(returns, outputs, matchesLoosely)) continue;
    fail(
      syntax.at,
      `${name} returns (${outputs.map(({ typeName }) => typeName).join(", ")}), which is not what this says.`,
    );
  }
  return targets.length === 0 ? undefined : { kind: "internal", syntax, wildcard, pattern, targets };
}

function declareCatchAll(context: Context, syntax: Syntax.MethodEntry, policy: ExternalSummary["policy"]): Entry {
  const { pattern, internal, envfree, optional, returns, summary } = syntax;
  const isPlain = !internal && !envfree && !optional && !returns && !pattern.parameters && summary !== undefined;
  if (pattern.contract === undefined || Patterns.isWildcard(pattern.contract) || !isPlain) {
    fail(syntax.at, "An entry for all methods has the form `function Contract._ external => NONDET;`.");
  }
  const contract = context.contract(pattern.contract);
  const methods = methodsOf(contract);
  if (policy === "delete") context.spec.deleted.push(...methods);
  return { kind: "external", syntax, wildcard: false, contract: contract.name, methods, policy };
}

function declareExternal(
  context: Context,
  syntax: Syntax.MethodEntry,
  pattern: Patterns.FunctionPattern,
  returns: AbiType[] | undefined,
  policy: ExternalSummary["policy"],
): Entry | undefined {
  const wildcard = Patterns.isWildcard(syntax.pattern.contract);
  const [signature] = pattern.signatures;
  context.declaredSignatures.add(signature);
  const contracts = Patterns.contractsOf(context, syntax.pattern);
  const methods = Patterns.findMethods(contracts, pattern);
  const [target] = methods;
  let outputs = returns;
  if (!wildcard) {
    if (target === undefined) {
      if (!syntax.optional)
        Patterns.failNoMethod(contracts, syntax.pattern, signature, " If it may be absent, mark it `optional`.");
      for (const { name } of contracts) context.missingMethods.add(`${name}.${pattern.name}`);
      return undefined;
    }
    outputs = typesOf(target.method.outputs);
  }
  // The claims come first, so that a wrong `returns` is the only error.
  for (const method of methods) {
    if (syntax.envfree && !context.isEnvfree(method))
      context.spec.envfree.push({ ...method, location: locate(syntax.pattern.at) });
    if (policy === "delete") context.spec.deleted.push(method);
  }
  if (returns !== undefined && outputs !== undefined && !sameEncoding(returns, outputs)) {
    fail(
      syntax.at,
      `${signature} returns ${outputs.length === 0 ? "nothing" : describeAll(outputs)}, not ${describeAll(returns)}.`,
    );
  }
  return {
    kind: "external",
    syntax,
    wildcard,
    contract: wildcard ? undefined : target?.contract,
    pattern,
    methods,
    outputs,
    policy,
  };
}

function findInternal(
  context: Context,
  syntax: Syntax.MethodEntry,
  pattern: Patterns.FunctionPattern,
): InternalSummary["targets"] {
  const qualifier = syntax.pattern.contract?.text ?? "currentContract";
  const owner = context.findContract(qualifier);
  const isOwned = (contract: string, { declaredIn, overridden }: InternalFunction) => {
    if (qualifier === "_" || declaredIn === (owner?.name ?? qualifier)) return true;
    return contract === owner?.name && !overridden && (declaredIn === "" || owner.ancestors.includes(declaredIn));
  };
  const owned = context.contracts.flatMap((contract) =>
    (["creation", "runtime"] as const).flatMap((code) =>
      contract[code].functions
        .filter((candidate) => isOwned(contract.name, candidate))
        .map((candidate) => ({ contract: contract.name, code, function: candidate })),
    ),
  );
  const namesakes = owned.filter((target) => target.function.name === pattern.name);
  for (const matches of [matchesExactly, matchesLoosely]) {
    const found = namesakes.filter((target) => matchesAll(pattern.parameters, target.function.inputs, matches));
    if (found.length > 0) return found;
  }
  if (syntax.optional) return [];

  const spell = (parameters: SolidityParameter[]) =>
    `${pattern.name}(${parameters.map(({ typeName }) => typeName).join(", ")})`;
  const existing = [...new Set(namesakes.map((target) => spell(target.function.inputs)))];
  const hint =
    existing.length > 0
      ? ` Did you mean ${existing.join(" or ")}?`
      : didYouMean(
          pattern.name,
          owned.map((target) => target.function.name),
        );
  const subject = qualifier === "_" ? "" : ` of ${owner?.name ?? qualifier}`;
  const message = `No code in the scene calls an internal function ${spell(pattern.parameters)}${subject}.${hint}`;
  // Summaries are often shared between specs, and some then name a function that this scene does not use.
  if (qualifier !== "_" && (existing.length > 0 || !isInSources(context, pattern.name)))
    fail(syntax.pattern.at, message);
  context.problems.warn(syntax.pattern.at, message);
  return [];
}

function isInSources(context: Context, name: string): boolean {
  const sources = context.contracts.flatMap((contract) => [...contract.sources.values()]);
  return sources.some(({ content }) =>
    [...content.matchAll(/\bfunction\s+([\w$]+)/g)].some(([, found]) => found === name),
  );
}

type Matcher = (written: SolidityParameter, actual: InternalParameter) => boolean;

function matchesAll(written: SolidityParameter[], actual: InternalParameter[], matches: Matcher): boolean {
  return pairUp(written, actual)?.every((pair) => matches(...pair)) ?? false;
}

const matchesExactly: Matcher = (written, actual) =>
  written.typeName === actual.typeName && (written.location ?? "stack") === actual.location;

/** Allows `address` for a contract type, a missing location, and a contract's name before a file-level type. */
const matchesLoosely: Matcher = (written, actual) => {
  if ((written.location === "storage") !== (actual.location === "storage")) return false;
  if (written.typeName === actual.typeName || written.typeName.endsWith(`.${actual.typeName}`)) return true;
  return (
    written.type !== undefined &&
    actual.type !== undefined &&
    describeAll([written.type]) === describeAll([actual.type])
  );
};
