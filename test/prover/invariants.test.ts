import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts, plan, verify } from "../support/verify.ts";

const GAUGE = `
contract Gauge {
  uint256 public level; uint256 public limit; address public keeper;
  uint256[] marks;
  constructor(uint256 start) { require(start > 0); limit = start; keeper = msg.sender; }
  function raise(uint256 n) external { require(level + n <= limit); level += n; }
  function fill() external { level = limit; }
  function hand(address to) external { keeper = to; }
  function mark(uint256 n) external { marks.push(n); }
  function markAt(uint256 i) external view returns (uint256) { return marks[i]; }
}`;

const GETTERS = `methods {
  function level() external returns uint256 envfree;
  function limit() external returns uint256 envfree;
  function keeper() external returns address envfree;
  function markAt(uint256) external returns uint256 envfree;
}`;

test("an invariant has a base check and a step for each method that can change state", async () => {
  const { within } = await assertVerdicts(
    GAUGE,
    `${GETTERS}
    invariant within() level() <= limit();
    invariant below() level() < limit(); // => violated in fill(); raise(uint256)
    invariant small() limit() < 100; // => violated in base
    invariant parameter(uint256 n) n < level() => n < limit();`,
  );
  assert.deepEqual(within?.checks.map(({ label }) => label).sort(), [
    "base",
    "fill()",
    "hand(address)",
    "mark(uint256)",
    "raise(uint256)",
  ]);
});

test("preserved blocks bind the call, and the most specific one applies", async () => {
  const { kept } = await assertVerdicts(
    GAUGE,
    `${GETTERS}
    invariant kept() keeper() != 0 {
      preserved constructor() with (env e) { require e.msg.sender != 0; }
      preserved hand(address to) { require to != 0; }
    }
    invariant genericSkipsBase() keeper() != 0 { // => violated in base
      preserved with (env e) { require e.msg.sender != 0; }
      preserved hand(address to) { require to != 0; }
    }
    invariant specificWins() limit() > 0 && level() == 0 { // => violated in raise(uint256)
      preserved { require false; }
      preserved raise(uint256 n) { require n < 5; }
    }
    invariant filteredOut() level() == 0 filtered { f -> f.numberOfArguments == 1 && f.selector != sig:raise(uint256).selector }
    invariant blockBeatsFilter() level() == 0 filtered { f -> false } { preserved fill() { require true; } } // => violated in fill()
    invariant noDeployment() level() == 0 filtered { f -> false } { preserved constructor() { require false; } } // => vacuous`,
  );
  const codes = kept?.checks.find(({ label }) => label === "hand(address)")?.assumptions.map(({ code }) => code);
  assert.ok(codes?.includes("preserved-require"));
});

test("requireInvariant speaks of the start state, and proves nothing in a base check", async () => {
  const { late, circular } = await assertVerdicts(
    GAUGE,
    `${GETTERS}
    invariant positive() limit() > 0;
    invariant empty() level() == 0 filtered { f -> false }
    invariant circular() level() == 1 filtered { f -> false } { preserved constructor() { requireInvariant circular(); } } // => violated
    rule used(env e) { requireInvariant positive(); fill(e); assert level() > 0; }
    rule unused(env e) { fill(e); assert level() > 0; } // => violated
    rule late(env e, uint256 n) { raise(e, n); requireInvariant empty(); assert level() == n; }
    rule notNow(env e, uint256 n) { raise(e, n); requireInvariant empty(); assert level() == 0; } // => violated
    rule conditional(bool b) { if (b) { requireInvariant empty(); } assert level() == 0; } // => violated`,
  );
  assert.deepEqual(late?.checks[0]?.requiredInvariants, ["empty"]);
  assert.equal(circular?.checks[0]?.warnings[0]?.code, "required-before-deployment");
});

test("an expression that reverts before a call and fails after it is warned of", async () => {
  const { bare, guarded } = await assertVerdicts(
    GAUGE,
    `${GETTERS}
    invariant bare(uint256 i) markAt(i) == 0;
    invariant guarded(uint256 i) markAt(i) == 0 { preserved mark(uint256 n) { require n == 0; } }`,
  );
  const warned = (result: typeof bare) =>
    result?.checks.flatMap(({ label, warnings }) => warnings.map(({ code }) => `${label} ${code}`));
  assert.deepEqual(warned(bare), ["mark(uint256) invariant-reverts"]);
  assert.deepEqual(warned(guarded), []);
});

test("every calldata reaches some check", () =>
  assertVerdicts(
    `contract Door {
      uint256 byFallback; uint256 byReceive; uint256 byTail; uint256 byNesting;
      function knock(uint8) external { if (msg.data.length == 37) byTail = 1; }
      function many(bytes[] calldata list) external { if (list.length == 5) byNesting = 1; }
      fallback() external { require(msg.data.length > 0 && msg.sig != this.knock.selector); byFallback = 1; }
      receive() external payable { byReceive = 1; }
    }`,
    `invariant a() currentContract.byFallback == 0; // => violated in fallback()
    invariant b() currentContract.byReceive == 0; // => violated in receive()
    invariant c() currentContract.byTail == 0; // => violated in knock(uint8)
    invariant d() currentContract.byNesting == 0; // => violated in many(bytes[])`,
  ));

test("transient storage starts empty only in the base check, and is cleared in a step of its own", () =>
  assertVerdicts(
    `contract Lock { bool transient held; bool wasHeld; function hold() external { held = true; wasHeld = true; } }`,
    `invariant recorded() currentContract.held => currentContract.wasHeld;
    invariant same() currentContract.held == currentContract.wasHeld; // => violated in transient
    invariant excused() currentContract.held == currentContract.wasHeld { preserved onTransactionBoundary { require !currentContract.held; } }
    rule anyStart { assert !currentContract.held; } // => violated
    rule lasts(env e) { hold(e); assert currentContract.held; }`,
  ));

test("a strong invariant holds at each unresolved call, and may be assumed after it", () =>
  assertVerdicts(
    `contract Twin {
      uint256 a; uint256 b;
      function tidy(address to) external { a++; b++; Twin(to).tidy(to); }
      function untidy(address to) external { a++; Twin(to).untidy(to); b++; }
    }`,
    `methods { function _.tidy(address) external => HAVOC_ALL; }
    weak invariant weakly() currentContract.a == currentContract.b; // => violated in tidy(address)
    strong invariant strongly() currentContract.a == currentContract.b; // => violated in untidy(address)
    rule afterStrong(env e, address to) { requireInvariant strongly(); tidy(e, to); assert currentContract.a == currentContract.b; }
    rule afterWeak(env e, address to) { requireInvariant weakly(); tidy(e, to); assert currentContract.a == currentContract.b; } // => violated`,
  ));

test("method variables range over the methods that their filters pass", async () => {
  const cvl = `${GETTERS}
    rule pairs(method f, method g) filtered { f -> !f.isView, g -> g.selector == sig:fill().selector } { assert true; }
    rule none(method f) filtered { f -> f.isPure } { assert true; }`;
  const { properties, diagnostics } = await plan(GAUGE, cvl);
  assert.equal(properties.find(({ name }) => name === "pairs")?.checks.length, 4);
  assert.match(diagnostics.map(({ message }) => message).join(), /none is left with no method/);
  await assert.rejects(plan(GAUGE, cvl, { parametricContracts: ["Gage"] }), /parametricContracts names Gage/);
  await assertVerdicts(
    GAUGE,
    `${GETTERS}
    rule keeps(method f, env e, calldataarg args) { address was = keeper(); f(e, args); assert keeper() == was; } // => violated in hand(address)
    rule excepts(method f, env e, calldataarg args) { address was = keeper(); f(e, args); assert keeper() == was || f.selector == sig:hand(address).selector; }
    rule sameArguments(env e, calldataarg args) { hand(e, args); address first = keeper(); hand(e, args); assert keeper() == first; }
    rule otherArguments(env e, calldataarg a, calldataarg b) { hand(e, a); address first = keeper(); hand(e, b); assert keeper() == first; } // => violated`,
  );
});

test("each satisfy needs a witness", async () => {
  const cvl = `${GETTERS}
    rule reachable(env e, uint256 n) { raise(e, n); satisfy level() == 3; }
    rule beyond(env e, uint256 n) { raise(e, n); satisfy level() > limit(); } // => violated (unsatisfiable)
    rule together(uint256 n) { satisfy n > 5; satisfy n < 5; } // => violated (unsatisfiable)
    rule eachBranch(bool b, uint256 n) { if (b) { satisfy n > 5; } else { satisfy n < 0; } } // => violated (unsatisfiable)
    rule branchNotTaken(uint256 n) { if (n > 2 * n) { satisfy false; } else { satisfy n == 1; } }
    rule cutOff(uint256 n) { satisfy n == 1; require n > 2 * n; satisfy true; } // => violated (unsatisfiable)
    rule narrowsNoAssertion(uint256 n) { satisfy n > 5; assert n > 5; } // => violated`;
  const { reachable } = await assertVerdicts(GAUGE, cvl);
  assert.equal(reachable?.checks[0]?.witness?.replay, "confirmed");
  await assertVerdicts(GAUGE, "rule apart(uint256 n) { satisfy n > 5; satisfy n < 5; }", { independentSatisfy: true });
});

test("multiAssertCheck refutes each assertion", async () => {
  const cvl = "rule several(uint256 n) { assert n != 1; assert n >= 0; assert n != 2; }";
  for (const multiAssertCheck of [false, true]) {
    const { several } = await verify(GAUGE, cvl, { multiAssertCheck });
    assert.equal(several?.checks[0]?.furtherCounterexamples?.length, multiAssertCheck ? 1 : undefined);
  }
});

test("an envfree claim is checked", () =>
  assertVerdicts(
    `contract Asked {
      address last;
      function chain() external view returns (uint256) { return block.chainid; }
      function cancels() external view returns (bool) { return msg.sender == msg.sender; }
      function relayed(Asked other) external view returns (uint256) { return other.chain(); }
      function time() external view returns (uint256) { return block.timestamp; }
      function guarded() external view { require(msg.sender == last); }
      function records() external { last = tx.origin; }
      function paid() external payable {}
    }`,
    `methods {
      function chain() external returns uint256 envfree;
      function cancels() external returns bool envfree;
      function relayed(address) external returns uint256 envfree;
      function time() external returns uint256 envfree; // => violated
      function guarded() external envfree; // => violated
      function records() external envfree; // => violated
      function paid() external envfree; // => violated
    }`,
  ));

test("what is left unexplored is unknown, unless a counterexample or witness comes first", async () => {
  const source =
    "contract Count { function to(uint256 n) external pure returns (uint256 s) { for (uint256 i; i < n; i++) s += 2; } }";
  const holds = "rule holds(env e, uint256 n) { assert to(e, n) == 2 * n; }";
  await assertVerdicts(
    source,
    `${holds} // => unknown (loop-bound)
    rule bounded(env e, uint256 n) { require n < 3; assert to(e, n) == 2 * n; }
    rule failsEarly(env e, uint256 n) { assert to(e, n) != 2; } // => violated
    rule witnessed(env e, uint256 n) { satisfy to(e, n) == 2; }
    rule notWitnessed(env e, uint256 n) { satisfy to(e, n) == 201; } // => unknown (loop-bound)`,
  );
  const optimistic = await assertVerdicts(source, holds, { optimisticLoop: true });
  assert.ok(optimistic.holds?.checks[0]?.assumptions.some(({ code }) => code === "optimistic-loop"));
  await assertVerdicts(source, `${holds} // => unknown (timeout)`, { timeout: 0 });
});

test("sanity, overloads, deleted methods and fallbacks in parametric rules", () =>
  assertVerdicts(
    `contract Odd {
      uint256 n;
      function set(uint8 a) external { n = a; }
      function set(uint256 a) external { n = a; }
      function never() external pure { revert(); }
      function gone() external { n = 1000; }
      fallback() external { n = 1; }
    }`,
    `methods { function gone() external => NONDET DELETE; }
    use builtin rule sanity; // => violated (unsatisfiable) in never()
    rule overloaded(env e, calldataarg args) { set(e, args); assert currentContract.n < 256; } // => violated in set(uint256)
    rule fallbacks(method f, env e, calldataarg args) filtered { f -> f.isFallback } {
      f(e, args); assert currentContract.n == 1 && !(f.selector in currentContract) && sig:never().selector in currentContract;
    }`,
  ));
