/** The entry point of a solver process. */

import { enableCompileCache, flushCompileCache } from "node:module";
import { serve } from "./serve.ts";

enableCompileCache();

void serve(async () => {
  const { startSolver } = await import("../smt/solver.ts");
  const [solver, { runCheck }] = await Promise.all([startSolver(), import("../replay/run-check.ts")]);
  return async (spec, check, options) => {
    const outcome = await runCheck(spec, check, options, solver);
    // Node would write the cache on exit, but this process ends by being killed.
    flushCompileCache();
    return outcome;
  };
});
