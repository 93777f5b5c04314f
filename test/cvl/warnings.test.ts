import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { inRule, warnings } from "./support.ts";

describe("lastReverted", () => {
  const warns = (statements: string) => /always false/.test(warnings(inRule(statements)).join());

  for (const statements of [
    "f(e, args); assert !lastReverted;",
    "f@withrevert(e, args); assert credit(a) > 0 => lastReverted;",
    "f@withrevert(e, args); u = credit(a); p = lastReverted;",
    "if (p) both(); else f(e, args); assert lastReverted;",
  ]) {
    it(`gets a warning in \`${statements}\``, () => assert.ok(warns(statements)));
  }

  for (const statements of [
    "f@withrevert(e, args); assert lastReverted => credit(a) > 0;",
    "f@withrevert(e, args); p = lastReverted; assert credit(a) > 0 => p;",
    "set@withrevert(e, credit(a)); assert lastReverted;",
    "if (p) f@withrevert(e, args); else both(); assert lastReverted;",
    "f@withrevert(e, args); if (p) both(); assert lastReverted;",
    "f@withrevert(e, args); q = p && credit(a) > 0; assert lastReverted;",
    "f@withrevert(e, args); assert (forall address b. credit(b) > 0) => lastReverted;",
  ]) {
    it(`gets none in \`${statements}\``, () => assert.ok(!warns(statements)));
  }
});

it("warns of an optimistic DISPATCHER with nowhere to go", () => {
  const of = (entry: string) => warnings(`methods { function ${entry}; }`).join();
  assert.match(of("_.absent() external => DISPATCHER(true)"), /No contract in the scene has absent\(\)/);
  assert.equal(of("_.absent() external => DISPATCHER") + of("_.both() external => DISPATCHER(true)"), "");
});
