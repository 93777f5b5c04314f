import type { Session } from "../z3/session.ts";

/**
 * Finds a model with many of the switches on, and gives those. Of switches that conflict, the last is dropped; once half
 * the time is gone, so are all those after it.
 */
export function meetMost(
  session: Session,
  switches: readonly string[],
  until: number,
): Set<string> | "unsat" | "stuck" {
  const halfway = (performance.now() + until) / 2;
  let kept = switches;
  while (true) {
    const status = session.check(kept, until);
    if (status === "sat") return new Set(kept);
    if (status === "unknown") return "stuck";
    const core = kept.length > 0 ? session.core() : new Set();
    const last = kept.findLastIndex((name) => core.has(name));
    if (last < 0) return "unsat";
    if (performance.now() > until) return "stuck";
    kept = performance.now() > halfway ? kept.slice(0, last) : kept.toSpliced(last, 1);
  }
}
