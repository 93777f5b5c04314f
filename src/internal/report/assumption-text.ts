import type { PropertyResult } from "../../types.ts";
import type { AssumptionCode } from "../prover/assumptions.ts";
import type { TextWriter } from "./text-writer.ts";
import { noteText } from "./wording.ts";

/** Nearly every run makes these, or the spec states them. In full, they would bury the ones that need a look. */
const ROUTINE: readonly string[] = [
  "addresses",
  "axiom",
  "balances",
  "calldata",
  "fixed-code",
  "gas",
  "keccak",
  "named-slot",
  "one-chain",
  "precompile",
  "required-invariant",
  "stored-length",
] satisfies AssumptionCode[];

const MOST_NAMED = 3;

/** Each once, with the properties that make it. Those of a violated property are left out: nothing rests on them. */
export function writeAssumptions(out: TextWriter, results: PropertyResult[]): void {
  const routine = new Set<string>();
  const users = new Map<string, Set<string>>();
  for (const { name, assumptions } of results.filter(({ status }) => status !== "violated")) {
    for (const note of assumptions) {
      const text = noteText(note);
      if (ROUTINE.includes(note.code)) routine.add(note.code);
      else users.set(text, (users.get(text) ?? new Set<string>()).add(name));
    }
  }
  if (routine.size + users.size === 0) return;

  out.blank();
  const codes = routine.size === 0 ? "" : ` ${[...routine].sort().join(", ")} (see docs/soundness.md)`;
  out.line(["bold", "Assumptions:"], ["dim", codes]);
  for (const [text, [...names]] of users) {
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    out.indented().line(`- ${text} `, ["dim", `[${names.slice(0, MOST_NAMED).join(", ")}${more}]`]);
  }
}
