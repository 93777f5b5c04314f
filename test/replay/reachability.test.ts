import assert from "node:assert/strict";
import { describe, it } from "node:test";
import type { Example } from "../../src/types.ts";
import { examples, stateOf } from "./support.ts";

const DOOR = `contract Door {
  uint8 public stage;
  bool public open;
  bool public jammed;
  bool public broken;
  function knock(uint256 code) external { require(stage == 0 && code == 41); stage = 1; }
  function turn() external { require(stage == 1); stage = 2; }
  function push() external { require(stage == 2); open = true; }
  function force() external { require(jammed); broken = true; }
}`;

const SHUT = "invariant shut() !currentContract.open;";

const routeOf = ({ reachability }: Example) =>
  reachability?.transactions?.map((call) => `${call.method}(${call.arguments.map(({ value }) => value).join()})`);

describe("the search from deployment", () => {
  it("finds the shortest way, and shows the state that it leads to", async () => {
    const { shut } = await examples(DOOR, SHUT, { depth: 4 });
    assert.deepEqual(routeOf(shut), ["constructor()", "knock(41)", "turn()", "push()"]);
    assert.deepEqual([shut.replay, shut.reachability?.depth, shut.hints], ["confirmed", 4, []]);
    assert.deepEqual(stateOf(shut), { open: "false -> true", stage: "2 -> 2" });
    assert.deepEqual(
      shut.reproduction?.steps.map(({ kind }) => kind),
      ["deploy", "transaction", "transaction", "transaction"],
    );
  });

  it("counts the call that breaks the invariant", async () => {
    assert.equal(routeOf((await examples(DOOR, SHUT, { depth: 3 })).shut)?.length, 4);
    assert.deepEqual((await examples(DOOR, SHUT, { depth: 2 })).shut.reachability, { depth: 2, transactions: null });
  });

  it("advises strengthening where there is no way", async () => {
    const { whole } = await examples(DOOR, "invariant whole() !currentContract.broken;", { depth: 3 });
    assert.equal(whole.reachability?.transactions, null);
    assert.match(
      whole.hints[0].message,
      /may only need strengthening[^]*invariant whole[^]*preserved \{ requireInvariant/,
    );
  });

  it("runs a rule after the transactions", async () => {
    const cvl = `rule stuck(env e) { turn@withrevert(e); assert lastReverted; }
      rule free(env e) { assert !jammed(e); }`;
    const { stuck, free } = await examples(DOOR, cvl, { depth: 1 });
    assert.deepEqual(routeOf(stuck), ["constructor()", "knock(41)", "turn()"]);
    assert.match(free.hints[0].message, /rule free[^]*requireInvariant/);
  });

  it("is only suggested without a depth, and not for the base case", async () => {
    const { shut, late } = await examples(DOOR, `${SHUT} invariant late() currentContract.stage > 0;`);
    assert.equal(shut.reachability, undefined);
    assert.match(shut.hints[0].message, /--depth/);
    assert.deepEqual(late.hints, []);
  });
});
