import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { ADDRESS, ANY_INTEGER, BIT, unsignedRange, WORD } from "../../src/internal/smt/range.ts";
import * as t from "../../src/internal/smt/terms.ts";
import { address, assertSat, assertUnsat, fn, modelOf, ne, word } from "./support.ts";

const bind = (quantify) => (range, body) => {
  const variables = Array.from({ length: body.length }, () => t.boundVariable("int", range));
  return quantify(variables, body(...variables));
};
const [all, some] = [bind(t.forall), bind(t.exists)];
const relation = (name) => fn(name, BIT, "bool");
const [a, b, c] = ["a", "b", "c"].map(word);
const [f, g] = [fn("f"), fn("g")];

describe("axioms", () => {
  const floor = all(WORD, (k) => t.gt(f(k), t.int(20)));

  it("hold at the terms in use", () => assertUnsat(floor, t.lt(f(a), t.int(21))));

  it("hold everywhere in a model", async () => {
    const model = await assertSat(floor, t.le(f(a), t.int(21)));
    assert.ok(model.evaluate(f(t.int(987654321))) > 20n);
  });

  it("can contradict each other with no term in use", async () => {
    await assertUnsat(
      floor,
      all(WORD, (k) => t.lt(f(k), t.int(5))),
    );
    await assertUnsat(all(WORD, (k) => t.gt(f(k), k)));
    await assertSat(
      all(ADDRESS, (k) => t.gt(f(k), k)),
      t.gt(f(a), t.ONE),
    );
  });

  it("range over their type and no further", async () => {
    const small = all(unsignedRange(8), (k) => t.eq(f(k), t.ONE));
    await assertUnsat(small, t.lt(a, t.int(256)), ne(f(a), t.ONE));
    await assertSat(small, t.le(a, t.int(256)), ne(f(a), t.ONE));
  });

  it("take two variables", async () => {
    const grid = fn("grid", ANY_INTEGER);
    const positive = all(WORD, (row, column) => t.gt(grid(row, column), t.ZERO));
    await assertUnsat(positive, t.lt(grid(a, b), t.ONE));
    await assertSat(positive, t.lt(grid(a, b), grid(b, a)));
  });

  it("order a sort of unknown size", async () => {
    const [below, size] = [relation("below"), word("size")];
    const member = (...terms) => t.allOf(terms.map((term) => t.lt(term, size)));
    const order = [
      member(a, b, c),
      all(WORD, (x) => t.implies(member(x), t.not(below(x, x)))),
      all(WORD, (x, y, z) => t.implies(t.and(member(x, y, z), below(x, y), below(y, z)), below(x, z))),
    ];
    await assertUnsat(...order, below(a, b), below(b, c), below(c, a));
    await assertSat(...order, below(a, b), below(b, c));
  });

  it("make a function injective", async () => {
    const injective = all(WORD, (x, y) => t.implies(t.eq(f(x), f(y)), t.eq(x, y)));
    await assertUnsat(injective, t.eq(f(f(a)), f(b)), ne(f(a), b));
    await assertSat(injective, t.gt(a, b), t.lt(f(a), f(b)), ne(f(c), c));
  });

  it("keep an array sorted", async () => {
    const sorted = all(WORD, (i, j) => t.implies(t.and(t.lt(i, j), t.lt(j, c)), t.le(f(i), f(j))));
    await assertUnsat(sorted, t.lt(a, c), t.gt(f(t.ZERO), f(a)));
    await assertSat(sorted, t.lt(a, c), t.gt(a, t.int(1000)), t.lt(f(t.ZERO), f(a)));
  });

  it("tie an array to its index", async () => {
    const [length, size] = [word("length"), t.plus(word("length"), -1)];
    const isIndexed = (values, positions, count) =>
      t.and(
        all(WORD, (i) => t.implies(t.lt(i, count), t.eq(positions(values(i)), t.plus(i, 1)))),
        all(WORD, (v) =>
          t.or(t.eq(positions(v), t.ZERO), t.and(t.eq(values(t.plus(positions(v), -1)), v), t.le(positions(v), count))),
        ),
      );
    const store = (read, key, value) => (at) => t.ite(t.eq(at, key), value, read(at));
    const before = [isIndexed(f, g, length), ne(g(a), t.ZERO)];
    const moved = store(f, t.plus(g(a), -1), f(size));
    await assertUnsat(...before, t.not(isIndexed(moved, store(store(g, f(size), g(a)), a, t.ZERO), size)));
    await assertSat(...before, t.not(isIndexed(moved, store(g, a, t.ZERO), size)));
    await assertSat(...before, t.gt(length, t.int(5)));
  });

  it("describe a linked list", async () => {
    const [reach, next] = [relation("reach"), fn("next")];
    const list = [
      all(WORD, (x) => t.and(reach(x, x), reach(x, t.ZERO))),
      all(WORD, (x, y) => t.implies(t.and(reach(x, y), reach(y, x)), t.eq(x, y))),
      all(WORD, (x, y, z) => t.implies(t.and(reach(x, y), reach(y, z)), reach(x, z))),
      all(WORD, (x, y, z) => t.implies(t.and(reach(x, y), reach(x, z)), t.or(reach(y, z), reach(z, y)))),
      all(WORD, (x, y) => t.implies(ne(x, t.ZERO), t.iff(t.and(reach(x, y), ne(x, y)), reach(next(x), y)))),
    ];
    await assertUnsat(...list, ne(a, t.ZERO), ne(next(a), t.ZERO), t.eq(next(next(a)), a));
    await assertSat(...list, reach(a, b), ne(a, b), ne(next(a), b), ne(b, t.ZERO));
  });
});

describe("definitions", () => {
  it("relink a list", async () => {
    const [reach, relinked] = [relation("reach"), relation("relinked")];
    const isList = (r) =>
      all(WORD, (x, y, z) =>
        t.and(
          r(x, x),
          t.implies(t.and(r(x, y), r(y, x)), t.eq(x, y)),
          t.implies(t.and(r(x, y), r(y, z)), r(x, z)),
          t.implies(t.and(r(x, y), r(x, z)), t.or(r(y, z), r(z, y))),
        ),
      );
    const survives = (x, y) => t.and(reach(x, y), t.not(t.and(reach(x, a), ne(a, y), reach(a, y))));
    const update = all(WORD, (x, y) =>
      t.eq(relinked(x, y), t.or(t.eq(x, y), survives(x, y), t.and(reach(x, a), reach(b, y)))),
    );
    await assertUnsat(isList(reach), update, t.not(reach(b, a)), t.not(isList(relinked)));
    await assertSat(isList(reach), update, t.not(isList(relinked)));
  });
  it("update many entries at once, on some paths", async () => {
    const seen = [0, 1, 2].map((version) => relation(`seen ${version}`));
    const [first, second, other, isTaken] = [
      address("first"),
      address("second"),
      address("other"),
      t.booleanVariable("taken"),
    ];
    const update = (version, who) =>
      all(ADDRESS, (x) => t.eq(seen[version](x), t.or(seen[version - 1](x), t.eq(x, who))));
    const history = [
      update(1, first),
      t.implies(isTaken, update(2, second)),
      ne(other, first),
      ne(seen[2](other), seen[0](other)),
    ];
    await assertUnsat(...history, isTaken, ne(other, second));
    await assertSat(...history, isTaken);
    await assertSat(...history, ne(other, second));
  });

  it("hold beyond the terms in use", async () => {
    const double = fn("double", ANY_INTEGER);
    const model = await assertSat(
      all(WORD, (k) => t.eq(double(k), t.add(t.scale(k, 2n), g(k)))),
      t.gt(double(a), t.int(9)),
    );
    const far = t.int(10n ** 30n);
    assert.equal(model.evaluate(double(far)), 2n * 10n ** 30n + model.evaluate(g(far)));
  });

  it("cannot give a function values outside its range", () => assertUnsat(all(WORD, (k) => t.eq(f(k), t.plus(k, 1)))));
});

describe("quantifiers anywhere", () => {
  it("can be denied", async () => {
    await assertUnsat(
      all(WORD, (k) => t.gt(f(k), t.int(20))),
      t.not(some(WORD, (k) => t.gt(f(k), t.int(5)))),
    );
    await assertSat(some(WORD, (k) => t.and(t.gt(k, a), t.eq(f(k), t.int(5)))));
  });

  it("can alternate", async () => {
    await assertUnsat(all(WORD, (x) => some(WORD, (y) => t.gt(y, x))));
    await assertSat(all(ADDRESS, (x) => some(WORD, (y) => t.gt(y, x))));
    await assertUnsat(
      all(WORD, (x) => some(WORD, (y) => t.eq(f(y), x))),
      all(WORD, (y) => ne(f(y), a)),
    );
  });

  it("can be conditions", async () => {
    const isZero = all(WORD, (k) => t.eq(f(k), t.ZERO));
    const choice = t.ite(isZero, a, b);
    await assertUnsat(
      ne(choice, a),
      all(WORD, (k) => t.lt(f(k), t.ONE)),
    );
    await assertUnsat(ne(choice, b), ne(f(c), t.ZERO));
    assert.equal((await assertSat(ne(choice, a))).evaluate(isZero), 0n);
    assert.equal((await assertSat(ne(choice, b))).evaluate(isZero), 1n);
  });

  it("are evaluated even if the query did not have them", async () => {
    const model = await assertSat(t.eq(f(a), t.int(3)));
    assert.equal(model.evaluate(all(WORD, (k) => t.le(f(k), t.int(3)))), 1n);
    assert.equal(model.evaluate(all(WORD, (k) => t.le(f(k), t.int(2)))), 0n);
  });

  it("are marked as unchecked where no full model is found", async () => {
    // Only a pairing function satisfies this.
    const pair = fn("pair", ANY_INTEGER);
    const injective = all(WORD, (w, x, y, z) => t.implies(t.eq(pair(w, x), pair(y, z)), t.and(t.eq(w, y), t.eq(x, z))));
    await modelOf([injective, t.lt(pair(a, b), pair(b, a))], {
      deadline: performance.now() + 4000,
      flaws: { uncheckedQuantifiers: true },
    });
    await assertUnsat(injective, t.eq(pair(a, b), pair(b, a)), ne(a, b));
  });
});
