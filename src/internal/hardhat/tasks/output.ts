import path from "node:path";
import type { Report } from "../../../types.ts";
import { UserError } from "../../errors.ts";
import { FORMATS, type Format } from "../../report/formats.ts";
import { createTerminalReporter } from "../../report/terminal.ts";
import { visibleLines } from "../../report/visible.ts";
import type { RunEvent } from "../../run/types.ts";
import { exitCodeOf } from "../../run/verdict.ts";

export interface OutputArguments extends Partial<Record<Format, string>> {
  strict: boolean;
  repro?: string;
}

export interface Output {
  onEvent: (event: RunEvent) => void;
  /** Prints the summary, writes the files that were asked for, and sets the exit code. */
  finish(report: Report): Promise<Report>;
}

export function openOutput(root: string, args: OutputArguments): Output {
  const files = reportFiles(args);
  const terminal = createTerminalReporter({ root, stream: process.stdout });
  return {
    onEvent: (event) => terminal.onEvent(event),
    async finish(report) {
      terminal.finish(report);
      if (exitCodeOf(report, args) !== 0) process.exitCode = 1;
      if (files.size > 0) {
        const { writeReports } = await import("../../report/write.ts");
        await writeReports(report, { root, ...Object.fromEntries(files) });
        for (const file of files.values()) announce(file);
      }
      if (args.repro !== undefined) {
        const { writeReproductions } = await import("../../report/repro.ts");
        for (const file of await writeReproductions(report, path.resolve(args.repro))) announce(file);
      }
      return report;
    },
  };
}

function announce(file: string): void {
  console.log(`Wrote ${visibleLines(path.relative(process.cwd(), file))}`);
}

function reportFiles(args: OutputArguments): Map<string, string> {
  const files = new Map<string, string>();
  for (const format of FORMATS) {
    const typed = args[format];
    if (typed === undefined) continue;
    // `--json specs/Token.cvl` and `--json --strict` are easy to type, and would write to those names.
    if (typed === "" || typed.startsWith("--") || /\.(?:cvl|spec|sol|conf)$/i.test(typed)) {
      throw new UserError(`--${format} takes the name of the report to write, not "${typed}".`);
    }
    const file = path.resolve(typed);
    if ([...files.values()].includes(file)) throw new UserError(`Two reports would both be written to "${typed}".`);
    files.set(format, file);
  }
  return files;
}
