import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `contract Packed {
  struct Entry { uint96 amount; int32 tilt; bool open; bytes4 tag; }
  mapping(address => Entry) entries;
  mapping(uint256 => address) owners;
  uint64[] lanes;
  uint8[] octets;
  uint8 low; uint8 high;

  function setAmount(address who, uint96 n) external { entries[who].amount = n; }
  function addNothing(address who, uint96 n) external { entries[who].amount += n; }
  function open(address who) external { entries[who].open = true; }
  function setBoth(address who, int32 t) external { entries[who].tilt = t; entries[who].open = false; }
  function clear(address who) external { delete entries[who]; }
  function amountOf(address who) external view returns (uint96) { return entries[who].amount; }
  function tiltOf(address who) external view returns (int32) { return entries[who].tilt; }
  function tagOf(address who) external view returns (bytes4) { return entries[who].tag; }
  function give(uint256 id, address to) external { owners[id] = to; }
  function ownerOf(uint256 id) external view returns (address) { return owners[id]; }
  function setLane(uint256 i, uint64 n) external { lanes[i] = n; }
  function lane(uint256 i) external view returns (uint64) { return lanes[i]; }
  function setOctet(uint256 i, uint8 n) external { octets[i] = n; }
  function raise(address who, uint96 n) external { entries[who].amount |= n; }
  function raiseBit() external { high |= 1; }
  function trim() external { high &= 0x0f; }
  function pushLane(uint64 n) external { lanes.push(n); }
  function copyDown() external { low = high; }
  function orBits(uint16 bits) external { assembly { sstore(low.slot, or(sload(low.slot), and(bits, 0xffff))) } }
}`;

const SPEC = `
ghost mathint amountWrites; ghost mathint openWrites; ghost mathint amountReads; ghost mathint tiltReads;
ghost mathint ownerReads; ghost mathint laneWrites; ghost uint256 lastLane; ghost int32 lastTilt; ghost uint8 highCopy;
ghost mathint highReads; ghost mathint lowReads; ghost mathint octetSum; ghost mathint highWrites;
hook Sstore entries[KEY address a].amount uint96 n { amountWrites = amountWrites + 1; }
hook Sstore entries[KEY address a].open bool b { openWrites = openWrites + 1; }
hook Sstore entries[KEY address a].tilt int32 t { lastTilt = t; }
hook Sload uint96 n entries[KEY address a].amount { amountReads = amountReads + 1; }
hook Sload int32 t entries[KEY address a].tilt { tiltReads = tiltReads + 1; }
hook Sload address o owners[KEY uint256 id] { ownerReads = ownerReads + 1; }
hook Sstore lanes[INDEX uint256 i] uint64 n { laneWrites = laneWrites + 1; lastLane = i; }
hook Sstore octets[INDEX uint256 i] uint8 n (uint8 old) { octetSum = octetSum + n - old; }
hook Sstore high uint8 n { highCopy = n; highWrites = highWrites + 1; }
hook Sload uint8 n high { highReads = highReads + 1; }
hook Sload uint8 n low { lowReads = lowReads + 1; }

rule sameValueIsStillAWrite(env e, address a) { mathint n = openWrites; open(e, a); open(e, a); assert openWrites == n + 2; }
rule addingZeroIsStillAWrite(env e, address a) { mathint n = amountWrites; addNothing(e, a, 0); assert amountWrites == n + 1; }
rule sameValueGoesUnseen(env e, address a) { mathint n = amountWrites; addNothing(e, a, 0); assert amountWrites == n; } // => violated
rule neighboursAreNotWritten(env e, address a, int32 t) {
  mathint n = amountWrites; mathint o = openWrites; setBoth(e, a, t);
  assert amountWrites == n && openWrites == o + 1 && lastTilt == t;
}
rule deleteWritesEveryField(env e, address a) {
  mathint n = amountWrites; mathint o = openWrites; clear(e, a); clear(e, a);
  assert amountWrites == n + 2 && openWrites == o + 2 && lastTilt == 0;
}
rule neighboursAreNotRead(env e, address a) {
  mathint n = amountReads; mathint t = tiltReads; tiltOf(e, a); tagOf(e, a);
  assert amountReads == n && tiltReads == t + 1;
}
rule aReadGoesUnseen(env e, address a) { mathint n = amountReads; amountOf(e, a); assert amountReads == n; } // => violated
rule aWriteIsNoRead(env e, address a, uint96 v, uint256 id) {
  mathint n = amountReads + tiltReads + ownerReads; setAmount(e, a, v); give(e, id, a);
  assert amountReads + tiltReads + ownerReads == n;
}
rule paddedFieldIsRead(env e, uint256 id) { mathint n = ownerReads; ownerOf(e, id); assert ownerReads == n + 1; }
rule copyWithinASlotReadsItsSource(env e) {
  mathint h = highReads; mathint l = lowReads; copyDown(e);
  assert highReads == h + 1 && lowReads == l;
}
rule assemblyThatChangesAFieldFiresItsHook(env e, uint16 bits) {
  require highCopy == currentContract.high; orBits(e, bits);
  assert highCopy == currentContract.high;
}
rule changingBitsReadsAndWrites(env e, address a, uint96 v) {
  mathint reads = highReads + amountReads; mathint writes = highWrites + amountWrites;
  raiseBit(e); raiseBit(e); trim(e); raise(e, a, v);
  assert highReads + amountReads == reads + 4 && highWrites + amountWrites == writes + 4;
}
rule settingASetBitGoesUnseen(env e) { raiseBit(e); mathint n = highWrites; raiseBit(e); assert highWrites == n; } // => violated
rule pushWritesOneLane(env e, uint64 v) { mathint n = laneWrites; pushLane(e, v); assert laneWrites == n + 1; }
rule oneLaneIsWritten(env e, uint256 i, uint256 j, uint64 v) {
  uint64 before = lane(e, j); mathint n = laneWrites; setLane(e, i, v);
  assert laneWrites == n + 1 && lastLane == i && lane(e, j) == (i == j ? v : before);
}
rule narrowLanesAreSummed(env e, uint256 i, uint8 v) {
  mathint rest = octetSum - currentContract.octets[i]; setOctet(e, i, v);
  assert octetSum == rest + v;
}
rule lanesNeverChange(env e, uint256 i, uint256 j, uint64 v) { // => violated
  uint64 before = lane(e, j); setLane(e, i, v);
  assert lane(e, j) == before;
}`;

for (const profile of PROFILES) {
  test(`hooks follow the fields that the code uses, not the slot (${profile})`, async () => {
    await assertVerdicts(SOURCE, SPEC, { profile });
  });
}
