import assert from "node:assert/strict";
import { test } from "node:test";
import { PROFILES, type CompileOptions } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const LOOPS = `contract Loops {
  uint256 public count;
  mapping(uint256 => bool) marks;
  function fixedRounds() external { for (uint256 i; i < 40; i++) count += 1; }
  function rounds(uint256 n) external { for (uint256 i; i < n; i++) count += 1; }
  function nested(uint256 n) external { for (uint256 i; i < 5; i++) for (uint256 j; j < n; j++) count += 1; }
  function search() external view returns (uint256) { for (uint256 i; i < 20; i++) if (marks[i]) return i; return 20; }
  function forever() external view returns (uint256 i) { while (true) { if (marks[i]) return i; i++; } }
  function lateExit(uint256 n) external { for (uint256 i; i < n; i++) { if (i == 300) break; count += 1; } }
  function find() external view returns (uint256) { for (uint256 i; i < 6; i++) if (marks[i]) return i; revert("none"); }
  function testedLast() external view returns (uint256 i) { do { if (marks[i]) break; } while (++i < 6); }
  function countsDown() external view returns (uint256 i) { for (i = 6; ; ) { if (marks[i]) break; if (--i == 0) break; } }
  function depth(uint256 n) public pure returns (uint256) { return n == 0 ? 0 : 1 + depth(n - 1); }
}`;

const LOOPS_SPEC = `
rule concreteLoopRunsToItsEnd(env e) { mathint c = count(e); fixedRounds(e); assert count(e) == c + 40; }
rule concreteLoopStopsEarly(env e) { mathint c = count(e); fixedRounds(e); assert count(e) < c + 40; } // => violated
rule concreteLoopWithASymbolicExit(env e) { assert search(e) <= 20; }
rule lastRoundOfASearchIsNeverReached(env e) { assert search(e) != 19; } // => violated
rule boundedByARequire(env e, uint256 n) { require n <= 3; mathint c = count(e); nested(e, n); assert count(e) == c + 5 * n; }
rule onePastTheBound(env e, uint256 n) { require n <= 4; mathint c = count(e); rounds(e, n); assert count(e) == c + n; } // => unknown (loop-bound)
rule faultWithinTheBound(env e, uint256 n) { mathint c = count(e); rounds(e, n); assert count(e) != c + 3; } // => violated
rule faultBeyondTheBound(env e, uint256 n) { mathint c = count(e); lateExit(e, n); assert count(e) == c + n; } // => unknown (loop-bound)
rule loopWithNoCondition(env e) { assert forever(e) < 100; } // => unknown (loop-bound)
rule concreteRecursion(env e) { assert depth(e, 12) == 12; }
rule symbolicRecursion(env e, uint256 n) { assert depth(e, n) < 100; } // => unknown (loop-bound)`;

const COUNTERS_SPEC = `
rule searchStaysInRange(env e) { assert find(e) < 6 && testedLast(e) <= 6 && countsDown(e) <= 6; }
rule searchNeverFails(env e) { require e.msg.value == 0; find@withrevert(e); assert !lastReverted; } // => violated
rule lateTestIsNeverMet(env e) { assert testedLast(e) != 6; } // => violated
rule countdownNeverEnds(env e) { assert countsDown(e) != 0; } // => violated`;

const COPIES = `pragma abicoder v2;
contract Copies {
  string public title;
  uint256[] public items;
  uint256 public beside;
  uint256[] public twin;
  address[] public members;
  function duplicate() external { twin = items; }
  function setMembers(address[] memory list) external { members = list; }
  function setTitle(string memory text) external { title = text; }
  function titleLength() external view returns (uint256) { return bytes(title).length; }
  function setItems(uint256[] calldata list) external { items = list; }
  function all() external view returns (uint256[] memory) { return items; }
  function clear() external { delete items; }
  function fewRounds() external view returns (uint256 n) { assembly { for {} lt(n, and(sload(items.slot), 7)) {} { n := add(n, 1) } } }
  function scratch() external view returns (uint256 n) { assembly { let p := mload(64) mstore(64, sload(items.slot)) n := mload(64) mstore(64, p) } }
  function smear(uint256 n) external pure returns (uint256 last) {
    assembly {
      mstore(0x100, 7)
      for { let i := 0 } lt(i, and(n, 0xff)) { i := add(i, 1) } { mstore(add(0x120, mul(i, 32)), mload(add(0x100, mul(i, 32)))) }
      last := mload(0x200)
    }
  }
}`;

const COPIES_SPEC = `
rule stringsOfAnyLengthAreStored(env e, string text) {
  uint256 b = beside(e); setTitle(e, text); title(e);
  assert beside(e) == b;
}
rule stringsKeepTheirLength(env e, string text) { setTitle(e, text); assert title(e).length == text.length; }
rule longStringsAreLost(env e, string text) { setTitle(e, text); assert titleLength(e) != 200; } // => violated
rule everyElementIsCopied(env e, uint256[] list, uint256 i) { require i < list.length; setItems(e, list); assert items(e, i) == list[i]; }
rule farElementsAreNotCopied(env e, uint256[] list) { // => violated
  require list.length > 9; uint256 before = currentContract.items[9]; setItems(e, list); assert items(e, 9) == before;
}
rule everyElementIsReturned(env e, uint256 i) { uint256[] list = all(e); require i < list.length; assert list[i] == items(e, i); }
rule storageIsCopiedToStorage(env e, uint256 i) { duplicate(e); assert twin(e, i) == items(e, i); }
rule storageIsCopiedOneOff(env e) { duplicate(e); assert twin(e, 7) == items(e, 8); } // => violated
rule validatedElementsAreCopied(env e, address[] list, uint256 i) { setMembers(e, list); assert members(e, i) == list[i]; }
rule everyElementIsCleared(env e, uint256 i) {
  require i < currentContract.items.length; clear(e); assert currentContract.items[i] == 0;
}
rule aMaskedLengthIsBounded(env e) { fewRounds(e); assert currentContract.items.length <= max_uint64; } // => violated
rule aLengthInScratchSpaceIsBounded(env e) { assert scratch(e) <= max_uint64; } // => violated
rule overlappingCopyIsNoPlainCopy(env e, uint256 n) { assert smear(e, n) == 0; } // => unknown (loop-bound)`;

const HOOKED_SPEC = `
ghost mathint writes;
hook Sstore items[INDEX uint256 i] uint256 n { writes = writes + 1; }
rule hookedCopyIsUnrolled(env e) { mathint w = writes; clear(e); assert writes < w + 50; } // => unknown (loop-bound)`;

for (const profile of PROFILES) {
  test(`loops are followed to their end, or to a bound that is reported (${profile})`, async () => {
    await assertVerdicts(LOOPS, LOOPS_SPEC, { profile });
  });

  test(`a counter bounds a loop wherever it is tested, even under optimisticLoop (${profile})`, async () => {
    await assertVerdicts(LOOPS, COUNTERS_SPEC, { profile });
    await assertVerdicts(LOOPS, COUNTERS_SPEC, { profile, optimisticLoop: true, loopIter: 1 });
  });
}

for (const build of [...PROFILES.map((profile) => ({ profile })), { solc: "0.7" }] as CompileOptions[]) {
  test(`a copy loop has its exact effect at any length (${build.profile ?? "Solidity 0.7"})`, async () => {
    await assertVerdicts(COPIES, COPIES_SPEC, build);
    await assertVerdicts(COPIES, HOOKED_SPEC, build);
  });
}

test("optimisticLoop assumes the bound, and says so", async () => {
  const spec = "rule r(env e, uint256 n) { mathint c = count(e); rounds(e, n); assert count(e) <= c + 3; }";
  const { r } = await assertVerdicts(LOOPS, spec, { optimisticLoop: true });
  assert.ok(r.checks[0].assumptions.some(({ code }) => code === "optimistic-loop"));
  await assertVerdicts(LOOPS, `${spec} // => violated`, { optimisticLoop: true, loopIter: 4 });
});
