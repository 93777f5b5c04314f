/** Bytecode cut into basic blocks. */

import { operandSize } from "../../scene/source-map.ts";
import type { Code } from "../../scene/types.ts";
import { int, type Term } from "../../smt/terms.ts";
import { JUMPDEST, opcodeOf, type Opcode } from "../opcodes.ts";

export interface Instruction {
  pc: number;
  opcode: Opcode;
  /** For a push: its size in bytes, and its value before immutables and libraries are filled in. */
  size: number;
  pushed: Term | undefined;
}

export interface Block {
  /** Never empty. Only the last one can jump or halt. */
  instructions: Instruction[];
  /** Where execution goes on if the last one does neither. */
  next: number;
}

const programs = new WeakMap<Code, Program>();

export class Program {
  /** The size of the pushes that load jump targets, of which solc uses one for a whole contract. */
  readonly tagSize: number;
  readonly #bytes: Uint8Array;
  readonly #destinations = new Set<number>();
  readonly #blocks = new Map<number, Block>();

  private constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    const sizesBeforeJumps = new Array<number>(33).fill(0);
    for (let pc = 0, size = 0; pc < bytes.length; pc += 1 + size) {
      const byte = bytes[pc] ?? 0;
      if (byte === JUMPDEST) this.#destinations.add(pc);
      if (size > 0 && opcodeOf(byte).name.startsWith("JUMP") && byte !== JUMPDEST) {
        sizesBeforeJumps[size] = (sizesBeforeJumps[size] ?? 0) + 1;
      }
      size = operandSize(byte);
    }
    this.tagSize = sizesBeforeJumps.indexOf(Math.max(...sizesBeforeJumps));
  }

  static of(code: Code): Program {
    const program = programs.get(code) ?? new Program(code.bytes);
    programs.set(code, program);
    return program;
  }

  isDestination(pc: number): boolean {
    return this.#destinations.has(pc);
  }

  /** `start` must be where an instruction starts. Past the end of the code there is `STOP`. */
  blockAt(start: number): Block {
    let block = this.#blocks.get(start);
    if (block === undefined) this.#blocks.set(start, (block = this.#decode(start)));
    return block;
  }

  #decode(start: number): Block {
    const instructions: Instruction[] = [];
    for (let pc = start; ;) {
      const byte = this.#bytes[pc] ?? 0;
      const [opcode, size] = [opcodeOf(byte), operandSize(byte)];
      let value = 0n;
      for (let index = 1; index <= size; index++) value = (value << 8n) | BigInt(this.#bytes[pc + index] ?? 0);
      instructions.push({ pc, opcode, size, pushed: opcode.name === "PUSH" ? int(value) : undefined });
      pc += 1 + size;
      const isLast = opcode.halts || opcode.name === "JUMP" || opcode.name === "JUMPI";
      if (isLast || this.isDestination(pc)) return { instructions, next: pc };
    }
  }
}
