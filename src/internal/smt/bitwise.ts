/** Bitwise operations on words. Masks and disjoint fields become arithmetic; only the rest stays bitwise. */

import { div, mod, pow } from "./arithmetic.ts";
import { eq } from "./compare.ts";
import { add, Linear, sub } from "./linear.ts";
import { and, fromBool, iff, isNonzero, ite, not, or, throughChoice } from "./logic.ts";
import { bitLength, isPowerOfTwo, isWithin, maxBound, minBound, WORD, WORD_MAX } from "./range.ts";
import { bool, int, intern, memoized, ONE, ZERO, type Term } from "./term.ts";
import { extract, joinSlices, powerOfTwo, wrap } from "./words.ts";

const ALL_ONES = int(WORD_MAX);
const TWO = int(2);

/** A mask with more runs of ones than this is cheaper to leave bitwise. */
const MOST_RUNS = 8;

const possibleBitsOf = new WeakMap<Term, bigint>();

/** A mask that covers every bit that the word can have set. */
export function possibleBits(term: Term): bigint {
  if (term.op === "const") return term.value;
  let bits = possibleBitsOf.get(term);
  if (bits === undefined) {
    bits = (powerOfTwo(bitLength(BigInt(term.hi))) - 1n) & bitsByShape(term);
    possibleBitsOf.set(term, bits);
  }
  return bits;
}

function bitsByShape(term: Term): bigint {
  if (!term.args.every((argument) => argument.sort === "bool" || isWithin(argument, WORD))) return WORD_MAX;
  if (term.op === "ite") return possibleBits(term.args[1]) | possibleBits(term.args[2]);
  if (term.op === "bitAnd") return possibleBits(term.args[0]) & possibleBits(term.args[1]);
  if (term.op === "bitOr" || term.op === "bitXor") return possibleBits(term.args[0]) | possibleBits(term.args[1]);
  if (term.op !== "sum") return WORD_MAX;

  let bits = term.constant;
  let areFields = bits >= 0n;
  for (const [part, coefficient] of Linear.of(term).parts) {
    const field = possibleBits(part) * coefficient;
    areFields &&= isPowerOfTwo(coefficient) && (bits & field) === 0n;
    bits |= field;
  }
  if (areFields) return bits;
  const weights = term.coefficients.reduce((all, coefficient) => all | coefficient, term.constant);
  return WORD_MAX & -(weights & -weights);
}

function runsOfOnes(mask: bigint): { low: number; width: number }[] {
  const digits = mask.toString(2);
  return [...digits.matchAll(/1+/g)].map(({ index, 0: run }) => ({
    low: digits.length - index - run.length,
    width: run.length,
  }));
}

function keepBits(word: Term, mask: bigint): Term | undefined {
  const possible = possibleBits(word);
  if ((possible & mask) === possible) return word;
  const runs = runsOfOnes(mask).filter(({ low, width }) => (possible >> BigInt(low)) % powerOfTwo(width) !== 0n);
  if (runs.length > MOST_RUNS) return undefined;
  const kept = new Linear();
  for (const { low, width } of runs) kept.add(extract(word, low, width), powerOfTwo(low));
  return kept.toTerm();
}

/** Whether `word` is zero wherever `other` can have a bit. */
function leavesRoomFor(word: Term, other: Term): boolean {
  const bits = possibleBits(other);
  return (possibleBits(word) & bits) === 0n || keepBits(word, bits) === ZERO;
}

/** The exponent, if the term is a power of two that fits a word. */
function asSingleBit(term: Term): Term | undefined {
  return term.op === "pow" && term.args[0] === TWO && term.args[1].hi < 256 ? term.args[1] : undefined;
}

/** The word of which this is the complement. */
function asComplement(term: Term): Term | undefined {
  if (term.op !== "sum" || term.constant !== WORD_MAX || term.args.length !== 1) return undefined;
  return term.coefficients[0] === -1n ? term.args[0] : undefined;
}

/** Whether a bit is set. Its position lies in 0 to 255. Looking through updates lets bitmaps do without the solver. */
const hasBit = memoized((word, position): Term => {
  const exponent = asSingleBit(word);
  if (exponent !== undefined) return eq(exponent, position);
  const complemented = asComplement(word);
  if (complemented !== undefined) return not(hasBit(complemented, position));
  if (word === ZERO || word === ALL_ONES) return bool(word === ALL_ONES);
  switch (word.op) {
    case "bitAnd":
      return and(hasBit(word.args[0], position), hasBit(word.args[1], position));
    case "bitOr":
      return or(hasBit(word.args[0], position), hasBit(word.args[1], position));
    case "bitXor":
      return not(iff(hasBit(word.args[0], position), hasBit(word.args[1], position)));
    case "ite":
      if (!isWithin(word.args[1], WORD) || !isWithin(word.args[2], WORD)) break;
      return ite(word.args[0], hasBit(word.args[1], position), hasBit(word.args[2], position));
    default:
  }
  return eq(mod(div(word, pow(TWO, position)), TWO), ONE);
});

/** A test of one bit, asked again now that more is known of the word, as after a substitution. */
export function retestBit(term: Term): Term {
  if (term.op !== "mod" || term.args[1] !== TWO || term.args[0].op !== "div") return term;
  const [word, divisor] = term.args[0].args;
  const position = asSingleBit(divisor);
  const isUpdate = ["ite", "bitAnd", "bitOr", "bitXor"].includes(word.op) && isWithin(word, WORD);
  return position && isUpdate ? fromBool(hasBit(word, position)) : term;
}

type Rule = (a: Term, b: Term) => Term | undefined;

function commutative(op: "bitAnd" | "bitOr" | "bitXor", fold: (a: bigint, b: bigint) => bigint, rule: Rule) {
  const build = (a: Term, b: Term): Term => {
    if (a.op === "const" && b.op === "const") return int(fold(a.value, b.value));
    const rewritten = rule(a, b) ?? rule(b, a) ?? distribute(a, b) ?? distribute(b, a);
    // Rewriting can lose the range of a word, though never its value.
    if (rewritten !== undefined) return wrap(rewritten);
    const either = possibleBits(a) | possibleBits(b);
    const range = {
      bitAnd: { lo: 0n, hi: minBound(a.hi, b.hi) },
      bitOr: { lo: maxBound(a.lo, b.lo), hi: either },
      bitXor: { lo: 0n, hi: either },
    }[op];
    return intern({ op, args: a.id < b.id ? [a, b] : [b, a] }, "int", range);
  };
  const distribute: Rule = (a, b) => throughChoice(a, (side) => build(wrap(side), b));
  return build;
}

export const bitAnd = commutative(
  "bitAnd",
  (a, b) => a & b,
  (a, b) => {
    if (a === b) return a;
    if (b.op === "const") return keepBits(a, b.value);
    if ((possibleBits(a) & possibleBits(b)) === 0n) return ZERO;
    if (a.hi <= 1 && b.hi <= 1) return fromBool(and(isNonzero(a), isNonzero(b)));
    const position = asSingleBit(b);
    return position && ite(hasBit(a, position), b, ZERO);
  },
);

export const bitOr = commutative(
  "bitOr",
  (a, b) => a | b,
  (a, b) => {
    if (a === b || b === ZERO) return a;
    if (leavesRoomFor(a, b)) return joinSlices(Linear.of(a).add(b));
    if (a.hi <= 1 && b.hi <= 1) return fromBool(or(isNonzero(a), isNonzero(b)));
    if (b.op !== "const") return undefined;
    const others = keepBits(a, WORD_MAX ^ b.value);
    return others && add(others, b);
  },
);

export const bitXor = commutative(
  "bitXor",
  (a, b) => a ^ b,
  (a, b) => {
    if (a === b) return ZERO;
    if (b === ALL_ONES) return bitNot(a);
    if (a.op === "bitXor" && a.args.includes(b)) return a.args[a.args[0] === b ? 1 : 0];
    if ((possibleBits(a) & possibleBits(b)) === 0n) return add(a, b);
    return a.hi <= 1 && b.hi <= 1 ? fromBool(not(iff(isNonzero(a), isNonzero(b)))) : undefined;
  },
);

export function bitNot(word: Term): Term {
  return sub(ALL_ONES, word);
}
