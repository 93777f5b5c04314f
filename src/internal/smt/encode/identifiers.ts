/**
 * Addresses and keys are mostly just compared for equality and passed to functions. Such integers get a sort with no
 * arithmetic, on which Z3 is much faster. Any model of the integers is one of that sort, read as their common range.
 */

import { symbolOf } from "../model/interpretation.ts";
import { Partition } from "../partition.ts";
import { hull, isFinite, isWithin } from "../range.ts";
import { isClosed } from "../scope.ts";
import type { Term, TermOf } from "../term.ts";
import { isDistinct, type ScriptWriter } from "./script.ts";

/** A term, or the place of an argument or the result of a function. */
type Member = Term | string;

/** A range this large has room for as many different values as a model can have. */
const SMALLEST_RANGE = 1n << 32n;
const FIRST_VALUE = 0x10000n;
const ARITHMETIC = "arithmetic";

export function placeOf(term: TermOf<"apply">, index: number | "result"): string {
  return `${index} ${symbolOf(term)}`;
}

/** The two terms that an equality compares. `a == b` is kept as `a - b == 0`. */
export function sidesOf({ args }: TermOf<"eq" | "le">): readonly Term[] {
  const [core, constant] = args;
  const isDifference = core.op === "sum" && core.constant === 0n && core.coefficients.join() === "1,-1";
  return isDifference && constant.lo === 0n ? core.args : args;
}

/** The arguments that a term is written with. */
export function operandsOf(term: Term): readonly Term[] {
  return term.op === "eq" ? sidesOf(term) : term.args;
}

export class IdentifierSort {
  readonly name: string;
  readonly lo: bigint;
  readonly #writer: ScriptWriter;
  readonly #constants = new Map<Term, string>();

  constructor(writer: ScriptWriter, lo: bigint) {
    this.name = writer.sort();
    this.lo = lo;
    this.#writer = writer;
  }

  get constantNames(): string[] {
    return [...this.#constants.values()];
  }

  constant(term: Term): string {
    let name = this.#constants.get(term);
    if (name === undefined) this.#constants.set(term, (name = this.#writer.constant(this.name)));
    return name;
  }

  /** An integer for each element of a model, which numbers them from zero. */
  decode(element: bigint, model: ReadonlyMap<string, bigint>): bigint {
    for (const [term, name] of this.#constants) if (model.get(name) === element) return BigInt(term.lo);
    const taken = [...this.#constants.keys()].map(({ lo }) => lo);
    let value = this.lo + FIRST_VALUE + element;
    while (taken.includes(value)) value += FIRST_VALUE;
    return value;
  }
}

/** Gives the sort of each integer term and each place that needs no arithmetic. `terms` come with all their operands. */
export function inferIdentifiers(terms: readonly Term[], writer: ScriptWriter): Map<Member, IdentifierSort> {
  const classes = new Partition<Member>();
  const members = new Set<Member>();
  const constants: [Member, Term][] = [];
  const join = (member: Member, term: Term): void => {
    members.add(member);
    if (term.sort === "bool") classes.unite(member, ARITHMETIC);
    else if (term.op === "const") constants.push([member, term]);
    else classes.unite(member, term);
  };
  for (const term of terms) {
    if (term.op === "const") continue;
    if (term.sort === "int") members.add(term);
    if (term.op === "apply") {
      term.args.forEach((argument, index) => join(placeOf(term, index), argument));
      join(isDistinct(term) ? "distinct" : placeOf(term, "result"), term);
    } else if (term.op === "eq") {
      const [left = term, right = term] = sidesOf(term);
      join(left, right);
    } else if (term.op === "ite") {
      if (term.sort === "int") for (const side of term.args.slice(1)) join(term, side);
    } else if (term.op !== "forall" && term.op !== "bound") {
      for (const part of [term, ...term.args]) if (part.sort === "int") join(ARITHMETIC, part);
    }
  }

  const sorts = new Map<Member, IdentifierSort>();
  const constantsOf = Map.groupBy(constants, ([member]) => classes.rootOf(member));
  for (const [root, group] of Map.groupBy(members, classes.rootOf)) {
    const unknowns = group.filter((member): member is Term => typeof member !== "string" && member.op !== "ite");
    const [first] = unknowns;
    if (root === classes.rootOf(ARITHMETIC) || first === undefined) continue;
    const range = unknowns.reduce(hull, first);
    if (!isFinite(range) || range.hi - range.lo < SMALLEST_RANGE) continue;
    // Leaving out the least value, as nonzero addresses do, is still a matter of equality.
    const fills = (term: Term): boolean =>
      term.hi === range.hi && (term.lo === range.lo || (term.lo === range.lo + 1n && isClosed(term)));
    if (!unknowns.every(fills) || !(constantsOf.get(root) ?? []).every(([, term]) => isWithin(term, range))) continue;
    const sort = new IdentifierSort(writer, range.lo);
    for (const member of group) sorts.set(member, sort);
  }
  return sorts;
}
