import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { checkSpec } from "../../src/internal/cvl/check.ts";
import { compileScene } from "../support/compile.ts";
import { accept, load, refuse, scene, twins, warnings } from "./support.ts";

function pathOf(pattern: string): string {
  const [{ path }] = accept(`using Token as token; hook ${pattern} {}`).storageHooks;
  return [path.contract, path.root.name, ...path.steps.map((step) => step.member?.name ?? step.kind)].join(" ");
}

describe("storage hooks", () => {
  for (const [pattern, path] of Object.entries({
    "Sstore credit[KEY address who] uint next (uint previous)": "Shop credit key",
    "Sload uint96 n currentContract.orders[KEY uint id].size": "Shop orders key size",
    "Sstore Shop.queue.length uint n": "Shop queue length",
    "Sload uint n token.balanceOf[KEY address who]": "Token balanceOf key",
    "Sstore Base.total uint n": "Shop total",
    "Tstore busy bool now": "Shop busy",
    "Sstore (slot 0) bytes32 word": "Shop total",
    "Sstore (slot 1).(offset 16) int128 n": "Shop high",
    "Sstore total.(offset 0) uint n": "Shop total",
    "Sstore (slot 3)[KEY uint id].(offset 20) uint96 n": "Shop orders key size",
    "Sload bytes32 word orders[KEY uint id].(offset 64)": "Shop orders key note",
    "Sload uint n (slot 4)": "Shop queue length",
    "Sload uint n (slot 4)[INDEX uint i]": "Shop queue index",
    "Sload uint word (slot 5)": "Shop token",
    "Sload uint n token.(slot 0)[KEY address who]": "Token balanceOf key",
  })) {
    it(`resolves ${pattern}`, () => assert.equal(pathOf(pattern), path));
  }

  twins(
    [
      ["Sstore credit[KEY address a] uint n {}", "Sstore credits[KEY address a] uint n {}", /Did you mean credit/],
      ["Sstore credit[KEY address a] uint n {}", "Sstore credit[KEY uint a] uint n {}", /type address, not uint256/],
      ["Sstore queue[INDEX uint i] uint n {}", "Sstore queue[KEY uint i] uint n {}", /INDEX for an array/],
      ["Sstore total uint256 n {}", "Sstore total uint128 n {}", /type uint256, not uint128/],
      ["Sstore low uint128 n {}", "Sstore low uint256 n {}", /type uint128, not uint256/],
      ["Sstore low uint128 n (uint128 o) {}", "Sstore low uint128 n (uint256 o) {}", /type uint128, not uint256/],
      ["Sload int128 n high {}", "Sload int256 n high {}", /type int128, not int256/],
      ["Sload uint n queue.length {}", "Sload mathint n queue.length {}", /type uint256, not mathint/],
      ["Sstore high int128 n (int128 o) {}", "Sstore high int128 n (uint128 o) {}", /not uint128/],
      ["Sstore orders[KEY uint i].side Shop.Side s {}", "Sstore orders[KEY uint i] uint s {}", /single value/],
      ["Sstore title.(offset 0) uint n {}", "Sstore title.length uint n {}", /offset 0/],
      ["Tload bool b busy {}", "Sload bool b busy {}", /hook is Tload/],
      ["Sload address a token {}", "Sload address a oracle {}", /immutable/],
      ["Sstore (slot 1) uint128 n {}", "Sstore (slot 1) uint256 n {}", /shares its slot/],
      ["Sstore (slot 1).(offset 16) int128 n {}", "Sstore (slot 1).(offset 2) uint16 n {}", /no field starts/],
      ["Sstore (slot 8)[INDEX uint i] uint n {}", "Sstore (slot 9) uint n {}", /no field starts/],
      ["Sstore (slot 7)[KEY string k] bool b {}", "Sstore (slot 7)[KEY mathint k] bool b {}", /type string/],
      [
        "Sstore total uint n {} hook Sload uint n total {}",
        "Sstore total uint n {} hook Sstore (slot 0) uint m {}",
        /duplicates/,
      ],
      [
        "Sstore total uint n { address a = executingContract; }",
        "Sstore total uint n { uint s = selector; }",
        /only in a hook on CALL/,
      ],
      ["Sstore total uint n { uint m = n; }", "Sstore total uint n { n = 1; }", /cannot be changed/],
      ["Sstore total uint n { assert n > 0; }", "Sstore total uint n { satisfy n > 0; }", /only as part of a rule/],
      [
        "Sstore (slot 99) uint8 a {} hook Sstore (slot 99).(offset 1) uint8 b {}",
        "Sstore (slot 99).(offset 1) uint8 a {} hook Sstore (slot 99) uint16 b {}",
        /overlaps/,
      ],
      [
        "Sstore (slot 99)[INDEX uint i] uint n {}",
        "Sstore (slot 99)[INDEX uint i].(offset 32) uint n {}",
        /size of its elements/,
      ],
    ],
    (text) => `hook ${text}`,
  );

  it("reports a wrong value type at that type", () => {
    const { line, column } = refuse("hook Sstore low uint128 n\n(uint256 o) {}", /not uint256/);
    assert.deepEqual([line, column], [2, 2]);
  });

  it("adds a variable of the implied shape for a slot outside the layout, to a copy of the contract", () => {
    const before = scene.contracts[0].storage.length;
    const spec = accept(`
      hook Sstore (slot 0xabc)[KEY address a].(offset 32) bool b {}
      hook Sload address b (slot 0xabc)[KEY address a].(offset 0) {}
      hook Sstore (slot 99).length uint n {}
      hook Sstore (slot 99)[INDEX uint i] address a {}`);
    const [mapping, array] = spec.scene.contracts[0].storage.slice(before);
    assert.deepEqual(
      [mapping.slot, mapping.type.value.members.map(({ slot, type }) => [slot, type.type.kind])],
      [
        0xabcn,
        [
          [0n, "address"],
          [1n, "bool"],
        ],
      ],
    );
    assert.equal(array.type.element.type.kind, "address");
    assert.ok(spec.storageHooks.every(({ path }) => path.root === mapping || path.root === array));
    assert.equal(scene.contracts[0].storage.length, before);
    assert.notEqual(spec.scene.contracts[0].fingerprint, scene.contracts[0].fingerprint);
  });

  it("warns of a variable that the code never touches", () => {
    assert.deepEqual(warnings("hook Sstore idle uint n {}"), ["This hook can never fire: Shop never writes idle."]);
    assert.deepEqual(warnings("hook Sstore total uint n {} hook Sload uint n total {}"), []);
  });

  it("does not warn where an initializer or assembly may reach the variable", async () => {
    for (const body of [
      "uint x = 1; uint y; function f() external { y = 1; }",
      "uint x; function f() external { assembly { sstore(0, 1) } }",
    ]) {
      assert.deepEqual(
        checkSpec(load("hook Sstore x uint n {}"), await compileScene(`contract C { ${body} }`)).diagnostics,
        [],
      );
    }
  });
});

describe("opcode hooks", () => {
  const call = "(uint g, address to, uint a, uint b, uint c, uint d) uint ok";
  twins(
    [
      [
        `STATICCALL${call} { assert selector != sig:elsewhere().selector; }`,
        `CALL${call} {}`,
        /pattern is `CALL\(uint256 gas, address account, uint256 value/,
      ],
      ["CALLER address a {}", "CALLER uint8 a {}", /type address, not uint8/],
      ["LOG1(uint o, uint l, uint topic) {}", "LOG1(uint o, uint l, address topic) {}", /type bytes32/],
      ["REVERT(uint o, uint l) {}", "REVERT(uint o, uint l) uint r {}", /pattern is/],
      ["ALL_SLOAD(uint s) uint v {}", "ALL_SLAOD(uint s) uint v {}", /Did you mean ALL_SLOAD/],
      ["DIFFICULTY uint v {}", "DIFFICULTY uint v {} hook PREVRANDAO uint v {}", /duplicates/],
    ],
    (text) => `hook ${text}`,
  );

  it("names the EVM's opcode", () => {
    const { opcodeHooks } = accept(
      "hook CREATE1(uint v, uint o, uint l) address a {} hook ALL_TSTORE(uint s, uint v) {}",
    );
    assert.deepEqual(
      opcodeHooks.map(({ opcode, code, inputs }) => [opcode, code, inputs.length]),
      [
        ["CREATE", 0xf0, 3],
        ["TSTORE", 0x5d, 2],
      ],
    );
  });

  it("warns of an opcode that is only ever data", () => {
    assert.ok(scene.contracts[0].runtime.bytes.includes(0xff));
    assert.match(warnings("hook SELFDESTRUCT(address a) {}").join(), /never fire.*SELFDESTRUCT/);
    assert.deepEqual(warnings("hook LOG1(uint o, uint l, bytes32 t) {}"), []);
  });

  it("refuses an overloaded call with a calldataarg", () => {
    refuse("hook GAS uint g { env e; calldataarg args; set(e, args); }", /outside a rule/);
  });
});
