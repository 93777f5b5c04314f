/** Where in the source the concrete EVM is. */

import { isDeepStrictEqual } from "node:util";
import { siteAt } from "../../evm/context.ts";
import { Program } from "../../evm/flow/program.ts";
import type { Site } from "../../evm/types.ts";
import { sourceRangeAt } from "../../scene/source-map.ts";
import type { Code, Contract } from "../../scene/types.ts";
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
    const nearest = recent.find((at) => isSpecific(code, at, message.codeOwner.contract));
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

/** The IR pipeline maps the routines that it inlines to their whole contract, as it does the first instruction. */
function isSpecific(code: Code, pc: number, { sources }: Contract): boolean {
  const [range, whole] = [sourceRangeAt(code, pc), sourceRangeAt(code, 0)];
  return range !== undefined && sources.has(range.source) && !isDeepStrictEqual(range, whole);
}
