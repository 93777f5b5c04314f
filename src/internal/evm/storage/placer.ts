/**
 * Decodes a slot against the layout. A hash is a structural term, so the slot of `balances[k].amount` still shows its
 * path. Executions that none of a slot's placements covers may touch anything, and must become an obstacle.
 */

import { bitWidth, isValueType } from "../../scene/abi-types.ts";
import type { ValueType } from "../../scene/types.ts";
import { hashedBy, hashOfWords } from "../../smt/keccak.ts";
import { Linear } from "../../smt/linear.ts";
import type { Path } from "../../smt/path.ts";
import { signedRange } from "../../smt/range.ts";
import {
  allOf,
  and,
  anyOf,
  eq,
  extract,
  FALSE,
  inRange,
  int,
  ite,
  le,
  lt,
  not,
  or,
  plus,
  scale,
  signed,
  substitute,
  TRUE,
  wrap,
  ZERO,
  type Term,
} from "../../smt/terms.ts";
import { Bytes } from "../bytes.ts";
import { hashBytes, variableLengthPreimage } from "../hashing.ts";
import type { Host } from "../types.ts";
import {
  isInMember,
  placeAmongElements,
  placeAmongMembers,
  placeInString,
  placeInVariable,
  provided,
  type Placement,
  type Variable,
} from "./cells.ts";
import { extend } from "./field.ts";
import { isDeclaredSlot, isNamedSlot, NEARBY, type Layout } from "./layout.ts";
import { recoverPreimage } from "./literal-slots.ts";
import { dissect, isSmall, isUntyped, splitAtHash, untypedPlace } from "./untyped.ts";

const MOST_CHOICES = 6;
const DEEPEST_RECOVERY = 4;

/** A value that a slot held on some path. The compiler looks at an array's length before its elements. */
export interface Seen {
  value: Term;
  path: Path;
}

type SeenValues = ReadonlyMap<Term, readonly Seen[]>;

/** Whether merged paths made the term a choice between slots. */
function isChoiceOfSlots(term: Term, depth = 0): boolean {
  if (term.op !== "ite") return depth > 0 && (term.op === "const" || splitAtHash(term) !== undefined);
  return depth < MOST_CHOICES && isChoiceOfSlots(term.args[1], depth + 1) && isChoiceOfSlots(term.args[2], depth + 1);
}

function isCanonical(type: ValueType, word: Term): Term {
  const bits = type.kind === "bool" ? 1 : bitWidth(type);
  if (type.kind === "int") return inRange(signed(word), signedRange(bits));
  return type.kind === "fixedBytes" ? eq(extract(word, 0, 256 - bits), ZERO) : lt(word, int(1n << BigInt(bits)));
}

function preimageBytes([length, ...words]: readonly [Term, ...Term[]]): Bytes {
  const wordAt = (index: Term): Term =>
    words.reduceRight((later, word, at) => ite(eq(index, int(at)), word, later), ZERO);
  return Bytes.ofWords(length, wordAt);
}

export class Placer {
  readonly #layout: Layout;
  readonly #seen: SeenValues;
  readonly #host: Pick<Host, "limits" | "noteAssumption">;

  constructor(layout: Layout, seen: SeenValues, host: Pick<Host, "limits" | "noteAssumption">) {
    this.#layout = layout;
    this.#seen = seen;
    this.#host = host;
  }

  /** Those that the path rules out are left out. */
  place(slot: Term, path: Path, choices = 0): Placement[] {
    const possible: Placement[] = [];
    for (const { place, condition } of this.#candidates(slot, path, choices)) {
      const decided = path.decide(condition);
      if (decided === true) return [{ place, condition: TRUE }];
      if (decided === undefined) possible.push({ place, condition });
    }
    return possible;
  }

  /** Merged paths make a slot a choice. It is taken apart, unless both sides lie in the same array or string. */
  #candidates(slot: Term, path: Path, choices: number): Placement[] {
    const isHash = (part: Term): boolean => variableLengthPreimage(part, path) !== undefined;
    this.#recoverHashesIn(slot);
    const whole = this.#asOneSlot(slot, path, isHash);
    const choice = [...dissect(slot).sum.parts.keys()].find((part) => isChoiceOfSlots(part) && !isHash(part));
    if (choice?.op !== "ite" || choices >= MOST_CHOICES) return whole;
    if (whole.filter(({ place }) => !isUntyped(place)).length === 1 && splitAtHash(slot)) return whole;
    const [condition, ...sides] = choice.args;
    return path.branch(condition).flatMap((side, index) => {
      const chosen = wrap(substitute(slot, new Map([[choice, sides[index] ?? choice]])));
      return side ? provided(index === 0 ? condition : not(condition), this.place(chosen, side, choices + 1)) : [];
    });
  }

  #recoverHashesIn(slot: Term, depth = 0): void {
    const { sum, literal } = dissect(slot);
    if (!isSmall(literal) && !isDeclaredSlot(this.#layout, literal)) {
      recoverPreimage(this.#layout, literal, isNamedSlot(this.#layout, literal) ? 1 : DEEPEST_RECOVERY);
    }
    for (const [part, weight] of depth < MOST_CHOICES ? sum.parts : []) {
      if (part.op === "ite" && weight === 1n)
        for (const side of part.args.slice(1)) this.#recoverHashesIn(side, depth + 1);
    }
  }

  #asOneSlot(slot: Term, path: Path, isHash: (part: Term) => boolean): Placement[] {
    const { sum, literal } = dissect(slot);
    const layout = this.#layout;
    const isDeclared = isDeclaredSlot(layout, literal);
    const isNamed = !isSmall(literal) && isNamedSlot(layout, literal);
    const split = isSmall(literal) || !isDeclared ? splitAtHash(slot, isHash) : undefined;
    const hashed = split ? this.#afterHash(slot, split.hash, split.offset, path) : [];
    if (hashed.length > 0 || (split !== undefined && split.hash.op !== "const")) return hashed;

    const declared = placeAmongMembers(layout.members, layout.pathOf, [], sum.toTerm());
    const isUndeclared = not(anyOf(layout.members.map((member) => isInMember(member, slot))));
    let isApart = layout.hasContainers ? lt(slot, int(NEARBY)) : TRUE;
    if (isNamed) {
      if (!isDeclared) this.#host.noteAssumption("named-slot");
      isApart = lt(wrap(plus(slot, -literal)), int(NEARBY));
    }
    const untyped = { condition: and(isUndeclared, isApart), place: untypedPlace(layout, slot) };
    const isLost = slot.op === "const" && !isDeclared && untyped.condition === FALSE;
    return isLost ? this.#farIntoArray(literal, path) : [...declared, untyped];
  }

  /** A constant index can be too large for its slot to lie near the array's hash. */
  #farIntoArray(literal: bigint, path: Path): Placement[] {
    // With nothing seen, a parent that is itself lost cannot lead back here.
    const ordinary = new Placer(this.#layout, new Map(), this.#host);
    for (const parent of [...this.#seen.keys()].reverse()) {
      if (parent.op !== "const") continue;
      const container = ordinary.place(parent, path)[0]?.place.container;
      if (container?.type.kind !== "array") continue;
      const offset = wrap(int(literal - hashOfWords([parent.value])));
      const found = this.#inArray(container, parent, offset, path).filter(
        ({ condition }) => path.decide(condition) !== false,
      );
      if (found.length > 0) return found;
    }
    return [];
  }

  #afterHash(slot: Term, hash: Term, offset: Term, path: Path): Placement[] {
    const fixed = hashedBy(hash);
    const data = variableLengthPreimage(hash, path) ?? (fixed && preimageBytes(fixed));
    if (data === undefined) return [];
    this.#host.noteAssumption("keccak");
    const length = path.simplify(data.length);
    const parent = wrap(data.read(plus(length, -32), 32, path));
    const isNear =
      offset.op === "const" ? inRange(offset, { lo: -NEARBY, hi: NEARBY }) : this.#isWithinLength(offset, parent, path);
    const untyped = [{ condition: isNear, place: untypedPlace(this.#layout, slot) }];
    const hasParent = le(int(32), length);
    if (!this.#layout.hasContainers || path.decide(hasParent) === false) return untyped;

    const parents = this.place(parent, path);
    const placed = parents.flatMap(({ condition, place }) => {
      const typed = place.container && this.#inContainer(place.container, { data, length, parent, offset }, path);
      const outside = typed ? provided(not(typed.claims), untyped) : untyped;
      return provided(and(hasParent, condition), [...(typed?.placements ?? []), ...outside]);
    });
    // Only nested containers have slots that an arbitrary word could be without the layout showing it.
    if (this.#layout.hasNestedContainers) return placed;
    const isDeclared = anyOf(parents.filter(({ place }) => !isUntyped(place)).map(({ condition }) => condition));
    const isKnown = anyOf(parents.map(({ condition }) => condition));
    const mayBeDeclared = or(isDeclared, ...this.#layout.members.map((member) => isInMember(member, parent)));
    return [...placed, ...provided(and(not(isKnown), not(mayBeDeclared)), untyped)];
  }

  /** `claims` is where the slot belongs to the container, whether or not one of the placements covers it. */
  #inContainer(
    container: Variable,
    { data, length, parent, offset }: { data: Bytes; length: Term; parent: Term; offset: Term },
    path: Path,
  ): { claims: Term; placements: Placement[] } {
    const { type } = container;
    if (type.kind !== "mapping") {
      const claims = eq(length, int(32));
      return { claims, placements: provided(claims, this.#inArray(container, parent, offset, path)) };
    }
    const key = isValueType(type.key)
      ? wrap(data.read(ZERO, 32, path))
      : hashBytes(data.slice(ZERO, wrap(plus(length, -32))), path, this.#host)?.hash;
    if (key === undefined) return { claims: TRUE, placements: [] };
    const isEntry = isValueType(type.key) ? and(eq(length, int(64)), isCanonical(type.key, key)) : TRUE;
    const entry = { path: extend(container.path, { kind: "key" }), keys: [...container.keys, key], type: type.value };
    const inside = placeInVariable(entry, offset);
    const isPastEntry = offset.op === "const" && inside.every(({ condition }) => condition === FALSE);
    return { claims: isPastEntry ? FALSE : isEntry, placements: provided(isEntry, inside) };
  }

  #inArray(array: Variable, parent: Term, offset: Term, path: Path): Placement[] {
    const isInside = (index: Term, perSlot: bigint): Term => this.#isIndex(scale(index, perSlot), parent, path);
    if (array.type.kind === "array") return placeAmongElements(array, array.type.element, offset, isInside);
    return provided(lt(wrap(offset), int(NEARBY)), [placeInString(array, offset)]);
  }

  /** An index with no bound could reach any slot. One within the array's length is the compiler's own. */
  #isIndex(index: Term, parent: Term, path: Path): Term {
    const withinSeen = (this.#seen.get(parent) ?? []).map((length) =>
      and(path.continues(length.path) ? TRUE : length.path.branches(), le(index, length.value)),
    );
    return or(lt(index, int(NEARBY)), ...withinSeen);
  }

  /** The same for an array whose type, and so whose stride, is not known. */
  #isWithinLength(offset: Term, parent: Term, path: Path): Term {
    const { parts, constant } = Linear.of(offset);
    const hasSmallFactors = [constant, ...parts.values()].every((factor) => factor < NEARBY && -factor < NEARBY);
    const eachIsIndex = hasSmallFactors
      ? allOf([...parts.keys()].map((part) => this.#isIndex(part, parent, path)))
      : FALSE;
    return or(lt(wrap(offset), int(NEARBY)), eachIsIndex);
  }
}
