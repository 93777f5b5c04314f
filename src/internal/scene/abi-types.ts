import type { AbiType, ValueType } from "./types.ts";

export const UINT256 = { kind: "uint", bits: 256 } as const;

export function isValueType(type: AbiType): type is ValueType {
  return type.kind !== "bytes" && type.kind !== "string" && type.kind !== "array" && type.kind !== "struct";
}

/** Whether the ABI encodes the type behind an offset. */
export function isDynamic(type: AbiType): boolean {
  switch (type.kind) {
    case "bytes":
    case "string":
      return true;
    case "array":
      return type.length === undefined || isDynamic(type.element);
    case "struct":
      return type.members.some((member) => isDynamic(member.type));
    default:
      return false;
  }
}

/** The type as it is spelled in a signature, such as `(uint8,address)[]`. */
export function canonicalName(type: AbiType): string {
  switch (type.kind) {
    case "uint":
    case "int":
      return `${type.kind}${type.bits}`;
    case "fixedBytes":
      return `bytes${type.size}`;
    case "enum":
      return `uint${bitWidth(type)}`;
    case "array":
      return `${canonicalName(type.element)}[${type.length ?? ""}]`;
    case "struct":
      return `(${type.members.map((member) => canonicalName(member.type)).join(",")})`;
    default:
      return type.kind;
  }
}

/** The bits that the type takes in a storage slot: 8 for `bool` and for an enum. */
export function bitWidth(type: ValueType): number {
  switch (type.kind) {
    case "uint":
    case "int":
      return type.bits;
    case "address":
      return 160;
    case "fixedBytes":
      return type.size * 8;
    case "bool":
      return 8;
    case "enum":
      // Solidity 0.7 allows more than 256 members.
      return type.members.length > 256 ? 16 : 8;
  }
}
