/** The calls that the spec makes, each with all that happens inside it. */

import type { ExampleCall } from "../../../types.ts";
import { numberOf } from "../mismatch.ts";
import type { EventOf, ReplayEvent } from "../replay.ts";
import { numberText, type Names } from "./names.ts";

export interface TopCall {
  enter: EventOf<"enter">;
  inside: ReplayEvent[];
  /** Absent if an assertion fails inside it. */
  leave?: EventOf<"leave">;
}

export function topCalls(events: readonly ReplayEvent[]): TopCall[] {
  const calls: TopCall[] = [];
  let depth = 0;
  for (const event of events) {
    const current = calls.at(-1);
    if (event.kind === "leave") depth--;
    if (depth > 0) current?.inside.push(event);
    else if (event.kind === "enter") calls.push({ enter: event, inside: [] });
    else if (event.kind === "leave" && current) current.leave = event;
    if (event.kind === "enter") depth++;
  }
  return calls;
}

export function isView({ method }: EventOf<"enter">): boolean {
  return method?.mutability === "view" || method?.mutability === "pure";
}

export function methodName({ message, method }: EventOf<"enter">): string {
  return message.isCreation ? "constructor" : (method?.name ?? "fallback") || (method?.kind ?? "");
}

/** Leaves out the views that only fetch values for the spec. */
export function exampleCalls(calls: readonly TopCall[], names: Names): ExampleCall[] {
  return calls
    .filter(({ enter }) => enter.role !== "spec" || !isView(enter))
    .map(({ enter, leave }) => ({
      contract: enter.message.account.name,
      method: methodName(enter),
      sender: names.address(numberOf(enter.message.caller)),
      arguments: names.named(enter.arguments),
      value: numberText(numberOf(enter.message.value)),
      reverted: leave?.outcome.reverted ?? false,
    }));
}
