import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { SpecParser } from "../../src/internal/cvl/parse/spec-parser.ts";
import { accept, check, inRule, load, refuse, twins, valueOf } from "./support.ts";

function bracket(node): string {
  if (node.kind === "binary") return `(${bracket(node.left)} ${node.operator} ${bracket(node.right)})`;
  if (node.kind === "unary") return `(${node.operator}${bracket(node.operand)})`;
  if (node.kind === "conditional")
    return `(${bracket(node.condition)} ? ${bracket(node.then)} : ${bracket(node.otherwise)})`;
  if (node.kind === "quantifier") return `(${node.quantifier} ${bracket(node.body)})`;
  return node.at.source.text.slice(node.at.start, node.at.end);
}

describe("the grammar", () => {
  it("passes Chevrotain's validations, which are off in use", () => {
    assert.doesNotThrow(() => new SpecParser({ skipValidations: false }));
  });

  for (const expected of [
    "((a - b) - c)",
    "(a ^ (b ^ c))",
    "(a + (b * (c ^ d)))",
    "((-a) * b)",
    "(a => (b => c))",
    "((a => b) <=> (c => d))",
    "((a || (b && c)) => d)",
    "((a < b) == (c >= d))",
    "((a | (b xor (c & (d << (e + f))))) == g)",
    "((!a) && (b in c))",
    "((a => b) ? c : (d ? e : (f || g)))",
    "(a && (forall (b => (c || d))))",
  ]) {
    it(`reads ${expected}`, () => {
      const text = expected.replace(/[()]/g, "").replace("forall", "forall uint x.");
      assert.equal(bracket(load(`definition d returns bool = ${text};`).own[0].body), expected);
    });
  }

  it("reads numbers and strings", () => {
    const numbers = ["1000", "1_000", "0x3E8", "1e3"].map((text) => valueOf("uint", text).value);
    assert.deepEqual(numbers, [1000n, 1000n, 1000n, 1000n]);
    assert.deepEqual([...valueOf("bytes", String.raw`"a\n\xff\"é"`).value], [97, 10, 255, 34, 0xc3, 0xa9]);
  });

  it("gives `else` to the nearest `if`", () => {
    const [outer] = accept(inRule("if (p) if (q) count = 1; else if (u > 0) count = 2; else count = 3;")).rules[0].body;
    assert.deepEqual(outer.otherwise, []);
    assert.equal(outer.then[0].otherwise[0].otherwise[0].value.value, 3n);
  });

  it("finds the message inside or after the parentheses", () => {
    const { body } = accept(inRule('assert(p, "a"); require(p) || q, "b"; satisfy (p), "c"; require(p);')).rules[0];
    assert.deepEqual(
      body.slice(0, 4).map(({ message }) => message),
      ["a", "b", "c", undefined],
    );
    assert.equal(body[1].condition.operator, "||");
  });

  for (const name of [
    "sum",
    "at",
    "rule",
    "ghost",
    "hook",
    "exists",
    "havoc",
    "revert",
    "in",
    "xor",
    "sig",
    "KEY",
    "filtered",
  ]) {
    it(`takes ${name} as a name`, () => {
      const { body } = accept(inRule(`mathint ${name} = 1; ${name} = ${name} + 1; assert p ? ${name} > 0 : q;`))
        .rules[0];
      assert.equal(body[1].targets[0].variable.name, name);
    });
  }

  it("tells an invariant's parameters from a condition in parentheses", () => {
    const { invariants } = accept(`ghost bool g; ghost uint h;
      invariant bare !g;
      invariant grouped (g) || h > 0;
      invariant quantified (forall uint x. x >= 0);
      invariant empty() (g)
      invariant typed(uint x, Shop.Side s) (x > h);`);
    assert.deepEqual(
      invariants.map(({ parameters }) => parameters.length),
      [0, 0, 0, 0, 2],
    );
  });

  it("takes a rule with no keyword, parentheses or both descriptions", () => {
    const { rules } = accept(
      'a(uint x) { assert x > 0; } rule b description "c" good_description "d" { assert true; }',
    );
    assert.deepEqual(
      rules.map(({ name, description }) => [name, description]),
      [
        ["a", undefined],
        ["b", "c d"],
      ],
    );
  });
});

describe("syntax errors", () => {
  it("points at the end of the line that lacks a semicolon", () => {
    const { line, column } = refuse(
      "rule r {\n  uint x = 12\n  assert x > 0;\n}",
      /Expected `;` after this, but found `assert`/,
    );
    assert.deepEqual([line, column], [2, 12]);
  });

  it("points at the last line if the file ends early", () => {
    assert.equal(refuse("rule r {\n  assert true;\n\n", /Expected `}` but found the end of the file/).line, 2);
  });

  it("names a control character by its code alone", () => {
    refuse("sort \u202eS;", /^The character U\+202E can/);
  });

  it("reports one in each declaration", () => {
    const { diagnostics } = check("rule a { assert ; }\nghost uint fine;\nghost 5;\nrule b {\n  assert (true;\n}");
    assert.deepEqual(
      diagnostics.map(({ line }) => line),
      [1, 3, 5],
    );
  });

  twins(
    [
      ['assert p, "why";', "assert p, “why”;", /“ is a typographic quote/],
      ['assert p, "why";', 'assert p, "why”;\nassert q, "too";', /ends with a typographic quote/],
      ['assert p, "why";', 'assert p, "why;\nassert q, "too";', /no closing quote/],
      ['assert p, "why";', "assert p, 'why';", /double quotes/],
      ["/* why */", "/* why", /no closing `\*\/`/],
      ["m = 2 - 1;", "m = 2 – 1;", /typographic dash/],
      ["m = 2 ^ 3;", "m = 2 ** 3;", /power as `\^`/],
      ["m = m + 1;", "m += 1;", /no `\+=`/],
      ["if (p) require q;", "if (p); require q;", /ends the `if`/],
      ["m = 0x1f;", "m = 0x1g;", /not a number/],
      ["/* § */", "§", /§ \(U\+00A7\)/],
      ["uint inner;", "persistent ghost uint inner;", /top level/],
    ],
    inRule,
  );
});

describe("CVL 1", () => {
  twins([
    [
      "methods { function total() external returns (uint) envfree; }",
      "methods { total() returns (uint) envfree }",
      /CVL 1/,
    ],
    ["methods { function total() external; }", "methods { function total(); }", /CVL 1/],
    ["hook Sstore total uint v {}", "hook Sstore total uint v STORAGE {}", /`STORAGE` is CVL 1/],
    ["sort S;", "pragma specify 0.1\nsort S;", /`pragma` is CVL 1/],
    ["links {}", "events {}", /`events` is CVL 1/],
  ]);
  twins(
    [
      ["f@withrevert(e, args);", "invoke f(e, args);", /CVL 1.*@withrevert/],
      ["u = total(e);", "u = sinvoke total(e);", /`sinvoke` is CVL 1/],
      ["assert u > 0;", "static_assert u > 0;", /CVL 1.*`assert`/],
      ["u = require_uint256(m);", "u = to_uint256(m);", /CVL 1.*require_uint256/],
      ["p = f.selector == sig:set(uint).selector;", "p = f.selector == set(uint).selector;", /CVL 1.*sig:set/],
      ["p = f.selector == sig:total().selector;", "p = f.selector == total().selector;", /CVL 1.*sig:total/],
    ],
    inRule,
  );
});
