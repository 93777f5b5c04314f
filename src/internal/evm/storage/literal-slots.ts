/** The optimizer folds the hash of a constant key into a literal slot. Hashing the likely keys recovers its preimage. */

import type { StorageType } from "../../scene/types.ts";
import { hashNear, hashOfBytes, hashOfWords } from "../../smt/keccak.ts";
import { WORD_MAX } from "../../smt/range.ts";
import { containersIn, contentsOf, type Layout } from "./layout.ts";

/** Enum members, booleans and the counters of short loops are keys that the source need not spell out. */
const SMALL_KEYS = Array.from({ length: 17 }, (_, key) => BigInt(key));

/** The search gives up after this many hashes, or about two seconds. */
const MOST_HASHES = 100_000;

/** A slot whose contents are found by hashing. Outside the declared layout, its type is not known. */
interface Parent {
  slot: bigint;
  type: StorageType | undefined;
}

function keysFor(type: StorageType | undefined, { contract }: Layout): bigint[] {
  const words = [...new Set([...SMALL_KEYS, ...contract.constants.words])];
  const key = type?.kind === "mapping" ? type.key : undefined;
  switch (key?.kind) {
    case "fixedBytes": {
      const texts = contract.constants.strings.filter(({ length }) => length > 0 && length <= key.size);
      const spelled = texts.map((text) => BigInt(`0x${Buffer.from(text).toString("hex").padEnd(64, "0")}`));
      const selectors = key.size === 4 ? contract.methods.map(({ selector }) => BigInt(selector ?? 0)) : [];
      const aligned = [...words, ...selectors].map((word) => (word << BigInt(256 - key.size * 8)) & WORD_MAX);
      return [...new Set([...words, ...aligned, ...spelled])];
    }
    case "int":
      return [...words, ...words.map((word) => -word & WORD_MAX)];
    case "address":
      return words.filter((word) => word < 1n << 160n);
    default:
      return words;
  }
}

function* childrenOf({ slot, type }: Parent, layout: Layout): Generator<bigint> {
  if (type?.kind !== "mapping") yield hashOfWords([slot]);
  if (type?.kind === "mapping" && (type.key.kind === "string" || type.key.kind === "bytes")) {
    const suffix = Buffer.from(slot.toString(16).padStart(64, "0"), "hex");
    for (const text of [new Uint8Array(), ...layout.contract.constants.strings])
      yield hashOfBytes(Buffer.concat([text, suffix]));
  } else if (type === undefined || type.kind === "mapping") {
    for (const key of keysFor(type, layout)) yield hashOfWords([key, slot]);
  }
}

/** Members of a struct that the source places itself, and slots that assembly uses by number. */
const UNDECLARED_OFFSETS = Array.from({ length: 12 }, (_, offset) => BigInt(offset));

/** Hashes breadth first, and pauses after each hash with the depth that it has reached. */
function* search(layout: Layout): Generator<number> {
  let parents: Parent[] = layout.members.flatMap(({ type, slot }) => containersIn(type, slot));
  for (let depth = 1; parents.length > 0 || depth === 1; depth++) {
    const [next, untyped]: [Parent[], Parent[]] = [[], []];
    for (const parent of parents) {
      const contents = parent.type && contentsOf(parent.type);
      for (const child of childrenOf(parent, layout)) {
        if (contents !== undefined) next.push(...containersIn(contents, child));
        if (parent.type === undefined && depth === 2) untyped.push({ slot: child, type: undefined });
        yield depth;
      }
    }
    const roots = depth === 1 ? [0n, ...layout.namedSlots] : [];
    const undeclared = roots.flatMap((root) => UNDECLARED_OFFSETS.map((offset) => (root + offset) & WORD_MAX));
    parents = [...next, ...untyped, ...undeclared.map((slot) => ({ slot, type: undefined }))];
  }
}

const searches = new WeakMap<Layout, { steps: Generator<number>; hashes: number; depth: number }>();

/** Goes on with the layout's search until a hash near `slot` is known, or the search would go below `deepest`. */
export function recoverPreimage(layout: Layout, slot: bigint, deepest: number): void {
  const progress = searches.get(layout) ?? { steps: search(layout), hashes: 0, depth: 1 };
  searches.set(layout, progress);
  while (hashNear(slot) === undefined && progress.depth <= deepest && progress.hashes++ < MOST_HASHES) {
    const step = progress.steps.next();
    if (step.done === true) return;
    progress.depth = step.value;
  }
}
