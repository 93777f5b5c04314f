/** Tries out one iteration of a loop, without any effect on the execution around it. */

import type { Path } from "../../smt/path.ts";
import { not, TRUE, type Term } from "../../smt/terms.ts";
import { locate } from "../../scene/source-map.ts";
import type { Context, Region } from "../context.ts";
import type { FlowNode, Loop } from "../flow/graph.ts";
import { fork, type Frame } from "../frame.ts";
import { runBlock } from "../interpreter.ts";
import { StorageAccess, type StorageHost } from "../storage/access.ts";
import type { Cell } from "../storage/cells.ts";
import { isExit } from "./bounds.ts";

/** One full iteration, back at the loop's header. */
export interface Iteration {
  frame: Frame;
  /** The condition for staying in the loop. */
  stays: Term;
  memory: (Region & { written?: Term })[];
  loaded: Cell[];
  /** Executions that leave the iteration in other ways, which its effect does not cover. */
  deviations: Path[];
}

/** Gives nothing unless the iteration follows a single path and fires no hook. */
export async function tryIteration(start: Frame, loop: Loop, outer: Context): Promise<Iteration | undefined> {
  const found: Pick<Iteration, "memory" | "loaded" | "deviations"> = { memory: [], loaded: [], deviations: [] };
  const trial = { failed: false };
  const storageHost: StorageHost = {
    limits: outer.host.limits,
    obstruct: ({ path }) => found.deviations.push(path),
    noteAssumption: (assumption) => {
      // What is assumed of one iteration would be lost with it.
      if (assumption === "stored-length") trial.failed = true;
      else outer.host.noteAssumption(assumption);
    },
    watchesField: (access, field) => {
      trial.failed ||= outer.host.watchesField(access, field);
      return false;
    },
    onField: (_, state) => Promise.resolve(state),
  };
  const context: Context = {
    ...outer,
    storage: new StorageAccess(storageHost, { earlier: outer.storage, onLoad: (cell) => found.loaded.push(cell) }),
    finish: ({ state }) => found.deviations.push(state.path),
    onMemory: (access) => found.memory.push(access),
  };

  let frame = fork(start, start.state);
  let stays: Term | undefined;
  do {
    const { node } = frame;
    const [end, ...others] = await runBlock(frame, context);
    const [next, ...alternatives] = node.successors.filter((successor) => loop.nodes.has(successor));
    if (end === undefined || next === undefined || others.length > 0 || trial.failed) return undefined;
    frame = end.frame;
    const { path } = frame.state;
    const jumps = end.jump?.condition ?? TRUE;
    const target = end.jump ? path.simplify(end.jump.target) : undefined;
    const conditionFor = (to: FlowNode): Term =>
      end.jump && to.pc === node.block.next && jumps !== TRUE ? not(jumps) : jumps;
    const chosen =
      [next, ...alternatives].find((to) => path.decide(conditionFor(to)) === true) ??
      (alternatives.length > 0 ? undefined : next);
    if (chosen === undefined || (target !== undefined && target.op !== "const")) return undefined;
    if (chosen.pc !== node.block.next && BigInt(chosen.pc) !== target?.lo) return undefined;

    const [onward, astray] = path.branch(conditionFor(chosen));
    if (isExit(node, loop)) {
      stays = path.simplify(conditionFor(chosen));
    } else if (astray !== undefined) {
      if (!isCompilerCheck(node, outer)) return undefined;
      found.deviations.push(astray);
    }
    if (onward === undefined) return undefined;
    frame = { ...frame, node: chosen, state: { ...frame.state, path: onward } };
  } while (frame.node !== loop.header);
  return stays && { ...found, frame, stays };
}

/**
 * The compiler validates array elements as it copies them. Typed arguments always pass, though only the solver may see
 * that. With `optimisticLoop`, unrolling gives an answer either way, so it is preferred.
 */
function isCompilerCheck(node: FlowNode, { host, message, code }: Context): boolean {
  return !host.limits.optimisticLoop && locate(message.codeOwner.contract, code, node.block.next - 1) === undefined;
}
