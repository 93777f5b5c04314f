/** Rewrites constraints with what they state outright: the truth of conditions, and the bounds of terms. */

import { soleQuotient } from "../arithmetic.ts";
import { retestBit } from "../bitwise.ts";
import { boundsImpliedBy } from "../estimate.ts";
import { Linear, plus } from "../linear.ts";
import { constantLike } from "../model/interpretation.ts";
import { hull, intersect, multiplyRanges, divideRanges, type Range } from "../range.ts";
import { rebuild, subterms } from "../rebuild.ts";
import { FALSE, ite, not, TRUE, type Term } from "../terms.ts";
import { factorChoice, sliceThroughChoices } from "./choices.ts";
import { Inequalities } from "./inequalities.ts";

/** The constraints with conjunctions taken apart and repeats left out. */
export function conjuncts(constraints: readonly Term[]): Term[] {
  const seen = new Set([TRUE]);
  const result: Term[] = [];
  const pending = constraints.toReversed();
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (seen.has(term)) continue;
    seen.add(term);
    if (term.op === "and") for (const operand of term.args) pending.push(operand);
    else if (term.op === "not" && term.args[0].op === "or")
      for (const operand of term.args[0].args) pending.push(not(operand));
    else result.push(term);
  }
  return result;
}

export class Facts {
  readonly #stated = new Map<Term, Range>();
  readonly #ranges = new Map<Term, Range>();
  readonly #inequalities = new Inequalities();
  /** Each term with its arguments rewritten, but with nothing used that is stated about the term itself. */
  readonly #rebuilt = new Map<Term, Term>();
  readonly #rewritten = new Map<Term, Term>();
  /** What is stated of terms only where a condition holds, by that condition. */
  readonly #guarded = new Map<Term, Map<Term, Range>>();
  /** They hold exactly when the given constraints do. */
  readonly constraints: Term[];

  /** `constraints` come from `conjuncts`. */
  constructor(constraints: readonly Term[]) {
    const statedOf = (term: Term): Range => this.#stated.get(term) ?? term;
    for (const constraint of constraints) {
      for (const [term, range] of boundsImpliedBy(constraint, statedOf)) {
        this.#stated.set(term, intersect(range, statedOf(term)));
      }
    }
    for (const { op, args } of constraints) {
      if (op !== "or" || args.length !== 2) continue;
      args.forEach((alternative, index) => {
        const bounds = this.#guarded.get(not(alternative)) ?? new Map<Term, Range>();
        this.#guarded.set(not(alternative), bounds);
        for (const [term, range] of boundsImpliedBy(args[1 - index] ?? TRUE, (term) => term))
          bounds.set(term, intersect(range, bounds.get(term) ?? term));
      });
    }
    // Oldest first: a term may only be rewritten with what is known of the terms before it, or the reasoning is circular.
    for (const term of subterms(constraints.toReversed())) {
      if (term.op === "const") continue;
      const range = intersect(statedOf(term), this.#rangeFromParts(term));
      if (range.lo > range.hi) {
        this.constraints = [FALSE];
        return;
      }
      this.#ranges.set(term, range);
      const rebuilt = this.#unwrapped(term) ?? sliceThroughChoices(factorChoice(retestBit(this.#rebuild(term))));
      this.#rebuilt.set(term, rebuilt);
      if (term.sort === "int" && this.#stated.has(term)) this.#inequalities.learn(rebuilt, range);
      this.#rewritten.set(term, range.lo === range.hi ? constantLike(term, BigInt(range.lo)) : rebuilt);
    }
    this.constraints = conjuncts(constraints.map((constraint) => this.#restate(constraint)));
  }

  /** What became of a term inside the constraints. */
  readonly imageOf = (term: Term): Term => this.#rebuilt.get(term) ?? term;

  readonly #rewrittenOf = (term: Term): Term => this.#rewritten.get(term) ?? term;
  readonly #rangeOf = (term: Term): Range => this.#ranges.get(term) ?? term;

  /** A constraint must not be used to simplify itself away. */
  #restate(constraint: Term): Term {
    if (constraint.op === "not") return not(this.#restate(constraint.args[0]));
    const isComparison = constraint.op === "eq" || constraint.op === "le";
    return isComparison ? rebuild(constraint, this.imageOf) : this.imageOf(constraint);
  }

  /** On one side of a choice, the overflow checks of that side have passed. */
  #rebuild(term: Term): Term {
    if (term.op !== "ite" || term.sort !== "int") return rebuild(term, this.#rewrittenOf);
    const [condition, then, otherwise] = term.args;
    return ite(this.#rewrittenOf(condition), this.#where(condition, then), this.#where(not(condition), otherwise));
  }

  #where(condition: Term, side: Term): Term {
    const bounds = this.#guarded.get(condition);
    if (bounds === undefined) return this.#rewrittenOf(side);
    const { parts, constant } = Linear.of(side);
    const result = new Linear();
    result.constant = constant;
    for (const [part, weight] of parts) {
      let rewritten = this.#rewrittenOf(part);
      if (part.op === "mod" && part.args[1].op === "const") {
        const modulus = part.args[1].value;
        const range = Linear.of(part.args[0]).rangeByCore((core) => bounds.get(core) ?? core);
        const turns = soleQuotient(range, modulus);
        if (turns !== undefined) rewritten = plus(this.#rewrittenOf(part.args[0]), -turns * modulus);
      }
      result.add(rewritten, weight);
    }
    return result.toTerm();
  }

  #unwrapped(term: Term): Term | undefined {
    if (term.op !== "mod" || term.args[1].op !== "const") return undefined;
    const [dividend, modulus, range] = [
      this.#rewrittenOf(term.args[0]),
      term.args[1].value,
      this.#rangeOf(term.args[0]),
    ];
    const turns =
      soleQuotient(range, modulus) ??
      soleQuotient(intersect(range, this.#inequalities.rangeOf(Linear.of(dividend))), modulus);
    return turns === undefined ? undefined : plus(dividend, -turns * modulus);
  }

  #rangeFromParts(term: Term): Range {
    const [a = term, b = term, c = term] = term.args.map(this.#rangeOf);
    switch (term.op) {
      case "sum": {
        const sum = Linear.of(term);
        const stated = sum.rangeByCore((core) => this.#stated.get(core) ?? core);
        return intersect(sum.range(this.#rangeOf), stated);
      }
      case "mul":
        return multiplyRanges(a, b);
      case "div":
        return divideRanges(a, b);
      case "ite":
        return a.lo === a.hi ? (a.lo === 1n ? b : c) : hull(b, c);
      case "eq":
        return a.hi < b.lo || a.lo > b.lo ? FALSE : term;
      case "le":
        return a.hi <= b.lo ? TRUE : a.lo > b.lo ? FALSE : term;
      default:
        return term;
    }
  }
}
