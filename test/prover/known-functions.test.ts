import assert from "node:assert/strict";
import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts, type Verified } from "../support/verify.ts";

const RATIO = `
import "@openzeppelin/contracts/utils/math/Math.sol";
contract Ratio {
  function down(uint256 x, uint256 y, uint256 d) external pure returns (uint256) { return Math.mulDiv(x, y, d); }
  function up(uint256 x, uint256 y, uint256 d) external pure returns (uint256) { return Math.mulDiv(x, y, d, Math.Rounding.Ceil); }
  function panicOf(uint256 x, uint256 y, uint256 d) external view returns (uint256) {
    try this.down(x, y, d) { return 0; } catch Panic(uint256 code) { return code; }
  }
}`;

const METHODS = `methods {
  function down(uint256, uint256, uint256) external returns uint256 envfree;
  function up(uint256, uint256, uint256) external returns uint256 envfree;
}`;

const usesModel = (result?: Verified) => result?.checks[0]?.assumptions.some(({ code }) => code === "mul-div");

for (const profile of PROFILES) {
  test(`mulDiv has its exact meaning (${profile})`, async () => {
    const { roundTrip } = await assertVerdicts(
      RATIO,
      `${METHODS}
      rule roundTrip(uint256 x, uint256 y, uint256 d) { assert down(down(x, y, d), d, y) <= x; }
      rule roundingUp(uint256 x, uint256 y, uint256 d) { assert down(up(x, y, d), d, y) <= x; } // => violated`,
      { profile },
    );
    assert.equal(usesModel(roundTrip), true);
  });
}

test("the model of mulDiv and its bytecode give the same results and panics", async () => {
  const max = 2n ** 256n - 1n;
  const edges = [0n, 1n, 6n, 2n ** 128n + 1n, max];
  const cases = edges.flatMap((x, index) => edges.slice(index).flatMap((y) => edges.map((d) => [x, y, d] as const)));
  const claims = cases.map(([x, y, d]) => {
    if (d === 0n || (x * y) / d > max) return `assert panicOf(e, ${x}, ${y}, ${d}) == ${d === 0n ? 0x12 : 0x11};`;
    return `assert down(${x}, ${y}, ${d}) == ${(x * y) / d};`;
  });
  // A hook on REVERT makes the real code run.
  for (const hook of ["", "hook REVERT(uint offset, uint size) { require true; }"]) {
    const { edge } = await assertVerdicts(RATIO, `${METHODS} ${hook} rule edge(env e) { ${claims.join(" ")} }`);
    assert.equal(usesModel(edge), hook === "");
  }
});
