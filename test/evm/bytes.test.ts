import { test } from "node:test";
import { PROFILES } from "../support/compile.ts";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `contract Echo {
  mapping(string => uint256) public byName;
  function echo(bytes calldata data) external pure returns (bytes calldata) { return data; }
  function second(bytes memory, bytes memory data) external pure returns (bytes memory) { return data; }
  function viaSelf(bytes calldata data) external view returns (bytes memory) { return this.echo(data); }
  function spoiled(bytes memory data) external pure returns (bytes memory) { if (data.length > 40) data[40] = 0; return data; }
  function digest(bytes memory data) external pure returns (bytes32) { return keccak256(data); }
  function tail(bytes calldata data) external pure returns (bytes32) { return keccak256(data[1:]); }
  function setName(string calldata key, uint256 n) external { byName[key] = n; }
}`;

const SPEC = `
rule echoes(env e, bytes a, bytes b) { assert echo(e, b) == b && second(e, a, b) == b; }
rule echoesThroughACall(env e, bytes b) { assert viaSelf(e, b) == b; }
rule echoesTheFirst(env e, bytes a, bytes b) { assert second(e, a, b) == a; } // => violated
rule oneByteMakesNoDifference(env e, bytes b) { assert spoiled(e, b) == b; } // => violated
rule hashesAgree(env e, bytes b) { assert digest(e, b) == keccak256(b); }
rule tailHashesAgree(env e, bytes b) { assert tail(e, b) == keccak256(b); } // => violated
rule otherShortKeysAreKept(env e, string s, string t) {
  require s.length < 100 && t.length < 100 && s != t; uint256 before = byName(e, t); setName(e, s, 1);
  assert byName(e, t) == before;
}
rule allKeysAreKept(env e, string s, string t) { uint256 before = byName(e, t); setName(e, s, 1); assert byName(e, t) == before; } // => violated`;

for (const profile of PROFILES) {
  test(`bytes of any length keep their contents through copies and hashes (${profile})`, async () => {
    await assertVerdicts(SOURCE, SPEC, { profile, timeout: 10 });
  });
}
