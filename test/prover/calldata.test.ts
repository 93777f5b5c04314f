import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const READER = `
contract Reader {
  struct Pair { address who; uint8 count; }
  uint256 public odd;
  function offset(bytes calldata d) external { uint256 at; assembly { at := d.offset } if (at != 68) odd = 1; }
  function fixedPlace(bytes memory d) external { if (d.length != wordAt(36)) odd = 1; }
  function wordAt(uint256 at) internal pure returns (uint256 word) { assembly { word := calldataload(at) } }
  function overlapping(bytes calldata, bytes calldata) external { if (msg.data.length < 132) odd = 1; }
  modifier canonical() { if (uint256(bytes32(msg.data[4:36])) != 32) odd = 1; _; }
  function modified(string calldata) external canonical {}
  function unread(Pair calldata) external { if (wordAt(36) > 255) odd = 1; }
  function checked(uint8) external { if (wordAt(4) > 255) odd = 1; }
  function blind(bytes calldata d, bool) external { if (d.length > 2 ** 64) odd = 1; }
}`;

test("code that looks at the encoding of its arguments gets every encoding", async () => {
  const breaking =
    "fixedPlace(bytes); modified(string); offset(bytes); overlapping(bytes,bytes); unread((address,uint8))";
  const results = await assertVerdicts(
    READER,
    `invariant even() currentContract.odd == 0 // => violated in ${breaking}
    rule arbitrary(env e, calldataarg args) { require odd(e) == 0; offset(e, args); assert odd(e) == 0; } // => violated
    rule spelledOut(env e, bytes d) { require odd(e) == 0; offset(e, d); assert odd(e) == 0; }
    rule wellFormed(env e, calldataarg args) { require e.msg.value == 0; blind@withrevert(e, args); assert !lastReverted; }`,
  );
  const labels = results.even.checks.flatMap(({ counterexample }) => counterexample?.replay ?? []);
  assert.deepEqual(new Set(labels), new Set(["confirmed"]));
});

test("a calldataarg gives the same arguments to a method that inspects them and to one that does not", () =>
  assertVerdicts(
    `contract Twins {
      struct Box { uint256 n; }
      function open(Box calldata box) external pure returns (uint256 n) { assembly { n := calldataload(box) } }
      function plain(Box calldata box) external pure returns (uint256) { return box.n; }
    }`,
    "rule same(env e, calldataarg args) { assert open(e, args) == plain(e, args); }",
  ));

test("the first ABI coder lets dirty bits through", () =>
  assertVerdicts(
    `pragma abicoder v1;
    contract Old {
      uint256 odd;
      function small(uint8) external { uint256 word; assembly { word := calldataload(4) } if (word > 255) odd = 1; }
      function blind(uint8 n) external { if (n > 255) odd = 1; }
    }`,
    "invariant even() currentContract.odd == 0 // => violated in small(uint8)",
  ));

test("a preserved block sees the arguments that the method decodes", () =>
  assertVerdicts(
    `contract Taker {
      uint256 total;
      function take(uint256 n, bytes calldata d) external { if (msg.data.length > 4) total = n + d.length; }
    }`,
    `invariant bounded() currentContract.total <= 10 {
      preserved take(uint256 n, bytes d) { require n <= 5 && d.length <= 5; }
    }
    invariant tooTight() currentContract.total <= 9 { // => violated in take(uint256,bytes)
      preserved take(uint256 n, bytes d) { require n <= 5 && d.length <= 5; }
    }`,
  ));

test("arbitrary data is short enough for Solidity to allocate, and a model too large to replay says so", async () => {
  const { accepted, huge } = await assertVerdicts(
    `contract Sink { function take(string memory s, uint256[] memory list) external {} }`,
    `rule accepted(env e, string s, uint256[] list) { require e.msg.value == 0; take@withrevert(e, s, list); assert !lastReverted; }
    rule long(env e, string s, uint256[] list) { take(e, s, list); assert s.length < 5000; } // => violated
    rule huge(env e, string s, uint256[] list) { take(e, s, list); assert s.length < 2^40; } // => unknown (unsupported)`,
  );
  assert.ok(accepted.checks[0].assumptions.some(({ code }) => code === "data-length"));
  assert.match(huge.checks[0].message ?? "", /too large to replay.*`require/);
});

test("a model with an answer of middling length is replayed", () =>
  assertVerdicts(
    `interface Named { function name() external view returns (string memory); }
    contract Asker { function ask(Named other) external view returns (uint256) { return bytes(other.name()).length; } }`,
    "rule short(env e, address a) { assert ask(e, a) < 40; } // => violated",
  ));

test("a constructor that reads its own code gets every encoding", async () => {
  const assumed = async (body: string) => {
    const source = `contract Born { uint256 size; constructor(bytes memory a) { ${body} } }`;
    const { small } = await assertVerdicts(source, "invariant small() currentContract.size < 2^65");
    return small.checks[0].assumptions.map(({ code }) => code);
  };
  assert.ok((await assumed("size = a.length;")).includes("calldata"));
  assert.ok(!(await assumed("assembly { sstore(0, codesize()) }")).includes("calldata"));
});
