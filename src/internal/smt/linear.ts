import { addRanges, greatestCommonDivisor, scaleRange, type Range } from "./range.ts";
import { int, intern, type Term } from "./term.ts";

/** A sum taken apart: a constant, and a nonzero coefficient for each term that is not itself a sum or a constant. */
export class Linear {
  constant = 0n;
  readonly parts = new Map<Term, bigint>();

  static of(term: Term): Linear {
    return new Linear().add(term);
  }

  add(term: Term, factor = 1n): this {
    if (term.op === "const") {
      this.constant += term.value * factor;
    } else if (term.op === "sum") {
      this.constant += term.constant * factor;
      term.args.forEach((part, index) => this.add(part, (term.coefficients[index] ?? 0n) * factor));
    } else {
      const coefficient = (this.parts.get(term) ?? 0n) + factor;
      if (coefficient === 0n) this.parts.delete(term);
      else this.parts.set(term, coefficient);
    }
    return this;
  }

  /** Splits it into `divisor * multiples + rest`. The constant stays in `rest`. */
  splitMultiples(divisor: bigint): { multiples: Linear; rest: Linear } {
    const [multiples, rest] = [new Linear(), new Linear()];
    rest.constant = this.constant;
    for (const [part, coefficient] of this.parts) {
      if (coefficient % divisor === 0n) multiples.parts.set(part, coefficient / divisor);
      else rest.parts.set(part, coefficient);
    }
    return { multiples, rest };
  }

  /** Writes the variable part as `factor * core`, where all multiples of one sum have the same core. */
  normalize(): { core: Term; factor: bigint } {
    let factor = 0n;
    let first: Term | undefined;
    for (const [part, coefficient] of this.parts) {
      factor = greatestCommonDivisor(factor, coefficient);
      if (first === undefined || part.id < first.id) first = part;
    }
    if (first === undefined) return { core: int(0), factor: 1n };
    if ((this.parts.get(first) ?? 0n) < 0n) factor = -factor;
    const core = new Linear();
    for (const [part, coefficient] of this.parts) core.parts.set(part, coefficient / factor);
    return { core: core.toTerm(), factor };
  }

  range(rangeOf: (part: Term) => Range = (part) => part): Range {
    let range: Range = { lo: this.constant, hi: this.constant };
    for (const [part, coefficient] of this.parts) range = addRanges(range, scaleRange(rangeOf(part), coefficient));
    return range;
  }

  /** Its range, given what is known of the core that `normalize` finds. */
  rangeByCore(rangeOf: (core: Term) => Range): Range {
    const { core, factor } = this.normalize();
    return addRanges(scaleRange(rangeOf(core), factor), { lo: this.constant, hi: this.constant });
  }

  toTerm(): Term {
    const entries = [...this.parts].sort(([a], [b]) => a.id - b.id);
    const [first] = entries;
    if (first === undefined) return int(this.constant);
    if (entries.length === 1 && first[1] === 1n && this.constant === 0n) return first[0];
    const args = entries.map(([part]) => part);
    const coefficients = entries.map(([, coefficient]) => coefficient);
    return intern({ op: "sum", args, coefficients, constant: this.constant }, "int", this.range());
  }
}

export function add(a: Term, b: Term): Term {
  if (a.op === "const" && b.op === "const") return int(a.value + b.value);
  return Linear.of(a).add(b).toTerm();
}

export function sub(a: Term, b: Term): Term {
  if (a.op === "const" && b.op === "const") return int(a.value - b.value);
  return Linear.of(a).add(b, -1n).toTerm();
}

export function plus(term: Term, amount: bigint | number): Term {
  return amount === 0 || amount === 0n ? term : add(term, int(amount));
}

export function scale(term: Term, factor: bigint): Term {
  if (term.op === "const") return int(term.value * factor);
  return factor === 1n ? term : new Linear().add(term, factor).toTerm();
}

export function negate(term: Term): Term {
  return scale(term, -1n);
}
