/** The task's options, from the text of the command line to checked values. */

import type { Selection } from "../../types.ts";
import { UserError } from "../errors.ts";
import type { RunRequest } from "../run/types.ts";
import { OPTION_SETTINGS, wholeNumber, type Setting } from "./settings.ts";

export type TextFlags = Partial<Record<"rule" | "method" | "timeout" | "jobs" | "depth" | "shard", string>>;

export interface Flags extends Pick<RunRequest, "depth" | "shard"> {
  selection: Selection;
  timeout?: number;
  jobs?: number;
}

export function parseFlags({ rule, method, timeout, jobs, depth, shard }: TextFlags): Flags {
  return {
    selection: {
      rule: listOf("rule", rule, /[^\s,]+/g),
      excludeRule: [],
      // A comma within parentheses separates parameters, not methods.
      method: method === undefined ? [] : listOf("method", withMarkedSeparators(method), /[^\n]+/g),
    },
    timeout: numberOf("timeout", timeout, OPTION_SETTINGS.timeout),
    jobs: numberOf("jobs", jobs, wholeNumber(1, 256)),
    depth: numberOf("depth", depth, wholeNumber(0, 100)),
    shard: shard === undefined ? undefined : shardOf(shard),
  };
}

function listOf(name: string, text: string | undefined, item: RegExp): string[] {
  if (text === undefined) return [];
  const items = text.match(item);
  if (items === null) throw new UserError(`--${name} is empty. Give it a value, or leave it out.`);
  return items;
}

function withMarkedSeparators(methods: string): string {
  let depth = 0;
  return methods.replaceAll(/\s/g, "").replaceAll(/[(),]/g, (mark) => {
    if (mark === ",") return depth === 0 ? "\n" : mark;
    depth += mark === "(" ? 1 : -1;
    return mark;
  });
}

function numberOf(name: string, text: string | undefined, setting: Setting): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : NaN;
  if (!setting.accepts(value)) throw new UserError(`--${name} must be ${setting.expected}, not "${text}".`);
  return value;
}

function shardOf(text: string): RunRequest["shard"] {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) {
    throw new UserError(`--shard must be I/N with I from 1 to N, such as 2/4, not "${text}".`);
  }
  return { index, count };
}
