/** An element of a packed array is picked out by a shift that depends on its index. Each position gets its own path. */

import { Linear } from "../../smt/linear.ts";
import type { Path } from "../../smt/path.ts";
import { div, eq, int, mentions, mod, plus, scale, TRUE, type Term } from "../../smt/terms.ts";
import type { Place } from "./cells.ts";

/** `lane` has the replacements that make the shift a constant on that path. */
export function lanesOf(
  { packed }: Place,
  stack: readonly Term[],
  start: Path,
): { path: Path; lane?: Map<Term, Term> }[] {
  if (packed === undefined) return [{ path: start }];
  const count = int(packed.count);
  const [index] =
    [...Linear.of(packed.slotIndex).parts.keys()].find(({ op, args }) => op === "div" && args[1] === count)?.args ?? [];
  if (index === undefined) return [{ path: start }];

  // The code works the position out either before the load, or after it from the index.
  const position = mod(index, count);
  if (position.op === "const" || !stack.some((word) => mentions(word, position) || mentions(word, index)))
    return [{ path: start }];
  const first = scale(div(index, count), BigInt(packed.count));

  const lanes: { path: Path; lane: Map<Term, Term> }[] = [];
  let rest: Path | undefined = start;
  for (let at = 0; at < packed.count && rest !== undefined; at++) {
    const [path, others]: (Path | undefined)[] = rest.branch(at === packed.count - 1 ? TRUE : eq(position, int(at)));
    if (path !== undefined)
      lanes.push({
        path,
        lane: new Map([
          [position, int(at)],
          [index, plus(first, at)],
        ]),
      });
    rest = others;
  }
  return lanes;
}
