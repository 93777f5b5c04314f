import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts, plan } from "../support/verify.ts";

const CLIENT = `
contract Feed {
  uint256 public pokes;
  function read(uint256 n) external pure returns (uint256) { return n; }
  function poke() external payable { pokes++; }
}
contract Other { function read(uint256) external pure returns (uint256) { return 9; } }
contract Client {
  uint256 public own;
  function read(Feed feed, uint256 n) external view returns (uint256) { return feed.read(n); }
  function poke(Feed feed) external payable { feed.poke{value: msg.value}(); }
  function tryPoke(Feed feed) external returns (bool) { try feed.poke() { return true; } catch { return false; } }
  function forward(address to, bytes calldata data) external { (bool ok, ) = to.call(data); require(ok); }
  function relay(address to, bytes calldata data) external { (bool ok, ) = to.call(data); require(ok); }
}`;

const READS = `
rule sameCallee(env e, address a) { assert read(e, a, 1) == read(e, a, 2); } SAME
rule anyCallee(env e, address a, address b) { assert read(e, a, 1) == read(e, b, 1); } ANY
rule isFour(env e, address a) { assert read(e, a, 1) == 4; } FOUR`;

for (const [summary, same, any, four] of [
  ["ALWAYS(4)", true, true, true],
  ["CONSTANT", true, true, false],
  ["PER_CALLEE_CONSTANT", true, false, false],
  ["NONDET", false, false, false],
] as const) {
  const verdict = (holds: boolean) => (holds ? "" : "// => violated");
  const rules = READS.replace("SAME", verdict(same)).replace("ANY", verdict(any)).replace("FOUR", verdict(four));
  test(`the answers of ${summary}`, () =>
    assertVerdicts(CLIENT, `methods { function _.read(uint256) external => ${summary}; } ${rules}`));
}

for (const [summary, own, others] of [
  ["NONDET", "", ""],
  ["HAVOC_ECF", "", "// => violated"],
  ["HAVOC_ALL", "// => violated", "// => violated"],
  ["ASSERT_FALSE", "// => violated", "// => violated"],
] as const) {
  test(`the effects of ${summary}`, () =>
    assertVerdicts(
      CLIENT,
      `using Feed as feed;
      methods { function _.poke() external => ${summary}; }
      rule keepsOwn(env e, address a) { uint256 was = currentContract.own; poke(e, a); assert currentContract.own == was; } ${own}
      rule keepsOthers(env e, address a) { uint256 was = feed.pokes; poke(e, a); assert feed.pokes == was; } ${others}
      rule resolvedRuns(env e) { mathint was = feed.pokes; poke(e, feed); assert feed.pokes == was + 1; }`,
    ));
}

test("the most specific entry applies, and never to a call from the spec", () =>
  assertVerdicts(
    CLIENT,
    `using Feed as feed; using Other as other;
    methods {
      function _.read(uint256) external => ALWAYS(1) ALL;
      function Feed.read(uint256) external returns (uint256) => ALWAYS(2);
      function Feed._ external => NONDET;
    }
    rule exact(env e) { assert read(e, feed, 5) == 2; }
    rule wildcard(env e) { assert read(e, other, 5) == 1; }
    rule catchAll(env e) { uint256 was = feed.pokes; poke(e, feed); assert feed.pokes == was; }
    rule fromSpec(env e) { assert feed.read(e, 5) == 5; }`,
  ));

test("an expression summary gets the call's arguments and context, and can revert", () =>
  assertVerdicts(
    CLIENT,
    `methods {
      function _.read(uint256 n) external => model(calledContract, n) expect uint256;
      function _.poke() external with (env e) => record(e, executingContract) expect void;
    }
    ghost model(address, uint256) returns uint256;
    ghost address sender; ghost address caller; ghost uint256 paid; ghost bool refuses;
    function record(env e, address from) { sender = e.msg.sender; caller = from; paid = e.msg.value; if (refuses) { revert(); } }
    rule answers(env e, address a, uint256 n) { assert read(e, a, n) == model(a, n); }
    rule byArgument(env e, address a, uint256 n) { assert read(e, a, n) == model(a, 0); } // => violated
    rule context(env e, address a) { poke(e, a); assert sender == currentContract && caller == sender && paid == e.msg.value; }
    rule reverts(env e, address a) { uint256 was = paid; bool ok = tryPoke(e, a); assert (ok <=> !refuses) && (!ok => paid == was); }
    rule canRevert(env e, address a) { assert tryPoke(e, a); } // => violated`,
  ));

test("a summary that reaches itself is bounded", () =>
  assertVerdicts(
    CLIENT,
    `methods { function _.poke() external with (env e) => again(e, calledContract) expect void; }
    function again(env e, address a) { currentContract.poke(e, a); }
    rule loops(env e, address a) { poke(e, a); assert true; } // => unknown (loop-bound)`,
  ));

test("a dispatcher tries the scene's contracts, and only an optimistic one stops there", async () => {
  const rules = (verdict: string) => `using Feed as feed; using Other as other;
    rule known(env e, address a) { uint256 r = read(e, a, 5); assert (a == feed => r == 5) && (a == other => r == 9); }
    rule notJustOne(env e, address a) { read(e, a, 5); assert a == feed; } // => violated
    rule onlyKnown(env e, address a) { read(e, a, 5); assert a == feed || a == other; } ${verdict}`;
  await assertVerdicts(CLIENT, `methods { function _.read(uint256) external => DISPATCHER(true); } ${rules("")}`);
  await assertVerdicts(
    CLIENT,
    `methods { function _.read(uint256) external => DISPATCHER; } ${rules("// => violated")}`,
  );
  await assertVerdicts(CLIENT, rules(""), { autoDispatcher: true });
});

test("an unknown selector goes to the dispatch list of the calling method", () =>
  assertVerdicts(
    CLIENT,
    `using Feed as feed;
    methods { unresolved external in Client.forward(address, bytes) => DISPATCH [Feed.poke()] default NONDET; }
    rule listed(env e, address to, bytes data) { mathint was = feed.pokes; forward(e, to, data); assert feed.pokes == was || (to == feed && feed.pokes == was + 1); }
    rule reached(env e, address to, bytes data) { mathint was = feed.pokes; forward(e, to, data); assert feed.pokes == was; } // => violated
    rule elsewhere(env e, address to, bytes data) { mathint was = feed.pokes; relay(e, to, data); assert feed.pokes >= was; } // => violated`,
  ));

const INSIDE = `
library Sums { function add(uint256 a, uint256 b) internal pure returns (uint256) { return a + b; } }
library Stand { function weigh(Inside.Box storage box, uint256 n) external view returns (uint256) { return box.size + n; } }
contract Inside {
  struct Box { uint256 size; bytes4 tag; }
  Box kept; uint256 public runs;
  function add(uint256 a, uint256 b) external pure returns (uint256) { return Sums.add(a, b); }
  function run() external returns (int8, bool) { return _run(); }
  function _run() internal returns (int8, bool) { runs++; return (0, false); }
  function grow(uint256 n) external pure returns (uint256, bytes4) { Box memory box = _grow(Box(n, 0x01020304)); return (box.size, box.tag); }
  function _grow(Box memory box) internal pure returns (Box memory) { return box; }
  function pick(uint256[] calldata list) external pure returns (uint256) { return _pick(list, "abc")[1]; }
  function _pick(uint256[] calldata, bytes memory) internal pure returns (uint256[] memory) { return new uint256[](2); }
  function weigh(uint256 n) external view returns (uint256) { return _weigh(n, kept); }
  function _weigh(uint256, Box storage) internal view returns (uint256) { return runs; }
}`;

test("internal summaries take and give values on the stack, in memory and in calldata", () =>
  assertVerdicts(
    INSIDE,
    `methods {
      function Sums.add(uint256 a, uint256 b) internal returns (uint256) => difference(a, b);
      function _run() internal returns (int8, bool) => NONDET;
      function _grow(Inside.Box memory box) internal returns (Inside.Box memory) => grown(box);
      function _pick(uint256[] calldata list, bytes memory text) internal returns (uint256[] memory) => picked(list, text);
      function _weigh(uint256 n, Inside.Box storage box) internal returns (uint256) => Stand.weigh(box, n);
    }
    function difference(uint256 a, uint256 b) returns uint256 { if (b > a) { revert(); } return assert_uint256(a - b); }
    function grown(Inside.Box box) returns Inside.Box { Inside.Box out; require out.size == box.size + 1 && out.tag == box.tag; return out; }
    function picked(uint256[] list, bytes text) returns uint256[] { uint256[] out; require out.length == 2 && out[1] == list[0] + text.length; return out; }
    rule replaced(env e, uint256 a, uint256 b) { assert add(e, a, b) == a - b; }
    rule notOriginal(env e, uint256 a, uint256 b) { assert add(e, a, b) == a + b; } // => violated
    rule reverts(env e) { add@withrevert(e, 1, 2); assert lastReverted; }
    rule noEffect(env e) { uint256 was = runs(e); run(e); assert runs(e) == was; }
    rule anyResult(env e) { int8 a; bool b; (a, b) = run(e); assert a >= 0 || !b; } // => violated
    rule structs(env e, uint256 n) { uint256 size; bytes4 tag; (size, tag) = grow(e, n); assert size == n + 1 && tag == to_bytes4(0x01020304); }
    rule arrays(env e, uint256[] list) { require list.length > 0; assert pick(e, list) == list[0] + 3; }
    rule arraysRefuted(env e, uint256[] list) { require list.length > 0; assert pick(e, list) == 3; } // => violated
    rule rerouted(env e, uint256 n) { assert weigh(e, n) == currentContract.kept.size + n; }
    rule reroutedRefuted(env e, uint256 n) { assert weigh(e, n) == n; } // => violated`,
    { others: ["Stand"] },
  ));

test("a summary of a function that the compiler inlined is an error", () =>
  assert.rejects(
    plan(INSIDE, "methods { function _run() internal returns (int8, bool) => NONDET; } rule r { assert true; }", {
      profile: "via-ir",
    }),
    /_run.*build profile/,
  ));

test("under a quantifier, each value gets its own answer", () =>
  assertVerdicts(
    CLIENT,
    `methods { function _.read(uint256) external => NONDET; }
    rule possible(env e, address a) { require e.msg.value == 0; require forall uint256 n. read(e, a, n) == n; assert false; } // => violated`,
  ));

test("an internal summary gets the caller's context, and can be constant or havoc", () =>
  assertVerdicts(
    INSIDE,
    `methods {
      function _.add(uint256, uint256) internal with (env e) => whoCalls(e, calledContract) expect uint256;
      function _weigh(uint256, Inside.Box storage) internal returns (uint256) => CONSTANT;
      function _run() internal returns (int8, bool) => HAVOC_ALL;
    }
    function whoCalls(env e, address called) returns uint256 { assert called == currentContract; return e.block.number; }
    rule context(env e) { assert add(e, 1, 2) == e.block.number; }
    rule constant(env e) { assert weigh(e, 1) == weigh(e, 2); }
    rule havocs(env e) { uint256 was = currentContract.kept.size; run(e); assert currentContract.kept.size == was; } // => violated`,
  ));
