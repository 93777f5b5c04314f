/**
 * The control-flow graph, with a node for each block in each calling context. It decides only the order of execution,
 * where paths merge and how loops are counted; where a jump goes is always taken from the real stack.
 */

import { shuffle } from "../opcodes.ts";
import { rankNodes } from "./order.ts";
import type { Block, Program } from "./program.ts";

export interface FlowNode {
  readonly pc: number;
  readonly block: Block;
  /** The stack on entry: a return address where there is one, and 0 elsewhere. */
  readonly tags: readonly number[];
  exitTags: readonly number[];
  successors: FlowNode[];
  /** Why its successors are left to be found at run time, if they are. */
  detour: "computed jump" | "recursion" | undefined;
  /** Lower ranks run first, so that all paths to a node arrive before it runs. Absent until it is explored. */
  rank: number | undefined;
  /** The innermost loop that it is in. */
  loop: Loop | undefined;
  /** Whether anything but a revert can follow. */
  canSucceed: boolean;
  /** Whether a failed check of the compiler's can follow. */
  canPanic: boolean;
  /** Whether it, or something after it, reaches outside the frame. */
  hasEffects: boolean;
}

export interface Loop {
  readonly header: FlowNode;
  readonly parent: Loop | undefined;
  /** Those of inner loops included. */
  readonly nodes: ReadonlySet<FlowNode>;
  /** After every node of the body: paths wait here for the next iteration. */
  readonly latchRank: number;
}

export const STACK_LIMIT = 1024;

/** A return address that is on the stack this often means recursion, which is explored only as it is executed. */
const RECURSIVE_REPEATS = 3;

const NO_TRAITS = { canSucceed: false, canPanic: false, hasEffects: false };
const PANIC_SELECTORS = [0x4e487b71n, 0x4e487b71n << 224n];

const graphs = new WeakMap<Program, FlowGraph>();

export class FlowGraph {
  readonly #program: Program;
  readonly #nodes = new Map<string, FlowNode>();
  readonly #opcodes = new Set<string>();
  #nextRank = 0;

  private constructor(program: Program) {
    this.#program = program;
  }

  static of(program: Program): FlowGraph {
    const graph = graphs.get(program) ?? new FlowGraph(program);
    graphs.set(program, graph);
    return graph;
  }

  /** The node for a block that is entered with these return addresses. */
  enter(pc: number, tags: readonly number[]): FlowNode {
    const node = this.#nodeAt(pc, tags);
    if (node.rank === undefined) rankNodes(this.#explore(node), () => this.#nextRank--);
    return node;
  }

  /** Whether the code explored so far has this instruction. */
  mayRun(name: string): boolean {
    return this.#opcodes.has(name);
  }

  #nodeAt(pc: number, tags: readonly number[]): FlowNode {
    const key = `${pc}:${tags.join()}`;
    let node = this.#nodes.get(key);
    if (node === undefined) {
      const unexplored = { exitTags: tags, successors: [], detour: undefined, rank: undefined, loop: undefined };
      node = { pc, block: this.#program.blockAt(pc), tags, ...unexplored, ...NO_TRAITS };
      this.#nodes.set(key, node);
    }
    return node;
  }

  #explore(root: FlowNode): FlowNode[] {
    const found = new Set([root]);
    for (const node of found) {
      const targets = this.#simulate(node);
      node.detour = targets === undefined ? "computed jump" : recurses(node) ? "recursion" : undefined;
      if (node.detour !== undefined) continue;
      node.successors = (targets ?? []).map((pc) => this.#nodeAt(pc, node.exitTags));
      for (const successor of node.successors) if (successor.rank === undefined) found.add(successor);
    }
    return [...found];
  }

  /** Runs the block on return addresses alone, and gives where it can go, if that is known. */
  #simulate(node: FlowNode): number[] | undefined {
    // Within the block, a small constant c that is no return address stands as -1 - c.
    const stack = [...node.tags];
    let targets: number[] | undefined = [node.block.next];
    for (const { opcode, size, pushed } of node.block.instructions) {
      this.#opcodes.add(opcode.name);
      node.hasEffects ||= !opcode.local;
      node.canPanic ||= opcode.name === "INVALID" || PANIC_SELECTORS.some((selector) => selector === pushed?.lo);
      if (stack.length < opcode.inputs || stack.length > STACK_LIMIT) return [];
      if (shuffle(opcode, stack)) continue;
      const [first = 0, second = 0] = stack.splice(stack.length - opcode.inputs).reverse();
      if (pushed !== undefined) {
        const value = Number(pushed.lo);
        const isTag = size === this.#program.tagSize && this.#program.isDestination(value);
        stack.push(isTag ? value : value > 0 && value < 2 ** 32 && size < 20 ? -1 - value : 0);
      } else if (opcode.name === "ISZERO" && first < 0) {
        stack.push(first === -1 ? -2 : -1);
      } else if (opcode.name === "AND" && Math.min(first, second) === -(2 ** 32)) {
        // The legacy code generator masks a function's address before it jumps there.
        stack.push(Math.max(first, second));
      } else if (opcode.name === "JUMP" || opcode.name === "JUMPI") {
        const isTaken = opcode.name === "JUMP" || (second < 0 ? second !== -1 : undefined);
        const jumps = isTaken === false ? [] : first === 0 ? undefined : [first > 0 ? first : -1 - first];
        const valid = jumps?.filter((pc) => this.#program.isDestination(pc));
        targets = valid && (isTaken === true ? valid : [...valid, node.block.next]);
      } else if (opcode.halts) {
        node.canSucceed = opcode.name !== "REVERT" && opcode.name !== "INVALID";
        targets = [];
      } else if (opcode.outputs > 0) {
        stack.push(0);
      }
    }
    node.exitTags = stack.map((entry) => Math.max(entry, 0));
    return targets;
  }
}

/** Whether the block pushes a return address that then is on the stack often enough to mean recursion. */
function recurses({ tags, exitTags }: FlowNode): boolean {
  const count = (stack: readonly number[], tag: number): number => stack.filter((entry) => entry === tag).length;
  return exitTags.some((tag, height) => {
    if (tag === 0 || tags[height] === tag) return false;
    const repeats = count(exitTags, tag);
    return repeats >= RECURSIVE_REPEATS && repeats > count(tags, tag);
  });
}
