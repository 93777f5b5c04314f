/**
 * One slot can hold several fields, and the compiler loads all of it to read or write one. Looking ahead from the load
 * shows which bits the code goes on to use and which it only copies back, and so which hooks should fire. It goes by
 * the code and not by the values, because writing the value that a field already has is still a write.
 */

import { bitLength, isPowerOfTwo, WORD_MAX } from "../../smt/range.ts";
import type { Term } from "../../smt/terms.ts";
import type { Program } from "../flow/program.ts";
import { computeWord } from "../instructions/words.ts";
import { shuffle } from "../opcodes.ts";

export interface FieldUse {
  usedBits: bigint;
  /** For each store that the loaded word reaches, by its pc: the bits that arrive unchanged. */
  keptBits: Map<number, bigint>;
}

/** What is left of the loaded word: these of its bits, moved left by `shift`. */
interface Remnant {
  op: "remnant";
  bits: bigint;
  shift: bigint;
}

type Entry = Term | Remnant | { op: "unknown" };

/** What is still on the stack after this many blocks counts as used. */
const MOST_BLOCKS = 64;

const isRemnant = (entry: Entry | undefined): entry is Remnant => entry?.op === "remnant";

function masked({ bits, shift }: Remnant, mask: bigint): Remnant {
  return { op: "remnant", bits: bits & (mask >> shift), shift };
}

function shifted(remnant: Remnant, by: bigint): Remnant {
  const amount = by > 256n ? 256n : by < -256n ? -256n : by;
  return masked({ ...remnant, shift: remnant.shift + amount }, WORD_MAX);
}

/** The result of an instruction that only selects, moves or combines bits. */
function transform(name: string, [a, b]: Entry[]): Remnant | undefined {
  const [remnant, other] = isRemnant(a) ? [a, b] : [b, a];
  if (!isRemnant(remnant) || other === undefined) return undefined;
  if (name === "OR" && isRemnant(other)) {
    return other.shift === remnant.shift ? { ...remnant, bits: remnant.bits | other.bits } : undefined;
  }
  if (name === "OR") return remnant;
  if (other.op !== "const") return undefined;
  const exponent = isPowerOfTwo(other.value) ? BigInt(bitLength(other.value) - 1) : undefined;
  if (name === "AND") return masked(remnant, other.value);
  if (name === "MUL" && exponent !== undefined) return shifted(remnant, exponent);
  if (remnant === a) return name === "DIV" && exponent !== undefined ? shifted(remnant, -exponent) : undefined;
  if (name === "SHL" || name === "SHR" || name === "SAR")
    return shifted(remnant, name === "SHL" ? other.value : -other.value);
  return name === "SIGNEXTEND" && other.value < 31n ? masked(remnant, (1n << (8n * other.value + 8n)) - 1n) : undefined;
}

/** `pc` is that of the load, and `stack` is what lies below its operand. */
export function analyzeLoad(program: Program, pc: number, slot: Term, stack: readonly Term[]): FieldUse {
  const use: FieldUse = { usedBits: 0n, keptBits: new Map() };
  const consume = (entries: Entry[]): void => {
    for (const entry of entries) if (isRemnant(entry)) use.usedBits |= entry.bits;
  };
  const pending = [{ pc: pc + 1, entries: [...stack, { op: "remnant", bits: WORD_MAX, shift: 0n }] as Entry[] }];
  for (const [count, { pc: start, entries }] of pending.entries()) {
    const block = program.blockAt(start);
    let targets: (number | undefined)[] = count < MOST_BLOCKS ? [block.next] : [undefined];
    for (const { opcode, pushed, pc: at } of count < MOST_BLOCKS ? block.instructions : []) {
      if (entries.length < opcode.inputs || shuffle(opcode, entries)) continue;
      const inputs = entries.splice(entries.length - opcode.inputs).reverse();
      const [first, second] = inputs;
      const moved = transform(opcode.name, inputs);
      if (opcode.name.endsWith("STORE") && !opcode.local && isRemnant(second) && second.shift === 0n) {
        use.keptBits.set(at, second.bits & (use.keptBits.get(at) ?? WORD_MAX));
        if (first !== slot) consume(inputs);
        // The optimizer may go on with this word instead of loading the slot again.
        else entries.forEach((entry, height) => entry === second && (entries[height] = { ...second, bits: WORD_MAX }));
      } else if (moved === undefined && opcode.name !== "POP") {
        consume(opcode.name === "OR" ? inputs.filter((input) => !isRemnant(input) || input.shift !== 0n) : inputs);
      }
      if (opcode.name === "JUMP" || opcode.name === "JUMPI") {
        const target =
          first?.op === "const" && program.isDestination(Number(first.value)) ? Number(first.value) : undefined;
        targets = opcode.name === "JUMP" ? [target] : [target, block.next];
      }
      if (opcode.halts) targets = [];
      if (opcode.outputs === 0) continue;
      const constants = inputs.flatMap((input) => (input.op === "const" ? [input] : []));
      const computed = constants.length === inputs.length ? computeWord(opcode.name, constants) : undefined;
      const unshifted =
        opcode.name === "OR" ? inputs.find((input) => isRemnant(input) && input.shift === 0n) : undefined;
      entries.push(pushed ?? moved ?? unshifted ?? computed ?? { op: "unknown" });
    }
    if (!entries.some(isRemnant)) continue;
    for (const target of targets) {
      if (target === undefined) consume(entries);
      else pending.push({ pc: target, entries: [...entries] });
    }
  }
  // A load whose value is thrown away is a read all the same.
  return use.usedBits === 0n && use.keptBits.size === 0 ? { ...use, usedBits: WORD_MAX } : use;
}
