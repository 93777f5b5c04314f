import { LIMITS } from "../limits.ts";
import { fail } from "../problems.ts";
import type { Range } from "../source.ts";

const ESCAPES = new Map([
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["\\", "\\"],
  ['"', '"'],
  ["'", "'"],
  ["\n", ""],
]);

export function withinNumberLimit(value: bigint, at: Range): bigint {
  if ((value < 0n ? -value : value) >> BigInt(LIMITS.numberBits) !== 0n) failNumberLimit(at);
  return value;
}

export function failNumberLimit(at: Range): never {
  fail(at, `This number is larger than the limit of ${LIMITS.numberBits} bits.`);
}

/** Reads `1000`, `1_000`, `0x3e8` and `1e3`. */
export function readNumber(image: string, at: Range): bigint {
  const digits = image.replaceAll("_", "");
  if (/^0x[\da-f]+$/i.test(digits)) return withinNumberLimit(BigInt(digits), at);
  const [, mantissa, exponent = "0"] = /^(\d+)(?:e(\d+))?$/i.exec(digits) ?? [];
  if (mantissa === undefined) fail(at, `\`${image}\` is not a number.`);
  if (Number(exponent) > LIMITS.numberBits) failNumberLimit(at);
  return withinNumberLimit(BigInt(mantissa) * 10n ** BigInt(exponent), at);
}

/** The bytes of a quoted string, with Solidity's escapes. A backslash before anything else stands for itself. */
export function readString(image: string): Uint8Array {
  const pieces = image.slice(1, -1).match(/\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\[^]|[^\\]+/g) ?? [];
  return new Uint8Array(Buffer.concat(pieces.map(readPiece)));
}

function readPiece(piece: string): Uint8Array {
  if (!piece.startsWith("\\")) return Buffer.from(piece);
  if (piece.length === 2) return Buffer.from(ESCAPES.get(piece.charAt(1)) ?? piece);
  const code = Number.parseInt(piece.slice(2), 16);
  return piece.startsWith("\\x") ? Uint8Array.of(code) : Buffer.from(String.fromCharCode(code));
}
