import type { Term } from "../../smt/terms.ts";
import type { Bytes } from "../bytes.ts";
import type { Context, Region } from "../context.ts";
import type { Frame } from "../frame.ts";
import type { Site } from "../types.ts";

/** An instruction about to run. Its inputs are off the stack already, and its memory is known to be within reach. */
export interface Step {
  site: Site;
  frame: Frame;
  context: Context;
  /** The top of the stack first. */
  inputs: Term[];
  input(index: number): Term;
  region(index: number): Region;
  /** The memory of a region, as it was before the instruction. */
  contents(index: number): Bytes;
}

/** Gives the frames that go on, each with the instruction's output pushed. */
export type Handler = (step: Step) => Frame[] | Promise<Frame[]>;

/** For an instruction that only pushes a value. */
export function pushing(value: (step: Step) => Term): Handler {
  return (step) => {
    step.frame.stack.push(value(step));
    return [step.frame];
  };
}
