import assert from "node:assert/strict";
import { test } from "node:test";
import { runCheck } from "../../src/internal/replay/run-check.ts";
import type { Query } from "../../src/internal/smt/query.ts";
import { plan, sharedSolver } from "../support/verify.ts";

/** With a solver that doubts the models of the first `doubted` queries, and from then on finds `later`. */
async function decide(rule: string, doubted: number, later?: "unsat") {
  const { spec, options, properties } = await plan("contract Empty {}", `rule r(uint256 n) { ${rule} }`);
  const real = await sharedSolver();
  let asked = 0;
  const check = async (query: Query) => {
    const answer = await real.check(query);
    if (query.onlyStatus || answer.status !== "sat") return answer;
    if (asked++ < doubted) return { ...answer, model: { ...answer.model, uncheckedQuantifiers: true } };
    return later ? { status: later } : answer;
  };
  return runCheck(spec, properties[0].checks[0], options, { ...real, check });
}

const TWO = "assert n != 1; assert n != 2;";

test("an unchecked model from a query that had only a share of the time decides nothing", async () => {
  for (const doubted of [1, 3]) {
    assert.equal((await decide(TWO, doubted, "unsat")).status, "verified");
    assert.doesNotMatch((await decide(TWO, doubted)).message ?? "", /spurious/);
  }
});

test("an unchecked model that outlasts the time is a doubted violation, and no witness", async () => {
  for (const rule of [TWO, "assert n != 1;"]) {
    const { status, message = "" } = await decide(rule, Infinity);
    assert.equal(status, "violated");
    assert.match(message, /may be spurious.*longer timeout/);
  }
  assert.equal((await decide("satisfy n == 1;", Infinity)).status, "unknown");
  assert.equal((await decide("satisfy n == 1;", 0)).status, "verified");
});
