import assert from "node:assert/strict";
import { describe, it } from "node:test";

import * as fc from "fast-check";

import { ADDRESS, BIT } from "../../src/internal/smt/range.ts";
import * as t from "../../src/internal/smt/terms.ts";
import { runs } from "./programs.ts";
import { check, fn } from "./support.ts";

/** A world lists its functions on these values, and treats all others alike. */
const LISTED = 4;
const element = fc.nat(LISTED - 1);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const world = fc.record({
  constants: list(element, 2),
  next: list(element, LISTED + 1),
  linked: list(fc.boolean(), (LISTED + 1) ** 2),
});

const value = fc.record({ index: fc.nat(6), hops: fc.constantFrom(0, 0, 1, 2) });
const formula = (depth) => {
  const atom = fc.tuple(fc.constantFrom("equal", "linked", "linked", "below"), value, value);
  if (depth === 0) return atom;
  const inner = formula(depth - 1);
  return fc.oneof(atom, fc.tuple(fc.constantFrom("all", "all", "some", "and", "or", "iff", "implies"), inner, inner));
};

/** A formula's term, and its truth in a world given the values of the variables in scope. */
function build([kind, left, right], scope, setting) {
  const { range, domain, isOrdered } = setting;
  const slot = (number) => Math.min(number, LISTED);
  if (kind === "all" || kind === "some") {
    const bound = t.boundVariable("int", range);
    const [body, holds] = build(left, [bound, ...scope], setting);
    const truth = (at, values) => domain[kind === "all" ? "every" : "some"]((each) => holds(at, [each, ...values]));
    return [(kind === "all" ? t.forall : t.exists)([bound], body), truth];
  }
  const operand = (part) => {
    if (Array.isArray(part)) return build(part, scope, setting);
    const index = part.index % scope.length;
    const hop = (start, step) => Array.from({ length: part.hops }).reduce((current) => step(current), start);
    return [
      hop(scope[index], fn(`next ${range.hi}`, range)),
      (at, values) => hop(values[index], (each) => at.next[slot(each)]),
    ];
  };
  const [construct, compute] = {
    equal: [t.eq, (a, b) => a === b],
    below: isOrdered ? [t.lt, (a, b) => a < b] : [(a, b) => t.not(t.eq(a, b)), (a, b) => a !== b],
    linked: [fn("linked", BIT, "bool"), (a, b, at) => at.linked[slot(a) * (LISTED + 1) + slot(b)]],
    and: [t.and, (a, b) => a && b],
    or: [t.or, (a, b) => a || b],
    iff: [t.iff, (a, b) => a === b],
    implies: [t.implies, (a, b) => !a || b],
  }[kind];
  const [[a, first], [b, second]] = [operand(left), operand(right)];
  return [construct(a, b), (at, values) => compute(first(at, values), second(at, values), at)];
}

describe("what is true in some world is never denied", () => {
  const upTo = (length) => Array.from({ length }, (_, index) => index);
  for (const [name, setting] of Object.entries({
    "a small ordered range": { range: { lo: 0n, hi: 9n }, domain: upTo(10), isOrdered: true },
    // Without order, one unlisted value for each nested quantifier stands for all of them.
    addresses: { range: ADDRESS, domain: upTo(LISTED + 3), isOrdered: false },
  })) {
    it(`over ${name}`, () => {
      const property = fc.property(world, list(formula(3), 4), async (at, formulas) => {
        const scope = [...["a", "b"].map((each) => t.variable(`${each} in ${name}`, setting.range)), t.ZERO];
        const constraints = formulas.map((each) => {
          const [term, truth] = build(each, scope, setting);
          return truth(at, [...at.constants, 0]) ? term : t.not(term);
        });
        const answer = await check(constraints, { deadline: performance.now() + 500 });
        fc.pre(answer.status !== "unknown");
        assert.equal(answer.status, "sat");
      });
      return fc.assert(property, runs(30));
    });
  }
});
