/** What an execution needs that no concrete EVM would give it, which is what makes it `modelled`. */

import type { Note } from "../../../types.ts";
import type { Model } from "../../smt/query.ts";
import { eventsOf, type EventOf, type Recording, type ReplayEvent } from "../replay.ts";

const MOST_NOTES = 12;

export type Flaws = Pick<Model, "madeUpHashes" | "uncheckedQuantifiers">;

export function madeUpChoices({ events }: Recording, model: Flaws): Note[] {
  const notes = [...answeredSummaries(events).map(summaryNote), ...events.flatMap(noteOf), ...writesByTheSpec(events)];
  // Most choices come with an event that says more about them.
  const unannounced = events.filter((_, index) => events[index - 1]?.kind !== "summary");
  for (const { choice } of eventsOf(unannounced, "choice")) {
    if (choice.kind === "answer" || (choice.kind === "havoc" && notes.length === 0)) {
      notes.push({ code: choice.kind, message: `The solver chose a value: ${choice.label}.` });
    }
  }
  if (model.madeUpHashes) notes.unshift({ code: "hash", message: "A hash has a value that the solver made up." });
  if (model.uncheckedQuantifiers) {
    notes.unshift({ code: "quantifier", message: "A quantifier was only evaluated on the values in use." });
  }
  return [...new Map(notes.map((note) => [JSON.stringify(note), note])).values()].slice(0, MOST_NOTES);
}

/** An assertion that fails before a summary has answered owes nothing to that answer. */
export function answeredSummaries(events: readonly ReplayEvent[]): EventOf<"summary">[] {
  const returned = new Set(eventsOf(events, "returned").map(({ site }) => site));
  return eventsOf(events, "summary").filter(({ site }) => returned.has(site));
}

function summaryNote({ callee, name, site }: EventOf<"summary">): Note {
  const message = `The call of ${callee} is not run, and ${name} answers for it.`;
  return { code: "summary", message, location: site.location() };
}

function noteOf(event: ReplayEvent): Note[] {
  switch (event.kind) {
    case "madeUp":
      return [event.note];
    case "havoc":
      return [
        {
          code: "havoc",
          message: `Havoc: ${event.description}.`,
          location: event.site?.location() ?? event.span?.location,
        },
      ];
    default:
      return [];
  }
}

/** A hook or summary may call a method that changes storage, which nothing on a chain would call. */
function writesByTheSpec(events: readonly ReplayEvent[]): Note[] {
  const open: (ReplayEvent & { kind: "enter" })[] = [];
  for (const event of events) {
    if (event.kind === "enter") open.push(event);
    if (event.kind === "leave") open.pop();
    const nested = event.kind === "slot" && event.isWrite ? open.find(({ role }) => role === "nested") : undefined;
    if (nested === undefined) continue;
    const message = "A hook or summary calls a method that writes to storage.";
    return [{ code: "nested-write", message, location: nested.span?.location }];
  }
  return [];
}
