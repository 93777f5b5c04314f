import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const TOOLS = `
contract Tools {
  enum Mode { Off, On }
  struct Pair { int16 low; bytes4 tag; }
  struct Memo { Pair pair; string text; uint8[] marks; Mode mode; }
  type Price is uint128;
  int8 public immutable tilt = -3;
  bool public immutable open = true;
  bool immutable unread = true;
  mapping(int8 => Pair) pairs;
  mapping(string => uint256) byName;
  string label;
  uint256[] list;
  function setPair(int8 key, Pair calldata pair) external { pairs[key] = pair; }
  function setName(string calldata name, uint256 n) external { byName[name] = n; }
  function relabel() external { label = "five!"; list.push(1); }
  function echo(Memo memory memo) external pure returns (Pair memory, uint256, uint256, Mode) {
    return (memo.pair, bytes(memo.text).length, memo.marks.length, memo.mode);
  }
  function second(Pair[] calldata many) external pure returns (Pair memory) { return many[1]; }
  function secondLength(bytes[] calldata many) external pure returns (uint256) { return many[1].length; }
  function twice(uint256 n) external pure returns (uint256[] memory out) { out = new uint256[](2); out[0] = n; out[1] = n; }
  function greeting() external pure returns (string memory) { return "hello"; }
  function unwrap(Price p) external pure returns (uint128) { return Price.unwrap(p); }
  function hashWords(address a, bytes4 b, int8 c) external pure returns (bytes32) { return keccak256(abi.encode(a, b, c)); }
  function hashData(bytes calldata data) external pure returns (bytes32) { return keccak256(data); }
  function signer(bytes32 h, uint8 v, bytes32 r, bytes32 s) external pure returns (address) { return ecrecover(h, v, r, s); }
  function digest(uint256 n) external pure returns (bytes32) { return sha256(abi.encode(n)); }
  function copy(uint256 n) external view returns (uint256) { (, bytes memory out) = address(4).staticcall(abi.encode(n)); return abi.decode(out, (uint256)); }
  function half(uint256 n) external pure returns (uint256) { require(n % 2 == 0); return n / 2; }
  function pay() external payable {}
  function clock() external view returns (uint256, uint256, address) { return (block.timestamp, block.number, tx.origin); }
}`;

test("arithmetic is exact, and fails where it has no value", () =>
  assertVerdicts(
    TOOLS,
    `rule exact(uint256 a) { assert a + max_uint256 + 1 > max_uint256 && -a <= 0; }
    rule rounds(int256 a) { require a == -7; assert a / 2 == -3 && a % 2 == 1 && a ^ 2 == 49; }
    rule notDown(int256 a) { require a == -7; assert a / 2 == -4; } // => violated
    rule guarded(uint256 a, uint256 b) { assert b != 0 => a / b <= a; }
    rule byZero(uint256 a, uint256 b) { assert a / b <= a; } // => violated
    rule remainderByZero(uint256 a, uint256 b) { assert a % b >= 0; } // => violated
    rule negativePower(int8 a) { assert 1 ^ a == 1; } // => violated
    rule bits(uint8 a, int256 b) { require a == 6 && b == -8; assert (a & 3) == 2 && (a | 3) == 7 && (a xor 3) == 5 && (b >> 1) == -4 && (a >>> 1) == 3; }
    rule flips(uint256 a) { assert ~a == max_uint256 - a; }
    rule shiftWraps(uint256 a) { assert (a << 1) == a * 2; } // => violated`,
  ));

test("casts and short circuits apply only where they are evaluated", () =>
  assertVerdicts(
    TOOLS,
    `rule asserted(uint256 a) { uint8 b = assert_uint8(a); assert true; } // => violated
    rule required(uint256 a) { uint8 b = require_uint8(a); assert a < 256 && a == b; }
    rule skipped(uint256 a) { assert a > 255 || assert_uint8(a) == a; }
    rule notRequiredElsewhere(uint256 a, bool b) { uint8 c = b ? require_uint8(a) : 0; assert a < 256; } // => violated
    rule callIsSkipped(env e, uint256 a, bool b) { bool c = b && half(e, a) > 0; assert a % 2 == 0; } // => violated
    rule callIsMade(env e, uint256 a, bool b) { bool c = b && half(e, a) > 0; assert b => a % 2 == 0; }
    rule branches(uint256 a) { mathint m; if (a > 5) { m = a; } else { m = 5; } assert m >= 5 && m >= a; }
    rule deadBranch(uint256 a) { if (a > 5) { require false; } assert a < 5; } // => violated`,
  ));

test("quantifiers range over their types, and may call the contract", async () => {
  const { shown } = await assertVerdicts(
    TOOLS,
    `ghost g(uint256) returns uint256;
    definition allBelow(uint256 n) returns bool = forall uint256 k. g(k) < n;
    rule typed { assert (forall int8 k. k < 128) && (exists uint8 k. k == 255) && (exists bool b. b); }
    rule beyondType { assert exists uint8 k. k == 256; } // => violated
    rule weakens { require allBelow(5); assert allBelow(6); }
    rule shown { require g(0) < 5; assert allBelow(5); } // => violated
    rule negated { assert !allBelow(5); } // => violated
    rule premise { assert allBelow(5) => g(9) < 5; }
    rule alternative { assert allBelow(5) || (exists uint256 k. g(k) >= 5); }
    rule calls(env e) { assert forall uint256 k. half(e, k) <= k; }
    rule callsRefuted(env e) { assert forall uint256 k. half(e, k) < k; } // => violated
    rule revertsNarrowNothing(env e) { assert forall uint256 k. half(e, k) <= k; assert e.msg.value == 0; } // => violated`,
  );
  assert.equal(shown?.checks[0]?.counterexample?.replay, "confirmed");
});

test("functions return, revert and set lastReverted", () =>
  assertVerdicts(
    TOOLS,
    `function larger(mathint a, mathint b) returns mathint { if (a > b) { return a; } return b; }
    function both(uint256 a) returns (uint256, bool) { return (a, a > 0); }
    function positive(uint256 a) { if (a == 0) { revert("zero"); } }
    function outer(env e, uint256 a) { positive(a); half(e, a); }
    function catching(env e, uint256 a) returns bool { half@withrevert(e, a); return lastReverted; }
    rule returning(uint256 a) { uint256 b; bool c; (b, c) = both(a); assert larger(a, 3) >= 3 && larger(a, 3) >= b && (c <=> a > 0); }
    rule returningOne(uint256 a) { assert larger(a, 3) == a; } // => violated
    rule dropped(uint256 a) { positive(a); assert a > 0 && !lastReverted; }
    rule propagated(env e, uint256 a) { require e.msg.value == 0; outer@withrevert(e, a); assert lastReverted <=> a == 0 || a % 2 == 1; }
    rule stopped(env e, uint256 a) { bool failed = catching@withrevert(e, a); assert !lastReverted && (a == 1 => failed); }
    rule overwritten(env e) { half@withrevert(e, 1); half(e, 2); assert lastReverted; } // => violated
    rule resultOfRevert(env e) { uint256 r = half@withrevert(e, 1); assert r == 0; } // => violated
    rule nonpayable(env e) { half@withrevert(e, 2); assert lastReverted <=> e.msg.value != 0; }`,
  ));

test("compound values cross the ABI in both directions", () =>
  assertVerdicts(
    TOOLS,
    `rule structs(env e, Tools.Memo memo) {
      require memo.marks.length < 3 && memo.text.length < 40;
      Tools.Pair pair; uint256 text; uint256 marks; Tools.Mode mode;
      (pair, text, marks, mode) = echo(e, memo);
      assert pair == memo.pair && text == memo.text.length && marks == memo.marks.length && mode == memo.mode;
    }
    rule structsDiffer(Tools.Pair a, Tools.Pair b) { require a.low == b.low; assert a == b; } // => violated
    rule elements(env e, Tools.Pair[] many) { assert second(e, many) == many[1]; }
    rule otherElement(env e, Tools.Pair[] many) { assert second(e, many).tag == many[0].tag; } // => violated
    rule nested(env e, bytes[] many) { require many.length <= 2; assert secondLength(e, many) == many[1].length; }
    rule nestedUnbounded(env e, bytes[] many) { secondLength(e, many); assert many.length > 1; } // => unknown (loop-bound)
    rule results(env e, uint256 n) { uint256[] same = [n, n]; assert twice(e, n)[1] == n && twice(e, n).length == same.length; }
    rule outOfBounds(env e, uint256 n) { assert twice(e, n)[2] == 0; } // => violated
    rule strings(env e) { assert greeting(e) == "hello" && greeting(e) != "hellp"; }
    rule valueTypes(env e, Tools.Price p) { assert unwrap(e, p) == p; }
    rule enums(Tools.Mode m) { assert m == Tools.Mode.Off || m == Tools.Mode.On; }`,
  ));

test("the spec reads storage, immutables, balances and the environment directly", () =>
  assertVerdicts(
    TOOLS,
    `rule packed(env e, int8 key, Tools.Pair pair) { setPair(e, key, pair); assert currentContract.pairs[key].low == pair.low && currentContract.pairs[key].tag == pair.tag; }
    rule otherKey(env e, Tools.Pair pair) { setPair(e, -1, pair); assert currentContract.pairs[1].low == pair.low; } // => violated
    rule stringKey(env e) { setName(e, "ada", 4); assert currentContract.byName["ada"] == 4; }
    rule lengths(env e) { require currentContract.label.length == 0; mathint was = currentContract.list.length; require was < 9; relabel(e); assert currentContract.label.length == 5 && currentContract.list.length == was + 1; }
    invariant immutables() currentContract.tilt == -3 && currentContract.open filtered { f -> f.isPayable }
    invariant dropped() !currentContract.unread filtered { f -> false } // => unknown (unsupported)
    rule immutablesStartAnywhere { assert currentContract.open; } // => violated
    rule paid(env e) { require e.msg.sender != currentContract; mathint was = nativeBalances[e.msg.sender]; pay(e); assert nativeBalances[e.msg.sender] == was - e.msg.value; }
    rule unaffordable(env e) { require e.msg.value > nativeBalances[e.msg.sender]; pay@withrevert(e); assert lastReverted; }
    rule balancesDiffer(env e) { storage s = lastStorage; pay(e); assert lastStorage[nativeBalances] == s[nativeBalances]; } // => violated
    rule code(address a) { assert a == currentContract => nativeCodesize[a] > 0; }
    rule noCode(address a) { assert nativeCodesize[a] > 0; } // => violated
    rule fields(env e) { uint256 t; uint256 n; address o; (t, n, o) = clock(e); assert t == e.block.timestamp && n == e.block.number && o == e.tx.origin; }
    rule equalEnvs(env a, env b) { require a == b; assert a.block.number == b.block.number; }
    rule otherEnvs(env a, env b) { assert a.block.number == b.block.number; } // => violated`,
  ));

test("hashes and precompiles are the contract's own", async () => {
  const { forged } = await assertVerdicts(
    TOOLS,
    `rule words(env e, address a, bytes4 b, int8 c) { assert hashWords(e, a, b, c) == keccak256(a, b, c); }
    rule reordered(env e, address a, bytes4 b, int8 c) { assert hashWords(e, a, b, c) == keccak256(b, a, c); } // => violated
    rule data(env e, bytes d) { require d.length <= 64; assert hashData(e, d) == keccak256(d); }
    rule recovers(env e, bytes32 h, uint8 v, bytes32 r, bytes32 s) { assert signer(e, h, v, r, s) == ecrecover(h, v, r, s); }
    rule badParity(bytes32 h, bytes32 r, bytes32 s) { assert ecrecover(h, 29, r, s) == 0; }
    rule badPoint(bytes32 h) { assert ecrecover(to_bytes32(1), 27, to_bytes32(0), to_bytes32(0)) == 0; }
    rule forged(env e, bytes32 h, uint8 v, bytes32 r, bytes32 s) { assert signer(e, h, v, r, s) != 77; } // => violated
    rule digests(env e, uint256 a, uint256 b) { assert a == b => digest(e, a) == digest(e, b); }
    rule digestsDiffer(env e, uint256 a, uint256 b) { assert digest(e, a) == digest(e, b); } // => violated
    rule realDigest(env e) { assert digest(e, 0) == to_bytes32(0x66687aadf862bd776c8fc18b8e9f8e20089714856ee233b3902a591d0d5f2925); }
    rule identity(env e, uint256 n) { assert copy(e, n) == n; }`,
  );
  assert.equal(forged?.checks[0]?.counterexample?.replay, "modelled");
});
