/** Revert data as the source would spell it. */

import { Interface, type ParamType } from "ethers/abi";
import type { Account } from "../../evm/types.ts";
import { bytesText, numberText, type Names } from "./names.ts";

const PANICS = new Map([
  [0x01n, "a failed assert"],
  [0x11n, "arithmetic overflow"],
  [0x12n, "division by zero"],
  [0x21n, "an invalid enum value"],
  [0x22n, "a badly encoded string in storage"],
  [0x31n, "pop on an empty array"],
  [0x32n, "an index out of bounds"],
  [0x41n, "too much memory"],
  [0x51n, "a call of an unset function"],
]);

export function revertText(data: Uint8Array, accounts: readonly Account[], names: Names): string {
  if (data.length === 0) return "revert";
  const argumentText = ({ name, type }: ParamType, value: unknown): string => {
    let text = typeof value === "bigint" ? numberText(value) : String(value);
    if (type === "address") text = names.address(BigInt(text));
    if (type === "string") text = bytesText(Buffer.from(text), true);
    return name === "" ? text : `${name}: ${text}`;
  };
  try {
    const error = new Interface([...new Set(accounts.flatMap(({ contract }) => contract.errors))]).parseError(data);
    if (error !== null) {
      const values = error.args.toArray() as unknown[];
      if (error.signature === "Error(string)") return `revert ${bytesText(Buffer.from(String(values[0])), true)}`;
      const panic = error.signature === "Panic(uint256)" ? PANICS.get(values[0] as bigint) : undefined;
      if (panic !== undefined) return `panic: ${panic}`;
      return `revert ${error.name}(${error.fragment.inputs.map((input, at) => argumentText(input, values[at])).join(", ")})`;
    }
  } catch {
    // Code can revert with any bytes, which are then shown as they are.
  }
  return `revert ${bytesText(data, false)}`;
}
