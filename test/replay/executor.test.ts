import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { OutOfTime } from "../../src/internal/evm/types.ts";
import { ZEROS } from "../../src/internal/evm/world.ts";
import { executeCheck } from "../../src/internal/prover/execute.ts";
import type { Choices } from "../../src/internal/prover/session.ts";
import { concreteExecutor } from "../../src/internal/replay/evm/executor.ts";
import { int } from "../../src/internal/smt/terms.ts";
import { PROFILES } from "../support/compile.ts";
import { plan } from "../support/verify.ts";
import { examples, labelsOf, linesOf } from "./support.ts";

const SOURCE = `
  library Maths { function twice(uint256 n) external pure returns (uint256) { return 2 * n; } }
  contract Probe {
    uint256 stored;
    function write() external { stored = 1; }
    function writeStatically() external view returns (bool ok) { (ok,) = address(this).staticcall(abi.encodeCall(this.write, ())); }
    function overread() external { this.write(); assembly { returndatacopy(0, 0, 1) } }
    function farMemory() external pure { assembly { return(exp(2, 200), 1) } }
    function emptyFarMemory() external pure { assembly { return(exp(2, 200), 0) } }
    function overspend() external returns (bool ok) { (ok,) = address(this).call{value: address(this).balance + 1}(""); }
    function linked(uint256 n) external pure returns (uint256) { return Maths.twice(n); }
    function ownCode() external view returns (bytes1) { return address(this).code[0]; }
    function zeros(uint256 n) external pure returns (uint256 count) { assembly { count := clz(n) } }
    function leave(address payable heir) external { selfdestruct(heir); }
    function announce(uint256 n) external { assembly { log1(0, 0, n) } }
    function copy(uint256 n) external returns (uint256 m) { assembly { mstore(0, n) pop(staticcall(gas(), 4, 0, 32, 32, 32)) m := mload(32) } }
    function greet() external pure returns (uint256) { return uint8(bytes(word())[1]); }
    function word() internal pure returns (string memory) { return "ab"; }
    receive() external payable {}
  }`;

describe("the concrete executor", () => {
  for (const profile of PROFILES) {
    it(`agrees with the symbolic machine at the edges of a frame (${profile})`, async () => {
      const found = await examples(
        SOURCE,
        `ghost uint256 topic;
        hook LOG1(uint offset, uint length, bytes32 first) { topic = first == to_bytes32(9) ? 9 : 0; }
        rule staticWrite(env e) { assert writeStatically(e); }
        rule overread(env e) { require e.msg.value == 0; overread@withrevert(e); assert !lastReverted; }
        rule farMemory(env e) { require e.msg.value == 0; farMemory@withrevert(e); assert !lastReverted; }
        rule emptyFarMemory(env e) { emptyFarMemory(e); assert false; }
        rule overspend(env e) { assert overspend(e); }
        rule linked(env e, uint256 n) { assert linked(e, n) != 14; }
        rule ownCode(env e) { assert ownCode(e) != to_bytes1(0x60); }
        rule zeros(env e, uint256 n) { assert zeros(e, n) != 250; }
        rule heir(env e, address heir) { require nativeBalances[heir] == 0; leave(e, heir); assert nativeBalances[heir] != 5; }
        rule logged(env e, uint256 n) { require topic == 0; announce(e, n); assert topic != 9; }
        rule precompile(env e, uint256 n) { assert copy(e, n) != 8; }`,
        { profile },
      );
      assert.deepEqual(new Set(Object.values(labelsOf(found))), new Set(["confirmed"]));
      assert.ok(linesOf(found.linked).includes("  Maths.twice(n: 7) as Probe returns 14"));
    });
  }

  it("takes over the memory that an internal summary leaves", async () => {
    const { r } = await examples(
      SOURCE,
      `methods { function Probe.word() internal returns (string memory) => other(); }
      function other() returns string { return "xy"; }
      rule r(env e) { assert greet(e) != 121; }`,
    );
    assert.deepEqual([r.replay, r.assertion.parts], ["modelled", [{ name: "greet(e)", value: "121" }]]);
  });

  it("ends an endless loop at the deadline", async () => {
    const source = "contract Spinner { function spin() external pure { while (true) {} } }";
    const { spec, options, properties } = await plan(source, "rule r(env e) { spin(e); assert false; }");
    const choices: Choices = {
      choose: ({ kind }) => (kind === "addresses" ? () => int(0x10000) : ZEROS),
      settle: async (_label, _path, build) => build(),
    };
    const request = { spec, options, check: properties[0].checks[0], choices, executor: concreteExecutor() };
    await assert.rejects(executeCheck({ ...request, deadline: performance.now() + 300 }), OutOfTime);
  });
});
