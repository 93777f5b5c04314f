/** Follows a slice back through the copies that it came by. Data that is only passed along then keeps its identity. */

import type { Path } from "../smt/path.ts";
import { add, sub, ZERO, type Term } from "../smt/terms.ts";
import type { Bytes } from "./bytes.ts";

/** The same bytes on `path`, as a slice of the earliest string that is known to hold them all. */
export function traceBack(data: Bytes, path: Path): Bytes {
  const length = path.simplify(data.length);
  const isAtMost = (a: Term, b: Term): boolean => {
    const slack = sub(b, a);
    return slack.lo >= 0 || (slack.hi >= 0 && path.rangeOf(slack).lo >= 0);
  };
  let [holder, offset] = [data, ZERO];
  // `contents` can go on past the writes that miss, while `holder` stays the last string known to be long enough.
  for (let { contents } = data; ;) {
    let next: [Bytes, Term] | undefined;
    if (contents.kind === "slice") {
      next = [contents.of, add(contents.offset, offset)];
    } else if (contents.kind === "choice") {
      const decided = path.decide(contents.condition);
      if (decided !== undefined) next = [decided ? contents.then : contents.otherwise, offset];
    } else if (contents.kind === "write") {
      const into = sub(offset, contents.offset);
      if (isAtMost(contents.source.length, into) || isAtMost(add(into, length), ZERO)) {
        contents = contents.under.contents;
        continue;
      }
      next = [contents.source, into];
    }
    if (next === undefined || !isAtMost(ZERO, next[1]) || !isAtMost(add(next[1], length), next[0].length)) break;
    [holder, offset] = next;
    ({ contents } = holder);
  }
  return holder === data ? data : holder.slice(path.simplify(offset), length);
}
