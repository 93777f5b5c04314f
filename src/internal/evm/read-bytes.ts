/** Reading from byte strings. Offsets are mostly a shared base plus a constant, so ranges settle which write is meant. */

import { Linear } from "../smt/linear.ts";
import type { Path } from "../smt/path.ts";
import { intersect, isFinite, type Range } from "../smt/range.ts";
import {
  add,
  and,
  concat,
  div,
  eq,
  extract,
  int,
  ite,
  le,
  lt,
  mod,
  plus,
  powerOfTwo,
  scale,
  shiftLeft,
  shiftRight,
  splice,
  sub,
  wrap,
  ZERO,
  type Term,
} from "../smt/terms.ts";
import type { Bytes, Contents } from "./bytes.ts";
import { OutOfTime } from "./types.ts";

/** Reads `size` bytes at `offset`, through a reader that may know more than the one that asked. */
type Read = (reader: Reader, offset: Term, size: number) => Term;

/** Where some bytes lie, and the path that put them there. */
interface Extent {
  start: Term;
  length: Term;
  at?: Path;
}

const extentOf = ({ offset, source, at }: Contents & { kind: "write" }): Extent => ({
  start: offset,
  length: source.length,
  at,
});

const WORD_SIZE = int(32);

/** Each split can double the work of a read. */
const MOST_SPLITS = 5;

/** So can each copy within memory that may overlap it. No solver would finish on the term that more steps build. */
const MOST_STEPS = 100_000;

export function readBytes(bytes: Bytes, offset: Term, size: number, path: Path): Term {
  return new Reader(path, 0, { left: MOST_STEPS }).padded(bytes, offset, size);
}

class Reader {
  readonly #path: Path;
  readonly #splits: number;
  readonly #steps: { left: number };
  /** Both sides of a choice lead back to the same earlier writes. */
  #seen: Map<Bytes, Map<string, Term>> | undefined;

  constructor(path: Path, splits: number, steps: { left: number }) {
    this.#steps = steps;
    this.#path = path;
    this.#splits = splits;
  }

  padded(bytes: Bytes, offset: Term, size: number): Term {
    if (bytes.contents.kind === "zeros") return ZERO;
    const inside: Read = (reader, at, count) => reader.#unpadded(bytes, at, count);
    return this.#overlay({ start: ZERO, length: bytes.length, inside, outside: () => ZERO }, offset, size);
  }

  /** Bytes outside the string may come out as anything. */
  #unpadded(whole: Bytes, offset: Term, size: number): Term {
    let { contents } = whole;
    while (contents.kind === "write" && this.#misses(extentOf(contents), offset, size)) {
      contents = contents.under.contents;
    }
    switch (contents.kind) {
      case "zeros":
        return ZERO;
      case "constant":
        return this.#fromConstant(contents.bytes, offset, size);
      case "word": {
        const { value, size: width } = contents;
        const at = offset.op === "const" ? Number(offset.value) : -1;
        if (at >= 0 && at + size <= width) return extract(value, (width - at - size) * 8, size * 8);
        return this.#fromWords(() => scale(value, powerOfTwo((32 - width) * 8)), offset, size);
      }
      case "words":
        return this.#fromWords(contents.wordAt, offset, size);
      case "slice":
        return this.padded(contents.of, add(contents.offset, offset), size);
      case "write": {
        const { under, source, offset: start } = contents;
        const inside: Read = (reader, at, count) => reader.#unpadded(source, sub(at, start), count);
        const outside: Read = (reader, at, count) => reader.#remembered(under, at, count);
        return this.#overlay({ ...extentOf(contents), inside, outside }, offset, size);
      }
      case "choice": {
        const { condition, then, otherwise } = contents;
        const decided = this.#path.decide(condition);
        if (decided !== undefined) return this.#unpadded(decided ? then : otherwise, offset, size);
        return ite(condition, this.#remembered(then, offset, size), this.#remembered(otherwise, offset, size));
      }
    }
  }

  #remembered(whole: Bytes, offset: Term, size: number): Term {
    let bytes = whole;
    while (bytes.contents.kind === "write") {
      if (!this.#misses(extentOf(bytes.contents), offset, size)) break;
      bytes = bytes.contents.under;
    }
    this.#seen ??= new Map();
    const reads = this.#seen.get(bytes) ?? new Map<string, Term>();
    this.#seen.set(bytes, reads);
    const key = `${offset.id} ${size}`;
    const result = reads.get(key) ?? this.#unpadded(bytes, offset, size);
    reads.set(key, result);
    return result;
  }

  #rangeOf(term: Term, writer: Path | undefined): Range {
    const here = this.#path.rangeOf(term);
    return writer === undefined || this.#path.continues(writer) ? here : intersect(here, writer.rangeOf(term));
  }

  #misses({ start, length, at }: Extent, offset: Term, size: number): boolean {
    if (start.op === "const" && offset.op === "const" && length.op === "const") {
      return offset.value >= start.value + length.value || offset.value + BigInt(size) <= start.value;
    }
    const into = sub(offset, start);
    if (into.hi <= -size || into.lo >= length.hi) return true;
    const range = (term: Term): Range => this.#rangeOf(term, at);
    return range(into).hi <= -size || range(sub(into, length)).lo >= 0 || range(length).hi <= 0;
  }

  /** Takes the bytes that lie in a region from `inside`, and the others from `outside`. */
  #overlay(region: Extent & { inside: Read; outside: Read }, offset: Term, size: number): Term {
    if (this.#steps.left-- <= 0) throw new OutOfTime();
    const { start, length, at, inside, outside } = region;
    const before = sub(start, offset);
    const until = add(before, length);
    if (before.hi <= 0 && until.lo >= size) return inside(this, offset, size);
    if (this.#misses(region, offset, size)) return outside(this, offset, size);
    const [from, to] = [this.#rangeOf(before, at), this.#rangeOf(until, at)];
    if (from.hi <= 0 && to.lo >= size) return inside(this, offset, size);

    // The least that the region can reach is an edge too: a selector stays readable before data of any length.
    const edges = [...[from, to].filter(({ lo, hi }) => lo === hi), until];
    const edge = edges.find(({ lo }) => lo > 0 && lo < size);
    if (edge !== undefined) {
      const head = Number(edge.lo);
      return concat([
        { value: this.#overlay(region, offset, head), bits: head * 8 },
        { value: this.#overlay(region, plus(offset, head), size - head), bits: (size - head) * 8 },
      ]);
    }

    const [first, last] = [this.#path.simplify(before), this.#path.simplify(until)];
    const split = this.#splitOnChoice([first, last], (reader) => reader.#overlay(region, offset, size));
    if (split !== undefined) return split;

    const [covered, uncovered] = [inside(this, offset, size), outside(this, offset, size)];
    const isAligned = (edgeOffset: Term): boolean => mod(edgeOffset, int(size)) === ZERO;
    const [startsClear, endsClear] = [from.hi <= 0, to.lo >= size];
    if ((startsClear || isAligned(first)) && (endsClear || isAligned(last))) {
      const conditions = [...(startsClear ? [] : [le(first, ZERO)]), ...(endsClear ? [] : [lt(ZERO, last)])];
      return ite(and(...conditions), covered, uncovered);
    }
    const bitsAfter = (edgeOffset: Term): Term => scale(sub(int(size), edgeOffset), 8n);
    const untilEnd = endsClear ? covered : splice(covered, uncovered, bitsAfter(last));
    return extract(startsClear ? untilEnd : splice(uncovered, untilEnd, bitsAfter(first)), 0, size * 8);
  }

  /** A pointer that two paths gave different values is only of use one side at a time. */
  #splitOnChoice(offsets: Term[], read: (reader: Reader) => Term): Term | undefined {
    if (this.#splits >= MOST_SPLITS) return undefined;
    const choice = offsets.flatMap((offset) => [...Linear.of(offset).parts.keys()]).findLast(({ op }) => op === "ite");
    if (choice?.op !== "ite") return undefined;
    const [whenTrue, whenFalse] = this.#path.branch(choice.args[0]);
    if (whenTrue === undefined || whenFalse === undefined) return undefined;
    const on = (path: Path): Term => read(new Reader(path, this.#splits + 1, this.#steps));
    return ite(choice.args[0], on(whenTrue), on(whenFalse));
  }

  #fromConstant(bytes: Uint8Array, offset: Term, size: number): Term {
    const valueAt = (start: number, count: number): Term => {
      let hex = "0x0";
      for (let index = start; index < start + count; index++) hex += (bytes[index] ?? 0).toString(16).padStart(2, "0");
      return int(BigInt(hex));
    };
    if (offset.op === "const") return valueAt(Number(offset.value), size);
    const wordAt = (index: Term): Term => {
      const range = this.#path.rangeOf(index);
      const last = Math.ceil(bytes.length / 32) - 1;
      const [lo, hi] = isFinite(range) ? [Math.max(0, Number(range.lo)), Math.min(last, Number(range.hi))] : [0, last];
      let word = valueAt(hi * 32, 32);
      for (let at = hi - 1; at >= lo; at--) word = ite(eq(index, int(at)), valueAt(at * 32, 32), word);
      return word;
    };
    return this.#fromWords(wordAt, offset, size);
  }

  #fromWords(wordAt: (index: Term, path: Path) => Term, unsimplified: Term, size: number): Term {
    const offset = this.#path.simplify(unsimplified);
    const [index, skip] = [div(offset, WORD_SIZE), mod(offset, WORD_SIZE)];
    const word = wordAt(index, this.#path);
    const next = (): Term => wordAt(plus(index, 1), this.#path);
    if (skip.op === "const") {
      const available = 32 - Number(skip.value);
      if (size <= available) return extract(word, (available - size) * 8, size * 8);
      const spill = (size - available) * 8;
      return concat([
        { value: extract(word, 0, available * 8), bits: available * 8 },
        { value: extract(next(), 256 - spill, spill), bits: spill },
      ]);
    }
    if (size === 1) return extract(shiftRight(word, scale(sub(int(31), skip), 8n)), 0, 8);
    const joined = add(shiftLeft(word, scale(skip, 8n)), shiftRight(next(), scale(sub(WORD_SIZE, skip), 8n)));
    return extract(wrap(joined), (32 - size) * 8, size * 8);
  }
}
