/** With GHOST_VERIFY_SMT_DIR set, every script goes to that folder, and every answer with its time to a log there. */

import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";

const folder = process.env.GHOST_VERIFY_SMT_DIR;
let count = 0;

export function trace(event: string, since: number): void {
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  appendFileSync(path.join(folder, `${process.pid}.log`), `${(performance.now() - since).toFixed(1)} ms\t${event}\n`);
}

export function traced<T extends string>(
  script: string,
  settings: object,
  assumed: readonly string[],
  run: () => T,
): T {
  if (!folder) return run();
  const name = `${process.pid}-${++count}.smt2`;
  mkdirSync(folder, { recursive: true });
  // Written first, so that it is there if Z3 never returns.
  writeFileSync(path.join(folder, name), `${script}\n(check-sat-assuming (${assumed.join(" ")}))\n`);
  const started = performance.now();
  const status = run();
  trace(`  ${name} ${status} ${script.length} bytes ${JSON.stringify(settings)}`, started);
  return status;
}
