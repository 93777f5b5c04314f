/** Assignments that cost nothing to try. Many queries only ask whether anything at all can happen, and one of these does. */

import { Evaluator, TooLarge } from "../model/evaluator.ts";
import { Interpretation, nearestZero, realHash, type Application } from "../model/interpretation.ts";
import type { Term } from "../term.ts";

/** Each is given the term and how many were asked for before it. */
const GUESSES: ((term: Application, count: bigint) => bigint)[] = [
  () => 0n,
  // Addresses are mostly required to be nonzero and to differ, and amounts to be affordable.
  (term, count) => (term.hi === (1n << 160n) - 1n && term.args.length === 0 ? count + 1n : 0n),
  () => 1n,
  (_, count) => count + 1n,
];

/** `constraints` have no quantifiers. */
export function guess(constraints: readonly Term[]): Interpretation | undefined {
  for (const valueFor of GUESSES) {
    const model = new Interpretation();
    let count = 0n;
    const choose = (term: Application): bigint => {
      if (term.declaration.distinct) return model.unusedValue(term);
      const value = valueFor(term, count++);
      return value >= term.lo && value <= term.hi ? value : nearestZero(term);
    };
    const evaluator = new Evaluator({
      apply: (term, args) => model.enter(term, args, () => choose(term)),
      keccak: (_, args) => realHash(args),
      forall: () => true,
    });
    try {
      if (constraints.every((constraint) => evaluator.holds(constraint))) return model;
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
    }
  }
  return undefined;
}
