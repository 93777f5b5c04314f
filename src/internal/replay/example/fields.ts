/** Stored values by their source names. */

import { typeAt, type Field } from "../../evm/storage/field.ts";
import { isValueType } from "../../scene/abi-types.ts";
import type { AbiType, StorageStep } from "../../scene/types.ts";
import { preimageOf } from "../../smt/keccak.ts";
import type { Term } from "../../smt/terms.ts";
import { hex } from "../../text/hex.ts";
import { numberOf } from "../mismatch.ts";
import { bytesText, numberText, type Names } from "./names.ts";

const wordBytes = (word: bigint): Buffer => Buffer.from(hex(word, 32).slice(2), "hex");

function keyText(word: bigint, type: AbiType, names: Names): string {
  if (type.kind === "int") return numberText(BigInt.asIntN(256, word));
  if (type.kind === "fixedBytes") return hex(word >> BigInt(256 - type.size * 8), type.size);
  if (isValueType(type)) return names.number(word, type);
  const preimage = preimageOf(word);
  if (preimage === undefined) return `hash ${hex(word, 32)}`;
  return bytesText(Buffer.concat(preimage.words.map(wordBytes)).subarray(0, preimage.length), type.kind === "string");
}

/** Such as `orders[3].owner`. */
export function fieldName({ path, keys }: Field, names: Names): string {
  const remaining = keys.map(numberOf);
  const stepText = (step: StorageStep, index: number): string => {
    const parent = typeAt({ ...path, steps: path.steps.slice(0, index) });
    if (step.kind === "member") return `.${step.member.name}`;
    if (step.kind === "length") return parent.kind === "bytes" ? "" : ".length";
    const key = remaining.shift() ?? 0n;
    return `[${parent.kind === "mapping" ? keyText(key, parent.key, names) : numberText(key)}]`;
  };
  return path.root.name + path.steps.map(stepText).join("");
}

export function fieldValue({ path }: Field, term: Term, names: Names): string {
  const [type, bits] = [typeAt(path), numberOf(term)];
  if (type.kind === "value") {
    return names.number(type.type.kind === "int" ? BigInt.asIntN(type.type.bits, bits) : bits, type.type);
  }
  if (type.kind !== "bytes") return numberText(bits);
  // A short string shares its slot with twice its length. A long one has twice its length plus one there.
  if (bits % 2n === 1n) return `(${numberText(bits / 2n)} bytes)`;
  return bytesText(wordBytes(bits).subarray(0, Number(bits % 256n) / 2), type.isString);
}
