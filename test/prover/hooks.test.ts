import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const DESK = `
contract Child {}
contract Desk {
  struct Seat { int64 score; bool taken; bytes4 tag; }
  /// @custom:storage-location erc7201:desk.main
  struct Main { uint256 visits; }
  uint256 public count;
  mapping(int8 => mapping(bytes4 => Seat)) seats;
  mapping(string => uint256) named;
  address[] queue;
  uint256 transient busy;
  event Seen(uint256 indexed n);
  function bump() public { count += 1; }
  function score(int8 row, bytes4 key, int64 n) external { seats[row][key].score = n; }
  function take(int8 row, bytes4 key) external { seats[row][key].taken = true; }
  function name(string calldata key) external { named[key] = 1; }
  function join(address who) external { queue.push(who); }
  function visit() external {
    bytes32 slot = MAIN; Main storage main; assembly { main.slot := slot } main.visits = 3;
  }
  bytes32 constant MAIN = keccak256(abi.encode(uint256(keccak256("desk.main")) - 1)) & ~bytes32(uint256(0xff));
  function work(uint256 n) external returns (uint256) { busy = n; return busy; }
  function again() external { this.bump(); }
  function look() external view returns (uint256) { return this.count(); }
  function borrow(address code) external { (bool ok, ) = code.delegatecall(""); require(ok); }
  function send(address to, uint256 n) external returns (bool ok) { (ok, ) = to.call{value: n}(""); }
  function log(uint256 n) external { emit Seen(n); }
  function spawn() external returns (address) { return address(new Child()); }
  function time() external view returns (uint256) { return block.timestamp; }
  function refuse(bool loudly) external pure { if (loudly) revert("no"); revert(); }
}`;

for (const profile of PROFILES) {
  test(`storage hooks bind typed keys and values (${profile})`, () =>
    assertVerdicts(
      DESK,
      `ghost mapping(int8 => mapping(bytes4 => mathint)) gain; ghost mathint scores; ghost bool isTaken;
      ghost uint256 nameLength; ghost uint256 size; ghost mapping(uint256 => address) line; ghost uint256 visits;
      hook Sstore seats[KEY int8 row][KEY bytes4 key].score int64 n (int64 was) { gain[row][key] = n - was; scores = scores + 1; }
      hook Sstore seats[KEY int8 row][KEY bytes4 key].taken bool taken { isTaken = taken; }
      hook Sstore named[KEY string key] uint256 n { nameLength = key.length; }
      hook Sstore queue.length uint256 n { size = n; }
      hook Sstore queue[INDEX uint256 i] address who { line[i] = who; }
      hook Sstore currentContract.ext_desk_main.visits uint256 n { visits = n; }
      rule signed(env e, int8 row, bytes4 key, int64 n) {
        mathint was = currentContract.seats[row][key].score; score(e, row, key, n); assert gain[row][key] == n - was;
      }
      rule canLose(env e, int8 row, bytes4 key, int64 n) { score(e, row, key, n); assert gain[row][key] >= 0; } // => violated
      rule neighbour(env e, int8 row, bytes4 key) { mathint was = scores; take(e, row, key); assert isTaken && scores == was; }
      rule stringKey(env e, string key) { require key.length < 50; name(e, key); assert nameLength == key.length; }
      rule arrays(env e, address who) { uint256 was = currentContract.queue.length; require was < 9; join(e, who); assert size == was + 1 && line[was] == who; }
      rule namespaced(env e) { visit(e); assert visits == 3 && currentContract.ext_desk_main.visits == 3; }`,
      { profile },
    ));
}

test("a typed hook runs before the write, then the raw one; neither runs for the spec or inside a hook", () =>
  assertVerdicts(
    DESK,
    `ghost mathint order; ghost uint256 seen;
    hook Sload uint256 n count { order = order * 10 + 1; }
    hook ALL_SLOAD(uint slot) uint n { order = order * 10 + 2; }
    hook Sstore (slot 0) uint256 n { order = order * 10 + 3; env e; seen = count(e); }
    hook ALL_SSTORE(uint slot, uint n) { order = order * 10 + 4; assert slot == 0 && executingContract == currentContract; }
    rule ordered(env e) { order = 0; uint256 was = currentContract.count; bump(e); assert order == 1234 && seen == was; }
    rule notAfter(env e) { bump(e); assert seen == currentContract.count; } // => violated
    rule hookAsserts(env e, address who) { join(e, who); assert true; } // => violated`,
  ));

test("a hook's require narrows only the executions that fire it", () =>
  assertVerdicts(
    DESK,
    `hook Sload uint256 n count { require n < 5; }
    rule narrowed(env e) { bump(e); assert currentContract.count <= 5; }
    rule notFired(env e) { log(e, 1); assert currentContract.count <= 5; } // => violated`,
  ));

test("opcode hooks see operands, results and selectors", () =>
  assertVerdicts(
    DESK,
    `persistent ghost uint32 called; persistent ghost uint256 result; persistent ghost address target; persistent ghost uint256 amount;
    ghost bytes32 topic; ghost uint256 stored; ghost uint256 loaded; ghost uint256 raw; ghost uint256 now; persistent ghost uint256 reason;
    hook CALL(uint g, address to, uint value, uint a, uint b, uint c, uint d) uint rc { called = selector; result = rc; target = to; amount = value; }
    hook STATICCALL(uint g, address to, uint a, uint b, uint c, uint d) uint rc { called = selector; }
    hook DELEGATECALL(uint g, address to, uint a, uint b, uint c, uint d) uint rc { assert to == currentContract; }
    hook CREATE1(uint value, uint offset, uint length) address made { target = made; }
    hook LOG2(uint offset, uint length, bytes32 t1, bytes32 t2) { topic = t2; }
    hook TIMESTAMP uint t { now = t; }
    hook REVERT(uint offset, uint size) { reason = size; }
    hook Tstore busy uint256 n { stored = n; }
    hook Tload uint256 n busy { loaded = n; }
    hook ALL_TSTORE(uint slot, uint n) { raw = n; }
    rule calls(env e) { again(e); assert called == sig:bump().selector && target == currentContract && result == 1; }
    rule staticCalls(env e) { look(e); assert called == sig:count().selector; }
    rule bareCalls(env e, address to, uint256 n) { bool ok = send(e, to, n); assert called == 0 && amount == n && (ok <=> result == 1); }
    rule canFail(env e, address to) { send(e, to, 0); assert result == 1; } // => violated
    rule delegates(env e, address code) { borrow(e, code); assert true; } // => violated
    rule creates(env e) { address made = spawn(e); assert made == target && made != 0; }
    rule logs(env e) { log(e, 7); assert topic == to_bytes32(7); }
    rule environment(env e) { time(e); assert now == e.block.timestamp; }
    rule transientFields(env e, uint256 n) { work(e, n); assert stored == n && loaded == n && raw == n; }
    rule reverts(env e, bool loudly) { require e.msg.value == 0; refuse@withrevert(e, loudly); assert reason > 0 <=> loudly; }`,
  ));

test("a hook on a string sees the word in its own slot", () =>
  assertVerdicts(
    `contract Sign { string text; function paint() external { text = "a"; } }`,
    `ghost uint256 word;
    hook Sstore text.(offset 0) uint256 raw { word = raw; }
    rule short(env e) { require currentContract.text.length == 0; paint(e); assert word == 0x61 * 2 ^ 248 + 2; }`,
  ));

test("a hook's assertion under a quantifier is never passed over", () =>
  assertVerdicts(
    `contract Table { mapping(uint256 => uint256) public cell; }`,
    `methods { function cell(uint256) external returns uint256 envfree; }
    hook Sload uint256 n cell[KEY uint256 k] { assert k != 77; }
    rule asserted { assert forall uint256 k. cell(k) >= 0; } // => violated
    rule required { require forall uint256 k. cell(k) > 0; assert cell(1) > 0; } // => unknown (unsupported)
    rule outOfReach { require forall uint256 k. k < 10 => cell(k) > 0; assert cell(1) > 0; }`,
  ));
