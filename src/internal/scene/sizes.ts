import type { InternalParameter, StorageType } from "./types.ts";

/** The storage slots that a variable takes in its parent. */
export function slotsOf(type: StorageType): bigint {
  return "slots" in type ? type.slots : 1n;
}

/** The stack entries that parameters take. */
export function slotCount(parameters: readonly InternalParameter[]): number {
  return parameters.reduce((count, { stackSlots }) => count + stackSlots, 0);
}
