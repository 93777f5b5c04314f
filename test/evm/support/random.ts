/** A small seeded generator. The differential runs draw too many values for a shrinking library to keep up. */

const EDGES = [7, 8, 32, 64, 128, 160, 248, 255, 256].flatMap((bits) =>
  [-2n, -1n, 0n, 1n].map((offset) => BigInt.asUintN(256, (1n << BigInt(bits)) + offset)),
);

export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995;
  }

  below(limit: number) {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  }

  oneIn(odds: number) {
    return this.below(odds) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  bytes(length: number) {
    return Uint8Array.from({ length }, () => this.below(256));
  }

  /** Mostly small numbers and those at the edge of a type. */
  word() {
    const kind = this.below(8);
    if (kind < 3) return BigInt(this.below(5));
    if (kind === 3) return BigInt(this.below(300));
    if (kind < 6) return this.pick(EDGES);
    return BigInt(`0x0${Buffer.from(this.bytes(this.pick([4, 16, 20, 32, 32]))).toString("hex")}`);
  }
}
