/** What an execution needs that no concrete EVM would give it, which is what makes it `modelled`. */

import type { Note } from "../../../types.ts";
import { distinct } from "../../distinct.ts";
import type { Model } from "../../smt/query.ts";
import { eventsOf, type EventOf, type Recording, type ReplayEvent } from "../replay.ts";
import { calleeText } from "./calls.ts";

const MOST_NOTES = 12;

export type Flaws = Pick<Model, "madeUpHashes" | "uncheckedQuantifiers">;

export function madeUpChoices({ events }: Recording, flaws: Flaws): Note[] {
  const havocs = eventsOf(events, "havoc");
  const answered = answeredSummaries(events);
  const notes: Note[] = [
    ...(flaws.madeUpHashes ? [{ code: "hash", message: "the value of a hash" }] : []),
    ...(flaws.uncheckedQuantifiers
      ? [{ code: "quantifier", message: "a quantifier was only evaluated on the values in use" }]
      : []),
    ...answered.map((summary) => {
      const effects = havocs.some(({ site }) => site === summary.site) ? "answer and the effects" : "answer";
      const message = `the ${effects} of ${calleeText(summary)}, summarized as ${summary.name}`;
      return { code: "summary", message, location: summary.site.location() };
    }),
    ...havocs
      .filter((havoc) => !answered.some(({ site }) => site === havoc.site))
      .map(({ description, site, span }) => ({
        code: "havoc",
        message: description,
        location: site?.location() ?? span?.location,
      })),
    ...eventsOf(events, "madeUp").map(({ note }) => note),
    ...writesByTheSpec(events),
  ];
  // Most choices come with an event that says more about them.
  const unannounced = events.filter((_, index) => events[index - 1]?.kind !== "summary");
  for (const { kind, label } of eventsOf(unannounced, "choice").map(({ choice }) => choice)) {
    if (kind === "answer" || (kind === "havoc" && havocs.length === 0))
      notes.push({ code: kind, message: `a ${label}` });
  }
  return distinct(notes).slice(0, MOST_NOTES);
}

/** An assertion that fails before a summary has answered owes nothing to that answer. */
export function answeredSummaries(events: readonly ReplayEvent[]): EventOf<"summary">[] {
  const returned = new Set(eventsOf(events, "returned").map(({ site }) => site));
  return eventsOf(events, "summary").filter(({ site }) => returned.has(site));
}

/** A hook or summary may call a method that changes storage, which nothing on a chain would call. */
function writesByTheSpec(events: readonly ReplayEvent[]): Note[] {
  const open: EventOf<"enter">[] = [];
  for (const event of events) {
    if (event.kind === "enter") open.push(event);
    if (event.kind === "leave") open.pop();
    const nested = event.kind === "slot" && event.isWrite ? open.find(({ role }) => role === "nested") : undefined;
    if (nested === undefined) continue;
    return [
      { code: "nested-write", message: "a write to storage by a hook or summary", location: nested.span?.location },
    ];
  }
  return [];
}
