import { Linear } from "../linear.ts";
import { div, ite, mod, subterms, type Term } from "../terms.ts";

/** With more parts than this, each would bring too many fields of its own. */
const LARGEST_CHOICE = 48;

const sidesOf = (term: Term): readonly Term[] => (term.op === "ite" ? term.args.slice(1) : []);

/**
 * A bit field of a choice as the choice of the fields, where rewriting can cancel them. Z3 would have to find out by
 * search that a number splits into fields in only one way.
 */
export function sliceThroughChoices(term: Term): Term {
  if ((term.op !== "div" && term.op !== "mod") || term.args[0].op !== "ite" || term.args[1].op !== "const") return term;
  const [whole, divisor] = term.args;
  const parts = subterms([whole], undefined, sidesOf);
  if (parts.length > LARGEST_CHOICE) return term;
  const slices = new Map<Term, Term>();
  const sliceOf = (part: Term): Term => slices.get(part) ?? (term.op === "div" ? div : mod)(part, divisor);
  for (const part of parts) {
    if (part.op === "ite") slices.set(part, ite(part.args[0], sliceOf(part.args[1]), sliceOf(part.args[2])));
  }
  return sliceOf(whole);
}

/** What both sides of a choice share, taken outside it, where it can cancel against another sum. */
export function factorChoice(term: Term): Term {
  if (term.op !== "ite" || term.sort !== "int") return term;
  const [condition, ...sides] = term.args;
  const [then, otherwise] = [Linear.of(sides[0]), Linear.of(sides[1])];
  const shared = new Linear();
  for (const [part, weight] of then.parts) if (otherwise.parts.get(part) === weight) shared.add(part, weight);
  if (shared.parts.size === 0) return term;
  const common = shared.toTerm();
  return shared.add(ite(condition, then.add(common, -1n).toTerm(), otherwise.add(common, -1n).toTerm())).toTerm();
}
