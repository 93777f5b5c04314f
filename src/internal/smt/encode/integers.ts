/**
 * Terms as integer arithmetic. Hashes, powers and bitwise operations become functions about which nothing is known but
 * their ranges, so `unsat` is a proof, and a model is only a candidate.
 */

import { nearestZero, symbolOf, type Application } from "../model/interpretation.ts";
import { divideRanges, type Range } from "../range.ts";
import { subterms } from "../rebuild.ts";
import { isClosed } from "../scope.ts";
import { int, type Term, type TermOf } from "../term.ts";
import { fewQuotients, Fields } from "./fields.ts";
import { inferIdentifiers, operandsOf, placeOf, sidesOf, type IdentifierSort } from "./identifiers.ts";
import { Bindings, isDistinct, rootsOf, ScriptWriter, type Problem, type Script } from "./script.ts";

/** Z3 reads long numerals slowly, so those above this are written once. */
const LARGEST_INLINE = 1n << 32n;

const LARGEST_SIMPLE_COEFFICIENT = 1024n;

function isSimple(term: Term): boolean {
  const isSmall = (coefficient: bigint): boolean =>
    coefficient <= LARGEST_SIMPLE_COEFFICIENT && -coefficient <= LARGEST_SIMPLE_COEFFICIENT;
  if (term.op === "sum") return term.coefficients.every(isSmall);
  return term.op !== "mul" && ((term.op !== "div" && term.op !== "mod") || term.args[1].op === "const");
}

export function encodeAsIntegers(problem: Problem): Script {
  return new IntegerEncoder(problem).script;
}

class IntegerEncoder {
  readonly script: Script;
  readonly #writer = new ScriptWriter();
  readonly #numbers = new Map<string, string>();
  readonly #divisions = new Map<string, { div: string; mod: string }>();
  readonly #fields: Fields;
  readonly #identifiers: ReadonlyMap<Term | string, IdentifierSort>;
  /** The functions that occur under a quantifier. */
  readonly #quantified = new Set<string>();
  #texts = new Map<Term, string>();

  constructor(problem: Problem) {
    const all = subterms(rootsOf(problem), undefined, operandsOf);
    this.#identifiers = inferIdentifiers(all, this.#writer);
    const closed = all.some(({ op }) => op === "bound") ? all.filter(isClosed) : all;
    if (closed !== all)
      for (const term of all) if (term.op === "apply" && !isClosed(term)) this.#quantified.add(symbolOf(term));
    this.#fields = new Fields(closed, {
      textOf: this.#textOf,
      number: (value) => this.#number(value),
      variable: (range) => this.#bounded(this.#writer.constant("Int"), range),
      assert: (formula) => this.#writer.assert(formula),
      function: (key) => this.#writer.function(key, "(Int) Int"),
    });
    for (const term of closed) if (term.op !== "const") this.#texts.set(term, this.#closed(term));
    this.#writer.assertDistinct(closed.filter(isDistinct).map(this.#textOf));
    for (const sort of new Set(this.#identifiers.values())) this.#writer.assertDistinct(sort.constantNames);
    const script = this.#writer.finish(
      problem,
      this.#textOf,
      (term, raw, model) => this.#identifiers.get(term)?.decode(raw, model) ?? raw,
    );
    this.script = { ...script, isSteady: this.#fields.isEmpty && closed === all && all.every(isSimple) };
  }

  #sortOf(term: Term): string {
    return term.sort === "bool" ? "Bool" : (this.#identifiers.get(term)?.name ?? "Int");
  }

  /** A term where it must have the same sort as `like`, which matters to constants. */
  #textBeside(like: Term | string, term: Term): string {
    return (term.op === "const" ? this.#identifiers.get(like)?.constant(term) : undefined) ?? this.#textOf(term);
  }

  readonly #textOf = (term: Term): string => {
    if (term.op === "const") return term.sort === "bool" ? String(term.value === 1n) : this.#number(term.value);
    const text = this.#texts.get(term);
    if (text === undefined) throw new Error("A bound variable is used outside its quantifier.");
    return text;
  };

  #number(value: bigint): string {
    if (value < 0n) return `(- ${this.#number(-value)})`;
    if (value <= LARGEST_INLINE) return String(value);
    const key = value.toString(32);
    let name = this.#numbers.get(key);
    if (name === undefined)
      this.#numbers.set(key, (name = this.#writer.bindings.bind(this.#writer.name("n"), `${value}`)));
    return name;
  }

  #within(text: string, { lo, hi }: Range): string {
    const above = typeof lo === "bigint" ? `(<= ${this.#number(lo)} ${text})` : "true";
    return typeof hi === "bigint" ? `(and ${above} (<= ${text} ${this.#number(hi)}))` : above;
  }

  #bounded(name: string, range: Range): string {
    this.#writer.assert(this.#within(name, range));
    return name;
  }

  #closed(term: Term): string {
    if (term.op === "apply") {
      const name = this.#writer.leaf(term, this.#sortOf(term), term.args.length > 0 ? this.#call(term) : undefined);
      const sort = this.#identifiers.get(term);
      if (sort && term.lo > sort.lo) this.#writer.assertDistinct([name, sort.constant(int(sort.lo))]);
      return sort || term.sort === "bool" ? name : this.#bounded(name, term);
    }
    if (term.op === "forall") return this.#writer.leaf(term, "Bool", this.#forall(term));
    if ((term.op === "div" || term.op === "mod") && term.args[1].op !== "const")
      return this.#divide(...term.args)[term.op];
    return this.#writer.define(term, this.#sortOf(term), this.#slice(term) ?? this.#expression(term));
  }

  /** A product seldom wraps, and Z3 reasons about it far better when that case stands apart. */
  #slice(term: Term): string | undefined {
    const fields = this.#fields.encode(term);
    if (fields === undefined || term.op !== "mod" || term.args[0].op !== "mul") return fields;
    const product = this.#textOf(term.args[0]);
    return `(ite ${this.#within(product, { lo: 0n, hi: BigInt(term.args[1].lo) - 1n })} ${product} ${fields})`;
  }

  #divide(dividend: Term, divisor: Term): { div: string; mod: string } {
    const key = `${dividend.id} ${divisor.id}`;
    let division = this.#divisions.get(key);
    if (division === undefined) {
      const [a, b] = [this.#textOf(dividend), this.#textOf(divisor)];
      const div = this.#bounded(this.#writer.constant("Int"), divideRanges(dividend, divisor));
      const mod = this.#bounded(this.#writer.constant("Int"), { lo: 0n, hi: Infinity });
      const exact = `(and (= ${a} (+ (* ${div} ${b}) ${mod})) (< ${mod} ${b}))`;
      this.#writer.assert(divisor.lo > 0 ? exact : `(ite (<= ${b} 0) (and (= ${div} 0) (= ${mod} 0)) ${exact})`);
      this.#divisions.set(key, (division = { div, mod }));
    }
    return division;
  }

  /** A function's range cannot be asserted under a quantifier without another one, so stray values are replaced. */
  #forceInto(range: Range, text: string): string {
    return `(let ((v ${text})) (ite ${this.#within("v", range)} v ${this.#number(nearestZero(range))}))`;
  }

  #opaque(term: Term): string {
    const name = this.#writer.function(`${term.op} ${term.args.length}`, `(${"Int ".repeat(term.args.length)}) Int`);
    return this.#forceInto(term, `(${name} ${term.args.map(this.#textOf).join(" ")})`);
  }

  #call(term: Application): string {
    const symbol = symbolOf(term);
    const domain = term.args.map((_, index) => this.#identifiers.get(placeOf(term, index))?.name ?? "Int");
    const isPlain = !this.#identifiers.has(term) && domain.every((sort) => sort === "Int");
    const name = this.#writer.function(
      symbol,
      `(${domain.join(" ")}) ${this.#sortOf(term)}`,
      isPlain ? term : undefined,
    );
    const args = term.args.map((argument, index) => {
      return argument.sort === "bool"
        ? `(ite ${this.#textOf(argument)} 1 0)`
        : this.#textBeside(placeOf(term, index), argument);
    });
    const call = `(${name} ${args.join(" ")})`;
    return this.#sortOf(term) === "Int" && this.#quantified.has(symbol) ? this.#forceInto(term, call) : call;
  }

  #forall(term: TermOf<"forall">): string {
    const [body, ...variables] = term.args;
    const outer = this.#texts;
    this.#texts = new Map(outer);
    for (const bound of variables) this.#texts.set(bound, this.#writer.name("x"));
    const bindings = new Bindings();
    for (const inner of subterms([body], (part) => isClosed(part) || part.op === "forall", operandsOf)) {
      if (isClosed(inner) || inner.op === "bound") continue;
      this.#texts.set(inner, bindings.bind(this.#writer.name("t"), this.#expression(inner)));
    }
    const declared = variables.map((bound) => `(${this.#textOf(bound)} ${this.#sortOf(bound)})`);
    const guards = variables.map((bound) =>
      this.#sortOf(bound) === "Int" ? this.#within(this.#textOf(bound), bound) : "true",
    );
    const guarded = `(=> (and true ${guards.join(" ")}) ${bindings.around(this.#textOf(body))})`;
    this.#texts = outer;
    return `(forall (${declared.join(" ")}) ${guarded})`;
  }

  #expression(term: Term): string {
    const args = (): string => term.args.map(this.#textOf).join(" ");
    switch (term.op) {
      case "apply":
        return this.#call(term);
      case "forall":
        return this.#forall(term);
      case "sum": {
        const parts = term.args.map((part, index) => {
          const coefficient = term.coefficients[index] ?? 0n;
          return coefficient === 1n ? this.#textOf(part) : `(* ${this.#number(coefficient)} ${this.#textOf(part)})`;
        });
        return `(+ ${this.#number(term.constant)} ${parts.join(" ")})`;
      }
      case "mul":
        return `(* ${args()})`;
      case "div":
      case "mod":
        return this.#choiceOfQuotients(term) ?? `(ite (= ${this.#textOf(term.args[1])} 0) 0 (${term.op} ${args()}))`;
      case "eq": {
        const [left = term, right = term] = sidesOf(term);
        return `(= ${this.#textOf(left)} ${this.#textBeside(left, right)})`;
      }
      case "le":
        return `(<= ${args()})`;
      case "ite":
        return `(ite ${this.#textOf(term.args[0])} ${this.#textBeside(term, term.args[1])} ${this.#textBeside(term, term.args[2])})`;
      case "not":
      case "and":
      case "or":
        return `(${term.op} ${args()})`;
      default:
        return this.#opaque(term);
    }
  }

  #choiceOfQuotients(term: TermOf<"div" | "mod">): string | undefined {
    const [dividend, divisor] = term.args;
    if (divisor.op !== "const") return undefined;
    const text = this.#textOf(dividend);
    return fewQuotients(dividend, divisor.value)?.reduce((below, quotient) => {
      const start = this.#number(quotient * divisor.value);
      const value = term.op === "div" ? this.#number(quotient) : `(- ${text} ${start})`;
      return below === "" ? value : `(ite (< ${text} ${start}) ${below} ${value})`;
    }, "");
  }
}
