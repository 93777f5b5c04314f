import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { bytesText, numberText } from "../../src/internal/replay/example/names.ts";
import { PROFILES } from "../support/compile.ts";
import { examples, linesOf, stateOf } from "./support.ts";

const TOKEN = `contract Token {
  uint256 public supply;
  mapping(address => uint256) public held;
  constructor(uint256 seed) { supply = seed; held[msg.sender] = seed; }
  function move(address to, uint256 n) external {
    uint256 theirs = held[to];
    held[msg.sender] -= n;
    held[to] = theirs + n;
  }
}`;

const SHOP = `contract Shop {
  enum Side { Buy, Sell }
  struct Order { address maker; int8 tilt; Side side; }
  error TooLarge(address who, uint256 size);
  mapping(bytes4 => Order) orders;
  mapping(string => uint256) prices;
  mapping(int16 => bool) seen;
  mapping(address => uint256) tips;
  uint256[] sizes;
  string title;
  uint256 transient lock;
  uint256 immutable fee = 1;
  function place() external {
    orders[0x01020304] = Order(msg.sender, -3, Side.Sell);
    prices["tea"] = fee;
    seen[-2] = true;
    tips[address(0xdead)] = 4;
    sizes.push(9);
    title = "open";
    lock = 1;
  }
  function refuse(uint256 how) external {
    tips[msg.sender] = 5;
    require(how != 0, "closed");
    if (how == 1) revert TooLarge(msg.sender, 12);
    if (how == 2) sizes.pop();
    revert();
  }
  function attempt() external { try this.refuse(0) {} catch {} }
  function late() external view returns (bool) { return block.timestamp > 50; }
  function buy() external payable {}
}`;

describe("a counterexample", () => {
  for (const profile of PROFILES) {
    it(`shows the call, the alias, the state and the trace (${profile})`, async () => {
      const { conserved } = await examples(
        TOKEN,
        `methods { function supply() external returns (uint256) envfree; }
        ghost mathint total { init_state axiom total == 0; }
        hook Sstore held[KEY address who] uint256 next (uint256 previous) { total = total + next - previous; }
        invariant conserved() supply() == total {
          preserved move(address to, uint256 n) with (env e) {
            require n == 2 && supply() == 7 && currentContract.held[e.msg.sender] == 7;
          }
        }`,
        { profile },
      );
      const values = [
        { name: "to", value: "sender" },
        { name: "n", value: "2" },
      ];
      assert.deepEqual(conserved.calls, [
        { contract: "Token", method: "move", arguments: values, sender: "sender", value: "0", reverted: false },
      ]);
      assert.deepEqual(conserved.aliases, ["to is msg.sender"]);
      assert.deepEqual(stateOf(conserved), { supply: "7 -> 7", "held[sender]": "7 -> 9", total: "7 -> 9" });
      assert.deepEqual(conserved.assertion.parts, [
        { name: "supply()", value: "7" },
        { name: "total", value: "9" },
      ]);
      assert.deepEqual(linesOf(conserved).slice(2), [
        "Token.move(to: sender, n: 2) from sender",
        "  held[sender] = 5 (was 7)",
        "  hook Sstore held[who] with who: sender, next: 5, previous: 7",
        "    ghost total = 5 (was 7)",
        "  held[sender] = 9 (was 5)",
        "  hook Sstore held[who] with who: sender, next: 9, previous: 5",
        "    ghost total = 9 (was 5)",
        "Token.supply() returns 7",
        "fails: supply() == total",
      ]);
      const writes = conserved.trace.filter(({ kind }) => kind === "write");
      assert.deepEqual(
        writes.map(({ location }) => `${location?.file}:${location?.line}`),
        // The IR pipeline gives the second statement no line of its own.
        ["contracts/Test.sol:7", `contracts/Test.sol:${profile === "via-ir" ? 7 : 8}`],
      );
      assert.deepEqual(writes[0].changes, [{ name: "held[sender]", value: "5" }]);
      assert.deepEqual(
        conserved.accounts.map(({ name }) => name),
        ["Token", "sender"],
      );
    });
  }

  it("has small values, and no alias that the failure does not need", async () => {
    const { r } = await examples(
      TOKEN,
      `rule r(env e, address to, address other, uint256 n) {
        mathint before = held(e, to);
        move(e, to, n);
        assert held(e, to) == before;
      }`,
    );
    assert.deepEqual(r.aliases, []);
    assert.deepEqual(
      r.inputs.slice(0, 3).map(({ value }) => value),
      ["sender", "account1", "account2"],
    );
    for (const value of [...r.inputs.slice(3).map((input) => input.value), ...r.state.map(({ before }) => before)]) {
      assert.ok(Number(value) <= 100, value);
    }
  });

  it("says when an address is a contract's, or zero", async () => {
    const { r } = await examples(TOKEN, "rule r(address a, address b) { assert a != currentContract || b != 0; }");
    assert.deepEqual(r.aliases, ["a is Token", "b is address(0)"]);
  });

  it("spells keys and values as their types do", async () => {
    const { r } = await examples(
      SHOP,
      "rule r(env e) { require currentContract.sizes.length == 2 && currentContract.fee == 6; place(e); assert false; }",
    );
    assert.deepEqual(Object.fromEntries(r.state.map(({ kind, name, after }) => [`${kind} ${name}`, after])), {
      "storage orders[0x01020304].maker": "sender",
      "storage orders[0x01020304].tilt": "-3",
      "storage orders[0x01020304].side": "Shop.Side.Sell",
      'storage prices["tea"]': "6",
      "storage seen[-2]": "true",
      "storage tips[address(0xdead)]": "4",
      "storage sizes.length": "3",
      "storage sizes[2]": "9",
      "storage title": '"open"',
      "transient lock": "1",
      "immutable fee": "6",
    });
  });

  it("decodes reverts, and rolls back what they undo", async () => {
    const rule = (how: number) => `rule r${how}(env e) {
      require e.msg.value == 0 && currentContract.sizes.length == 0 && currentContract.tips[e.msg.sender] == 1;
      refuse@withrevert(e, ${how});
      assert !lastReverted;
    }`;
    const caught =
      "rule caught(env e) { require currentContract.tips[currentContract] == 1; attempt(e); assert false; }";
    const found = await examples(SHOP, [0, 1, 2, 3].map(rule).join("\n") + caught);
    const reverts = Object.values(found).map(({ trace }) => trace.find(({ kind }) => kind === "revert"));
    assert.deepEqual(
      reverts.map((step) => [step?.text, step?.location?.line, step?.changes?.[0].value]),
      [
        ['revert "closed"', 24, "1"],
        ["revert TooLarge(who: sender, size: 12)", 25, "1"],
        ["panic: pop on an empty array", 26, "1"],
        ["revert", 27, "1"],
        ['revert "closed"', 24, "1"],
      ],
    );
    assert.equal(found.r0.calls[0].reverted, true);
    assert.equal(stateOf(found.caught)["tips[Shop]"], "1 -> 1");
  });

  it("lists the block fields and balances that matter", async () => {
    const { time, ether } = await examples(
      SHOP,
      `rule time(env e) { require e.block.timestamp < 52; assert !late(e); }
      rule ether(env e) {
        require e.msg.value == 3 && nativeBalances[e.msg.sender] == 4 && nativeBalances[currentContract] == 0;
        buy(e);
        assert false;
      }`,
    );
    assert.deepEqual(time.inputs.slice(1), [{ name: "e.block.timestamp", value: "51" }]);
    assert.deepEqual(stateOf(ether), { "nativeBalances[sender]": "4 -> 1", "nativeBalances[Shop]": "0 -> 3" });
  });

  it("names the members of sorts, and lists the ghost entries that were used", async () => {
    const { sorts, sums } = await examples(
      TOKEN,
      `sort Colour;
      ghost shade(Colour, bool) returns uint8;
      ghost mapping(uint8 => mathint) counts;
      rule sorts(Colour a, Colour b) { require shade(a, true) == 1; assert shade(b, true) != 2; }
      rule sums {
        require counts[4] == 1 && (sum uint8 s. counts[s]) == 5;
        counts[4] = 3;
        assert (sum uint8 s. counts[s]) == 5;
      }`,
    );
    assert.deepEqual(stateOf(sorts), { "shade(Colour#1, true)": "1 -> 1", "shade(Colour#2, true)": "2 -> 2" });
    assert.deepEqual(stateOf(sums), { "counts[4]": "1 -> 3", "sum of counts[*]": "5 -> 7" });
  });

  it("keeps the start and the end of a long trace", async () => {
    const source = "contract Loop { uint256 n; function run() external { for (uint256 i = 1; i <= 600; i++) n = i; } }";
    const lines = linesOf((await examples(source, "rule r(env e) { run(e); assert false; }")).r);
    assert.equal(lines.length, 501);
    assert.deepEqual([lines[100], lines.at(-2)], ["… 102 steps left out", "  n = 600 (was 599)"]);
  });
});

describe("values", () => {
  it("are decimal, but near a large power of two", () => {
    const numbers = [0n, -5n, 2n ** 32n, 10n ** 30n, 2n ** 256n - 1n, 2n ** 128n, -(2n ** 255n) + 2n];
    assert.deepEqual(numbers.map(numberText), [
      "0",
      "-5",
      "4294967296",
      `1${"0".repeat(30)}`,
      "2^256 - 1",
      "2^128",
      "-2^255 + 2",
    ]);
  });

  it("are quoted only if they are printable text", () => {
    assert.equal(bytesText(Buffer.from('a "é"'), true), '"a \\"é\\""');
    assert.equal(bytesText(Buffer.from("\x1b["), true), "0x1b5b");
    assert.equal(bytesText(Buffer.alloc(100, "a"), true), `"${"a".repeat(68)}"… (100 bytes)`);
  });
});
