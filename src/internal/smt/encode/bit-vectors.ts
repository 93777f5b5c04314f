/** Terms as two's-complement bit-vectors, each wide enough for its whole range, so that nothing overflows. */

import { symbolOf } from "../model/interpretation.ts";
import { bitLength, isFinite, isPowerOfTwo, type Range } from "../range.ts";
import { subterms } from "../rebuild.ts";
import type { Term, TermOf } from "../term.ts";
import { isDistinct, rootsOf, ScriptWriter, type Problem, type Script } from "./script.ts";

/** Wider terms would only exhaust memory. */
const WIDEST = 1100;

function widthOf(range: Range): number {
  if (!isFinite(range)) return Infinity;
  return 1 + Math.max(...[range.lo, range.hi].map((bound) => bitLength(bound < 0n ? ~bound : bound)));
}

const widest = (terms: readonly Term[]): number => Math.max(...terms.map(widthOf));
const vector = (width: number): string => `(_ BitVec ${width})`;
const sortOf = (term: Term): string => (term.sort === "bool" ? "Bool" : vector(widthOf(term)));
const number = (value: bigint, width: number): string => `(_ bv${BigInt.asUintN(width, value)} ${width})`;

function resize(text: string, from: number, to: number): string {
  if (from === to) return text;
  return to > from ? `((_ sign_extend ${to - from}) ${text})` : `((_ extract ${to - 1} 0) ${text})`;
}

/** The exponent, if the term is a power of two. */
export function shiftOf(term: Term): Term | undefined {
  return term.op === "pow" && term.args[0].op === "const" && term.args[0].value === 2n ? term.args[1] : undefined;
}

/** Gives nothing if a term is unbounded, or is a quantifier, a hash, or a power of anything but two. */
export function encodeAsBitVectors(problem: Problem): Script | undefined {
  const terms = subterms(rootsOf(problem));
  const isForeign = (term: Term): boolean =>
    ["forall", "keccak", "wordPow"].includes(term.op) || (term.op === "pow" && shiftOf(term) === undefined);
  if (terms.some((term) => isForeign(term) || widthOf(term) > WIDEST)) return undefined;
  return new BitVectorEncoder(terms).encode(problem);
}

class BitVectorEncoder {
  readonly #terms: readonly Term[];
  readonly #writer = new ScriptWriter();
  readonly #texts = new Map<Term, string>();
  /** The width of each function's arguments. */
  readonly #domains = new Map<string, number>();

  constructor(terms: readonly Term[]) {
    this.#terms = terms;
    for (const term of terms) {
      if (term.op !== "apply") continue;
      this.#domains.set(symbolOf(term), Math.max(this.#domains.get(symbolOf(term)) ?? 2, widest(term.args)));
    }
  }

  encode(problem: Problem): Script {
    for (const term of this.#terms) {
      if (term.op === "apply") this.#texts.set(term, this.#application(term));
      else this.#texts.set(term, this.#writer.define(term, sortOf(term), this.#expression(term)));
    }
    const distinct = this.#terms.filter(isDistinct);
    this.#writer.assertDistinct(distinct.map((term) => this.#at(term, widest(distinct))));
    return this.#writer.finish(problem, this.#textOf, (term, raw) => BigInt.asIntN(widthOf(term), raw));
  }

  readonly #textOf = (term: Term): string => this.#texts.get(term) ?? "";

  /** The term's value modulo 2^`width`. */
  #at(term: Term, width: number): string {
    if (term.op === "const") return number(term.value, width);
    if (term.sort === "bool") return `(ite ${this.#textOf(term)} ${number(1n, width)} ${number(0n, width)})`;
    const own = widthOf(term);
    // Saying that the sign is zero lets Z3 drop the upper bits.
    if (term.lo >= 0 && width > own) return `((_ zero_extend ${width - own}) ${this.#textOf(term)})`;
    return resize(this.#textOf(term), own, width);
  }

  #allAt(terms: readonly Term[], width: number): string {
    return terms.map((term) => this.#at(term, width)).join(" ");
  }

  #application(term: TermOf<"apply">): string {
    let call: string | undefined;
    if (term.args.length > 0) {
      const domain = this.#domains.get(symbolOf(term)) ?? 0;
      const signature = `(${vector(domain).repeat(term.args.length)}) ${sortOf(term)}`;
      call = `(${this.#writer.function(symbolOf(term), signature)} ${this.#allAt(term.args, domain)})`;
    }
    const name = this.#writer.leaf(term, sortOf(term), call);
    if (term.sort === "int") {
      const width = widthOf(term);
      this.#writer.assert(
        `(bvsle ${number(BigInt(term.lo), width)} ${name}) (bvsle ${name} ${number(BigInt(term.hi), width)})`,
      );
    }
    return name;
  }

  #expression(term: Term): string {
    const width = widthOf(term);
    switch (term.op) {
      case "const":
        return term.sort === "bool" ? String(term.value === 1n) : number(term.value, width);
      case "sum":
        return term.args.reduce(
          (total, part, index) => {
            const coefficient = term.coefficients[index] ?? 0n;
            const scaled = `(bvmul ${number(coefficient < 0n ? -coefficient : coefficient, width)} ${this.#at(part, width)})`;
            return `(${coefficient < 0n ? "bvsub" : "bvadd"} ${total} ${scaled})`;
          },
          number(term.constant, width),
        );
      case "ite":
        if (term.sort === "bool") break;
        return `(ite ${this.#textOf(term.args[0])} ${this.#allAt(term.args.slice(1), width)})`;
      case "eq":
      case "le":
        return `(${term.op === "eq" ? "=" : "bvsle"} ${this.#allAt(term.args, widest(term.args))})`;
      case "and":
      case "or":
      case "not":
        break;
      default: {
        const working = widest([term, ...term.args]) + 1;
        return resize(this.#operation(term, working), working, width);
      }
    }
    return `(${term.op} ${term.args.map(this.#textOf).join(" ")})`;
  }

  /** At a width that holds the result and every argument, with a bit to spare. */
  #operation(term: Term, width: number): string {
    const [a = "", b = "", c = ""] = term.args.map((argument) => this.#at(argument, width));
    const lowBits = (count: string): string => `(bvnot (bvshl ${number(-1n, width)} ${count}))`;
    const exponentOf = (factor: Term): string | undefined => {
      if (factor.op !== "const") return shiftOf(factor) && this.#at(shiftOf(factor) ?? factor, width);
      return isPowerOfTwo(factor.value) ? number(BigInt(bitLength(factor.value) - 1), width) : undefined;
    };
    switch (term.op) {
      case "mul": {
        const [left, right] = term.args.map(exponentOf);
        return right ? `(bvshl ${a} ${right})` : left ? `(bvshl ${b} ${left})` : `(bvmul ${a} ${b})`;
      }
      case "div":
      case "mod": {
        const shift = exponentOf(term.args[1]);
        if (shift) return term.op === "div" ? `(bvashr ${a} ${shift})` : `(bvand ${a} ${lowBits(shift)})`;
        const floored = { div: `(bvsdiv (bvsub ${a} (bvsmod ${a} ${b})) ${b})`, mod: `(bvsmod ${a} ${b})` };
        const result =
          term.args[0].lo >= 0 ? `(${term.op === "div" ? "bvudiv" : "bvurem"} ${a} ${b})` : floored[term.op];
        return `(ite (= ${b} ${number(0n, width)}) ${b} ${result})`;
      }
      case "pow":
        return `(bvshl ${number(1n, width)} ${b})`;
      case "bitAnd":
        return `(bvand ${a} ${b})`;
      case "bitOr":
        return `(bvor ${a} ${b})`;
      case "bitXor":
        return `(bvxor ${a} ${b})`;
      case "splice":
        return `(ite (bvslt ${c} ${number(0n, width)}) ${a} (bvor (bvand ${a} (bvnot ${lowBits(c)})) (bvand ${b} ${lowBits(c)})))`;
      default:
        throw new Error(`${term.op} has no bit-vector form.`);
    }
  }
}
