import { isDistinct } from "../encode/script.ts";
import { symbolOf } from "../model/interpretation.ts";
import { subterms } from "../rebuild.ts";
import type { Term } from "../term.ts";

/** What ties a term to others that it shares no argument with. */
function tieOf(term: Term): string | undefined {
  if (term.op === "keccak") return "hashes";
  if (isDistinct(term)) return "distinct";
  return term.op === "apply" && term.args.length > 0 ? symbolOf(term) : undefined;
}

/** Groups of constraints that share no unknown, so that their models can be found apart and put together. */
export function components(constraints: readonly Term[]): Term[][] {
  const parents = new Map<Term, Term>();
  const rootOf = (term: Term): Term => {
    let root = term;
    for (let parent; (parent = parents.get(root)) !== undefined;) root = parent;
    for (let step = term, parent; (parent = parents.get(step)) !== undefined; step = parent) parents.set(step, root);
    return root;
  };
  const unite = (a: Term, b: Term): void => {
    const [first, second] = [rootOf(a), rootOf(b)];
    if (first !== second) parents.set(first, second);
  };
  const tied = new Map<string, Term>();
  for (const term of subterms(constraints)) {
    for (const argument of term.args) if (argument.op !== "const") unite(term, argument);
    const tie = tieOf(term);
    if (tie === undefined) continue;
    unite(term, tied.get(tie) ?? term);
    tied.set(tie, term);
  }
  return [...Map.groupBy(constraints, rootOf).values()];
}
