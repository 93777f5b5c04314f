import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `contract Signed {
  int256 public rate;
  function product(int256 a, int256 b) external pure returns (int256) { return a * b; }
  function scaled(int256 a) external view returns (int256) { return a * rate; }
  function survives(int256 a, int256 b) external pure returns (bool r) { assembly { r := eq(sdiv(mul(a, b), a), b) } }
}`;

const SPEC = `
definition fits(mathint n) returns bool = n >= -(2 ^ 255) && n < 2 ^ 255;
rule isExact(env e, int256 a, int256 b) { assert product(e, a, b) == a * b && scaled(e, a) == a * rate(e); }
rule revertsOnOverflow(env e, int256 a, int256 b) {
  require e.msg.value == 0; product@withrevert(e, a, b);
  assert lastReverted <=> !fits(a * b);
}
rule dividingAgainIsEnough(env e, int256 a, int256 b) { assert survives(e, a, b) => fits(a * b); } // => violated`;

for (const profile of PROFILES) {
  test(`a checked signed product is exact, or reverts (${profile})`, async () => {
    await assertVerdicts(SOURCE, SPEC, { profile, timeout: 20 });
  });
}
