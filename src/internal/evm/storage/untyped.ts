/** Slots outside the declared layout. They share one column, whose key is the slot itself. */

import { congruent } from "../../smt/arithmetic.ts";
import { hashNear } from "../../smt/keccak.ts";
import type { Linear } from "../../smt/linear.ts";
import { floorModulo, WORD, WORD_MODULUS } from "../../smt/range.ts";
import { and, eq, FALSE, int, sub, wrap, ZERO, type Term } from "../../smt/terms.ts";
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

/** The slot as a hash plus an offset, if it is one. `isHash` recognises more hashes than plain ones. */
export function splitAtHash(slot: Term, isHash?: (part: Term) => boolean): { hash: Term; offset: Term } | undefined {
  const { sum, literal } = dissect(slot);
  const known = isSmall(literal) ? undefined : hashNear(literal);
  if (known !== undefined) {
    sum.constant = literal - known.hash;
    return { hash: int(known.hash), offset: sum.toTerm() };
  }
  const [hash] =
    [...sum.parts].find(([part, weight]) => weight === 1n && (part.op === "keccak" || isHash?.(part) === true)) ?? [];
  return hash && { hash, offset: sum.add(hash, -1n).toTerm() };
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
