import assert from "node:assert/strict";
import type { Example } from "../../src/types.ts";
import type { Sources } from "../support/compile.ts";
import { verify, type VerifyOptions } from "../support/verify.ts";

/** The first counterexample or witness of each property, by its name. Every property but `envfree` must have one. */
export async function examples(source: Sources, cvl: string, settings: VerifyOptions = {}) {
  const found: Record<string, Example> = {};
  for (const [name, { status, checks }] of Object.entries(await verify(source, cvl, settings))) {
    if (name.includes("(")) continue;
    const [example] = checks.flatMap((check) => check.counterexample ?? check.witness ?? []);
    assert.ok(example, `${name} is ${status}: ${checks.flatMap(({ message }) => message ?? []).join(" ")}`);
    found[name] = example;
  }
  return found;
}

export function labelsOf(found: Record<string, Example>): Record<string, string> {
  return Object.fromEntries(Object.entries(found).map(([name, { replay }]) => [name, replay]));
}

export function linesOf({ trace }: Example): string[] {
  return trace.map(({ depth, text }) => "  ".repeat(depth) + text);
}

export function stateOf({ state }: Example): Record<string, string> {
  return Object.fromEntries(state.map(({ name, before, after }) => [name, `${before} -> ${after}`]));
}
