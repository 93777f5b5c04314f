import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { keccak256 } from "ethers/crypto";
import { toBeHex } from "ethers/utils";

import { LENGTH } from "../../src/internal/smt/range.ts";
import * as t from "../../src/internal/smt/terms.ts";
import { assertSat, assertUnsat, check, fn, modelOf, ne, word } from "./support.ts";

const [a, b, x, y] = ["a", "b", "x", "y"].map(word);
const hash = (...words) => t.keccak(t.int(32 * words.length), words);
const real = (value) => BigInt(keccak256(toBeHex(value, 32)));
/** An equality that the rewriter does not see through. */
const same = (left, right) => t.and(t.le(left, right), t.le(right, left));

describe("hashes", () => {
  it("are injective", async () => {
    await assertUnsat(same(x, hash(a)), same(x, hash(b)), ne(a, b));
    await assertSat(same(x, hash(a)), same(y, hash(b)), ne(a, b));
  });

  it("are injective however many there are", async () => {
    const inputs = Array.from({ length: 20 }, (_, index) => word(`input ${index}`));
    const others = inputs.map((input) => ne(hash(input), x));
    await assertUnsat(...others, same(hash(a), hash(b)), ne(a, b), ne(hash(a), x));
  });

  it("are functions", () => assertUnsat(same(a, b), t.lt(hash(a), hash(b))));

  it("count the length, and pad with zero words", async () => {
    const length = t.variable("length", { ...LENGTH, hi: 64n });
    const padded = t.keccak(length, [a, t.ZERO]);
    await assertUnsat(same(padded, hash(a)), ne(length, t.int(32)));
    await assertUnsat(same(length, t.int(32)), t.lt(padded, hash(a)));
  });

  it("keep clear of each other and of small numbers", async () => {
    await assertUnsat(t.lt(x, t.int(1n << 64n)), t.gt(x, t.ZERO), t.eq(t.add(hash(a), x), hash(b)));
    await assertUnsat(t.eq(t.plus(hash(a), 3), hash(t.int(11))));
    await assertUnsat(t.lt(hash(a), t.int(1000)));
  });

  it("meet a constant exactly at its preimage", async () => {
    assert.equal((await assertSat(same(hash(a), hash(t.int(123456789))))).evaluate(a), 123456789n);
    await assertUnsat(same(hash(a), hash(t.int(7))), ne(a, t.int(7)));
    await assertUnsat(same(a, b), t.lt(b, t.int(8)), t.gt(a, t.int(6)), t.lt(hash(a), hash(t.int(7))));
  });

  it("are real in models", async () => {
    const stored = fn("stored");
    const model = await assertSat(
      same(x, hash(a)),
      same(y, hash(x)),
      t.gt(a, t.int(5)),
      t.gt(stored(hash(y)), stored(y)),
    );
    assert.equal(model.evaluate(y), real(real(model.evaluate(a))));
  });

  it("are real where only some preimages will do", async () => {
    const model = await assertSat(t.eq(t.mod(hash(a), t.int(3)), t.ONE), t.gt(a, t.int(100)));
    assert.equal(real(model.evaluate(a)) % 3n, 1n);
  });

  it("find a small preimage of an unknown constant", async () => {
    assert.equal((await assertSat(t.eq(hash(a), t.int(real(777n))))).evaluate(a), 777n);
  });

  it("are marked as made up where no preimage is found", async () => {
    const constraints = [t.eq(hash(a), t.int(real(1n << 99n)))];
    const model = await modelOf(constraints, { flaws: { madeUpHashes: true } });
    const concrete = () => t.constantOf(hash(t.int(model.evaluate(a))));
    assert.equal(await model.withHashes(async () => concrete()), real(1n << 99n));
    assert.equal(concrete(), real(model.evaluate(a)));
    assert.equal((await check(constraints, { onlyStatus: true })).status, "sat");
  });
});
