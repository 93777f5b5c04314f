import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const SHELF = `
interface Outside { function poke() external; function peek() external view returns (uint256); }
contract Shelf {
  mapping(address => uint256) public stock;
  uint256 public all;
  function put(address owner, uint256 n) public { all = all - stock[owner] + n; stock[owner] = n; }
  function putSmall(address owner, uint256 n) external { put(owner, n); require(n < 10); }
  function tryPut(address owner, uint256 n) external returns (bool) {
    try this.putSmall(owner, n) { return true; } catch { return false; }
  }
  function poke(Outside other) external { other.poke(); }
  function peek(Outside other) external view returns (uint256) { return other.peek(); }
}`;

const METHODS = `methods {
  function put(address, uint256) external envfree;
  function putSmall(address, uint256) external envfree;
  function stock(address) external returns uint256 envfree;
  function all() external returns uint256 envfree;
}`;

const COUNTERS = `${METHODS}
ghost mathint plain;
persistent ghost mathint kept;
hook Sstore stock[KEY address owner] uint256 n { plain = plain + 1; kept = kept + 1; }`;

test("a revert restores ordinary ghosts at any depth, and leaves persistent ones", () =>
  assertVerdicts(
    SHELF,
    `${COUNTERS}
    rule restored(address a) { mathint was = plain; putSmall@withrevert(a, 10); assert plain == was; }
    rule notAlways(address a, uint256 n) { // => violated
      mathint was = plain; putSmall@withrevert(a, n); assert plain == was;
    }
    rule survives(address a) { mathint was = kept; putSmall@withrevert(a, 10); satisfy kept == was + 1; }
    rule neverRestored(address a) { // => violated
      mathint was = kept; putSmall@withrevert(a, 10); assert kept == was;
    }
    rule caught(env e, address a, uint256 n) {
      mathint was = plain; bool ok = tryPut(e, a, n); assert plain == was + (ok ? 1 : 0);
    }
    rule caughtKeepsPersistent(env e, address a) { // => violated
      mathint was = kept; bool ok = tryPut(e, a, 10); assert kept == was;
    }
    function failing() { plain = 7; kept = 7; revert("no"); }
    rule byCvlFunction { mathint was = plain; failing@withrevert(); assert lastReverted && plain == was && kept == 7; }`,
  ));

test("a snapshot restores ordinary ghosts only", () =>
  assertVerdicts(
    SHELF,
    `${COUNTERS}
    rule both(address a) {
      mathint p = plain; mathint k = kept; storage s = lastStorage;
      put(a, 1); put(a, 2) at s;
      assert plain == p + 1 && kept == k + 2;
    }
    rule persistentIsNotRestored(address a) { // => violated
      mathint k = kept; storage s = lastStorage; put(a, 1); put(a, 2) at s; assert kept == k + 1;
    }
    rule comparesGhosts { storage s = lastStorage; plain = plain + 1; assert lastStorage != s && lastStorage[currentContract] == s[currentContract]; }
    rule comparesOneGhost { storage s = lastStorage; plain = 3; assert lastStorage[plain] == s[plain]; } // => violated`,
  ));

test("an unresolved call havocs ordinary ghosts, unless it is static", async () => {
  const { havoced } = await assertVerdicts(
    SHELF,
    `${COUNTERS}
    ghost mathint floor { axiom floor > 4; }
    rule havoced(env e, address a) { mathint was = plain; poke(e, a); assert plain == was; } // => violated
    rule spared(env e, address a) { mathint was = kept; poke(e, a); assert kept == was; }
    rule viewed(env e, address a) { mathint was = plain; peek(e, a); assert plain == was; }
    rule axiomSurvives(env e, address a) { poke(e, a); assert floor > 4; }`,
  );
  assert.equal(havoced?.checks[0]?.counterexample?.replay, "modelled");
  assert.ok(havoced.checks[0].assumptions.some(({ code }) => code === "no-reentry"));
});

test("ghosts start anywhere in their type, and can be read and written", () =>
  assertVerdicts(
    SHELF,
    `ghost uint8 small; ghost int8 signed; ghost bool flag;
    ghost mapping(uint => mapping(bool => mathint)) nested;
    ghost mapping(bytes => uint256) byContent;
    rule inType { assert small <= 255 && signed >= -128 && signed <= 127; }
    rule anywhere { assert small < 255; } // => violated
    rule negative { assert signed > -128; } // => violated
    rule eitherWay { assert flag; } // => violated
    rule written(uint k) { mathint other = nested[k][false]; nested[k][true] = -3; assert nested[k][true] == -3 && nested[k][false] == other; }
    rule aliased(uint a, uint b) { nested[a][true] = 1; nested[b][true] = 2; assert nested[a][true] == 1; } // => violated
    rule keyedByContent(bytes a, bytes b) { require a.length < 40 && a == b; byContent[a] = 1; assert byContent[b] == 1; }
    rule otherContent(bytes a, bytes b) { require a.length < 40 && b.length < 40; byContent[a] = 1; assert byContent[b] == 1; } // => violated`,
  ));

test("sorts have any number of members, and ghost functions are only deterministic", () =>
  assertVerdicts(
    SHELF,
    `sort Node;
    ghost next(Node) returns Node;
    ghost weight(uint256 level, Node n) returns uint256;
    rule deterministic(Node a, Node b) { require a == b; assert next(a) == next(b) && weight(1, a) == weight(1, b); }
    rule notInjective(Node a, Node b) { require next(a) == next(b); assert a == b; } // => violated
    rule mayBeMany(Node a, Node b) { assert a == b; } // => violated
    rule mayBeOne(Node a) { assert exists Node b. b != a; } // => violated
    rule closed(Node a) { require forall Node b. b == a; assert next(a) == a; }`,
  ));

test("global axioms hold everywhere, and initial ones only before the constructor", () =>
  assertVerdicts(
    SHELF,
    `${METHODS}
    ghost big(uint256) returns uint256 { axiom forall uint256 x. big(x) > 10; }
    ghost total() returns mathint { init_state axiom total() == 0; }
    ghost mathint loose;
    hook Sstore stock[KEY address owner] uint256 n (uint256 was) {
      havoc total assuming total@new() == total@old() + n - was;
      loose = loose + n - was;
    }
    rule holds(uint256 x) { assert big(x) > 10; }
    rule isTight(uint256 x) { assert big(x) > 11; } // => violated
    rule afterHavoc(uint256 x) { havoc big; assert big(x) > 10; }
    rule notInRules { assert total() == 0; } // => violated
    invariant tracked total() == all() filtered { f -> f.selector != sig:poke(address).selector }
    invariant uninitialised() loose == all() filtered { f -> f.selector != sig:poke(address).selector } // => violated in base
    invariant notInSteps() total() == 0 || all() > 0 filtered { f -> f.selector == sig:put(address, uint256).selector } // => violated in put(address,uint256)`,
  ));

test("havoc forgets, and its assumption relates the two states", () =>
  assertVerdicts(
    SHELF,
    `${METHODS}
    ghost marked(address) returns bool;
    function mark(address a) { havoc marked assuming forall address b. marked@new(b) == (b == a || marked@old(b)); }
    rule marks(address a, address b) { bool was = marked(b); mark(a); assert marked(a) && (was => marked(b)); }
    rule marksOnlyOne(address a, address b) { mark(a); assert marked(b); } // => violated
    rule variable { uint256 x = 1; havoc x assuming x@new > x@old; assert x > 1; }
    rule variableForgets { uint256 x = 1; havoc x; assert x == 1; } // => violated
    rule field(address a, address b) { uint256 was = stock(b); havoc currentContract.stock[a]; assert a != b => stock(b) == was; }
    rule fieldForgets(address a) { uint256 was = stock(a); havoc currentContract.stock[a]; assert stock(a) == was; } // => violated
    rule reset(address a) { reset_storage currentContract; assert stock(a) == 0 && all() == 0; }`,
  ));

test("contradictions are vacuous, and the conflict names just its parts", async () => {
  const { clash, reverting } = await assertVerdicts(
    SHELF,
    `${METHODS}
    ghost big(uint256) returns uint256 { axiom forall uint256 x. big(x) > 10; }
    rule clash(uint256 x, uint256 y) { require y > 1; require big(x) == 2; assert false; } // => vacuous
    rule reverting(address a, uint256 n) { require a != 0; require n > 20; putSmall(a, n); assert false; } // => vacuous
    rule lateClash(uint256 x) { assert x >= 0; require x > 2 * x; assert false; } // => vacuous
    rule noClash(uint256 x) { require big(x) == 11; assert false; } // => violated`,
  );
  const conflict = (result: typeof clash) =>
    result?.checks[0]?.conflict?.map(({ code, message }) => `${code}: ${message}`).join("\n");
  assert.match(conflict(clash) ?? "", /^axiom: .*big\(x\) > 10.*\nrequire: .*big\(x\) == 2.*$/);
  assert.match(conflict(reverting) ?? "", /^require: .*n > 20.*\nrevert: putSmall\(a, n\) does not revert$/);
  await assertVerdicts(
    SHELF,
    "ghost mathint g { axiom g > 1; axiom g < 1; }\nrule any { assert false; } // => vacuous",
  );
});

test("sums follow writes, and an unsigned sum bounds its entries", () =>
  assertVerdicts(
    SHELF,
    `ghost mapping(address => mapping(uint256 => mathint)) debt;
    ghost mapping(address => mathint) share;
    rule follows(address a, uint256 k, uint256 other) {
      mathint row = sum address x. debt[x][k];
      mathint rest = sum address x. debt[x][other];
      mathint whole = sum address x, uint256 y. debt[x][y];
      debt[a][k] = debt[a][k] + 5;
      assert (sum address x. debt[x][k]) == row + 5 && (sum address x, uint256 y. debt[x][y]) == whole + 5;
      assert other != k => (sum address x. debt[x][other]) == rest;
    }
    rule signedIsUnbounded(address a, uint256 k) { assert (sum address x. debt[x][k]) >= debt[a][k]; } // => violated
    rule bounds(address a, address b) { assert a != b => (usum address x. share[x]) >= share[a] + share[b]; }
    rule countsOnce(address a, address b) { assert (usum address x. share[x]) >= share[a] + share[b]; } // => violated
    rule afterWrite(address a, address b, uint256 n) { share[a] = n; assert (usum address x. share[x]) >= share[b]; }
    rule allZero(uint256 k) { require forall address x. debt[x][k] == 0; assert (sum address x. debt[x][k]) == 0; }
    rule otherRow(uint256 k) { require forall address x. debt[x][k] == 0; assert (sum address x. debt[x][0]) == 0; } // => violated
    rule negativeEntry(address a) { share[a] = -1; assert true; } // => violated`,
  ));
