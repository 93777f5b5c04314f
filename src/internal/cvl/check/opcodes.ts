import { UINT256 } from "../../scene/abi-types.ts";
import type { CvlType } from "../checked.ts";
import { ADDRESS, BYTES32, describe } from "./types.ts";

interface OpcodeShape {
  opcode: string;
  code: number;
  inputs: CvlType[];
  output?: CvlType;
  /** For error messages. */
  pattern: string;
}

const CALL_DATA = "argsOffset argsLength retOffset retLength";

/** The hook's name, the opcode's byte, the names of its operands, and the name of its result. */
const HOOKS: [name: string, code: number, inputs: string, output?: string][] = [
  ["ADDRESS", 0x30, "", "account"],
  ["BALANCE", 0x31, "account", "amount"],
  ["ORIGIN", 0x32, "", "account"],
  ["CALLER", 0x33, "", "account"],
  ["CALLVALUE", 0x34, "", "value"],
  ["CODESIZE", 0x38, "", "size"],
  ["CODECOPY", 0x39, "destOffset offset length"],
  ["GASPRICE", 0x3a, "", "price"],
  ["EXTCODESIZE", 0x3b, "account", "size"],
  ["EXTCODECOPY", 0x3c, "account destOffset offset length"],
  ["EXTCODEHASH", 0x3f, "account", "hash"],
  ["BLOCKHASH", 0x40, "number", "hash"],
  ["COINBASE", 0x41, "", "account"],
  ["TIMESTAMP", 0x42, "", "time"],
  ["NUMBER", 0x43, "", "number"],
  ["DIFFICULTY", 0x44, "", "value"],
  ["PREVRANDAO", 0x44, "", "value"],
  ["GASLIMIT", 0x45, "", "limit"],
  ["CHAINID", 0x46, "", "id"],
  ["SELFBALANCE", 0x47, "", "amount"],
  ["BASEFEE", 0x48, "", "fee"],
  ["BLOBHASH", 0x49, "index", "hash"],
  ["BLOBBASEFEE", 0x4a, "", "fee"],
  ["ALL_SLOAD", 0x54, "slot", "value"],
  ["ALL_SSTORE", 0x55, "slot value"],
  ["MSIZE", 0x59, "", "size"],
  ["GAS", 0x5a, "", "gas"],
  ["ALL_TLOAD", 0x5c, "slot", "value"],
  ["ALL_TSTORE", 0x5d, "slot value"],
  ["LOG0", 0xa0, "offset length"],
  ["LOG1", 0xa1, "offset length topic1"],
  ["LOG2", 0xa2, "offset length topic1 topic2"],
  ["LOG3", 0xa3, "offset length topic1 topic2 topic3"],
  ["LOG4", 0xa4, "offset length topic1 topic2 topic3 topic4"],
  ["CREATE1", 0xf0, "value offset length", "account"],
  ["CALL", 0xf1, `gas account value ${CALL_DATA}`, "success"],
  ["CALLCODE", 0xf2, `gas account value ${CALL_DATA}`, "success"],
  ["DELEGATECALL", 0xf4, `gas account ${CALL_DATA}`, "success"],
  ["CREATE2", 0xf5, "value offset length salt", "account"],
  ["STATICCALL", 0xfa, `gas account ${CALL_DATA}`, "success"],
  ["REVERT", 0xfd, "offset size"],
  ["SELFDESTRUCT", 0xff, "account"],
];

const MNEMONICS = new Map([
  ["CREATE1", "CREATE"],
  ["DIFFICULTY", "PREVRANDAO"],
]);

function typeOf(name: string): CvlType {
  if (name === "account") return ADDRESS;
  return /^(hash|salt|topic\d)$/.test(name) ? BYTES32 : UINT256;
}

export const OPCODE_HOOKS: ReadonlyMap<string, OpcodeShape> = new Map(
  HOOKS.map(([name, code, operands, result]) => {
    const names = operands.split(" ").filter(Boolean);
    const declare = (variable: string) => `${describe(typeOf(variable))} ${variable}`;
    const pattern = `${name}${names.length > 0 ? `(${names.map(declare).join(", ")})` : ""}${result ? ` ${declare(result)}` : ""}`;
    const opcode = MNEMONICS.get(name) ?? name.replace("ALL_", "");
    return [name, { opcode, code, inputs: names.map(typeOf), output: result ? typeOf(result) : undefined, pattern }];
  }),
);
