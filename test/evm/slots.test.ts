import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const DECLARED = `contract Slots {
  struct Pair { uint256 a; uint256 b; }
  enum Kind { Plain, Gold }
  address constant FEES = address(0xFEE);
  bytes32 constant ADMIN = keccak256("ADMIN");
  bytes32 constant BESIDE = bytes32(uint256(keccak256("example.beside")) - 1);

  mapping(address => mapping(address => uint256)) public owed;
  mapping(bytes32 => Pair) public roles;
  mapping(Kind => uint256) public kinds;
  mapping(string => uint256) public names;
  mapping(int8 => uint256) public signs;
  uint256[] public list;
  uint256[4] public table;
  uint256 public after_;

  function foldedTwice(uint256 n) external { owed[FEES][address(7)] = n; }
  function foldedOnce(address to, uint256 n) external { owed[FEES][to] = n; }
  function foldedRole(uint256 n) external { roles[ADMIN].b = n; }
  function foldedText(uint256 n) external { roles["abc"].a = n; }
  function foldedKind(uint256 n) external { kinds[Kind.Gold] = n; }
  function foldedSign(uint256 n) external { signs[-3] = n; }
  function foldedName(uint256 n) external { names["x"] = n; }
  function setName(string calldata key, uint256 n) external { names[key] = n; }
  function setBeside(uint256 n) external { bytes32 slot = BESIDE; assembly { sstore(slot, n) } }
  function beside() external view returns (uint256 n) { bytes32 slot = BESIDE; assembly { n := sload(slot) } }
  function either(bool first, bytes32 x, bytes32 y, uint256 n) external { Pair storage p = first ? roles[x] : roles[y]; p.b = n; }
  function setItem(uint256 i, uint256 n) external { list[i] = n; }
  function wildItem(uint256 i, uint256 n) external { assembly { mstore(0, list.slot) sstore(add(keccak256(0, 32), i), n) } }
  function wildElsewhere(bool grow, uint256 i, uint256 n) external {
    assembly { if grow { sstore(list.slot, i) stop() } mstore(0, list.slot) sstore(add(keccak256(0, 32), i), n) }
  }
  function wildCell(uint8 i, uint256 n) external { assembly { sstore(add(table.slot, and(i, 7)), n) } }
  function wildParent(uint256 k, uint256 p, uint256 n) external { assembly { mstore(0, k) mstore(32, p) sstore(keccak256(0, 64), n) } }
  function wildMember(bytes32 k, uint256 i, uint256 n) external {
    assembly { mstore(0, k) mstore(32, roles.slot) sstore(add(keccak256(0, 64), i), n) }
  }
  function lost(uint256 n) external { assembly { mstore(0, xor(0x5151, 0x7a7a)) mstore(32, kinds.slot) sstore(keccak256(0, 64), n) sstore(not(shl(200, 3)), n) } }
  function peek(uint256 slot) external view returns (uint256 n) { assembly { n := sload(slot) } }
}`;

const DECLARED_SPEC = `
ghost mathint writes;
hook Sstore owed[KEY address a][KEY address b] uint256 n { writes = writes + 1; }
hook Sstore roles[KEY bytes32 r].a uint256 n { writes = writes + 1; }
hook Sstore roles[KEY bytes32 r].b uint256 n { writes = writes + 1; }
hook Sstore kinds[KEY Slots.Kind k] uint256 n { writes = writes + 1; }
hook Sstore signs[KEY int8 k] uint256 n { writes = writes + 1; }

rule foldedSlotsFireTheirHooks(env e, address to, uint256 n) {
  mathint before = writes;
  foldedTwice(e, n); foldedOnce(e, to, n); foldedRole(e, n); foldedText(e, n); foldedKind(e, n); foldedSign(e, n);
  assert writes == before + 6;
}
rule foldedKeysAreKnown(env e, address a, address b, int8 k, uint256 n) {
  uint256 before = owed(e, a, b); foldedTwice(e, n); foldedSign(e, n);
  assert owed(e, a, b) == (a == 0xFEE && b == 7 ? n : before) && (k == -3 => signs(e, k) == n);
}
rule foldedKeysHitNobody(env e, address a, address b, uint256 n) { // => violated
  uint256 before = owed(e, a, b); foldedTwice(e, n);
  assert owed(e, a, b) == before;
}
rule textKeysRoundTrip(env e, string key, uint256 n) { setName(e, key, n); assert names(e, key) == n; }
rule literalTextKeyHitsNobody(env e, string key, uint256 n) { // => violated
  uint256 before = names(e, key); foldedName(e, n);
  assert names(e, key) == before;
}
rule namedSlotIsARootOfItsOwn(env e, address a, address b, uint256 n) {
  uint256 before = owed(e, a, b); setBeside(e, n);
  assert beside(e) == n && owed(e, a, b) == before;
}
rule mergedPointersKeepTheirPaths(env e, bool first, bytes32 x, bytes32 y, uint256 n) {
  mathint before = writes; either(e, first, x, y, n);
  assert currentContract.roles[first ? x : y].b == n && writes == before + 1;
}
rule checkedIndexStaysInItsArray(env e, uint256 i, uint256 n) { uint256 v = after_(e); setItem(e, i, n); assert after_(e) == v; }
rule uncheckedIndexCanGoAnywhere(env e, uint256 i, uint256 n) { // => unknown (storage)
  uint256 v = after_(e); wildItem(e, i, n); assert after_(e) == v;
}
rule aLengthOnAnotherPathIsNoBound(env e, bool grow, uint256 i, uint256 n) { // => unknown (storage)
  uint256 v = after_(e); wildElsewhere(e, grow, i, n); assert after_(e) == v;
}
rule uncheckedIndexWithABound(env e, uint256 i, uint256 n) {
  require i < 1000; uint256 v = after_(e); wildItem(e, i, n); assert after_(e) == v && currentContract.list[i] == n;
}
rule staticArrayOverrunsIntoItsNeighbour(env e, uint8 i, uint256 n) { // => violated
  uint256 v = after_(e); wildCell(e, i, n); assert after_(e) == v;
}
rule arbitraryParentCanBeAnyMapping(env e, uint256 k, uint256 p, uint256 n) { // => violated
  mathint before = writes; wildParent(e, k, p, n); assert writes == before;
}
rule arbitraryParentCanBeAnInnerMapping(env e, uint256 k, uint256 p, uint256 n) { // => unknown (storage)
  require p > 1000; mathint before = writes; wildParent(e, k, p, n); assert writes == before;
}
rule arbitraryMemberCanGoAnywhere(env e, bytes32 k, uint256 i, uint256 n) { // => unknown (storage)
  uint256 v = after_(e); wildMember(e, k, i, n); assert after_(e) == v;
}
rule aLostSlotIsHarmless(env e, uint256 n) { lost(e, n); assert true; } // => unknown (storage)
rule smallSlotsCanBeReadByNumber(env e) { assert peek(e, 10) == after_(e); }`;

const UNDECLARED = `contract Undeclared {
  struct Book { uint256 total; mapping(address => uint256) held; uint256[] log; uint64 a; uint64 b; }
  bytes32 constant AT = keccak256("example.book");
  function book() private pure returns (Book storage b) { bytes32 at = AT; assembly { b.slot := at } }
  function mint(address to, uint256 n) external { book().total += n; book().held[to] += n; book().log.push(n); }
  function tip(uint256 n) external { book().held[address(0xFEE)] += n; }
  function setA(uint64 n) external { book().a = n; }
  function b_() external view returns (uint64) { return book().b; }
  function held(address who) external view returns (uint256) { return book().held[who]; }
  function total() external view returns (uint256) { return book().total; }
  function poke(uint256 slot, uint256 n) external { assembly { sstore(slot, n) } }
}`;

const UNDECLARED_SPEC = `
rule regionsStayApart(env e, address to, address other, uint256 n, uint64 a) {
  mathint t = total(e); mathint h = held(e, other); uint64 b = b_(e);
  mint(e, to, n); setA(e, a);
  assert total(e) == t + n && held(e, other) == h + (to == other ? n : 0) && b_(e) == b;
}
rule foldedKeyHitsNobody(env e, address who, uint256 n) { // => violated
  uint256 h = held(e, who); tip(e, n); assert held(e, who) == h;
}
rule arbitrarySlotHitsNobody(env e, address who, uint256 slot, uint256 n) { // => violated
  uint256 h = held(e, who); poke(e, slot, n); assert held(e, who) == h;
}`;

for (const profile of PROFILES) {
  test(`every slot is placed in the layout, or is an obstacle (${profile})`, async () => {
    await assertVerdicts(DECLARED, DECLARED_SPEC, { profile });
  });

  test(`storage that the layout leaves out keeps its structure (${profile})`, async () => {
    await assertVerdicts(UNDECLARED, UNDECLARED_SPEC, { profile });
  });
}
