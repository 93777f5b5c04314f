import { hashOfWords, type KnownHash } from "../keccak.ts";
import type { Range } from "../range.ts";
import { rebuild, substitute, subterms } from "../rebuild.ts";
import { isClosed } from "../scope.ts";
import type { Term, TermOf } from "../term.ts";
import { allOf, bool, eq, inRange, int, ite } from "../terms.ts";
import { Evaluator, type Meanings } from "./evaluator.ts";

export type Application = TermOf<"apply">;

export interface Lambda {
  parameters: readonly Term[];
  body: Term;
}

export interface Entry {
  args: readonly bigint[];
  value: bigint;
}

export function nearestZero({ lo, hi }: Range): bigint {
  return lo > 0 ? BigInt(lo) : hi < 0 ? BigInt(hi) : 0n;
}

export function constantLike(term: Term, value: bigint): Term {
  return term.sort === "bool" ? bool(value === 1n) : int(value);
}

export function symbolOf(term: Application): string {
  return `${term.args.length} ${term.declaration.name}`;
}

/** The same for a length and words however many zero words pad them. */
export function preimageKey(args: readonly bigint[]): string {
  return args.slice(0, args.findLastIndex((value) => value !== 0n) + 1).join();
}

export function realHash([length = 0n, ...words]: readonly bigint[]): bigint {
  return hashOfWords(words, Number(length));
}

/** A term that looks `args` up among `entries`. */
function lookUp(entries: Iterable<Entry>, args: readonly Term[], otherwise: Term): Term {
  let result = otherwise;
  for (const entry of entries) {
    const matches = args.map((argument, index) => eq(argument, constantLike(argument, entry.args[index] ?? 0n)));
    result = ite(allOf(matches), constantLike(otherwise, entry.value), result);
  }
  return result;
}

/** A value for every application: from its function's table, or else its rule, or else the value nearest zero. */
export class Interpretation {
  readonly tables = new Map<string, Map<string, Entry>>();
  /** Where a rule gives a value outside the function's range, it does not apply. */
  readonly rules = new Map<string, Lambda>();
  /** By `preimageKey`. All other hashes are real. */
  readonly madeUpHashes = new Map<string, KnownHash>();
  /** The quantifiers whose truth is already settled. */
  readonly truths = new Map<Term, boolean>();
  uncheckedQuantifiers = false;

  /** Takes over all that `other` interprets. */
  adopt(other: Interpretation): this {
    for (const [symbol, table] of other.tables) this.tables.set(symbol, new Map(table));
    for (const [symbol, rule] of other.rules) this.rules.set(symbol, rule);
    for (const [preimage, hash] of other.madeUpHashes) this.madeUpHashes.set(preimage, hash);
    for (const [quantifier, truth] of other.truths) this.truths.set(quantifier, truth);
    this.uncheckedQuantifiers ||= other.uncheckedQuantifiers;
    return this;
  }

  /** Forgets all about `terms`, and takes over what `other` says of them. */
  replace(terms: readonly Term[], other: Interpretation): void {
    for (const term of terms) {
      if (term.op === "keccak") this.madeUpHashes.clear();
      if (term.op === "forall") this.truths.delete(term);
      if (term.op === "apply") for (const meanings of [this.tables, this.rules]) meanings.delete(symbolOf(term));
    }
    this.adopt(other);
  }

  /** The entry at `args`, which becomes `value()` if there is none yet. */
  enter(term: Application, args: readonly bigint[], value: () => bigint): bigint {
    const [symbol, key] = [symbolOf(term), args.join()];
    let table = this.tables.get(symbol);
    if (table === undefined) this.tables.set(symbol, (table = new Map<string, Entry>()));
    let entry = table.get(key);
    if (entry === undefined) table.set(key, (entry = { args, value: value() }));
    return entry.value;
  }

  /** Changes an entry that is there. */
  overwrite(term: Application, args: readonly bigint[], value: bigint): void {
    this.tables.get(symbolOf(term))?.set(args.join(), { args, value });
  }

  /** `args` are the length and the words. The hash is `madeUp` if that is given and there is none yet. */
  hash(args: readonly bigint[], madeUp?: bigint): bigint {
    const [key, real] = [preimageKey(args), realHash(args)];
    if (madeUp !== undefined && madeUp !== real && !this.madeUpHashes.has(key)) {
      this.madeUpHashes.set(key, { hash: madeUp, length: Number(args[0]), words: args.slice(1) });
    }
    return this.madeUpHashes.get(key)?.hash ?? real;
  }

  entries(term: Application): Entry[] {
    return [...(this.tables.get(symbolOf(term))?.values() ?? [])];
  }

  /** `decide` is asked about the quantifiers that are not yet settled. */
  meanings(decide: (quantifier: TermOf<"forall">) => boolean): Meanings {
    const meanings: Meanings = {
      apply: (term, args) => {
        const symbol = symbolOf(term);
        const entry = this.tables.get(symbol)?.get(args.join());
        if (entry !== undefined) return entry.value;
        if (term.declaration.distinct) return this.enter(term, args, () => this.unusedValue(term));
        const rule = this.rules.get(symbol);
        if (rule === undefined) return nearestZero(term);
        const bindings = rule.parameters.map((parameter, index) => [parameter, args[index] ?? 0n] as const);
        const value = new Evaluator(meanings, bindings).value(rule.body);
        return value >= term.lo && value <= term.hi ? value : nearestZero(term);
      },
      keccak: (_, args) => this.hash(args),
      forall: (term) => this.truths.get(term) ?? decide(term),
    };
    return meanings;
  }

  /** A value in the range that nothing has yet, well clear of the small numbers if there is room. */
  unusedValue(range: Range): bigint {
    const used = new Set([...this.tables.values()].flatMap((table) => [...table.values()].map(({ value }) => value)));
    let value = nearestZero(range);
    if (value + 2n * FIRST_UNUSED <= range.hi) value += FIRST_UNUSED;
    else if (typeof range.lo === "bigint") value = range.lo;
    while (used.has(value) && value < range.hi) value++;
    return value;
  }

  /** The term with every function spelt out, so that only its bound variables remain unknown. */
  specialise(root: Term, evaluator: Evaluator): Term {
    const results = new Map<Term, Term>();
    const resultOf = (term: Term): Term => results.get(term) ?? term;
    for (const term of subterms([root], isClosed)) {
      if (isClosed(term)) results.set(term, constantLike(term, evaluator.value(term)));
      else if (term.op !== "apply") results.set(term, rebuild(term, resultOf));
      else results.set(term, this.#spellOut(term, term.args.map(resultOf), evaluator));
    }
    return resultOf(root);
  }

  #spellOut(term: Application, args: readonly Term[], evaluator: Evaluator): Term {
    let otherwise = constantLike(term, nearestZero(term));
    const rule = this.rules.get(symbolOf(term));
    if (rule !== undefined) {
      const bindings = new Map(rule.parameters.map((parameter, index) => [parameter, args[index] ?? parameter]));
      const value = substitute(this.specialise(rule.body, evaluator), bindings);
      otherwise = term.sort === "bool" ? value : ite(inRange(value, term), value, otherwise);
    }
    return lookUp(this.entries(term), args, otherwise);
  }
}

const FIRST_UNUSED = 0x10000n;
