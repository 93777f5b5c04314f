import assert from "node:assert/strict";
import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const PURSE = `
contract Purse {
  mapping(address => uint256) public owed; uint256 public total; bool busy; uint256 hidden;
  function held() external view returns (uint256) { return address(this).balance; }
  function guarded() external view returns (uint256) { require(!busy); return hidden; }
  function pay(uint256 n) internal { (bool ok, ) = msg.sender.call{value: n}(""); require(ok); }
  function callLast(uint256 n) external { owed[msg.sender] -= n; total -= n; pay(n); }
  function callFirst(uint256 n) external { pay(0); owed[msg.sender] -= n; total -= n; }
  function callBetween(uint256 n) external { owed[msg.sender] -= n; pay(0); total -= n; }
  function payEarly(uint256 n) external { pay(n); total -= n; }
  function payTwice(uint256 n) external { pay(n); pay(n); }
  function twoKeys(address a, address b) external { owed[a] = 1; pay(0); owed[b] = 2; }
  function behindGuard() external { busy = true; hidden++; pay(0); hidden++; busy = false; }
  function onOtherBranch(bool call) external { total++; if (call) pay(0); else total++; }
}`;

test("viewReentrancy fails where unknown code can see views that are half updated", async () => {
  const failing = "callBetween(uint256); payEarly(uint256); payTwice(uint256); twoKeys(address,address)";
  const { viewReentrancy } = await assertVerdicts(
    PURSE,
    `use builtin rule viewReentrancy; // => violated in ${failing}`,
  );
  const { message, counterexample } = viewReentrancy.checks.find(({ label }) => label === "callBetween(uint256)") ?? {};
  assert.match(message ?? "", /neither as before the method nor as after it/);
  assert.match(JSON.stringify(counterexample), /total\(\) after the method/);
});

test("a strong invariant holds after each unresolved call, wherever the rule requires it", () =>
  assertVerdicts(
    `interface Hook { function run() external; }
    contract Caller { uint256 public n; function call(Hook hook, bool really) external { if (really) hook.run(); } }`,
    `ghost mathint g { init_state axiom g == 0; }
    strong invariant strongly() g == 0;
    invariant weakly() g == 0 filtered { f -> false }
    rule before(env e, calldataarg args) { requireInvariant strongly(); call(e, args); assert g == 0; }
    rule after(env e, calldataarg args) { call(e, args); call(e, args); requireInvariant strongly(); assert g == 0; }
    rule weak(env e, calldataarg args) { call(e, args); requireInvariant weakly(); assert g == 0; } // => violated
    rule notNow(env e, calldataarg args) { call(e, args); g = 1; requireInvariant strongly(); assert g == 0; } // => violated
    rule notOnOtherBranch(env e, address a, bool really) { g = 1; call(e, a, really); requireInvariant strongly(); assert g == 0; } // => violated
    rule notUnlessRequired(env e, calldataarg args, bool b) { call(e, args); if (b) requireInvariant strongly(); assert g == 0; } // => violated`,
  ));

test("hasDelegateCalls fails for the methods that can reach one", () =>
  assertVerdicts(
    `contract Proxy {
      function forward(address code) public { (bool ok, ) = code.delegatecall(""); require(ok); }
      function throughSelf(address code) external { this.forward(code); }
      function never(address code, uint8 n) external { if (n + 1 == 0) forward(code); }
      function plain(address to) external { (bool ok, ) = to.call(""); require(ok); }
    }`,
    "use builtin rule hasDelegateCalls; // => violated in forward(address); throughSelf(address)",
  ));
