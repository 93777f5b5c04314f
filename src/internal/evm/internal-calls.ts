/** Hands calls of internal functions to the host, and notices where the optimizer has made that impossible. */

import { slotCount } from "../scene/sizes.ts";
import { sourceRangeAt, textOfRange } from "../scene/source-map.ts";
import type { Contract, InternalFunction } from "../scene/types.ts";
import { wrap, type Term } from "../smt/terms.ts";
import { obstruct, siteOf, type Context } from "./context.ts";
import type { FlowNode } from "./flow/graph.ts";
import type { Frame } from "./frame.ts";

/** The optimizer shares blocks of these between functions, so they do not show whose body is running. */
const SHARED_FREELY = new Set(["POP", "DUP", "SWAP", "JUMP", "JUMPDEST"]);

const ADVICE = "Verify with a build profile that has the optimizer and viaIR off.";

/** At a function's entry: its arguments in source order, and the height of the return address below them. */
export function argumentsOnStack(
  definition: InternalFunction,
  contract: Contract,
  stack: readonly Term[],
): { values: Term[]; returnHeight: number } {
  const returnHeight = stack.length - slotCount(definition.inputs) - 1;
  const values = stack.slice(returnHeight + 1);
  // Yul has the first argument on top, and the legacy code generator the last.
  return { values: contract.compiler.viaIR ? values.reverse() : values, returnHeight };
}

export class Replacements {
  /** Whether any replacement differs from the code that it replaces. */
  readonly matter: boolean;
  readonly #context: Context;
  readonly #byEntry = new Map<number, { definition: InternalFunction; exact: boolean }>();
  readonly #summarized: InternalFunction[];
  readonly #inlined = new Map<number, InternalFunction | undefined>();

  constructor(context: Context) {
    this.#context = context;
    const replaced = context.host.replacedFunctions(context.message.codeOwner, context.code);
    for (const one of replaced) if (one.definition.entry !== undefined) this.#byEntry.set(one.definition.entry, one);
    this.#summarized = replaced.filter(({ exact }) => !exact).map(({ definition }) => definition);
    this.matter = this.#summarized.length > 0;
  }

  affects(node: FlowNode): boolean {
    return this.#byEntry.has(node.pc) || this.#inlinedIn(node) !== undefined;
  }

  /** The optimizer makes one function of two that do the same. A summary of one must not replace the other. */
  isMeantForAnother(frame: Frame, target: FlowNode): boolean {
    const replaced = this.#byEntry.get(target.pc);
    if (replaced === undefined || replaced.exact) return false;
    const { code, message, host } = this.#context;
    const pc = frame.node.block.next - 1;
    const range = sourceRangeAt(code, pc);
    const source = range && message.codeOwner.contract.sources.get(range.source);
    if (range === undefined || source === undefined) return false;
    const text = textOfRange(source, range);
    const names = new Set(text.match(/[\w$]+/g));
    const { definition } = replaced;
    const other = code.functions.find(
      ({ name, entry }) => name !== definition.name && (entry ?? target.pc) === target.pc && names.has(name),
    );
    if (other === undefined || names.has(definition.name)) return false;
    const cause = `The optimizer merged ${other.name} with the summarized ${definition.name}. ${ADVICE}`;
    obstruct(host, siteOf(this.#context, frame, pc), frame.state.path, "unsupported", cause);
    return true;
  }

  /** If the frame is at a replaced function: the frame after its return and where that leads, if it returns at all. */
  async intercept(frame: Frame): Promise<"not replaced" | { frame: Frame; pc: number; tags: number[] } | undefined> {
    const { host, message, program, finish } = this.#context;
    const { node, stack, memory, state } = frame;
    const replaced = this.#byEntry.get(node.pc);
    // An inlined function may have left no instruction at all, so code that has one cannot be followed.
    const dissolved = node.pc === 0 ? this.#summarized.find(({ entry }) => entry === undefined) : undefined;
    const definition = replaced?.definition ?? dissolved ?? this.#inlinedIn(node);
    if (definition === undefined) return "not replaced";

    const site = siteOf(this.#context, frame, node.pc);
    const { values, returnHeight } = argumentsOnStack(definition, message.codeOwner.contract, stack);
    const pc = Number(stack[returnHeight]?.op === "const" ? stack[returnHeight].lo : NaN);
    if (replaced === undefined || !program.isDestination(pc)) {
      if (replaced?.exact === true) return "not replaced";
      const cause = `The optimizer inlined ${definition.name}, so its summary cannot apply. ${ADVICE}`;
      obstruct(host, site, state.path, "unsupported", cause);
      return undefined;
    }

    const { returned, reverted } = await host.callInternal(definition, site, { state, values, memory });
    if (reverted !== undefined) finish(reverted);
    if (returned === undefined) return undefined;
    const results = returned.values.map(wrap);
    return {
      frame: {
        ...frame,
        stack: [...stack.slice(0, returnHeight), ...results],
        memory: returned.memory,
        state: returned.state,
      },
      pc,
      tags: [...node.tags.slice(0, returnHeight), ...results.map(() => 0)],
    };
  }

  /** A summarized function's body never runs by its entry, so any of it that does run was inlined. */
  #inlinedIn(node: FlowNode): InternalFunction | undefined {
    if (!this.matter || !node.canSucceed || !this.#context.message.codeOwner.contract.compiler.optimized)
      return undefined;
    if (!this.#inlined.has(node.pc)) {
      const ranges = node.block.instructions.flatMap(({ pc, opcode }) =>
        SHARED_FREELY.has(opcode.name) ? [] : (sourceRangeAt(this.#context.code, pc) ?? []),
      );
      const found = this.#summarized.find(({ body }) =>
        ranges.some(
          ({ source, start, length }) =>
            source === body.source && start > body.start && start + length <= body.start + body.length,
        ),
      );
      this.#inlined.set(node.pc, found);
    }
    return this.#inlined.get(node.pc);
  }
}
