/** Where in the source the concrete EVM is. */

import { siteAt } from "../../evm/context.ts";
import { Program } from "../../evm/flow/program.ts";
import type { Site } from "../../evm/types.ts";
import { sourceRangeAt } from "../../scene/source-map.ts";
import type { Code } from "../../scene/types.ts";
import type { Frame, RunState } from "./frame.ts";

const JUMP = 0x56;

/** The instruction being executed. */
export function currentSite({ message, code }: Frame, { stack, programCounter }: RunState): Site {
  const [pc, words] = [programCounter - 1, stack.getStack()];
  const location: Site["location"] = () => {
    const program = Program.of(code);
    // A word on the stack counts as a return address if it points just after a jump.
    const returns = words.map(Number).filter((at) => program.isDestination(at) && code.bytes[at - 1] === JUMP);
    const recent = [pc, ...returns.map((at) => at - 1).reverse()].flatMap((from) => leadingUpTo(from, program));
    const nearest = recent.find((at) => isInStatement(code, at, message.codeOwner.contract.sources));
    return siteAt(message, code, nearest ?? pc, returns).location();
  };
  return { message, code, pc, location };
}

/** The offsets that must have run just before `pc`, the latest first. */
function leadingUpTo(pc: number, program: Program): number[] {
  const offsets = [pc];
  for (let at = pc; at > 0 && !program.isDestination(at);) offsets.push(--at);
  return offsets;
}

/** The IR pipeline maps the routines that it inlines to their whole contract. */
function isInStatement(code: Code, pc: number, sources: ReadonlyMap<number, unknown>): boolean {
  const range = sourceRangeAt(code, pc);
  if (range === undefined || !sources.has(range.source)) return false;
  const { source, start, length } = range;
  return !code.functions.some(
    ({ body }) => body.source === source && start <= body.start && body.start < start + length,
  );
}
