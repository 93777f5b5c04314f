/** Failures in full, as text. */

import type { CheckResult, Diagnostic } from "../../types.ts";
import { writeCodeFrame } from "./code-frame.ts";
import { writeExample } from "./example-text.ts";
import type { SourceReader } from "./sources.ts";
import { STYLES, type TextWriter } from "./text-writer.ts";
import { counterexamplesOf, explanationOf, noteText, placeText, remedyOf } from "./wording.ts";

export function writeDiagnostic(out: TextWriter, diagnostic: Diagnostic, read: SourceReader): void {
  const { severity, line, column, endColumn, message } = diagnostic;
  const [first = "", ...rest] = message.split("\n");
  out.line(["bold", `${placeText(diagnostic)}: `], [STYLES[severity], `${severity}: `], first);
  if (rest.length > 0) out.indented().paragraph(rest.join("\n"));
  const isAboutWholeFile = line === 1 && column === 1 && endColumn === undefined;
  if (!isAboutWholeFile) writeCodeFrame(out.indented(), diagnostic, read, STYLES[severity]);
}

export function writeFailure(out: TextWriter, check: CheckResult, read: SourceReader): void {
  const examples = counterexamplesOf(check);
  const { conflict = [] } = check;
  const explanation = explanationOf(check);
  if (explanation !== undefined) out.paragraph(explanation);
  if (check.location !== undefined && examples.length + conflict.length === 0) {
    out.line(["dim", `at ${placeText(check.location)}`]);
    writeCodeFrame(out.indented(), check.location, read, STYLES[check.status]);
  }
  if (conflict.length > 0) out.line(conflict.length === 1 ? "This cannot hold:" : "These contradict each other:");
  for (const note of conflict) out.indented().line("- ", noteText(note));
  const remedy = remedyOf(check);
  if (remedy !== undefined) out.paragraph(remedy);
  for (const example of examples) {
    out.blank();
    writeExample(out, example);
  }
}
