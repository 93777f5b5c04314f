import { subterms } from "./rebuild.ts";
import { variable, booleanVariable, type Sort, type Term } from "./term.ts";
import type { Range } from "./range.ts";

const NONE: readonly Term[] = [];
const freeVariablesOf = new WeakMap<Term, readonly Term[]>();

/** The bound variables in a term whose quantifiers lie outside it. */
export function freeVariables(root: Term): readonly Term[] {
  const known = freeVariablesOf.get(root);
  if (known !== undefined) return known;
  for (const term of subterms([root], (inner) => freeVariablesOf.has(inner))) {
    if (freeVariablesOf.has(term)) continue;
    let free = term.op === "bound" ? [term] : term.args.flatMap((argument) => freeVariablesOf.get(argument) ?? NONE);
    if (term.op === "forall") free = free.filter((inner) => !term.args.includes(inner, 1));
    freeVariablesOf.set(term, free.length === 0 ? NONE : [...new Set(free)]);
  }
  return freeVariablesOf.get(root) ?? NONE;
}

export function isClosed(term: Term): boolean {
  return freeVariables(term).length === 0;
}

/** Starts the names that the solver makes up. */
export const AUXILIARY = "\0solver ";

/** A variable of the solver's own, one for each purpose and each term that it serves. */
export function auxiliary(purpose: string, like: Range & { id: number; sort: Sort }): Term {
  const name = `${AUXILIARY}${purpose} ${like.id}`;
  return like.sort === "bool" ? booleanVariable(name) : variable(name, { lo: like.lo, hi: like.hi });
}
