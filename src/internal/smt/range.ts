/** An integer, or an infinity. JavaScript compares the two kinds exactly. */
export type Bound = bigint | number;

/** The integers from `lo` to `hi`, both included. */
export interface Range {
  readonly lo: Bound;
  readonly hi: Bound;
}

export const WORD_MODULUS = 1n << 256n;
export const WORD_MAX = WORD_MODULUS - 1n;

export const ANY_INTEGER: Range = { lo: -Infinity, hi: Infinity };
export const BIT: Range = { lo: 0n, hi: 1n };
export const WORD: Range = unsignedRange(256);
export const ADDRESS: Range = unsignedRange(160);

/** Sizes of calldata, memory, code and return data. Clients keep them in 64 bits. */
export const LENGTH: Range = unsignedRange(64);

export function unsignedRange(bits: number): Range {
  return { lo: 0n, hi: (1n << BigInt(bits)) - 1n };
}

export function signedRange(bits: number): Range {
  const half = 1n << BigInt(bits - 1);
  return { lo: -half, hi: half - 1n };
}

export function isFinite(range: Range): range is { lo: bigint; hi: bigint } {
  return typeof range.lo === "bigint" && typeof range.hi === "bigint";
}

export function isWithin(inner: Range, outer: Range): boolean {
  return inner.lo >= outer.lo && inner.hi <= outer.hi;
}

export const minBound = (a: Bound, b: Bound): Bound => (a < b ? a : b);
export const maxBound = (a: Bound, b: Bound): Bound => (a > b ? a : b);

export function hull(a: Range, b: Range): Range {
  return { lo: minBound(a.lo, b.lo), hi: maxBound(a.hi, b.hi) };
}

export function intersect(a: Range, b: Range): Range {
  return { lo: maxBound(a.lo, b.lo), hi: minBound(a.hi, b.hi) };
}

/** Never given opposite infinities: lower bounds are only added to lower bounds. */
function addBounds(a: Bound, b: Bound): Bound {
  if (typeof a === "number") return a;
  return typeof b === "number" ? b : a + b;
}

function multiplyBounds(a: Bound, b: Bound): Bound {
  if (typeof a === "bigint" && typeof b === "bigint") return a * b;
  if (a === 0n || b === 0n) return 0n;
  return a > 0 === b > 0 ? Infinity : -Infinity;
}

export function floorDivide(a: bigint, b: bigint): bigint {
  return (a - floorModulo(a, b)) / b;
}

export function floorModulo(a: bigint, b: bigint): bigint {
  const remainder = a % b;
  return remainder < 0n ? remainder + b : remainder;
}

export function addRanges(a: Range, b: Range): Range {
  return { lo: addBounds(a.lo, b.lo), hi: addBounds(a.hi, b.hi) };
}

export function scaleRange(range: Range, factor: bigint): Range {
  if (factor === 1n) return range;
  const [lo, hi] = [multiplyBounds(range.lo, factor), multiplyBounds(range.hi, factor)];
  return factor < 0n ? { lo: hi, hi: lo } : { lo, hi };
}

export function multiplyRanges(a: Range, b: Range): Range {
  const corners = [a.lo, a.hi].flatMap((x) => [multiplyBounds(x, b.lo), multiplyBounds(x, b.hi)]);
  return { lo: corners.reduce(minBound), hi: corners.reduce(maxBound) };
}

/** For a divisor that is not negative; dividing by zero gives zero. */
export function divideRanges(dividend: Range, divisor: Range): Range {
  const least = typeof divisor.lo === "bigint" && divisor.lo > 0n ? divisor.lo : 1n;
  const by = (bound: Bound, amount: Bound): Bound => {
    if (typeof bound === "number") return bound;
    if (typeof amount === "number") return bound < 0n ? -1n : 0n;
    return floorDivide(bound, amount);
  };
  const greatest = maxBound(divisor.hi, least);
  const quotients = {
    lo: by(dividend.lo, dividend.lo < 0 ? least : greatest),
    hi: by(dividend.hi, dividend.hi < 0 ? greatest : least),
  };
  return divisor.lo > 0 ? quotients : hull(quotients, { lo: 0n, hi: 0n });
}

/** For a divisor that is not negative; the remainder by zero is zero. */
export function remainderRange(dividend: Range, divisor: Range): Range {
  const belowDivisor = maxBound(addBounds(divisor.hi, -1n), 0n);
  return { lo: 0n, hi: dividend.lo >= 0 ? minBound(dividend.hi, belowDivisor) : belowDivisor };
}

export function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const hex = value.toString(16);
  return hex.length * 4 + 28 - Math.clz32(parseInt(hex.charAt(0), 16));
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

export function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  let [x, y] = [a < 0n ? -a : a, b < 0n ? -b : b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
}
