/** Advice for a failure that a call into unknown code explains. */

import type { Note } from "../../../types.ts";
import type { State } from "../../evm/types.ts";
import { eventsOf, type EventOf, type ReplayEvent } from "../replay.ts";
import type { Ledger } from "./ledger.ts";
import { answeredSummaries } from "./made-up.ts";

const MOST_HINTS = 3;
const REMEDY = "link the callee to a contract in the scene, or give the call a summary in the methods block";

function stateBefore(havoc: EventOf<"havoc">, events: readonly ReplayEvent[]): State {
  const call = eventsOf(events.slice(0, events.indexOf(havoc)), "call").at(-1);
  return call?.state ?? havoc.state;
}

/** A havoc is blamed where it changed a value that the execution then used. */
export function havocHints(events: readonly ReplayEvent[], ledger: Ledger): Note[] {
  const hints = eventsOf(events, "havoc").flatMap((havoc): Note[] => {
    const changed = ledger.differences(stateBefore(havoc, events), havoc.state);
    if (havoc.site === undefined || changed.length === 0) return [];
    const ghosts = changed.filter(({ kind }) => kind === "ghost");
    const list =
      changed
        .map(({ name }) => name)
        .slice(0, 4)
        .join(", ") + (changed.length > 4 ? " and more" : "");
    const advice =
      ghosts.length > 0
        ? `If no callee can affect ${ghosts.length === 1 ? "that ghost" : "those ghosts"}, declare ${ghosts.length === 1 ? "it" : "them"} \`persistent\`. Otherwise ${REMEDY}.`
        : `To rule that out, ${REMEDY}.`;
    const message = `A call into unknown code havocs ${list}, and the failure follows from the new value. ${advice}`;
    return [{ code: "havoc", message, location: havoc.site.location() }];
  });
  const unresolved = answeredSummaries(events).find(({ span }) => span === undefined);
  if (hints.length === 0 && unresolved !== undefined) {
    const message = `The call of ${unresolved.callee} goes to unknown code, which may answer anything. If that is too much, ${REMEDY}.`;
    hints.push({ code: "unresolved-call", message, location: unresolved.site.location() });
  }
  return [...new Map(hints.map((hint) => [JSON.stringify(hint), hint])).values()].slice(0, MOST_HINTS);
}
