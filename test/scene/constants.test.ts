import assert from "node:assert/strict";
import { test } from "node:test";
import { createEVM } from "@ethereumjs/evm";
import { compileScene } from "../support/compile.ts";

const EXPRESSIONS = [
  ["bytes32", `keccak256("x")`],
  ["bytes32", `bytes32(uint256(keccak256("y")) - 1)`],
  ["bytes32", `keccak256(abi.encode(uint256(keccak256("example.main")) - 1)) & ~bytes32(uint256(0xff))`],
  ["bytes32", `keccak256(abi.encodePacked("a", uint16(258), address(7), true, bytes2(0x0102), int8(-2)))`],
  ["bytes32", `keccak256(abi.encode(NAME, int8(-3), bytes3("abc"), "a string that is longer than thirty-two bytes"))`],
  ["bytes32", `keccak256(bytes(string.concat(NAME, "!")))`],
  ["bytes32", `"short"`],
  ["bytes4", `bytes4(keccak256("f()"))`],
  ["bytes8", `bytes8(bytes2(0xabcd)) >> 4`],
  ["bytes4", `I.g.selector`],
  ["bytes4", `type(I).interfaceId`],
  ["uint256", `type(uint).max`],
  ["uint256", `type(uint40).max / 3`],
  ["int256", `type(int24).min`],
  ["int256", `type(int24).max`],
  ["int256", `-int256(SEVEN) * 5 % 13`],
  ["uint256", `1 ether + 2.5 gwei + 3 days`],
  ["uint256", `SEVEN ** 30 ^ (SEVEN << 200) | L.FAR`],
  ["uint256", `uint8(SEVEN * 100)`],
  ["uint256", `uint256(E.C) + 900`],
  ["uint256", `uint256(Id.unwrap(Id.wrap(77))) * 1000`],
  ["address", `0x000000000000000000000000000000000000dEaD`],
  ["address", `address(uint160(uint256(keccak256("z"))))`],
];

test("constant expressions have the values that the EVM gives them", async () => {
  const [contract] = (
    await compileScene(`interface I { function g(uint) external; function h() external; }
      library L { uint constant FAR = 1 << 100; } enum E { A, B, C } type Id is uint32;
      contract C { string constant NAME = unicode"né"; uint constant SEVEN = 7;
      ${EXPRESSIONS.map(([type, text], i) => `function f${i}() external pure returns (${type}) { return ${text}; }`).join("\n")} }`)
  ).contracts;
  const evm = await createEVM();
  for (const [index, [, text]] of EXPRESSIONS.entries()) {
    const { selector } = contract.methods.find(({ name }) => name === `f${index}`);
    const data = Buffer.from(selector.toString(16).padStart(8, "0"), "hex");
    const { returnValue } = await evm.runCode({ code: contract.runtime.bytes, data, gasLimit: 1_000_000n });
    assert.ok(contract.constants.words.includes(BigInt(`0x${Buffer.from(returnValue).toString("hex")}`)), text);
  }
});

for (const solc of ["0.8", "0.7"]) {
  test(`Solidity ${solc}: literals count in assembly and in used code only`, async () => {
    const [{ constants }] = (
      await compileScene(
        `uint constant FILE_LEVEL = 4004; library L { function idle() internal pure returns (uint) { return 5005; } }
         contract C { mapping(string => uint) m;
           function f() external { m["key"] = 1; assembly { sstore(0x1001, 2002) sstore(FILE_LEVEL, true) } } }`,
        { solc },
      )
    ).contracts;
    assert.deepEqual(
      [0x1001n, 2002n, 4004n, 5005n].map((word) => constants.words.includes(word)),
      [true, true, true, false],
    );
    assert.deepEqual(
      constants.strings.map((bytes) => Buffer.from(bytes).toString()),
      ["key"],
    );
  });
}
