/** Answers queries with Z3, in this process. Only `unsat` rests on Z3's word: every model is checked by evaluation. */

import { pretendingHashes } from "./keccak.ts";
import type { Interpretation } from "./model/interpretation.ts";
import { Simplified } from "./prepare/simplify.ts";
import type { Answer, Model, Query, Solver } from "./query.ts";
import { isClosed } from "./scope.ts";
import { decide, evaluatorOf } from "./search/decide.ts";
import { stretch } from "./search/pace.ts";
import { prefer } from "./search/preferences.ts";
import { minimise } from "./search/unsat-core.ts";
import { subterms, type Term } from "./terms.ts";
import { Engine, OutOfMemory } from "./z3/engine.ts";
import { trace } from "./z3/trace.ts";

const PREFERENCES_MS = 1500;
/** No one step of shrinking a core may take more than this part of the time that is left. */
const CORE_STEP_SHARE = 1 / 4;

const DETAILS = {
  timeout: "The solver found no answer in time.",
  unsupported: "The solver gave up on the formula.",
};

function modelOf(engine: Engine, interpretation: Interpretation, simplified: Simplified, query: Query): Model {
  simplified.extend(interpretation);
  for (const term of interpretation.truths.size > 0 ? subterms(query.constraints) : []) {
    const truth =
      term.op === "forall" && isClosed(term) ? interpretation.truths.get(simplified.imageOf(term)) : undefined;
    if (truth !== undefined) interpretation.truths.set(term, truth);
  }
  const evaluator = evaluatorOf(engine, interpretation);
  if (!query.constraints.every((constraint) => evaluator.holds(constraint))) {
    throw new Error("The solver's model does not satisfy the query.");
  }
  return {
    evaluate: (term) => evaluator.value(term),
    madeUpHashes: interpretation.madeUpHashes.size > 0,
    uncheckedQuantifiers: interpretation.uncheckedQuantifiers,
    withHashes: (body) => pretendingHashes(interpretation.madeUpHashes.values(), body),
  };
}

function answer(engine: Engine, query: Query, simplified: Simplified): Answer {
  const decision = decide(engine, simplified, query.deadline, query.onlyStatus ?? false);
  if (decision === "unsat") return { status: "unsat" };
  if (typeof decision === "string") return { status: "unknown", reason: decision, detail: DETAILS[decision] };
  if (query.preferences && !query.onlyStatus) {
    const preferences = query.preferences().map((preference) => simplified.translate(preference));
    prefer(
      engine,
      decision,
      simplified.constraints,
      preferences,
      Math.min(query.deadline, performance.now() + PREFERENCES_MS * stretch()),
    );
  }
  return { status: "sat", model: modelOf(engine, decision, simplified, query) };
}

function coreOf(
  engine: Engine,
  constraints: readonly Term[],
  suspects: readonly Term[],
  deadline: number,
): number[] | undefined {
  const isContradictory = (kept: readonly number[], until: number): boolean => {
    const chosen = suspects.filter((_, index) => kept.includes(index));
    return decide(engine, new Simplified([...constraints, ...chosen]), until, true) === "unsat";
  };
  const all = [...suspects.keys()];
  if (!isContradictory(all, deadline)) return undefined;
  return minimise(all, (kept) =>
    isContradictory(kept, performance.now() + (deadline - performance.now()) * CORE_STEP_SHARE),
  );
}

export function startSolver(): Promise<Solver> {
  const engine = new Engine();
  const run = <T>(work: () => T, whenOutOfMemory: T): Promise<T> =>
    engine.run(work).catch((error: unknown) => {
      if (error instanceof OutOfMemory) return whenOutOfMemory;
      throw error;
    });

  return Promise.resolve({
    async check(query) {
      const started = performance.now();
      const exhausted: Answer = { status: "unknown", reason: "memory", detail: "The solver ran out of memory." };
      let simplified: Simplified | undefined;
      const result = await run(
        () => answer(engine, query, (simplified ??= new Simplified(query.constraints))),
        exhausted,
      );
      // A model may be asked about any quantifier, and cannot wait for Z3 then.
      if (result.status === "sat" && !query.onlyStatus) await engine.load();
      trace(`query ${result.status}${query.onlyStatus ? " (status only)" : ""}`, started);
      return result;
    },
    unsatCore: (constraints, suspects, deadline) =>
      run(() => coreOf(engine, constraints, suspects, deadline), undefined),
    close: () => engine.close(),
  });
}
