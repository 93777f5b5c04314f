import type { Contract } from "../../scene/types.ts";
import type { ContractMethod, Summary } from "../checked.ts";
import { fail } from "../problems.ts";
import type * as Syntax from "../syntax.ts";
import { methodsOf, sameMethod, type Context } from "./context.ts";
import * as Patterns from "./patterns.ts";

type Dispatch = Syntax.Summary & { kind: "dispatcher" | "dispatchList" };

/** `called` is the entry's own method, and is absent where the selector is not known. */
export function checkDispatch(
  context: Context,
  syntax: Dispatch,
  called: Patterns.FunctionPattern | undefined,
  checkDefault: (syntax: Syntax.Summary) => Summary,
): Summary {
  const { optimistic, useFallback } = readOptions(syntax.options);
  const fallbacks = (contracts: Contract[]) =>
    contracts.flatMap(methodsOf).filter(({ method }) => method.kind === "fallback");
  const implementing = (contracts: Contract[], pattern: Patterns.FunctionPattern) =>
    contracts.flatMap((contract) => {
      const methods = Patterns.findMethods([contract], pattern);
      return methods.length === 0 && useFallback ? fallbacks([contract]) : methods;
    });
  const callable = (contracts: Contract[]) => contracts.filter(({ isLibrary }) => !isLibrary);

  if (syntax.kind === "dispatcher") {
    if (called === undefined) fail(syntax.at, "DISPATCHER needs one method's signature. Use `DISPATCH [...]` here.");
    const targets = implementing(callable(context.contracts), called);
    if (optimistic && targets.length === 0) {
      const message = `No contract in the scene has ${called.signatures[0]}, so a check that reaches such a call fails.`;
      context.problems.warn(syntax.at, `${message} Add one to the scene, or use another summary.`);
    }
    return dispatch(targets, optimistic ? undefined : { kind: "auto" });
  }

  const candidates = syntax.patterns.flatMap((item) => {
    const contracts = callable(Patterns.contractsOf(context, item));
    if (Patterns.isWildcard(item.name)) {
      if (item.parameters !== undefined) fail(item.at, "`_` stands for all methods, so it takes no parameter types.");
      if (called !== undefined) return implementing(contracts, called);
      return contracts.flatMap(methodsOf).filter(({ method }) => method.kind !== "receive");
    }
    const pattern = Patterns.functionPattern(context, item);
    if (called !== undefined && called.signatures[0] !== pattern.signatures[0]) {
      fail(item.at, `This entry is for ${called.signatures[0]}, so it can never dispatch to ${pattern.signatures[0]}.`);
    }
    const methods = implementing(contracts, pattern);
    if (methods.length === 0 && !Patterns.isWildcard(item.contract))
      Patterns.failNoMethod(contracts, item, pattern.signatures[0]);
    return methods;
  });
  if (optimistic && syntax.otherwise !== undefined)
    fail(syntax.otherwise.at, "An optimistic DISPATCH has no `default`.");
  if (!optimistic && syntax.otherwise === undefined) {
    fail(
      syntax.at,
      "DISPATCH needs a `default` summary, such as `default HAVOC_ECF`, unless it has `optimistic=true`.",
    );
  }
  return dispatch(candidates, syntax.otherwise && checkDefault(syntax.otherwise));
}

function dispatch(listed: ContractMethod[], otherwise: Summary | undefined): Summary {
  const candidates = listed.filter((method, index) => listed.findIndex((other) => sameMethod(method, other)) === index);
  // To be optimistic with no candidate would assume every such call away, so reaching one is a failure instead.
  return {
    kind: "dispatch",
    candidates,
    otherwise: otherwise ?? (candidates.length === 0 ? { kind: "assertFalse" } : undefined),
  };
}

function readOptions(options: Syntax.DispatchOption[]): { optimistic: boolean; useFallback: boolean } {
  const read = { optimistic: false, useFallback: false };
  options.forEach(({ name, value }, index) => {
    if (name === undefined ? index === 0 : name.text === "optimistic") read.optimistic = value;
    else if (name === undefined || name.text === "use_fallback") read.useFallback = value;
    else fail(name.at, `There is no option ${name.text}. The options are optimistic and use_fallback.`);
  });
  return read;
}
