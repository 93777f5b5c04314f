import type { Diagnostic } from "../../types.ts";

/** For a message about a file as a whole. */
export function fileDiagnostic(severity: Diagnostic["severity"], file: string, message: string): Diagnostic {
  return { severity, file, line: 1, column: 1, message };
}

export function hasErrors(diagnostics: Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}
