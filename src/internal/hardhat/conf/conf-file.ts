/** Reads a `.conf` file into settings that know where they were written. */

import { readFileSync } from "node:fs";
import path from "node:path";
import JSON5 from "json5";
import type { Diagnostic, SourceLocation } from "../../../types.ts";
import { UserError } from "../../errors.ts";
import { decodeText } from "../../text/decode.ts";
import { projectPath } from "../../text/project-path.ts";
import { TOKEN } from "../../text/token.ts";
import { causeOf, findPath } from "../paths.ts";
import { isRecord } from "../settings.ts";

export interface ConfEntry {
  key: string;
  value: unknown;
  /** Of the key. */
  location: SourceLocation;
  /** Where its paths are looked for, in order. */
  folders: string[];
}

/** A fault at a place in a `.conf` file. */
export class ConfError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(location: SourceLocation, message: string) {
    super(message);
    this.diagnostic = { ...location, severity: "error", message };
  }
}

const ZERO_WIDTH = /[\u200B-\u200D\u2060]/g;

/** By what JSON5's message holds. */
const SLIPS: [RegExp, string][] = [
  [/[\u2018\u2019\u201C\u201D]/, `This is a typographic quote. Replace it with a straight one (").`],
  [/'#'/, "A comment starts with //, not with #."],
  [/'`'/, 'This is a backtick, as in a Markdown code fence. Remove the fence, and quote strings with ".'],
];

/** The file's entries, over those of its `override_base_config`. */
export function readConfEntries(
  root: string,
  typed: string,
): { start: SourceLocation; entries: Map<string, ConfEntry> } {
  const file = findPath(typed, [process.cwd(), root]);
  if (file === undefined) throw new UserError(`The .conf file "${typed}" does not exist.`);
  const start = { file: projectPath(root, file), line: 1, column: 1 };
  const entries = parseFile(root, file);

  const inheritance = entries.get("override_base_config");
  if (inheritance === undefined) return { start, entries };
  if (typeof inheritance.value !== "string")
    throw new ConfError(inheritance.location, "Expected the path of a .conf file.");
  const base = parseFile(root, pathIn(inheritance, inheritance.value));
  const nested = base.get("override_base_config");
  if (nested)
    throw new ConfError(
      nested.location,
      `A base file cannot have a base of its own, and ${start.file} uses this one as its base.`,
    );
  entries.delete("override_base_config");
  return { start, entries: new Map([...base, ...entries]) };
}

export function pathIn(entry: ConfEntry, typed: string): string {
  const file = findPath(typed, entry.folders);
  if (file !== undefined) return file;
  throw new ConfError(
    entry.location,
    `There is no "${typed}" in the working folder, beside this file or in the project root.`,
  );
}

function parseFile(root: string, file: string): Map<string, ConfEntry> {
  const name = projectPath(root, file);
  let text: string;
  try {
    text = decodeText(readFileSync(file)).replaceAll(ZERO_WIDTH, "");
  } catch (error) {
    throw new UserError(`Cannot read "${name}": ${causeOf(error)}.`);
  }
  const values = parseText(name, text);
  const folders = [process.cwd(), path.dirname(file), root];
  const entries = new Map<string, ConfEntry>();
  for (const { key, offset, length } of topLevelKeys(text)) {
    const lines = text.slice(0, offset).split("\n");
    const [line, column] = [lines.length, (lines.at(-1)?.length ?? 0) + 1];
    const location = { file: name, line, column, endLine: line, endColumn: column + length };
    if (entries.has(key)) throw new ConfError(location, `${key} is set twice. Keep one.`);
    entries.set(key, { key, value: values[key], location, folders });
  }
  return entries;
}

function parseText(file: string, text: string): Record<string, unknown> {
  let values: unknown;
  try {
    values = text.trim() === "" ? undefined : JSON5.parse(text);
  } catch (error) {
    const {
      message,
      lineNumber: line = 1,
      columnNumber = 1,
    } = error as Error & { lineNumber?: number; columnNumber?: number };
    const cause =
      SLIPS.find(([sign]) => sign.test(message))?.[1] ??
      `This is not valid JSON5: ${message.replace(/^JSON5: (.*) at \d+:\d+$/s, "$1")}.`;
    throw new ConfError({ file, line, column: Math.max(columnNumber, 1) }, cause);
  }
  if (isRecord(values)) return values;
  throw new ConfError(
    { file, line: 1, column: 1 },
    `${values === undefined ? "This file is empty. " : ""}A .conf file holds one object, such as { "verify": "Token:Token.spec" }.`,
  );
}

/** JSON5 gives no positions, so the keys are found again in the text, which is known to be valid. */
function topLevelKeys(text: string): { key: string; offset: number; length: number }[] {
  const keys = [];
  let depth = 0;
  let start: number | undefined;
  let end = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.startsWith("/")) continue;
    if (token === ":" && depth === 1 && start !== undefined) {
      const [key = ""] = Object.keys(JSON5.parse<object>(`{${text.slice(start, end)}:0}`));
      keys.push({ key, offset: start, length: end - start });
    }
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    start = token === "{" || token === "," ? undefined : (start ?? index);
    end = index + token.length;
  }
  return keys;
}
