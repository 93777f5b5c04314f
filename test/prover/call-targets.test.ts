import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `interface Peer { function ping() external; function pong() external; function take(bytes calldata) external; }
contract Caller {
  uint256 public count;
  function bump() external { count += 1; }
  function either(address peer, bool first) external {
    (bool ok, ) = peer.call(abi.encodeWithSelector(first ? Peer.ping.selector : Peer.pong.selector));
    require(ok);
  }
  function trimmed(Peer peer, bytes memory data, uint256 skip, bool trims) external {
    if (trims) { unchecked { data = new bytes(data.length - (skip < data.length ? skip : data.length)); } }
    peer.take(data);
  }
  function poke(Peer peer) external { peer.pong(); }
  fallback() external { if (msg.data.length == 3 && msg.sig == 0x01020300) count += 2; }
}`;

const SPEC = `
methods {
  function _.ping() external => note() expect void;
  function _.take(bytes) external => note() expect void;
}
persistent ghost bool noted;
function note() { noted = true; }

rule aChosenSelectorGetsItsSummary(env e, address peer, bool first) { require !noted; either(e, peer, first); assert noted == first; }
rule aChosenSelectorGetsNone(env e, address peer, bool first) { require !noted; either(e, peer, first); assert !noted; } // => violated
rule mergedMemoryKeepsTheSelector(env e, calldataarg args) { trimmed(e, args); assert noted; }
rule theZeroAddressHasNoCode(env e) { poke@withrevert(e, 0); assert lastReverted; }
rule noAddressHasCode(env e, address peer) { poke@withrevert(e, peer); assert lastReverted; } // => violated
rule fallbackRunsNoOtherMethod(env e, method f, calldataarg args) filtered { f -> f.isFallback } {
  mathint before = count(e); f(e, args); assert count(e) != before + 1;
}
rule fallbackMissesShortData(env e, method f, calldataarg args) filtered { f -> f.isFallback } { // => violated
  mathint before = count(e); f(e, args); assert count(e) == before;
}`;

for (const profile of PROFILES) {
  test(`a call goes where its selector and target say (${profile})`, async () => {
    await assertVerdicts(SOURCE, SPEC, { profile });
  });
}
