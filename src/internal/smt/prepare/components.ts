import { isDistinct } from "../encode/script.ts";
import { symbolOf } from "../model/interpretation.ts";
import { Partition } from "../partition.ts";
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
  const groups = new Partition<Term | string>();
  for (const term of subterms(constraints)) {
    for (const argument of term.args) if (argument.op !== "const") groups.unite(term, argument);
    groups.unite(term, tieOf(term) ?? term);
  }
  return [...Map.groupBy(constraints, groups.rootOf).values()];
}
