import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const FARM = `
contract One { uint256 public hits; function id() external pure returns (uint256) { return 1; } function hit() external { hits++; } }
contract Two { uint256 public hits = 5; function id() external pure returns (uint256) { return 2; } }
contract Made { uint256 public immutable seed; uint256 public hits; constructor(uint256 n) { require(n != 13); seed = n; } function hit() external { hits++; } }
library Doubling { function twice(uint256 n) external pure returns (uint256) { return 2 * n; } }
contract Farm {
  One first; One immutable fixedOne; mapping(uint256 => One) byKey; One loose; uint256 public own;
  constructor(One a, One b) { first = a; fixedOne = b; }
  function firstId() external view returns (uint256) { return first.id(); }
  function fixedId() external view returns (uint256) { return fixedOne.id(); }
  function keyedId(uint256 key) external view returns (uint256) { return byKey[key].id(); }
  function idOf(One other) external view returns (uint256) { return other.id(); }
  function hitLoose() external { loose.hit(); }
  function delegate(address code) external { (bool ok, ) = code.delegatecall(""); require(ok); }
  function pay(address to, uint256 n) external returns (bool ok) { (ok, ) = to.call{value: n}(""); }
  function make(uint256 n) external returns (uint256, uint256) { Made made = new Made(n); made.hit(); return (made.seed(), made.hits()); }
  function makeTwo() external returns (bool) { return new Made(1) != new Made(1); }
  function makeSalted() external { new Made{salt: 0}(1); }
  function twice(uint256 n) external pure returns (uint256) { return Doubling.twice(n); }
  function descend(uint256 n) external view returns (uint256) { return n == 0 ? 0 : this.descend(n - 1) + 1; }
}`;

const USING = "using One as one; using Two as two; using Farm as farm;";

test("links resolve calls, and survive a havoc", () =>
  assertVerdicts(
    FARM,
    `${USING}
    methods { function _.hit() external => HAVOC_ALL; }
    links { farm.first => one; farm.fixedOne => [one, two]; farm.byKey[_] => one; farm.byKey[7] => two; }
    rule stored(env e) { assert firstId(e) == 1 && farm.first == one; }
    rule afterHavoc(env e) { hitLoose(e); assert firstId(e) == 1; }
    rule either(env e) { assert fixedId(e) == (farm.fixedOne == one ? 1 : 2); }
    rule notOnlyFirst(env e) { assert fixedId(e) == 1; } // => violated
    rule notOnlySecond(env e) { assert fixedId(e) == 2; } // => violated
    rule keyed(env e, uint256 key) { assert keyedId(e, key) == (key == 7 ? 2 : 1); }
    invariant deployed(env e) firstId(e) == 1 && two.hits == 5 && one.hits == 0 filtered { f -> false }
    invariant otherMethods() one.hits == 0 filtered { f -> f.contract != currentContract } // => violated in One.hit()`,
  ));

test("a call runs code only where its target is known", () =>
  assertVerdicts(
    FARM,
    `${USING}
    rule given(env e) { assert idOf(e, two) == 2; }
    rule required(env e, address a) { require a == one; assert idOf(e, a) == 1; }
    rule unknownTarget(env e, address a) { assert idOf(e, a) <= 2; } // => violated
    rule onAddress(env e, address a) { assert a.id(e) == (a == one ? 1 : 2); }
    rule onEitherAddress(env e, address a) { assert a.id(e) == 1; } // => violated
    rule distinct { assert one != two && one != 0; }
    rule externalLibrary(env e, uint256 n) { assert twice(e, n) == 2 * n; }`,
  ));

test("AUTO havocs by the kind of call", async () => {
  await assertVerdicts(
    FARM,
    `${USING}
    rule callKeepsOwn(env e) { uint256 was = farm.own; mathint held = nativeBalances[farm]; hitLoose(e); assert farm.own == was && nativeBalances[farm] >= held; }
    rule callChangesOthers(env e) { uint256 was = one.hits; hitLoose(e); assert one.hits == was; } // => violated
    rule callMayPay(env e) { mathint held = nativeBalances[farm]; hitLoose(e); assert nativeBalances[farm] == held; } // => violated
    rule comparedAfterHavoc(env e) { storage s = lastStorage; hitLoose(e); assert lastStorage[one] == s[one]; } // => violated
    rule failureKeepsAll(env e, address to) { storage s = lastStorage; bool ok = pay(e, to, 1); assert !ok => lastStorage == s; }
    rule viewKeepsAll(env e, address a) { storage s = lastStorage; idOf(e, a); assert lastStorage == s; }
    rule delegateKeepsOthers(env e, address a) { uint256 was = one.hits; delegate(e, a); assert one.hits == was; }
    rule delegateChangesOwn(env e, address a) { uint256 was = farm.own; delegate(e, a); assert farm.own == was; } // => violated`,
  );
  const pays = `${USING} rule pays(env e, address to) { uint256 was = one.hits; pay(e, to, 1); assert one.hits == was; }`;
  await assertVerdicts(FARM, `${pays} // => violated`);
  await assertVerdicts(FARM, pays, { optimisticFallback: true });
});

test("creating a contract of the scene makes a new account", async () => {
  const made =
    "rule made(env e, uint256 n) { uint256 seed; uint256 hits; (seed, hits) = make(e, n); assert seed == n && hits == 1 && n != 13; }";
  await assertVerdicts(
    FARM,
    `using Made as template;
    ${made}
    rule apart(env e) { uint256 was = template.hits; make(e, 1); assert template.hits == was && makeTwo(e); }
    rule anySeed(env e, uint256 n) { make(e, n); assert n != 12; } // => violated
    rule saltMayBeUsed(env e) { require e.msg.value == 0; makeSalted@withrevert(e); assert !lastReverted; } // => violated`,
  );
  await assertVerdicts(FARM, `${made} // => violated`);
});

test("recursion beyond its limit is unknown, or assumed away", async () => {
  const deep = "rule deep(env e, uint256 n) { assert descend(e, n) == n; }";
  await assertVerdicts(FARM, `${deep} // => unknown (loop-bound)\nrule shallow(env e) { assert descend(e, 1) == 1; }`);
  const results = await assertVerdicts(FARM, deep, { optimisticContractRecursion: true });
  assert.ok(results.deep?.checks[0]?.assumptions.some(({ code }) => code === "optimistic-recursion"));
});

test("a constructor starts on empty storage, whatever an earlier one called", () =>
  assertVerdicts(
    `contract Noisy { constructor(address to) { (bool ok, ) = to.call(""); require(ok); } }
    contract Quiet { uint256 untouched; }`,
    "invariant empty() currentContract.untouched == 0;",
    { others: ["Noisy"] },
  ));
