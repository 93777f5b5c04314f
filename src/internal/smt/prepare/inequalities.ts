import { Linear } from "../linear.ts";
import { addRanges, intersect, scaleRange, type Range } from "../range.ts";
import type { Term } from "../term.ts";

/** How many bounded sums are combined at most, and how many of the latest are tried for each part. */
const DEEPEST = 2;
const MOST_TRIED = 3;
const LONGEST_SUM = 8;

/** Bounds a sum through others: if `total - balance >= amount`, then `balance + amount` is at most what `total` is. */
export class Inequalities {
  readonly #ranges = new Map<Term, Range>();
  readonly #sumsWith = new Map<Term, Term[]>();

  learn(term: Term, range: Range): void {
    if (term.op === "sum" && !this.#ranges.has(term)) {
      for (const part of term.args)
        this.#sumsWith.set(part, [term, ...(this.#sumsWith.get(part) ?? []).slice(0, MOST_TRIED - 1)]);
    }
    this.#ranges.set(term, intersect(range, this.#known(term)));
  }

  rangeOf(sum: Linear, depth = DEEPEST): Range {
    let range = sum.range(this.#known);
    if (depth === 0 || sum.parts.size > LONGEST_SUM) return range;
    for (const [part, coefficient] of sum.parts) {
      for (const other of this.#sumsWith.get(part) ?? []) {
        const weight = Linear.of(other).parts.get(part) ?? 1n;
        if (coefficient % weight !== 0n) continue;
        const rest = new Linear().add(other, -coefficient / weight);
        rest.constant += sum.constant;
        for (const entry of sum.parts) rest.add(...entry);
        range = intersect(
          range,
          addRanges(scaleRange(this.#known(other), coefficient / weight), this.rangeOf(rest, depth - 1)),
        );
      }
    }
    return range;
  }

  readonly #known = (term: Term): Range => this.#ranges.get(term) ?? term;
}
