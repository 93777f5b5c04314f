/** Cheap reasoning about terms from the bounds that a path has learnt. */

import { soleQuotient } from "./arithmetic.ts";
import { Linear, plus } from "./linear.ts";
import {
  addRanges,
  divideRanges,
  floorDivide,
  hull,
  intersect,
  multiplyRanges,
  remainderRange,
  scaleRange,
  type Range,
} from "./range.ts";
import { rebuild } from "./rebuild.ts";
import { bool, FALSE, int, TRUE, type Term } from "./term.ts";

/** The ranges that terms must lie in if `condition` holds. Booleans count as 0 and 1. */
export function boundsImpliedBy(condition: Term, rangeOf: (term: Term) => Range): [Term, Range][] {
  const bounds: [Term, Range][] = [];
  const learn = (term: Term, holds: boolean): void => {
    if (term.op === "const") return;
    if (term.op === "not") {
      learn(term.args[0], !holds);
      return;
    }
    bounds.push([term, bool(holds)]);
    if (term.op === (holds ? "and" : "or")) for (const operand of term.args) learn(operand, holds);
    if (term.op !== "eq" && term.op !== "le") return;
    const [core, limit] = [term.args[0], BigInt(term.args[1].lo)];
    const [below, above] = [
      { lo: -Infinity, hi: term.op === "le" ? limit : limit - 1n },
      { lo: limit + 1n, hi: Infinity },
    ];
    if (term.op === "le") bounds.push([core, holds ? below : above]);
    else if (holds) bounds.push([core, term.args[1]]);
    else if (rangeOf(core).lo === limit) bounds.push([core, above]);
    else if (rangeOf(core).hi === limit) bounds.push([core, below]);
  };
  learn(condition, true);
  return bounds;
}

/** How far into a term estimates look. Beyond it, a term's own range stands. */
const DEEPEST = 24;

/** For the condition of a choice that a merge made: what was known on each of its sides. */
export type SidesOf = (condition: Term) => readonly { rangeOf(term: Term): Range }[] | undefined;

export class Estimator {
  readonly #sidesOf: SidesOf | undefined;
  readonly #learnt: (term: Term) => Range;
  readonly #ranges = new Map<Term, Range>();
  readonly #simplified = new Map<Term, Term>();

  constructor(learnt: (term: Term) => Range, sidesOf?: SidesOf) {
    this.#sidesOf = sidesOf;
    this.#learnt = learnt;
  }

  /** Drops the choices and the wrap-around that the bounds settle. */
  simplify(term: Term, depth = 0): Term {
    if (term.op === "const") return term;
    let result = this.#simplified.get(term);
    if (result === undefined) {
      result = this.#settled(term, this.#learnt(term)) ?? (depth < DEEPEST ? this.#simplifyParts(term, depth) : term);
      this.#simplified.set(term, result);
    }
    return result;
  }

  rangeOf(term: Term): Range {
    return intersect(this.#range(this.simplify(term), 0), this.#range(term, 0));
  }

  #settled(term: Term, range: Range): Term | undefined {
    if (range.lo !== range.hi || typeof range.lo !== "bigint") return undefined;
    return term.sort === "bool" ? bool(range.lo === 1n) : int(range.lo);
  }

  #simplifyParts(term: Term, depth: number): Term {
    // The arguments of these say nothing about their ranges.
    if (term.op === "apply" || term.op === "keccak" || term.op === "forall") return term;
    const inner = (argument: Term): Term => this.simplify(argument, depth + 1);
    if (term.op === "ite") {
      const condition = inner(term.args[0]);
      if (condition.op === "const") return inner(term.args[condition === TRUE ? 1 : 2]);
    }
    if (term.op === "eq" || term.op === "le") {
      const decided = this.#compare(term, depth);
      if (decided !== undefined) return decided;
    }
    if (term.op === "mod" && term.args[1].op === "const") {
      const [dividend, modulus] = [inner(term.args[0]), term.args[1].value];
      const range = intersect(this.#range(dividend, depth), this.#range(term.args[0], depth));
      const turns = soleQuotient(range, modulus);
      if (turns !== undefined) return plus(dividend, -turns * modulus);
    }
    const rebuilt = rebuild(term, inner);
    if (rebuilt === term || rebuilt.sort !== "bool") return rebuilt;
    return inner(rebuilt);
  }

  #compare(term: Term & { op: "eq" | "le" }, depth: number): Term | undefined {
    const [range, limit] = [this.#range(term.args[0], depth), term.args[1].lo];
    if (range.lo > limit) return FALSE;
    if (term.op === "le") return range.hi <= limit ? TRUE : undefined;
    if (range.hi < limit) return FALSE;
    return range.lo === range.hi ? TRUE : undefined;
  }

  #range(term: Term, depth: number): Range {
    if (term.op === "const") return term;
    let range = this.#ranges.get(term);
    if (range === undefined) {
      range = this.#learnt(term);
      if (depth < DEEPEST) range = intersect(range, this.#rangeFromParts(term, depth + 1));
      this.#ranges.set(term, range);
    }
    return range;
  }

  #rangeFromParts(term: Term, depth: number): Range {
    const of = (argument: Term): Range => this.#range(argument, depth);
    switch (term.op) {
      case "sum":
        return this.#rangeOfSum(Linear.of(term), of);
      case "mul":
        return multiplyRanges(of(term.args[0]), of(term.args[1]));
      case "div":
        return divideRanges(of(term.args[0]), of(term.args[1]));
      case "mod":
        return remainderRange(of(term.args[0]), of(term.args[1]));
      case "ite": {
        const [condition, then, otherwise] = term.args;
        const [whenTrue, whenFalse] = this.#sidesOf?.(condition) ?? [];
        const thenRange = intersect(of(then), whenTrue?.rangeOf(then) ?? then);
        return hull(thenRange, intersect(of(otherwise), whenFalse?.rangeOf(otherwise) ?? otherwise));
      }
      default:
        return term;
    }
  }

  #rangeOfSum(sum: Linear, of: (part: Term) => Range): Range {
    const direct = intersect(sum.range(of), sum.rangeByCore(this.#learnt));
    // `c * (x / c)` is `x` less at most `c - 1`, which relates a padded length to the length itself.
    let slack: Range = { lo: 0n, hi: 0n };
    const rounded = new Linear();
    rounded.constant = sum.constant;
    for (const [part, coefficient] of sum.parts) {
      const divisor = part.op === "div" && part.args[1].op === "const" ? part.args[1].value : undefined;
      if (part.op === "div" && divisor !== undefined && coefficient % divisor === 0n) {
        const factor = floorDivide(coefficient, divisor);
        rounded.add(part.args[0], factor);
        slack = addRanges(slack, scaleRange({ lo: 1n - divisor, hi: 0n }, factor));
      } else {
        rounded.add(part, coefficient);
      }
    }
    if (slack.lo === slack.hi) return direct;
    return intersect(direct, addRanges(intersect(rounded.range(of), rounded.rangeByCore(this.#learnt)), slack));
  }
}
