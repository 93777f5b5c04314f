import type { Application } from "../model/interpretation.ts";
import type { Term } from "../term.ts";

export interface Problem {
  constraints: readonly Term[];
  /** Booleans that each check may or may not assume. */
  assumptions: readonly Term[];
  /** Applications that need a value even if no constraint mentions them. */
  observed: readonly Term[];
}

export interface Script {
  text: string;
  /** See `Settings`. */
  isSteady?: boolean;
  /** The constant that switches on each assumption. */
  switches: string[];
  /** The value of each application outside quantifiers, given those of the script's constants. */
  read(constants: ReadonlyMap<string, bigint>): Map<Term, bigint>;
  /** An application of each function over plain integers, by its name in the script. */
  functions: ReadonlyMap<string, Application>;
}

/** Z3 recurses on some terms, so longer chains are cut by a constant. */
const DEEPEST = 64;

/** Nested `let`s, which name each shared term once. */
export class Bindings {
  #text = "";
  #count = 0;

  bind(name: string, expression: string): string {
    this.#text += `(let ((${name} ${expression}))\n`;
    this.#count++;
    return name;
  }

  around(body: string): string {
    return this.#text + body + ")".repeat(this.#count);
  }
}

/** What both encodings share. All names are numbered, so no text of a user's reaches the script. */
export class ScriptWriter {
  readonly bindings = new Bindings();
  readonly #declarations: string[] = [];
  readonly #assertions: string[] = [];
  readonly #functions = new Map<string, string>();
  readonly #applications = new Map<string, Application>();
  readonly #leaves = new Map<Term, string>();
  readonly #depths = new Map<Term, number>();
  #names = 0;

  name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  sort(): string {
    const name = this.name("S");
    this.#declarations.push(`(declare-sort ${name} 0)`);
    return name;
  }

  assertDistinct(texts: readonly string[]): void {
    if (texts.length > 1) this.assert(`(distinct ${texts.join(" ")})`);
  }

  constant(sort: string): string {
    const name = this.name("c");
    this.#declarations.push(`(declare-const ${name} ${sort})`);
    return name;
  }

  /** The function for `key`, which is declared at its first use. */
  function(key: string, signature: string, application?: Application): string {
    let name = this.#functions.get(key);
    if (name === undefined) {
      this.#functions.set(key, (name = this.name("f")));
      this.#declarations.push(`(declare-fun ${name} ${signature})`);
      if (application) this.#applications.set(name, application);
    }
    return name;
  }

  assert(formula: string): void {
    this.#assertions.push(formula);
  }

  /** A constant whose value is read back as that of `term`. */
  leaf(term: Term, sort: string, expression: string | undefined): string {
    const name = this.constant(sort);
    this.#leaves.set(term, name);
    if (expression !== undefined) this.assert(`(= ${name} ${expression})`);
    return name;
  }

  /** Names a term that lies outside all quantifiers. */
  define(term: Term, sort: string, expression: string): string {
    const depth = 1 + term.args.reduce((deepest, argument) => Math.max(deepest, this.#depths.get(argument) ?? 0), 0);
    if (depth < DEEPEST) {
      this.#depths.set(term, depth);
      return this.bindings.bind(this.name("t"), expression);
    }
    const name = this.constant(sort);
    this.assert(`(= ${name} ${expression})`);
    return name;
  }

  finish(
    problem: Problem,
    textOf: (term: Term) => string,
    decode: (term: Term, raw: bigint, constants: ReadonlyMap<string, bigint>) => bigint,
  ): Script {
    for (const constraint of problem.constraints) this.assert(textOf(constraint));
    const switches = problem.assumptions.map((assumption) => {
      const name = this.constant("Bool");
      this.assert(`(=> ${name} ${textOf(assumption)})`);
      return name;
    });
    const formula = this.bindings.around(`(and true\n${this.#assertions.join("\n")})`);
    return {
      text: `${this.#declarations.join("\n")}\n(assert\n${formula})`,
      switches,
      functions: this.#applications,
      read: (constants) => {
        return new Map(
          [...this.#leaves].map(([term, name]) => [term, decode(term, constants.get(name) ?? 0n, constants)]),
        );
      },
    };
  }
}

export function rootsOf({ constraints, assumptions, observed }: Problem): Term[] {
  return [...constraints, ...assumptions, ...observed];
}

export function isDistinct(term: Term): boolean {
  return term.op === "apply" && term.declaration.distinct === true && term.args.length === 0;
}
