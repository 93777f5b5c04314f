/** Slots outside the declared layout. They share one column, whose key is the slot itself. */

import { congruent } from "../../smt/arithmetic.ts";
import { hashNear } from "../../smt/keccak.ts";
import type { Linear } from "../../smt/linear.ts";
import { floorModulo, WORD, WORD_MODULUS } from "../../smt/range.ts";
import { and, eq, FALSE, int, ite, sub, wrap, ZERO, type Term } from "../../smt/terms.ts";
import type { Column } from "../world.ts";
import type { Place } from "./cells.ts";
import { isNamedSlot, NEARBY, type Layout } from "./layout.ts";

/** A slot as a sum, and the constant in that sum as a word. */
export function dissect(slot: Term): { sum: Linear; literal: bigint } {
  const sum = congruent(slot, WORD_MODULUS);
  return { sum, literal: floorModulo(sum.constant, WORD_MODULUS) };
}

export function isSmall(literal: bigint): boolean {
  return literal < NEARBY || literal > WORD_MODULUS - NEARBY;
}

interface HashedSlot {
  hash: Term;
  offset: Term;
}

/** The slot as a hash plus an offset, if it is one. `isHash` recognises more hashes than plain ones. */
export function splitAtHash(slot: Term, isHash?: (part: Term) => boolean, depth = 0): HashedSlot | undefined {
  const { sum, literal } = dissect(slot);
  const known = isSmall(literal) ? undefined : hashNear(literal);
  if (known !== undefined) {
    sum.constant = literal - known.hash;
    return { hash: int(known.hash), offset: sum.toTerm() };
  }
  for (const [part, weight] of sum.parts) {
    if (weight !== 1n) continue;
    const isPlain = part.op === "keccak" || isHash?.(part) === true;
    const inner = isPlain ? { hash: part, offset: ZERO } : sharedHash(part, depth);
    if (inner !== undefined) return { hash: inner.hash, offset: sum.add(part, -1n).add(inner.offset).toTerm() };
  }
  return undefined;
}

const DEEPEST_CHOICE = 3;

/** For a choice between two slots that are built on the same hash. */
function sharedHash(choice: Term, depth: number): HashedSlot | undefined {
  if (choice.op !== "ite" || depth >= DEEPEST_CHOICE) return undefined;
  const [condition, ...sides] = choice.args;
  const [then, otherwise] = sides.map((side) => splitAtHash(side, undefined, depth + 1));
  if (then === undefined || then.hash !== otherwise?.hash) return undefined;
  return { hash: then.hash, offset: ite(condition, then.offset, otherwise.offset) };
}

/** Regions do not overlap: two slots that are built on hashes or on named slots are the same only part for part. */
function sameSlot(layout: Layout, a: Term, b: Term): Term {
  if (a.op === "const" && b.op === "const") return eq(a, b);
  const [mine, theirs] = [splitAtHash(a), splitAtHash(b)];
  if (mine && theirs) return and(eq(mine.hash, theirs.hash), eq(wrap(sub(mine.offset, theirs.offset)), ZERO));
  if (mine === undefined && theirs === undefined) return eq(a, b);
  const { literal } = dissect(mine ? b : a);
  return !isSmall(literal) && isNamedSlot(layout, literal) ? FALSE : eq(a, b);
}

const UNTYPED = "untyped slot";

export function untypedColumn(layout: Layout): Column {
  return { name: UNTYPED, sort: "int", range: WORD, arity: 1, sameKey: (a, b) => sameSlot(layout, a, b) };
}

export function untypedPlace(layout: Layout, slot: Term): Place {
  return { cells: [{ column: untypedColumn(layout), keys: [slot], low: 0, bits: 256 }] };
}

export function isUntyped({ cells }: Place): boolean {
  return cells[0]?.column.name === UNTYPED;
}
