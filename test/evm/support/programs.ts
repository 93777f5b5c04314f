/** Random bytecode that terminates: expressions, memory, typed and untyped storage, branches, loops and calls. */

import { opcodeOf } from "../../../src/internal/evm/opcodes.ts";
import type { Random } from "./random.ts";

/** The layout that the programs' slots follow. */
export const LAYOUT = `contract Layout {
  struct Pair { uint128 low; uint64 high; uint256 whole; }
  uint128 a; uint64 b; bool c;
  uint256 plain;
  mapping(uint256 => uint256) flat;
  mapping(address => Pair) pairs;
  mapping(uint256 => mapping(uint256 => address)) nested;
  uint256[] list;
  uint256[4] table;
  uint32[] packed;
}`;

/** A mnemonic, a number to push, or the definition or use of a label. */
export type Item = string | bigint | number | { label: object } | { to: object };

const BYTES = new Map<string, number>();
for (let byte = 255; byte >= 0; byte--) {
  const { name, inputs } = opcodeOf(byte);
  BYTES.set(name === "DUP" ? `DUP${inputs}` : name === "SWAP" ? `SWAP${inputs - 1}` : name, byte);
}

export function assemble(items: Item[]) {
  const code: number[] = [];
  const [labels, uses] = [new Map<object, number>(), new Map<number, object>()];
  for (const item of items) {
    if (typeof item === "string") {
      code.push(BYTES.get(item) ?? NaN);
    } else if (typeof item !== "object") {
      const digits = item.toString(16);
      const bytes = Buffer.from(digits.padStart(digits.length + (digits.length % 2), "0"), "hex");
      code.push(0x5f + bytes.length, ...bytes);
    } else if ("label" in item) {
      labels.set(item.label, code.push(0x5b) - 1);
    } else {
      uses.set(code.push(0x61, 0, 0) - 2, item.to);
    }
  }
  for (const [at, label] of uses) code.splice(at, 2, (labels.get(label) ?? 0) >> 8, (labels.get(label) ?? 0) & 255);
  return Uint8Array.from(code);
}

const BINARY =
  "ADD ADD SUB SUB MUL DIV SDIV MOD SMOD EXP SIGNEXTEND LT GT SLT SGT EQ AND AND OR OR XOR BYTE SHL SHR SAR".split(" ");
const LOCALS = 3;

/** Applies an opcode to operands, the first of which ends up on top. */
const op = (name: string, ...operands: (Item[] | bigint | number)[]): Item[] => [...operands.toReversed().flat(), name];

export function randomProgram(random: Random, { callee, payees }: { callee?: bigint; payees: bigint[] }) {
  const subroutine = {};
  /** `above` counts the stack entries on top of the locals. */
  const local = (above: number): Item[] => (above < 12 ? [`DUP${above + 1 + random.below(LOCALS)}`] : [random.word()]);
  const masked = (mask: number, above: number) => op("AND", mask, word(1, above));
  const offset = (above: number): Item[] =>
    random.pick([
      () => [32 * random.below(6)],
      () => [random.below(160)],
      () => masked(0x60, above),
      () => masked(0x7f, above),
    ])();
  const length = (above: number): Item[] =>
    random.oneIn(2) ? [random.pick([0, 1, 4, 32, 33, 64])] : masked(random.pick([0x60, 0x3f]), above);
  const entry = (key: Item[], slot: Item[]): Item[] => [
    ...key,
    ...slot,
    0x220,
    "MSTORE",
    0x200,
    "MSTORE",
    ...op("KECCAK256", 0x200, 64),
  ];
  const element = (slot: number, index: Item[]) =>
    op("ADD", [slot, 0x200, "MSTORE", ...op("KECCAK256", 0x200, 32)], index);
  const slot = (above: number): Item[] =>
    random.pick<() => Item[]>([
      () => [random.pick([0, 0, 1, 5, 7, 20])],
      () => entry(word(1, above), [random.pick([2, 2, 21])]),
      () => op("ADD", random.below(3), entry(word(1, above), [3])),
      () => entry(word(1, above), entry(word(0, above + 1), [4])),
      () => element(random.pick([5, 10, 22]), masked(3, above)),
      () => op("ADD", 6, masked(random.pick([3, 7]), above)),
    ])();

  /** Operands are evaluated last to first, so each sits on those after it. */
  const applied = (name: string, above: number, ...operands: ((above: number) => Item[])[]) =>
    op(name, ...operands.map((operand, index) => operand(above + operands.length - 1 - index)));

  /** Ones or zeros in some number of low bits, in the ways that compilers spell them. */
  const computedMask = (above: number): Item[] => {
    const amount = masked(random.pick([0xf8, 0xff, 0x1ff]), above);
    const ones = random.oneIn(2) ? [0, "NOT", "SWAP1", "SHR"] : [1, "SWAP1", "SHL", 1, "SWAP1", "SUB"];
    return [...amount, ...ones, ...(random.oneIn(2) ? ["NOT"] : [])];
  };

  function word(depth: number, above: number): Item[] {
    const inner = (at: number) => word(depth - 1, at);
    const constant = (): Item[] => [random.word()];
    const leaves = [constant, () => local(above), () => local(above), () => op("CALLDATALOAD", 32 * random.below(3))];
    if (depth <= 0) return random.pick(leaves)();
    const binary = () =>
      applied(random.pick(BINARY), above, random.oneIn(3) ? constant : inner, random.oneIn(3) ? constant : inner);
    const loads = [
      () => [
        random.pick([
          "CALLER",
          "CALLVALUE",
          "CALLDATASIZE",
          "TIMESTAMP",
          "SELFBALANCE",
          "ADDRESS",
          "RETURNDATASIZE",
          "MSIZE",
          "CODESIZE",
          "PC",
        ]),
      ],
      () => applied(random.pick(["MLOAD", "MLOAD", "CALLDATALOAD"]), above, offset),
      () => applied("SLOAD", above, slot),
      () => op("TLOAD", masked(1, above)),
      () => applied("KECCAK256", above, offset, length),
      () => op("BALANCE", random.pick(payees)),
      () => applied(random.pick(["AND", "AND", "OR"]), above, inner, computedMask),
      () =>
        applied(
          "OR",
          above,
          (at) => masked(0x7f, at),
          (at) => applied("AND", at, inner, computedMask),
        ),
      () => applied(random.pick(["ADDMOD", "MULMOD"]), above, inner, inner, inner),
      () => applied(random.pick(["ISZERO", "NOT", "ISZERO", "NOT", "CLZ"]), above, inner),
    ];
    return random.pick([
      binary,
      binary,
      binary,
      ...leaves.slice(0, 2),
      () => random.pick(loads)(),
      () => random.pick(loads)(),
    ])();
  }

  const any = (above: number) => word(2, above);
  const condition = (above: number) =>
    random.oneIn(3)
      ? masked(1, above)
      : applied(
          random.pick(["LT", "SLT", "EQ", "GT"]),
          above,
          (at) => word(1, at),
          (at) => word(1, at),
        );

  /** The counter is on the stack during the body. */
  function loop(bound: Item[], stride: number, body: Item[]): Item[] {
    const [head, exit] = [{}, {}];
    const test: Item[] = ["DUP2", "DUP2", "LT", "ISZERO", { to: exit }, "JUMPI"];
    return [
      ...bound,
      0,
      { label: head },
      ...test,
      ...body,
      stride,
      "ADD",
      { to: head },
      "JUMP",
      { label: exit },
      "POP",
      "POP",
    ];
  }

  function call(above: number): Item[] {
    const name = random.pick(["CALL", "CALL", "STATICCALL", "DELEGATECALL", "CALLCODE"]);
    const target = () => [callee === undefined || random.oneIn(5) ? random.pick(payees) : callee];
    const value = name === "CALL" || name === "CALLCODE" ? [(at: number) => masked(random.pick([0, 7, 255]), at)] : [];
    // A fixed allowance, because an exceptional halt uses up all that its frame was given.
    const sent = applied(name, above, () => [1 << 26], target, ...value, offset, length, offset, length);
    return [...sent, `SWAP${above + 1}`, "POP"];
  }

  function statement(depth: number, above: number, inSubroutine: boolean): Item[] {
    const block = (at: number) => statements(depth - 1, at, inSubroutine);
    const simple: (() => Item[])[] = [
      () => [...word(3, above), `SWAP${above + 1 + random.below(LOCALS)}`, "POP"],
      () => [...word(3, above), `SWAP${above + 1 + random.below(LOCALS)}`, "POP"],
      () => applied(random.pick(["MSTORE", "MSTORE", "MSTORE8"]), above, offset, any),
      () =>
        applied(
          random.pick(["MCOPY", "CALLDATACOPY", "CODECOPY", "CALLDATACOPY", "MCOPY", "RETURNDATACOPY"]),
          above,
          offset,
          offset,
          length,
        ),
      () => applied("SSTORE", above, slot, any),
      () => applied("TSTORE", above, (at) => masked(1, at), any),
      () => applied("LOG1", above, offset, length, any),
      () => call(above),
    ];
    const copies: Item[][] = [
      ["DUP1", "CALLDATALOAD", "DUP2", 0x60, "ADD", "MSTORE"],
      ["DUP1", random.pick([0, 0x20, 0x70, 0x100]), "ADD", "MLOAD", "DUP2", 0x60, "ADD", "MSTORE"],
    ];
    const compound: (() => Item[])[] = [
      () => {
        const [then, end] = [{}, {}];
        return [
          ...condition(above),
          { to: then },
          "JUMPI",
          ...block(above),
          { to: end },
          "JUMP",
          { label: then },
          ...block(above),
          { label: end },
        ];
      },
      () => {
        const skip = {};
        const halt = random.pick([
          () => applied("REVERT", above, offset, length),
          () => applied("RETURN", above, offset, length),
          () => ["INVALID"],
          () => ["STOP"],
          () => op("SELFDESTRUCT", random.pick(payees)),
        ])();
        return [...condition(above), { to: skip }, "JUMPI", ...halt, { label: skip }];
      },
      () => loop(random.oneIn(2) ? [random.below(3)] : masked(3, above), 1, block(above + 2)),
      () => loop(masked(0xff, above), 32, random.pick(copies)),
      () =>
        loop(masked(7, above), 1, [
          ...random.pick<Item[]>([[0], ["DUP1", 32, "MUL", "MLOAD"]]),
          ...element(5, ["DUP2"]),
          "SSTORE",
        ]),
      () => {
        const back = {};
        return inSubroutine || above > 0 ? [] : [{ to: back }, { to: subroutine }, "JUMP", { label: back }];
      },
    ];
    return random.pick(depth > 0 && random.oneIn(2) ? [compound[0], ...compound] : simple)();
  }

  function statements(depth: number, above: number, inSubroutine: boolean): Item[] {
    return Array.from({ length: 1 + random.below(depth + 2) }, () => statement(depth, above, inSubroutine)).flat();
  }

  const locals = Array.from({ length: LOCALS }, (_, index) => op("CALLDATALOAD", 32 * index)).flat();
  const results = Array.from({ length: LOCALS }, (_, index): Item[] => [0xc0 + 32 * index, "MSTORE"]).flat();
  const body = [...locals, ...statements(2, 0, false), ...results, ...op("RETURN", 0, 0x120)];
  return assemble([...body, { label: subroutine }, ...statements(1, 1, true), "JUMP"]);
}
