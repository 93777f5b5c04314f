/** `forall` and `exists` range over the values for which the calls in their body do not revert, and change no state. */

import type { Expression } from "../../cvl/checked.ts";
import { allOf, and, bool, boundVariable, exists, forall, implies, int, type Term } from "../../smt/terms.ts";
import { columnOf, declareInputs, isInSort } from "../data/arbitrary.ts";
import { surviving, type Thread } from "../state/thread.ts";
import { evaluateCondition } from "./expressions.ts";

type Quantifier = Extract<Expression, { kind: "quantifier" }>;

/** The body for the one value that `bind` gives to the variable. */
async function instance(
  thread: Thread,
  { quantifier, body }: Quantifier,
  isAsserted: boolean,
  bind: (inner: Thread) => void,
): Promise<Term> {
  const inner = thread.copy();
  inner.frame = { ...thread.frame, reverts: undefined, parts: isAsserted ? thread.frame.parts : undefined };
  const holds = await surviving(() => {
    bind(inner);
    return evaluateCondition(inner, body, isAsserted);
  });
  if (holds === undefined) return bool(quantifier === "forall");
  const isMeaningful = allOf(inner.path.conditions(thread.path));
  return quantifier === "forall" ? implies(isMeaningful, holds) : and(isMeaningful, holds);
}

export function quantify(thread: Thread, node: Quantifier, isAsserted: boolean): Promise<Term> {
  const { context, path } = thread;
  const { quantifier, variable } = node;
  if (isAsserted && quantifier === "forall" && !context.scope.assumesGoals && !context.scope.quantified) {
    return instance(thread, node, true, (inner) => declareInputs(inner, [variable]));
  }
  return context.settle("quantifier", path, async () => {
    const { sort, range } = columnOf(variable.name, variable.type);
    const own = range.lo === range.hi ? [] : [boundVariable(sort, range)];
    const value = own[0] ?? int(range.lo);
    const outer = context.scope.quantified ?? { variables: [], outside: path };
    const quantified = { ...outer, variables: [...outer.variables, ...own] };
    const body = await context.within({ quantified, silent: true }, () =>
      instance(thread, node, false, (inner) => {
        inner.set(variable, value);
        if (variable.type.kind === "sort") inner.assume(isInSort(context, variable.type.name, value, path));
      }),
    );
    return (quantifier === "forall" ? forall : exists)(own, body);
  });
}
