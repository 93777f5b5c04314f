import { Interpretation } from "../model/interpretation.ts";
import { components } from "../prepare/components.ts";
import { isBitLevel, isNonlinear, isPower } from "../refine/operations.ts";
import { subterms, type Term } from "../terms.ts";
import type { Engine } from "../z3/engine.ts";
import { decideGoals, evaluatorOf } from "./decide.ts";
import { goalOf } from "./goal.ts";

const isCostly = (term: Term): boolean =>
  term.op === "forall" || isNonlinear(term) || isBitLevel(term) || isPower(term);

/** Changes `model` to one of the same constraints that meets more of the preferences, as far as time allows. */
export function prefer(
  engine: Engine,
  model: Interpretation,
  constraints: readonly Term[],
  wanted: readonly Term[],
  deadline: number,
): void {
  const required = new Set(constraints);
  const preferences = [...new Set(wanted)].filter(
    (preference) => preference.op !== "const" && !required.has(preference),
  );
  const before = evaluatorOf(engine, new Interpretation().adopt(model));
  const unmet = new Set(preferences.filter((preference) => !before.holds(preference)));
  if (unmet.size === 0) return;
  const groups = components([...constraints, ...preferences]).filter((group) => group.some((term) => unmet.has(term)));
  // The easy groups go in one query, and before any that might use up the time.
  const batches = Map.groupBy(groups, (group) => subterms(group).some(isCostly));
  for (const batch of [batches.get(false), batches.get(true)]) {
    if (batch === undefined) continue;
    const members = new Set(batch.flat());
    const isMember = (term: Term): boolean => members.has(term);
    const better = decideGoals(
      engine,
      [goalOf(constraints.filter(isMember), false, preferences.filter(isMember))],
      deadline,
    );
    if (typeof better === "string" || better.madeUpHashes.size > model.madeUpHashes.size) continue;
    if (!better.uncheckedQuantifiers || model.uncheckedQuantifiers) model.replace(subterms(members), better);
  }
}
