/** Each build lays out the same writes differently. The hooks must see them alike. */

import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `contract Shelf {
  struct Lot { uint96 size; address owner; }
  Lot[] lots; uint256[4] fixedCells; uint256[][] rows; uint128 low; uint128 high;
  mapping(address => mapping(address => uint256)) pairs; mapping(bytes32 => uint256) roles;
  mapping(int8 => mapping(bytes4 => int16)) odd;
  function remove(uint256 i) external { lots[i] = lots[lots.length - 1]; lots.pop(); }
  function clear() external { delete fixedCells; }
  function append(uint256 i) external { rows[i].push(1); }
  function overwrite(uint256 word) external { assembly { sstore(low.slot, word) } }
  function setPair() external { pairs[address(1)][address(2)] = 1; }
  function setRole() external { roles[keccak256("role")] = 1; }
  function setOdd(int8 a, bytes4 b, int16 v) external { odd[a][b] = v; }
}`;

const SPEC = `
ghost mathint total; ghost mathint first; ghost mathint second; ghost bytes32 role;
ghost mapping(uint256 => uint256) cells; ghost mapping(int8 => mapping(bytes4 => int16)) oddCopy;
hook Sstore lots[INDEX uint256 i].size uint96 v (uint96 old) { total = total + v - old; }
hook Sstore fixedCells[INDEX uint256 i] uint256 v { cells[i] = v; }
hook Sstore rows[INDEX uint256 i][INDEX uint256 j] uint256 v { first = i; second = j; }
hook Sstore low uint128 v { first = v; }
hook Sstore high uint128 v { second = v; }
hook Sstore pairs[KEY address a][KEY address b] uint256 v { first = to_mathint(a); second = to_mathint(b); }
hook Sstore roles[KEY bytes32 k] uint256 v { role = k; }
hook Sstore odd[KEY int8 a][KEY bytes4 b] int16 v { oddCopy[a][b] = v; }

rule swapAndPop(env e, uint256 i) {
  mathint rest = total - currentContract.lots[i].size; remove(e, i); assert total == rest;
}
rule swapAndPopKeepsTotal(env e, uint256 i) { // => violated
  mathint before = total; remove(e, i); assert total == before;
}
rule deleteReachesEveryCell(env e, uint256 i) { clear(e); assert i < 4 => cells[i] == 0; }
rule deleteReachesPastTheEnd(env e) { clear(e); assert cells[4] == 0; } // => violated
rule nestedIndices(env e, uint256 i) {
  uint256 end = currentContract.rows[i].length; append(e, i); assert first == i && second == end;
}
rule wholeWord(env e, uint256 word) { overwrite(e, word); assert first + second * 2 ^ 128 == word; }
rule constantKeys(env e) { setPair(e); setRole(e); assert first == 1 && second == 2 && role == keccak256("role"); }
rule signedAndLeftAlignedKeys(env e, int8 a, bytes4 b, int16 v) { setOdd(e, a, b, v); assert oddCopy[a][b] == v; }
`;

for (const profile of PROFILES) {
  test(`hooks see packed, nested, deleted and constant-key writes (${profile})`, async () => {
    await assertVerdicts(SOURCE, SPEC, { profile });
  });
}
