/** The raw storage slots that an execution uses. */

import type { ReproductionSlot } from "../../../types.ts";
import type { Site, State } from "../../evm/types.ts";
import { hex } from "../../text/hex.ts";
import { fieldName } from "../example/fields.ts";
import { addressText, type Names } from "../example/names.ts";
import type { EventOf, ReplayEvent } from "../replay.ts";

export interface Slot {
  /** The first one. Nothing has written to the slot before it. */
  access: EventOf<"slot">;
  address: string;
  /** The names of the fields that were seen in it. */
  fields: Set<string>;
}

export function slotsIn(events: readonly ReplayEvent[], names: Names): Slot[] {
  const slots = new Map<string, Slot>();
  const bySite = new Map<Site, Slot>();
  for (const event of events) {
    if (event.kind === "field") bySite.get(event.access.site)?.fields.add(fieldName(event.access.field, names));
    if (event.kind !== "slot") continue;
    const address = addressText(event.site.message.account.address);
    const slot = slots.get(`${address} ${event.slot}`) ?? { access: event, address, fields: new Set() };
    slots.set(`${address} ${event.slot}`, slot);
    bySite.set(event.site, slot);
  }
  return [...slots.values()];
}

export async function slotIn({ access, fields }: Slot, state: State): Promise<ReproductionSlot> {
  return { name: [...fields].join(", "), slot: hex(access.slot, 1), value: hex(await access.read(state), 1) };
}
