/** Each ghost is a space of the world, with a column for its entries and one for each of its sums. */

import { isByteString } from "../../cvl/check/types.ts";
import type { CvlType, Ghost, Span } from "../../cvl/checked.ts";
import type { State } from "../../evm/types.ts";
import { equalKeys, type Column, type Source, type World } from "../../evm/world.ts";
import { UINT256 } from "../../scene/abi-types.ts";
import type { Path } from "../../smt/path.ts";
import { ANY_INTEGER, intersect, type Range } from "../../smt/range.ts";
import { add, allOf, and, eq, fromBool, ge, implies, ite, not, sub, ZERO, type Term } from "../../smt/terms.ts";
import { columnOf, intoType } from "../data/arbitrary.ts";
import { asKind, isGround, isTerm, present, rangeOfType, type Value } from "../data/values.ts";
import type { Context } from "../state/context.ts";
import type { Thread } from "../state/thread.ts";
import { assertImplicitly } from "./goals.ts";
import { hashOf } from "./operators.ts";

const NOT_NEGATIVE: Range = { lo: 0n, hi: Infinity };

export const ghostSpace = (name: string): string => `ghost ${name}`;

export function ghostNamed(context: Context, name: string): Ghost {
  return present(context.spec.ghosts.get(name), `the ghost ${name}`);
}

const isUnsigned = (ghost: Ghost): boolean => ghost.sums.some(({ unsigned }) => unsigned);

export function entryColumn(ghost: Ghost): Column {
  const column = columnOf("entry", ghost.value, ghost.keys.length);
  return isUnsigned(ghost) ? { ...column, range: intersect(column.range, NOT_NEGATIVE) } : column;
}

function sumColumn(ghost: Ghost, summed: readonly boolean[]): Column {
  const name = `sum ${summed.map(Number).join("")}`;
  const arity = summed.filter((isSummed) => !isSummed).length;
  return { name, sort: "int", range: isUnsigned(ghost) ? NOT_NEGATIVE : ANY_INTEGER, arity };
}

/** A `sum` and a `usum` over the same keys are one. */
function sumsOf(ghost: Ghost): boolean[][] {
  return [...new Map(ghost.sums.map(({ summed }) => [summed.join(), summed])).values()];
}

const keptKeys = (keys: readonly Term[], summed: readonly boolean[]): Term[] => keys.filter((_, at) => !summed[at]);

/** The ghost's arbitrary contents, with the facts that tie its sums to its entries. */
export function ghostSource(context: Context, ghost: Ghost, source: Source): Source {
  const entries = entryColumn(ghost);
  const used: { keys: readonly Term[]; value: Term }[] = [];

  /** A `usum` is at least the total of the different entries that are ever read. */
  const boundSums = (keys: readonly Term[], value: Term, path: Path): void => {
    if (used.some((entry) => entry.keys.every((key, at) => key === keys[at]))) return;
    used.push({ keys, value });
    for (const summed of sumsOf(ghost)) {
      const kept = keptKeys(keys, summed);
      const total = used.reduce((sum, entry, index) => {
        const isFirst = allOf(used.slice(0, index).map((earlier) => not(equalKeys(earlier.keys, entry.keys))));
        return add(sum, ite(and(isFirst, equalKeys(keptKeys(entry.keys, summed), kept)), entry.value, ZERO));
      }, ZERO);
      context.facts.add(ge(source(sumColumn(ghost, summed), kept, path), total));
    }
  };

  /** A sum that is not zero has an entry that is not. */
  const explainSum = (column: Column, kept: readonly Term[], sum: Term, path: Path): void => {
    const summed = sumsOf(ghost).find((candidate) => sumColumn(ghost, candidate).name === column.name) ?? [];
    const given = [...kept];
    const keys = ghost.keys.map((type, at) => {
      if (!summed[at]) return given.shift() ?? ZERO;
      const key = source({ ...column, name: `${column.name} key ${at}`, range: keyRange(type) }, kept, path);
      return intoType(context, type, key, path);
    });
    context.facts.add(implies(eq(source(entries, keys, path), ZERO), eq(sum, ZERO)));
  };

  return (column, keys, path) => {
    if (isUnsigned(ghost) && ghost.value.kind === "mathint")
      context.assumes("unsigned-sum", ghost.name, ghost.location);
    const value = source(column, keys, path);
    if (column.name !== entries.name) {
      if (isGround(keys)) explainSum(column, keys, value, path);
      return value;
    }
    if (isUnsigned(ghost) && isGround(keys)) boundSums(keys, value, path);
    return intoType(context, ghost.value, value, path);
  };
}

export function keyRange(type: CvlType): Range {
  return rangeOfType(isByteString(type) ? UINT256 : type);
}

function keyTerm(thread: Thread, key: Value): Term {
  if (!isTerm(key)) return hashOf(thread, asKind("bytes", key).bytes);
  return key.sort === "bool" ? fromBool(key) : key;
}

function readerOf({ name }: Ghost, column: Column, keys: Term[]): (state: State) => Term {
  return ({ world, path }) => world.read(ghostSpace(name), column, keys, path);
}

/** An entry, or with some keys absent, the sum over those. */
export function readGhost(thread: Thread, world: World, ghost: Ghost, keys: (Value | undefined)[], span: Span): Term {
  const summed = keys.map((key) => key === undefined);
  const column = summed.includes(true) ? sumColumn(ghost, summed) : entryColumn(ghost);
  const terms = keys.flatMap((key) => (key === undefined ? [] : [keyTerm(thread, key)]));
  const read = readerOf(ghost, column, terms);
  const value = read({ world, path: thread.path });
  if (world === thread.world) thread.context.observer?.({ kind: "ghost", ghost, keys, value, span, read });
  return value;
}

export function writeGhost(thread: Thread, ghost: Ghost, keys: Value[], value: Term, span: Span): void {
  if (isUnsigned(ghost)) {
    const message = `${ghost.name} is under usum, so its entries must not be negative`;
    assertImplicitly(thread, { condition: ge(value, ZERO), span, message });
  }
  const space = ghostSpace(ghost.name);
  const terms = keys.map((key) => keyTerm(thread, key));
  const { world: before, path, context } = thread;
  const read = readerOf(ghost, entryColumn(ghost), terms);
  const previous = (): Term => read({ world: before, path });
  thread.world = before.write(space, entryColumn(ghost), terms, value);
  for (const summed of sumsOf(ghost)) {
    const [column, kept] = [sumColumn(ghost, summed), keptKeys(terms, summed)];
    const sum = add(before.read(space, column, kept, path), sub(value, previous()));
    thread.world = thread.world.write(space, column, kept, sum);
  }
  context.observer?.({ kind: "ghost", ghost, keys, value, previous: previous(), span, read });
}
