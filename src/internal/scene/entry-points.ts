/** Finds where internal functions start. An entry that might miss a clone, or catch another function, is withheld. */

import type { FunctionDefinition } from "solidity-ast";
import { slotCount } from "./sizes.ts";
import type { FunctionDebugData } from "./solc.ts";
import { instructionsOf, operandSize, type Instruction, type SourceRange, type MappedCode } from "./source-map.ts";
import type { InternalFunction } from "./types.ts";

interface Call {
  target: number;
  /** The `src` of the calling expression, and of the instruction that it jumps to. */
  from: string;
  to: string;
}

export function withEntries(
  functions: Map<FunctionDefinition, InternalFunction>,
  code: MappedCode,
  debugData: Record<string, FunctionDebugData> | undefined,
  callees: Map<string, number>,
): InternalFunction[] {
  const calls = functions.size > 0 ? callsIn(code) : [];
  const records = Object.values(debugData ?? {});
  return [...functions].map(([node, described]) => {
    const entry = debugData ? recordedEntry(node, described, records) : mappedEntry(node, calls);
    if (entry === undefined) return described;
    // The optimizer keeps one copy of functions that compile to the same code.
    const isShared = calls.some(({ target, from }) => target === entry && (callees.get(from) ?? node.id) !== node.id);
    return isShared ? described : { ...described, entry };
  });
}

function recordedEntry(
  node: FunctionDefinition,
  { inputs, outputs }: InternalFunction,
  records: FunctionDebugData[],
): number | undefined {
  const [record, clone] = records.filter(({ id, entryPoint }) => id === node.id && typeof entryPoint === "number");
  if (record === undefined || clone !== undefined) return undefined;
  if (record.parameterSlots !== slotCount(inputs) || record.returnSlots !== slotCount(outputs)) return undefined;
  return record.entryPoint ?? undefined;
}

/** Older compilers have no debug data, but they map a function's first instruction to its whole definition. */
function mappedEntry(node: FunctionDefinition, calls: Call[]): number | undefined {
  const [entry, other] = new Set(calls.filter(({ to }) => to === node.src).map(({ target }) => target));
  return other === undefined ? entry : undefined;
}

/** The jumps into a function whose target is pushed just before. */
function callsIn(code: MappedCode): Call[] {
  const instructions = instructionsOf(code);
  const calls: Call[] = [];
  let previous: Instruction | undefined;
  for (const instruction of instructions.values()) {
    if (instruction.jump === "i" && previous && operandSize(code.bytes[previous.pc] ?? 0) > 0) {
      const target = code.bytes.subarray(previous.pc + 1, instruction.pc).reduce((sum, byte) => sum * 256 + byte, 0);
      calls.push({ target, from: asSrc(instruction.range), to: asSrc(instructions.get(target)?.range) });
    }
    previous = instruction;
  }
  return calls;
}

function asSrc(range: SourceRange | undefined): string {
  return range ? `${range.start}:${range.length}:${range.source}` : "";
}
