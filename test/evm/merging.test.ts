import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const repeated = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");

const SOURCE = `contract Merges {
  mapping(address => uint256) credit;
  mapping(uint256 => uint256) bits;
  uint256 public total;
  function grant(uint256 flags, uint256 n) external {
    ${repeated(16, (bit) => `if (flags & ${2 ** bit} != 0) { credit[msg.sender] += n; total += n; }`)}
  }
  function score(uint256 flags) external pure returns (uint256 sum) {
    ${repeated(40, (bit) => `if (flags & ${2 ** bit} != 0) sum += ${bit + 1};`)}
  }
  function set(uint256 i) external { bits[i >> 8] |= 1 << (i & 255); }
  function get(uint256 i) external view returns (bool) { return bits[i >> 8] & (1 << (i & 255)) != 0; }
}`;

test("independent branches cost their sum, not their product", async () => {
  await assertVerdicts(
    SOURCE,
    `ghost mathint held;
    hook Sstore credit[KEY address a] uint256 n (uint256 old) { held = held + n - old; }
    rule sumIsKept(env e, uint256 flags, uint256 n) { require held == total(e); grant(e, flags, n); assert held == total(e); }
    rule sumIsUnchanged(env e, uint256 flags, uint256 n) { mathint s = held; grant(e, flags, n); assert held == s; } // => violated
    rule scoreIsBounded(env e, uint256 flags) { assert score(e, flags) <= 820; }
    rule topScoreIsMissed(env e, uint256 flags) { assert score(e, flags) < 820; } // => violated`,
  );
});

test("bits that are set in a row leave the others alone", async () => {
  const sets =
    "bool before = get(e, other); set(e, a); set(e, b); set(e, c); set(e, d); assert get(e, other) == before;";
  const parameters = "env e, uint256 a, uint256 b, uint256 c, uint256 d, uint256 other";
  await assertVerdicts(
    SOURCE,
    `rule othersAreKept(${parameters}) { require other != a && other != b && other != c && other != d; ${sets} }
    rule oneIsForgotten(${parameters}) { require other != a && other != b && other != d; ${sets} } // => violated`,
  );
});
