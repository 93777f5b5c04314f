import { UINT256 } from "../../scene/abi-types.ts";
import type { AbiType } from "../../scene/types.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { Span, Summary, SummaryEntry, Variable } from "../checked.ts";
import { fail } from "../problems.ts";
import { describePlace, spanOf, textOf } from "../source.ts";
import type * as Syntax from "../syntax.ts";
import { isVoid } from "./callables.ts";
import { failOptional, unlessOptional, type Context } from "./context.ts";
import { convert, expectType } from "./convert.ts";
import { checkDispatch } from "./dispatch.ts";
import { checkExpression } from "./expressions.ts";
import type { Entry } from "./method-entries.ts";
import * as Patterns from "./patterns.ts";
import { resolveSolidityParameter } from "./resolve-type.ts";
import { declareEnv, Scope } from "./scope.ts";
import { describeAll, INT256, resultType, sameEncoding, typesOf } from "./types.ts";
import { traceUsage } from "./usage.ts";

const KEYWORDS = new Map<string, Summary>([
  ["CONSTANT", { kind: "constant" }],
  ["PER_CALLEE_CONSTANT", { kind: "perCalleeConstant" }],
  ["NONDET", { kind: "nondet" }],
  ["HAVOC_ALL", { kind: "havocAll" }],
  ["HAVOC_ECF", { kind: "havocEcf" }],
  ["AUTO", { kind: "auto" }],
  ["ASSERT_FALSE", { kind: "assertFalse" }],
]);

/** Adds the summaries in order of precedence: exact entries, then wildcards, then those for a whole contract. */
export function checkSummaries(context: Context, entries: Entry[]): void {
  const rank = (entry: Entry) => (entry.pattern === undefined ? 2 : Number(entry.wildcard));
  const claimed = new Map<unknown, { entry: Entry; summary: Syntax.Summary }>();
  for (const entry of entries.toSorted((a, b) => rank(a) - rank(b))) {
    const { summary, at } = entry.syntax;
    if (summary === undefined) continue;
    /** False if an entry that takes precedence, or says the same, has the subject already. */
    const claim = (subject: unknown): boolean => {
      const earlier = claimed.get(subject);
      if (earlier === undefined || earlier.entry === entry) return Boolean(claimed.set(subject, { entry, summary }));
      const agrees = textOf(earlier.entry.syntax.at).replaceAll(" ", "") === textOf(at).replaceAll(" ", "");
      if (agrees || rank(earlier.entry) < rank(entry)) return false;
      fail(at, `This function already has a summary, at ${describePlace(spanOf(earlier.entry.syntax.at).location)}.`);
    };
    const add = () => addSummary(context, entry, checkEntry(context, entry, summary), claim);
    context.problems.attempt(() => unlessOptional(add, failOptional(spanOf(at))));
  }
}

export function checkUnresolvedEntry(context: Context, { scope, summary: syntax, at }: Syntax.UnresolvedEntry): void {
  const { unresolvedSummaries } = context.spec;
  const contracts = Patterns.contractsOf(context, scope);
  const contract = Patterns.isWildcard(scope.contract) ? undefined : contracts[0]?.name;
  let signature: string | undefined;
  if (!Patterns.isWildcard(scope.name) || scope.parameters !== undefined) {
    const pattern = Patterns.functionPattern(context, scope);
    const [target] = Patterns.findEntryPoints(contracts, pattern);
    signature = target?.method.signature ?? Patterns.failNoMethod(contracts, scope, pattern.signatures[0]);
  }
  const span = spanOf(at);
  const earlier = unresolvedSummaries.find((other) => other.contract === contract && other.signature === signature);
  if (earlier?.span.text === span.text) return;
  if (earlier !== undefined)
    fail(at, `These calls already have a summary, at ${describePlace(earlier.span.location)}.`);
  const summary =
    syntax.kind === "expression" ? checkBlind(syntax) : checkDispatch(context, syntax, undefined, checkBlind);
  unresolvedSummaries.push({ contract, signature, summary, span });
  const rank = (each: { contract?: string; signature?: string }) =>
    2 * Number(!each.signature) + Number(!each.contract);
  unresolvedSummaries.sort((a, b) => rank(a) - rank(b));
}

function addSummary(context: Context, entry: Entry, checked: SummaryEntry, claim: (subject: unknown) => boolean): void {
  const { spec } = context;
  if (entry.kind === "internal") {
    const targets = entry.targets.filter((target) => claim(target.function));
    if (targets.length > 0) spec.internalSummaries.push({ ...checked, targets });
    return;
  }
  const { contract, pattern, policy, methods } = entry;
  const outputs = checked.summary.kind === "expression" ? checked.summary.outputs : entry.outputs;
  const signatures = new Set<string | undefined>(contract === undefined ? pattern?.signatures : []);
  for (const { method } of methods) signatures.add(method.signature);
  for (const signature of pattern === undefined ? [undefined] : signatures) {
    const inputs = Patterns.encodedTypes(pattern?.parameters ?? []);
    const method =
      signature === undefined ? undefined : { signature, selector: Patterns.selectorOf(signature), inputs };
    if (claim(`${contract ?? "_"}.${signature ?? "_"}`))
      spec.externalSummaries.push({ ...checked, contract, method, outputs, policy });
  }
}

function checkEntry(context: Context, entry: Entry, syntax: Syntax.Summary): SummaryEntry {
  const span = spanOf(entry.syntax.at);
  if (entry.pattern === undefined) return { summary: checkBlind(syntax), parameters: [], span };
  const scope = new Scope(context, { kind: "summary" });
  const variables = entry.pattern.parameters.map(({ type, location }, index): Variable | undefined => {
    const name = entry.syntax.pattern.parameters?.[index]?.name;
    if (name === undefined) return undefined;
    if (type !== undefined && location !== "storage") return scope.declare(name, type);
    scope.refuse(
      name,
      `CVL cannot read ${name.text}, which is in storage. Only a library's external method can take it.`,
    );
    return undefined;
  });
  const env = declareEnv(scope, entry.syntax.env);

  let summary: Summary;
  if (syntax.kind === "expression") {
    summary = keywordSummary(syntax) ?? checkReroute(context, entry, syntax) ?? checkValue(scope, entry, syntax, span);
  } else summary = checkDispatch(context, syntax, entry.pattern, checkBlind);
  if (entry.kind === "internal" && (summary.kind === "dispatch" || summary.kind === "auto")) {
    fail(syntax.at, "This summary is for external calls only.");
  }
  return {
    summary,
    parameters: variables.map((variable) => (variable && scope.isUsed(variable) ? variable : undefined)),
    env,
    span,
  };
}

function keywordSummary({ expression, expect, at }: Syntax.Summary & { kind: "expression" }): Summary | undefined {
  const summary = expression.kind === "name" && !expression.tag ? KEYWORDS.get(expression.name.text) : undefined;
  if (summary !== undefined && expect !== undefined) fail(at, "`expect` can follow only an expression.");
  return summary;
}

/** A summary for calls whose signature is not known. */
function checkBlind(syntax: Syntax.Summary): Summary {
  const summary = syntax.kind === "expression" ? keywordSummary(syntax) : undefined;
  if (summary !== undefined && summary.kind !== "constant" && summary.kind !== "perCalleeConstant") return summary;
  fail(syntax.at, "The summary here must be NONDET, HAVOC_ECF, HAVOC_ALL, AUTO or ASSERT_FALSE.");
}

function checkValue(scope: Scope, entry: Entry, syntax: Syntax.Summary & { kind: "expression" }, span: Span): Summary {
  const { context } = scope;
  const written = syntax.expression;
  if (written.kind === "name" && !scope.has(written.name.text) && !context.globals.has(written.name.text)) {
    const hint = didYouMean(written.name.text, ["DISPATCHER", ...KEYWORDS.keys()]);
    if (hint !== "") fail(written.at, `There is no summary ${written.name.text}.${hint}`);
  }
  const outputs = outputsOf(context, entry, syntax);
  if (written.kind === "call" && written.name.text === "ALWAYS") {
    const [argument, another] = written.arguments.map((each) => checkExpression(scope, each));
    const isPlain = another === undefined && !written.receiver && !written.tag && !written.storage;
    if (!isPlain || (argument?.kind !== "number" && argument?.kind !== "bool"))
      fail(written.at, "ALWAYS takes one number or boolean.");
    if (outputs !== undefined) return { kind: "always", value: expectType(argument, resultType(outputs)) };
    if (argument.type.kind !== "mathint") return { kind: "always", value: argument };
    return { kind: "always", value: convert(argument, UINT256) ?? expectType(argument, INT256) };
  }

  const value = checkExpression(scope, written);
  const isCall = value.kind === "call" || value.kind === "function";
  if (outputs === undefined && (value.type.kind !== "void" || !isCall)) {
    fail(span.location, "A wildcard entry must say what the call returns: add `expect uint256`, or `expect void`.");
  }
  if (outputs?.length === 0 && !isCall)
    fail(written.at, "This function returns nothing, so its summary must be a call.");
  const expression = outputs === undefined || outputs.length === 0 ? value : expectType(value, resultType(outputs));
  traceUsage(context, { kind: "summary" }, [expression]);
  return { kind: "expression", expression, outputs: outputs ?? [] };
}

/** What the summarized function returns, by its code or else by `expect`. */
function outputsOf(
  context: Context,
  entry: Entry,
  { expect, at }: Syntax.Summary & { kind: "expression" },
): AbiType[] | undefined {
  const expected =
    expect &&
    Patterns.encodedTypes(isVoid(expect) ? [] : expect.map((each) => resolveSolidityParameter(context, each)));
  const actual =
    entry.kind === "external"
      ? [entry.outputs]
      : entry.targets.map(({ function: { name, outputs } }) =>
          outputs.map(({ type, location }) => {
            if (type !== undefined && location !== "storage") return type;
            fail(
              at,
              `${name} returns a storage reference or a function, which CVL cannot make. Reroute it to a library.`,
            );
          }),
        );
  const [first, ...rest] = [...actual, expected].filter((outputs) => outputs !== undefined);
  const other = first && rest.find((outputs) => !sameEncoding(outputs, first));
  if (first && other)
    fail(at, `The function returns ${describeAll(first)}, so its summary cannot give ${describeAll(other)}.`);
  return first;
}

/** Absent unless an internal function's summary calls a library. */
function checkReroute(
  context: Context,
  entry: Entry,
  { expression: call }: Syntax.Summary & { kind: "expression" },
): Summary | undefined {
  if (entry.kind !== "internal" || call.kind !== "call" || call.receiver?.kind !== "name") return undefined;
  const library = context.findContract(call.receiver.name.text);
  if (library?.isLibrary !== true) return undefined;
  if (call.tag !== undefined || call.storage !== undefined)
    fail(call.at, "A call that reroutes a function takes no `@` or `at`.");
  const names = entry.syntax.pattern.parameters?.map(({ name }) => name?.text) ?? [];
  const positions = call.arguments.map((argument) => {
    const position = argument.kind === "name" && !argument.tag ? names.indexOf(argument.name.text) : -1;
    if (position >= 0 && entry.pattern.parameters[position]?.location !== "calldata") return position;
    fail(
      argument.at,
      "A call that reroutes a function can pass only that function's parameters, and none in calldata.",
    );
  });
  const written = positions.flatMap((position) => entry.syntax.pattern.parameters?.[position] ?? []);
  const harness = { contract: call.receiver.name, name: call.name, parameters: written, at: call.at };
  const pattern = Patterns.functionPattern(context, harness);
  const target =
    Patterns.findMethods([library], pattern)[0] ?? Patterns.failNoMethod([library], harness, pattern.signatures[0]);
  const outputs = typesOf(target.method.outputs);
  if (!entry.targets.every((each) => sameEncoding(Patterns.encodedTypes(each.function.outputs), outputs))) {
    fail(
      call.at,
      `${target.method.signature} returns ${describeAll(outputs)}, and the function that it replaces does not.`,
    );
  }
  return { kind: "reroute", target, arguments: positions };
}
