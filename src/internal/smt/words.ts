/** Integers as 256-bit words: wrapping, signs, shifts and bit fields, all in terms of arithmetic. */

import { confine, div, mod, mul, pow, wordPower } from "./arithmetic.ts";
import { le, lt } from "./compare.ts";
import { Linear, scale } from "./linear.ts";
import { ite } from "./logic.ts";
import { bitLength, isPowerOfTwo, WORD, WORD_MODULUS } from "./range.ts";
import { int, intern, ONE, ZERO, type Term } from "./term.ts";

const MODULUS = int(WORD_MODULUS);
const TWO = int(2);

export function powerOfTwo(bits: number): bigint {
  return 1n << BigInt(bits);
}

/** The word that an integer wraps to, in two's complement if it is negative. */
export function wrap(term: Term): Term {
  return mod(term, MODULUS);
}

/** The low `bits` bits, read as a two's-complement number. */
export function signed(term: Term, bits = 256): Term {
  const half = powerOfTwo(bits - 1);
  return confine(term, { lo: -half, hi: half - 1n });
}

/** `width` bits from bit `low` up. */
export function extract(term: Term, low: number, width: number): Term {
  return mod(div(term, int(powerOfTwo(low))), int(powerOfTwo(width)));
}

/** Lays fields side by side, the most significant first. Each value must fit its width. */
export function concat(fields: readonly { value: Term; bits: number }[]): Term {
  const result = new Linear();
  let position = 0;
  for (const { value, bits } of fields.toReversed()) {
    result.add(value, powerOfTwo(position));
    position += bits;
  }
  return joinSlices(result);
}

/** Reads a term as `(whole / below) mod size`, which the slices of a word are. */
function asUpperSlice(term: Term): { whole: Term; below: bigint; size?: bigint } | undefined {
  const size = term.op === "mod" && term.args[1].op === "const" ? term.args[1].value : undefined;
  const quotient = term.op === "mod" && size !== undefined ? term.args[0] : term;
  if (quotient.op !== "div" || quotient.args[1].op !== "const") return undefined;
  return { whole: quotient.args[0], below: quotient.args[1].value, size };
}

/** Puts neighbouring slices of one term back together, as after an unaligned copy through memory. */
export function joinSlices(linear: Linear): Term {
  for (const [upper, upperWeight] of linear.parts) {
    const slice = asUpperSlice(upper);
    if (slice === undefined) continue;
    for (const [lower, weight] of linear.parts) {
      const width = upperWeight / weight;
      if (width <= 1n || width * weight !== upperWeight || slice.below % width !== 0n) continue;
      const shifted = div(slice.whole, int(slice.below / width));
      if (mod(shifted, int(width)) !== lower) continue;
      const joined = slice.size === undefined ? shifted : mod(shifted, int(slice.size * width));
      return joinSlices(linear.add(upper, -upperWeight).add(lower, -weight).add(joined, weight));
    }
  }
  return linear.toTerm();
}

/** Gives `shifted` the factor 2^`amount` where the amount is below 256, and is `beyond` elsewhere. */
function byAmount(amount: Term, shifted: (factor: Term) => Term, beyond: Term): Term {
  if (amount.lo >= 256) return beyond;
  return ite(lt(amount, int(256)), shifted(pow(TWO, confine(amount, { lo: 0n, hi: 255n }))), beyond);
}

export function shiftLeft(word: Term, amount: Term): Term {
  return byAmount(amount, (factor) => wrap(mul(word, factor)), ZERO);
}

export function shiftRight(word: Term, amount: Term): Term {
  return byAmount(amount, (factor) => div(word, factor), ZERO);
}

export function shiftRightSigned(word: Term, amount: Term): Term {
  const value = signed(word);
  return wrap(byAmount(amount, (factor) => div(value, factor), ite(le(ZERO, value), ZERO, int(-1))));
}

/** Powers with more bits than this are computed modulo 2^256 as they go. */
const WIDEST_EXACT_POWER = 2048n;

export function wordPow(base: Term, exponent: Term): Term {
  if (base.op === "const" && exponent.op === "const") return int(wordPower(base.value, exponent.value));
  if (base === ONE) return ONE;
  if (base.op === "const" && isPowerOfTwo(base.value)) {
    return shiftLeft(ONE, scale(exponent, BigInt(bitLength(base.value) - 1)));
  }
  if (BigInt(bitLength(BigInt(base.hi))) * BigInt(exponent.hi) <= WIDEST_EXACT_POWER) return wrap(pow(base, exponent));
  return intern({ op: "wordPow", args: [base, exponent] }, "int", WORD);
}

/** The low `count` bits of `low` under the other bits of `high`. A count outside 0 to 256 acts as the nearer end. */
export function splice(high: Term, low: Term, count: Term): Term {
  if (high === low || count.hi <= 0) return high;
  if (count.lo >= 256) return low;
  if (count.op === "const") {
    const bits = Number(count.value);
    return concat([
      { value: extract(high, bits, 256 - bits), bits: 256 - bits },
      { value: extract(low, 0, bits), bits },
    ]);
  }
  const upper = high.op === "splice" && high.args[2] === count ? high.args[0] : high;
  const lower = low.op === "splice" && low.args[2] === count ? low.args[1] : low;
  return upper === lower ? upper : intern({ op: "splice", args: [upper, lower, count] }, "int", WORD);
}
