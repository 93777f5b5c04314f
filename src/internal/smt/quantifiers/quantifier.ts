import { Linear } from "../linear.ts";
import { constantLike, symbolOf, type Application } from "../model/interpretation.ts";
import { isFinite, type Range } from "../range.ts";
import { auxiliary, freeVariables, isClosed } from "../scope.ts";
import type { TermOf } from "../term.ts";
import {
  allOf,
  anyOf,
  forall,
  implies,
  inRange,
  plus,
  scale,
  sub,
  substitute,
  subterms,
  TRUE,
  type Term,
} from "../terms.ts";

/** A variable with no more values than this is tried at all of them. */
const SMALLEST_SAMPLED_RANGE = 8n;

/** A value that nothing else is likely to have, which stands for all those that the formula does not mention. */
export function genericValue({ lo, hi }: Range): bigint {
  const far = 0x5eed5eed5eed5eed5n;
  if (typeof lo !== "bigint") return typeof hi === "bigint" && hi < far ? hi - far : far;
  return typeof hi === "bigint" && hi - lo < 2n * far ? lo + ((hi - lo) * 5n) / 7n : lo + far;
}

/** Reads `term` as `sign * part + rest`. */
function isolate(term: Term, part: Term): { sign: bigint; rest: Term } | undefined {
  const linear = Linear.of(term);
  const sign = linear.parts.get(part);
  return sign === 1n || sign === -1n ? { sign, rest: linear.add(part, -sign).toTerm() } : undefined;
}

/** The values of `part` at which a comparison changes, if it is linear in `part`. */
export function turningPoints(comparison: Term, part: Term): Term[] {
  if (comparison.op !== "eq" && comparison.op !== "le") return [];
  const found = isolate(comparison.args[0], part);
  if (found === undefined) return [];
  const equal = scale(sub(comparison.args[1], found.rest), found.sign);
  return comparison.op === "eq" ? [equal] : [equal, plus(equal, found.sign)];
}

/** A closed `forall`, and where its variables occur. */
export class Quantifier {
  readonly term: TermOf<"forall">;
  readonly body: Term;
  readonly variables: Term[];
  /** The terms in the body that depend on a bound variable. */
  readonly open: Term[];
  /** The largest terms in the body that do not. */
  readonly closed: Term[];
  readonly isNested: boolean;

  constructor(term: TermOf<"forall">) {
    this.term = term;
    [this.body] = term.args;
    this.variables = [...freeVariables(this.body)];
    const parts = subterms([this.body], isClosed);
    this.open = parts.filter((part) => !isClosed(part));
    this.closed = parts.filter(isClosed);
    this.isNested = this.open.some(({ op }) => op === "forall");
  }

  /** What the quantifier says of `values`, which may lie outside the variables' ranges. */
  instance(values: readonly Term[]): Term {
    const pairs = this.variables.map((bound, index) => [bound, values[index] ?? bound] as const);
    const guard = allOf(pairs.map(([bound, value]) => (bound.sort === "bool" ? TRUE : inRange(value, bound))));
    return guard.hi === 0n ? TRUE : implies(guard, substitute(this.body, new Map(pairs)));
  }

  /** Variables of its own, for values at which it fails. */
  witnesses(): Term[] {
    return this.variables.map((bound) => auxiliary(`witness ${this.term.id}`, bound));
  }

  /** Quantifiers with fewer variables or smaller bodies that together say the same, if its body is a conjunction. */
  parts(): Term | undefined {
    const alternatives = this.body.op === "or" ? this.body.args : [this.body];
    const [conjunction, ...others] = alternatives.filter((each) => each.op === "and" && !isClosed(each));
    if (conjunction === undefined || others.length > 0) return undefined;
    const bodies = conjunction.args.map((part) =>
      anyOf(alternatives.map((each) => (each === conjunction ? part : each))),
    );
    return allOf(bodies.map((body) => forall(freeVariables(body), body)));
  }

  /** Values for all the variables at once that make one application in the body an application in use. */
  triggered(inUse: ReadonlyMap<string, readonly Application[]>): Term[][] {
    return this.open.flatMap((pattern) => {
      const positions = this.variables.map((bound) => pattern.args.findIndex((argument) => argument === bound));
      if (pattern.op !== "apply" || positions.includes(-1)) return [];
      return (inUse.get(symbolOf(pattern)) ?? []).map(({ args }) =>
        positions.flatMap((position) => args[position] ?? []),
      );
    });
  }

  /** The closed terms that its variables are compared with by order, such as the length of an array. */
  limits(): Term[] {
    const orders = this.open.filter(({ op }) => op === "le");
    return this.variables
      .flatMap((bound) => orders.flatMap((order) => turningPoints(order, bound).slice(0, 1)))
      .filter(isClosed);
  }

  /** For each variable, the terms to try: those that make the body speak of `inUse`, and the ends of its guards. */
  candidates(inUse: ReadonlyMap<string, readonly Application[]>): Term[][] {
    return this.variables.map((bound) => {
      if (isFinite(bound) && bound.hi - bound.lo < SMALLEST_SAMPLED_RANGE) {
        const { lo, hi } = bound;
        return Array.from({ length: Number(hi - lo) + 1 }, (_, index) => constantLike(bound, lo + BigInt(index)));
      }
      const found = this.open.flatMap((part) => {
        return part.op === "apply" ? matches(part, bound, inUse.get(symbolOf(part)) ?? []) : turningPoints(part, bound);
      });
      const usable = found.filter((value) => isClosed(value) && value.hi >= bound.lo && value.lo <= bound.hi);
      return [...new Set(usable).add(constantLike(bound, genericValue(bound)))];
    });
  }
}

function matches(pattern: Application, bound: Term, applications: readonly Application[]): Term[] {
  return pattern.args.flatMap((argument, index) => {
    const found = isolate(argument, bound);
    if (found === undefined || !isClosed(found.rest)) return [];
    return applications.map(({ args }) => scale(sub(args[index] ?? found.rest, found.rest), found.sign));
  });
}

/** Every way to pick one of each. */
export function* combinations<T>(choices: readonly (readonly T[])[]): Generator<T[]> {
  const last = choices.at(-1);
  if (last === undefined) yield [];
  else for (const others of combinations(choices.slice(0, -1))) for (const choice of last) yield [...others, choice];
}
