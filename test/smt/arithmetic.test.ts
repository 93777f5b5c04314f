import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { Simplified } from "../../src/internal/smt/prepare/simplify.ts";
import { ANY_INTEGER, unsignedRange, WORD, WORD_MAX } from "../../src/internal/smt/range.ts";
import * as t from "../../src/internal/smt/terms.ts";
import { address, assertSat, assertUnsat, fn, ne, word } from "./support.ts";

const [a, b, c, n] = ["a", "b", "c", "n"].map(word);
const fits = (term) => t.inRange(term, WORD);

describe("linear arithmetic", () => {
  const [from, to, balance] = [address("from"), address("to"), fn("balance")];
  const transfer = (credited) => {
    const debited = t.wrap(t.sub(balance(from), n));
    const received = t.add(credited(debited), n);
    const change = t.add(
      t.sub(debited, balance(from)),
      t.sub(t.wrap(received), t.ite(t.eq(from, to), debited, balance(to))),
    );
    return [t.le(n, balance(from)), fits(received), ne(change, t.ZERO)];
  };

  it("proves that a transfer keeps the sum", () =>
    assertUnsat(...transfer((debited) => t.ite(t.eq(from, to), debited, balance(to)))));

  it("refutes it for one that reads a stale balance", async () => {
    const model = await assertSat(...transfer(() => balance(to)));
    assert.equal(model.evaluate(from), model.evaluate(to));
  });

  it("rules out wrap-around by a total that bounds each balance, without search", () => {
    const constraints = [];
    let [total, credits] = [word("supply"), t.ZERO];
    for (let step = 0; step < 8; step++) {
      const [amount, held] = [word(`amount ${step}`), word(`held ${step}`)];
      constraints.push(t.le(held, t.sub(total, amount)));
      const gain = t.sub(t.wrap(t.add(held, amount)), held);
      [total, credits] = [t.add(t.sub(total, amount), gain), t.add(credits, t.sub(gain, amount))];
    }
    assert.ok(new Simplified([...constraints, ne(credits, t.ZERO)]).constraints.includes(t.FALSE));
    return assertSat(...constraints.slice(0, -1), ne(credits, t.ZERO));
  });

  it("finds a sum that wraps", () => assertSat(t.lt(t.wrap(t.add(a, b)), a)));

  it("gives zero for a divisor of zero", async () => {
    await assertUnsat(t.lt(b, c), t.le(c, t.ONE), t.or(ne(t.div(a, b), t.ZERO), ne(t.mod(a, b), t.ZERO)));
    await assertSat(t.gt(a, b), t.eq(t.div(a, b), t.ZERO));
  });

  it("finds the one word that sets 32 flags", async () => {
    let score = t.ZERO;
    for (let bit = 0; bit < 32; bit++) {
      score = t.ite(t.isNonzero(t.bitAnd(a, t.int(1n << BigInt(bit)))), t.plus(score, bit + 1), score);
    }
    await assertUnsat(t.gt(score, t.int(528)));
    assert.equal((await assertSat(t.ge(score, t.int(528)))).evaluate(a) & 0xffffffffn, 0xffffffffn);
  });

  it("reads fields through choices and equal keys", async () => {
    const packed = fn("packed", unsignedRange(112));
    const current = (value) =>
      t.extract(t.ite(t.le(t.extract(value, 64, 48), n), t.extract(value, 32, 80), value), 0, 32);
    const differ = ne(
      current(packed(a)),
      t.ite(t.le(t.extract(packed(b), 64, 48), n), t.extract(packed(b), 32, 32), t.extract(packed(b), 0, 32)),
    );
    await assertUnsat(t.le(a, c), t.le(c, b), t.le(b, a), differ);
    await assertSat(t.le(a, c), t.le(c, b), differ);
  });

  it("does not recurse on depth", async () => {
    let chain = t.lt(b, t.plus(a, -1));
    for (let level = 0; level < 6000; level++) {
      chain = level % 2 ? t.and(chain, t.booleanVariable(`step ${level}`)) : t.or(chain, t.lt(c, a));
    }
    await assertUnsat(t.lt(a, b), t.lt(b, c), chain);
    await assertSat(t.lt(a, b), chain);
  });
});

describe("shares", () => {
  const [assets, supply] = [word("assets"), word("supply")];
  const scaled = (amount, by, over, roundsUp, checks) => {
    const product = t.mul(amount, by);
    const numerator = roundsUp ? t.plus(t.add(product, over), -1) : product;
    checks.push(fits(numerator), ne(over, t.ZERO));
    return t.div(t.wrap(numerator), over);
  };
  const sum = (x, y, checks) => {
    checks.push(fits(t.add(x, y)));
    return t.wrap(t.add(x, y));
  };
  const roundTrip = (roundsUp, virtual) => {
    const checks = [];
    const padded = (amount) => sum(amount, t.int(virtual), checks);
    const shares = scaled(n, padded(supply), padded(assets), roundsUp, checks);
    const back = scaled(shares, padded(sum(assets, n, checks)), padded(sum(supply, shares, checks)), false, checks);
    return [...checks, t.gt(back, n)];
  };
  const dilution = (roundsUp) => {
    const checks = [];
    const shares = scaled(n, supply, assets, roundsUp, checks);
    const worth = t.lt(t.mul(sum(assets, n, checks), supply), t.mul(assets, sum(supply, shares, checks)));
    return [...checks, worth];
  };

  for (const virtual of [0, 1]) {
    it(`proves that a round trip never pays, with ${virtual} virtual shares`, () =>
      assertUnsat(...roundTrip(false, virtual)));
    it(`refutes it when deposits round up, with ${virtual} virtual shares`, () =>
      assertSat(...roundTrip(true, virtual)));
  }
  it("proves that a deposit never dilutes", () => assertUnsat(...dilution(false)));
  it("refutes it when deposits round up", () => assertSat(...dilution(true)));
});

describe("bits", () => {
  const bitmap = (size) => {
    const buckets = fn("buckets");
    const [bucket, mask] = [(i) => t.shiftRight(i, t.int(8)), (i) => t.shiftLeft(t.ONE, t.bitAnd(i, t.int(size - 1)))];
    const updated = (i) => t.ite(t.eq(bucket(i), bucket(a)), t.bitOr(buckets(bucket(a)), mask(a)), buckets(bucket(i)));
    const get = (read, i) => t.isNonzero(t.bitAnd(read(i), mask(i)));
    return t.not(
      t.and(
        get(updated, a),
        t.implies(
          ne(a, b),
          t.eq(
            get(updated, b),
            get((i) => buckets(bucket(i)), b),
          ),
        ),
      ),
    );
  };

  it("proves that setting a bit changes no other", () => assertUnsat(bitmap(256)));
  it("refutes it when positions collide", () => assertSat(bitmap(128)));
  it("proves that or never shrinks", () => assertUnsat(t.lt(t.bitOr(a, b), a)));
  it("refutes that or adds", () => assertSat(t.lt(a, t.int(16)), t.lt(b, t.int(16)), ne(t.bitOr(a, b), t.add(a, b))));
  it("proves that a mask survives or", () => assertUnsat(ne(t.bitAnd(t.bitOr(a, b), b), b)));
  it("refutes it for xor", () => assertSat(ne(t.bitAnd(t.bitXor(a, b), b), b)));

  it("proves it beside unbounded integers", () => {
    const total = t.variable("total", ANY_INTEGER);
    return assertUnsat(t.lt(total, t.bitAnd(t.bitOr(a, b), b)), t.lt(b, total));
  });

  it("finds operands for given results", () => {
    return assertSat(
      t.eq(t.bitAnd(a, b), t.int(0xf0f0n << 200n)),
      t.eq(t.bitXor(a, b), t.int(0x12345678n)),
      t.lt(a, b),
    );
  });

  it("proves that shifting there and back never grows", () => assertUnsat(t.gt(t.shiftLeft(t.shiftRight(a, b), b), a)));
  it("refutes that it restores", () => assertSat(t.lt(b, t.int(9)), ne(t.shiftRight(t.shiftLeft(a, b), b), a)));

  it("pads a word the same however often it is copied", async () => {
    const [first, second] = [t.scale(t.sub(a, b), 8n), t.scale(t.sub(a, c), 8n)];
    const differs = ne(t.splice(t.splice(n, word("dirt"), first), t.ZERO, second), t.splice(n, t.ZERO, second));
    await assertUnsat(t.le(c, b), differs);
    await assertSat(differs);
  });

  it("splices at a symbolic position", async () => {
    const spliced = t.splice(a, b, t.scale(t.variable("bytes", { lo: 1n, hi: 32n }), 8n));
    await assertUnsat(ne(t.extract(spliced, 0, 8), t.extract(b, 0, 8)));
    await assertSat(ne(t.extract(spliced, 8, 8), t.extract(b, 8, 8)));
  });
});

describe("powers", () => {
  const decimals = t.variable("decimals", unsignedRange(8));

  it("finds an exponent", async () => {
    assert.equal((await assertSat(t.eq(t.pow(t.int(10), decimals), t.int(10n ** 18n)))).evaluate(decimals), 18n);
    await assertUnsat(t.eq(t.pow(t.int(10), decimals), t.int(5000)));
  });

  it("wraps powers of words", async () => {
    await assertUnsat(t.le(b, t.int(77)), t.eq(t.wordPow(t.int(10), b), t.ZERO));
    await assertSat(t.eq(t.wordPow(t.int(10), b), t.ZERO));
    await assertSat(t.gt(a, t.int(2)), t.gt(b, t.int(2)), t.lt(t.wordPow(a, b), t.int(WORD_MAX)));
  });

  it("never computes a power that would fill memory", async () => {
    await assertSat(t.gt(t.pow(t.int(3), a), t.int(WORD_MAX)));
    await assertUnsat(t.gt(a, t.int(1n << 200n)), t.lt(t.pow(t.int(3), a), b));
  });
});
