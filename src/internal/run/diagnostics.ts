import path from "node:path";
import type { Diagnostic } from "../../types.ts";

export function projectPath(root: string, file: string): string {
  return path.relative(root, file).split(path.sep).join("/");
}

/** For a message about a file as a whole. */
export function fileDiagnostic(severity: Diagnostic["severity"], file: string, message: string): Diagnostic {
  return { severity, file, line: 1, column: 1, message };
}

export function hasErrors(diagnostics: Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** Keeps the first of items that are equal as JSON. */
export function distinct<Item>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}
