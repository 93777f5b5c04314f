/** What each entry of the `methods` block matches, and all that it says other than its summary. */

import type { AbiType } from "../../scene/types.ts";

import type { ContractMethod, ExternalSummary, InternalSummary } from "../checked.ts";
import { fail } from "../problems.ts";
import { locate } from "../source.ts";
import type * as Syntax from "../syntax.ts";
import { methodsOf, type Context } from "./context.ts";
import { findInternal, hasResults } from "./internal-functions.ts";
import * as Patterns from "./patterns.ts";
import { resolveSolidityParameter } from "./resolve-type.ts";
import { describeAll, sameEncoding, typesOf } from "./types.ts";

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

const OPTIONAL_ADVICE = " If it may be absent, mark it `optional`.";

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
  if (wildcard) checkWildcard(context, syntax);
  const pattern = Patterns.functionPattern(context, syntax.pattern);
  const returns = syntax.returns?.map((parameter) => resolveSolidityParameter(context, parameter));
  if (!syntax.internal)
    return declareExternal(context, syntax, pattern, returns && Patterns.encodedTypes(returns), policy);

  if (syntax.envfree) fail(syntax.at, "Only an external method can be `envfree`.");
  if (policy === "unresolved") fail(syntax.at, "An internal call is always resolved, so `UNRESOLVED` cannot apply.");
  const targets = findInternal(context, syntax, pattern);
  const mismatch = returns && targets.find((target) => !hasResults(returns, target.function))?.function;
  if (mismatch !== undefined) {
    const results = mismatch.outputs.map(({ typeName }) => typeName).join(", ");
    fail(syntax.at, `${mismatch.name} returns (${results}), which is not what this says.`);
  }
  return targets.length === 0 ? undefined : { kind: "internal", syntax, wildcard, pattern, targets };
}

/** A wildcard entry is only for a summary. Published specs also have ones marked `optional`, which get a warning. */
function checkWildcard({ problems }: Context, { envfree, optional, summary, at }: Syntax.MethodEntry): void {
  if (!envfree && summary !== undefined) return;
  const message = envfree
    ? "`envfree` does not belong on a wildcard entry. Declare the method once for each contract, by its name or alias."
    : "A wildcard entry needs a summary, such as `=> NONDET` or `=> DISPATCHER(true)`.";
  if (!optional) fail(at, message);
  problems.warn(at, message);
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
      if (syntax.optional) for (const { name } of contracts) context.missingMethods.add(`${name}.${pattern.name}`);
      else
        reportMissing(
          context,
          syntax,
          Patterns.describeNoMethod(contracts, syntax.pattern, signature, OPTIONAL_ADVICE),
        );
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

/** A shared file may list more methods than one contract has, which is harmless until the spec calls one. */
function reportMissing(context: Context, { pattern, summary, envfree }: Syntax.MethodEntry, message: string): void {
  const isOwn = pattern.at.source.file === context.spec.file;
  if (summary !== undefined || (isOwn && envfree)) fail(pattern.at, message);
  context.problems.warn(pattern.at, message);
}
