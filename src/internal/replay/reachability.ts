/** Whether a counterexample's start state can come about: a search from the deployment, and advice if it may not. */

import type { Example, Note } from "../../types.ts";
import type { CheckedSpec, Span } from "../cvl/checked.ts";
import { OutOfTime } from "../evm/types.ts";
import { findViolation } from "../prover/prove.ts";
import type { Explainer } from "../prover/session.ts";
import type { CheckOptions, CheckPlan } from "../prover/types.ts";
import type { Solver } from "../smt/query.ts";

interface Search {
  spec: CheckedSpec;
  check: CheckPlan;
  options: CheckOptions;
  solver: Solver;
  explainerAfter: (transactions: number) => Explainer;
  /** The assertion that must fail. */
  span: Span | undefined;
}

const TRY_DEPTH: Note = {
  code: "start-state",
  message:
    "The start state is any in which the invariant holds, so it may be one that no transactions lead to. " +
    "--depth 3 looks for a way to the violation from deployment.",
};

/** Gives a counterexample that starts from the deployment if one is found, and otherwise `example` with advice. */
export async function withReachability(example: Example, search: Search): Promise<Example> {
  const { spec, check, options, solver, explainerAfter, span } = search;
  const { depth } = options;
  const isInduction = check.step === "preserve";
  if (!isInduction && check.kind !== "rule") return example;
  if (depth === undefined) return isInduction ? { ...example, hints: [...example.hints, TRY_DEPTH] } : example;

  // The call that breaks an invariant is the last of the transactions, whereas a rule runs after them.
  for (let transactions = 0; transactions <= (isInduction ? depth - 1 : depth); transactions++) {
    const deadline = performance.now() + options.timeout * 1000;
    try {
      const request = { spec, check, options, deadline, transactions };
      const found = await findViolation(request, solver, explainerAfter(transactions), span);
      if (found?.reachability) return { ...found, reachability: { ...found.reachability, depth } };
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    if (performance.now() >= deadline) {
      const message = `The search from deployment ran out of time at depth ${transactions + Number(isInduction)}. Allow more with --timeout.`;
      return { ...example, hints: [...example.hints, { code: "depth-timeout", message }] };
    }
  }
  return { ...example, reachability: { depth, transactions: null }, hints: [...example.hints, strengthening(check)] };
}

function strengthening({ kind, property }: CheckPlan): Note {
  const [verdict, usage] =
    kind === "rule"
      ? [
          "the rule may only need an assumption",
          [`rule ${property}(...) {`, "    requireInvariant missingFact();", "    ..."],
        ]
      : [
          "the invariant may only need strengthening",
          [`invariant ${property}(...) ... {`, "    preserved { requireInvariant missingFact(); }"],
        ];
  const advice =
    `If the start state is impossible, ${verdict}. ` +
    "State what rules it out as an invariant of its own, which is then proved too, and assume it:";
  const code = ["invariant missingFact() ...;", ...usage, "}"].map((line) => `    ${line}`);
  return { code: "strengthen", message: [advice, ...code].join("\n") };
}
