/** Facts about one storage space of a contract, worked out once. */

import { slotsOf } from "../../scene/sizes.ts";
import type { Contract, StorageMember, StoragePath, StorageType } from "../../scene/types.ts";
import { WORD_MAX } from "../../smt/range.ts";
import { isContainer } from "./cells.ts";

/** Slots this close together belong to one region. Slots below it are "small". */
export const NEARBY = 1n << 64n;

/** Of a static array, this many elements are searched for folded hashes. */
const MOST_ELEMENTS_LISTED = 32n;

export interface Layout {
  contract: Contract;
  members: readonly StorageMember[];
  pathOf: (member: StorageMember) => StoragePath;
  /** Whether some declared data lies at hashed slots. */
  hasContainers: boolean;
  /** Whether such data holds further containers, whose own slots are hashes then. */
  hasNestedContainers: boolean;
  /** The large numbers that the source spells out. One used as a slot is a root of its own. */
  namedSlots: readonly bigint[];
}

/** The mappings, dynamic arrays and strings that lie directly within a variable at `slot`. */
export function containersIn(type: StorageType, slot: bigint): { slot: bigint; type: StorageType }[] {
  if (isContainer(type)) return [{ slot: slot & WORD_MAX, type }];
  if (type.kind === "struct") return type.members.flatMap((member) => containersIn(member.type, slot + member.slot));
  if (type.kind !== "array" || type.element.kind === "value") return [];
  const length = Number((type.length ?? 0n) < MOST_ELEMENTS_LISTED ? type.length : MOST_ELEMENTS_LISTED);
  return Array.from({ length }, (_, index) =>
    containersIn(type.element, slot + BigInt(index) * slotsOf(type.element)),
  ).flat();
}

export function contentsOf(container: StorageType): StorageType | undefined {
  return container.kind === "mapping" ? container.value : container.kind === "array" ? container.element : undefined;
}

const layouts = new WeakMap<readonly StorageMember[], Layout>();

export function layoutOf(contract: Contract, transient: boolean): Layout {
  const members = transient ? contract.transientStorage : contract.storage;
  let layout = layouts.get(members);
  if (layout?.contract !== contract) {
    const containers = members.flatMap(({ type, slot }) => containersIn(type, slot));
    const inner = containers.flatMap(({ type }) => contentsOf(type) ?? []);
    layout = {
      contract,
      members,
      pathOf: (root) => ({ contract: contract.name, transient, root, steps: [] }),
      hasContainers: containers.length > 0,
      hasNestedContainers: inner.some((type) => containersIn(type, 0n).length > 0),
      namedSlots: contract.constants.words.filter((word) => word >= NEARBY),
    };
    layouts.set(members, layout);
  }
  return layout;
}

export function isNamedSlot({ namedSlots }: Layout, slot: bigint): boolean {
  return namedSlots.some((named) => slot - named < NEARBY && named - slot < NEARBY);
}

export function isDeclaredSlot({ members }: Layout, slot: bigint): boolean {
  return members.some((member) => slot >= member.slot && slot < member.slot + slotsOf(member.type));
}
