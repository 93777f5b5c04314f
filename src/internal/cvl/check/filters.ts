import type { MethodFilter, Variable } from "../checked.ts";
import { fail } from "../problems.ts";
import type * as Syntax from "../syntax.ts";
import type { Context } from "./context.ts";
import { checkAs } from "./expressions.ts";
import { Scope } from "./scope.ts";
import { BOOL } from "./types.ts";
import { traceUsage } from "./usage.ts";

/** `others` are the property's other variables, which a filter cannot read. */
export function checkFilter(
  context: Context,
  syntax: Syntax.Filter,
  variable: Variable,
  others: Variable[],
): MethodFilter {
  const outer = new Scope(context, { kind: "filter" });
  for (const name of new Set(others.map((other) => other.name))) {
    outer.refuse({ ...syntax.variable, text: name }, `The filter of ${variable.name} cannot depend on ${name}.`);
  }
  const scope = outer.inner();
  scope.include(syntax.variable, variable);
  const condition = checkAs(scope, syntax.condition, BOOL);
  traceUsage(context, { kind: "filter" }, [condition]);
  return { variable, condition };
}

/** The filters by their variables' names. */
export function indexFilters(filters: Syntax.Filter[]): Map<string, Syntax.Filter> {
  const indexed = new Map<string, Syntax.Filter>();
  for (const filter of filters) {
    const { text, at } = filter.variable;
    if (indexed.has(text)) fail(at, `${text} already has a filter. Join the two with \`&&\`.`);
    indexed.set(text, filter);
  }
  return indexed;
}
