import type { Application } from "../model/interpretation.ts";
import { rebuild, subterms } from "../rebuild.ts";
import { auxiliary, isClosed } from "../scope.ts";
import { TRUE, type Term } from "../term.ts";

/** A term that the solver sees only as a variable, about which it is told lemmas. */
export interface Abstracted {
  term: Term;
  standIn: Term;
  /** The term's arguments, as the solver sees them. */
  args: Term[];
}

/** A formula in which quantifiers, hashes and the operations that `isAbstract` picks are variables. */
export class Abstraction {
  readonly formula = new Set<Term>();
  /** The applications outside quantifiers, as they were given, inner ones first. */
  readonly applications: Application[] = [];
  readonly abstracted: Abstracted[] = [];
  readonly #isAbstract: (term: Term) => boolean;
  readonly #images = new Map<Term, Term>();

  constructor(isAbstract: (term: Term) => boolean) {
    this.#isAbstract = isAbstract;
  }

  /** Tells whether the constraint is new. */
  assert(constraint: Term): boolean {
    const image = this.imageOf(constraint);
    if (image === TRUE || this.formula.has(image)) return false;
    this.formula.add(image);
    return true;
  }

  /** A closed term as the solver sees it. */
  readonly imageOf = (root: Term): Term => {
    const known = this.#images.get(root);
    if (known !== undefined) return known;
    for (const term of subterms([root], (inner) => this.#images.has(inner) || inner.op === "forall")) {
      if (this.#images.has(term)) continue;
      const image = this.#translate(term);
      this.#images.set(term, image);
      if (term.op !== "apply") continue;
      this.applications.push(term);
      this.#images.set(image, image);
    }
    return this.#images.get(root) ?? root;
  };

  /** The quantifier itself, with only the closed terms in it abstracted. */
  openUp(quantifier: Term): Term {
    const results = new Map<Term, Term>();
    const isLeaf = (term: Term): boolean => term !== quantifier && isClosed(term);
    for (const term of subterms([quantifier], isLeaf)) {
      results.set(term, isLeaf(term) ? this.imageOf(term) : rebuild(term, (inner) => results.get(inner) ?? inner));
    }
    return results.get(quantifier) ?? quantifier;
  }

  #translate(term: Term): Term {
    if (term.op === "forall") return this.#standIn(term, []);
    if (term.op === "keccak" || this.#isAbstract(term)) return this.#standIn(term, term.args.map(this.imageOf));
    return rebuild(term, this.imageOf);
  }

  #standIn(term: Term, args: Term[]): Term {
    const standIn = auxiliary("stand-in", term);
    this.#images.set(standIn, standIn);
    this.abstracted.push({ term, standIn, args });
    return standIn;
  }
}

/** What a model that got abstracted terms wrong teaches. */
export interface Lesson {
  /** Always true. */
  lemmas: Term[];
  /** Not always true, but a next model that meets them gets those terms right. */
  pins: Term[];
}
