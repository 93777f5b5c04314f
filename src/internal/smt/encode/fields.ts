/** Quotients and remainders by constants, as sums of fields. Nested `div` and `mod` are far harder for Z3. */

import { divideRanges, floorDivide, isFinite, isPowerOfTwo, type Range } from "../range.ts";
import type { Term } from "../term.ts";

/** `(whole / from) mod (to / from)`, or `whole / from` if there is no `to`. */
interface Slice {
  whole: Term;
  from: bigint;
  to: bigint | undefined;
}

export interface FieldWriter {
  textOf(term: Term): string;
  number(value: bigint): string;
  variable(range: Range): string;
  assert(formula: string): void;
  /** An uninterpreted function of one integer. */
  function(key: string): string;
}

/** A division with no more possible quotients than this is a choice between them. */
const MOST_QUOTIENTS = 3n;

export function fewQuotients(dividend: Range, divisor: bigint): bigint[] | undefined {
  if (!isFinite(dividend)) return undefined;
  const least = floorDivide(dividend.lo, divisor);
  const count = floorDivide(dividend.hi, divisor) - least + 1n;
  if (count > MOST_QUOTIENTS) return undefined;
  return Array.from({ length: Number(count) }, (_, index) => least + BigInt(index));
}

function sliceOf(term: Term): Slice | undefined {
  if ((term.op !== "div" && term.op !== "mod") || term.args[1].op !== "const") return undefined;
  const [dividend, divisor] = [term.args[0], term.args[1].value];
  if (fewQuotients(dividend, divisor)) return undefined;
  if (term.op === "div") return { whole: dividend, from: divisor, to: undefined };
  const inner = dividend.op === "div" ? sliceOf(dividend) : undefined;
  if (inner && isPowerOfTwo(inner.from * divisor)) return { ...inner, to: inner.from * divisor };
  return { whole: dividend, from: 1n, to: divisor };
}

/** Slices at powers of two share their fields, since each such cut divides the next. */
function familyOf({ whole, from, to }: Slice): string {
  const cut = to ?? from;
  return isPowerOfTwo(cut) ? `${whole.id}` : `${whole.id}/${cut}`;
}

export class Fields {
  readonly #writer: FieldWriter;
  readonly #cuts = new Map<string, Set<bigint>>();
  readonly #fields = new Map<string, { weight: bigint; name: string }[]>();

  constructor(terms: readonly Term[], writer: FieldWriter) {
    this.#writer = writer;
    for (const term of terms) {
      const slice = sliceOf(term);
      if (slice === undefined) continue;
      const cuts = this.#cuts.get(familyOf(slice)) ?? new Set([1n]);
      this.#cuts.set(familyOf(slice), cuts.add(slice.from).add(slice.to ?? 1n));
    }
  }

  get isEmpty(): boolean {
    return this.#cuts.size === 0;
  }

  /** The text of one of the terms, if it is a slice. */
  encode(term: Term): string | undefined {
    const slice = sliceOf(term);
    return slice && this.#sum(this.#fieldsOf(slice), slice.from, slice.to);
  }

  #fieldsOf(slice: Slice): { weight: bigint; name: string }[] {
    const family = familyOf(slice);
    let fields = this.#fields.get(family);
    if (fields === undefined) {
      const cuts = [...(this.#cuts.get(family) ?? [])].sort((a, b) => (a < b ? -1 : 1));
      fields = cuts.map((weight, index) => {
        const next = cuts[index + 1];
        const range = next ? { lo: 0n, hi: next / weight - 1n } : divideRanges(slice.whole, { lo: weight, hi: weight });
        const name = this.#writer.variable(range);
        // Equal numbers have equal fields, which Z3's arithmetic is slow to see.
        if (this.#cuts.size > 1)
          this.#writer.assert(
            `(= ${name} (${this.#writer.function(`field ${weight} ${next ?? 0n}`)} ${this.#writer.textOf(slice.whole)}))`,
          );
        return { weight, name };
      });
      this.#fields.set(family, fields);
      this.#writer.assert(`(= ${this.#writer.textOf(slice.whole)} ${this.#sum(fields, 1n, undefined)})`);
    }
    return fields;
  }

  #sum(fields: { weight: bigint; name: string }[], from: bigint, to: bigint | undefined): string {
    const parts = fields
      .filter(({ weight }) => weight >= from && weight < (to ?? Infinity))
      .map(({ weight, name }) => (weight === from ? name : `(* ${this.#writer.number(weight / from)} ${name})`));
    return parts.length === 1 ? parts.join("") : `(+ ${parts.join(" ")})`;
  }
}
