/** Hashes as terms. A constant hash remembers its preimage, so that it can equal a symbolic one and name a slot. */

import { keccak256 } from "ethers/crypto";

import { eq } from "./compare.ts";
import { allOf } from "./logic.ts";
import { WORD_MODULUS, type Range } from "./range.ts";
import { int, intern, ZERO, type Term, type TermOf } from "./term.ts";

/** No hash is this close to zero, on either side. Finding one would take about 2^127 tries. */
const CLEARANCE = 1n << 128n;
export const HASH: Range = { lo: CLEARANCE, hi: WORD_MODULUS - CLEARANCE };

export interface KnownHash {
  hash: bigint;
  length: number;
  /** The last one is padded with zeros. */
  words: bigint[];
}

/** Values that differ by less than 2^64 fall in the same or in neighbouring buckets. */
const BUCKET_BITS = 64n;
const knownByBucket = new Map<bigint, KnownHash>();
const knownByBytes = new Map<string, KnownHash>();

export function hashOfBytes(bytes: Uint8Array): bigint {
  return hashOfHex(Buffer.from(bytes).toString("hex"));
}

export function hashOfWords(words: readonly bigint[], length = words.length * 32): bigint {
  return hashOfHex(hexOf(words, length));
}

function hexOf(words: readonly bigint[], length: number): string {
  const hex = words.map((word) => word.toString(16).padStart(64, "0")).join("");
  return hex.slice(0, length * 2);
}

function wordsOf(hex: string): bigint[] {
  return (hex.match(/.{1,64}/g) ?? []).map((word) => BigInt(`0x${word.padEnd(64, "0")}`));
}

/** Runs `body` in a world where these are the hashes of their preimages. It must build no term that outlives it. */
export async function pretendingHashes<T>(hashes: Iterable<KnownHash>, body: () => Promise<T>): Promise<T> {
  const undo: (() => void)[] = [];
  const override = <Key>(map: Map<Key, KnownHash>, key: Key, known: KnownHash): void => {
    const real = map.get(key);
    undo.unshift(() => (real ? map.set(key, real) : map.delete(key)));
    map.set(key, known);
  };
  for (const { hash, length, words } of hashes) {
    const hex = hexOf(words, length);
    const known = { hash, length, words: wordsOf(hex) };
    override(knownByBytes, hex, known);
    override(knownByBucket, hash >> BUCKET_BITS, known);
  }
  try {
    return await body();
  } finally {
    for (const restore of undo) restore();
  }
}

function hashOfHex(hex: string): bigint {
  let known = knownByBytes.get(hex);
  if (known === undefined) {
    known = { hash: BigInt(keccak256(Buffer.from(hex, "hex"))), length: hex.length / 2, words: wordsOf(hex) };
    knownByBytes.set(hex, known);
    knownByBucket.set(known.hash >> BUCKET_BITS, known);
  }
  return known.hash;
}

export function preimageOf(hash: bigint): KnownHash | undefined {
  const known = knownByBucket.get(hash >> BUCKET_BITS);
  return known?.hash === hash ? known : undefined;
}

/** A hash computed so far that lies within about 2^64 of `value`. */
export function hashNear(value: bigint): KnownHash | undefined {
  const bucket = value >> BUCKET_BITS;
  return knownByBucket.get(bucket) ?? knownByBucket.get(bucket - 1n) ?? knownByBucket.get(bucket + 1n);
}

/** The hash of `length` bytes. `words` must cover the length, and be zero past it. */
export function keccak(length: Term, words: readonly Term[]): Term {
  const values = words.flatMap((word) => (word.op === "const" ? [word.value] : []));
  if (length.op === "const" && values.length === words.length) return int(hashOfWords(values, Number(length.value)));
  return intern({ op: "keccak", args: [length, ...words] }, "int", HASH);
}

/** The length and words that a hash is taken of, if the term is a hash. */
export function hashedBy(term: Term): readonly [length: Term, ...words: Term[]] | undefined {
  if (term.op === "keccak") return term.args;
  const known = term.op === "const" ? preimageOf(term.value) : undefined;
  return known && [int(known.length), ...known.words.map(int)];
}

/** Two hashes are equal exactly when their preimages are. */
export function equalHashes(hash: TermOf<"keccak">, other: Term): Term | undefined {
  const theirs = hashedBy(other);
  if (theirs === undefined) return undefined;
  const count = Math.max(hash.args.length, theirs.length);
  return allOf(Array.from({ length: count }, (_, index) => eq(hash.args[index] ?? ZERO, theirs[index] ?? ZERO)));
}
