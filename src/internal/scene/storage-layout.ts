/** solc's layout places the state variables. Solidity's packing rules place the rest, so namespaces get them too. */

import { keccak256 } from "ethers/crypto";
import type { ContractDefinition, StructDefinition, TypeName, VariableDeclaration } from "solidity-ast";
import { bitWidth, isValueType, UINT256 } from "./abi-types.ts";
import { slotsOf } from "./sizes.ts";
import type { SolcLayout } from "./solc.ts";
import { abiTypeOf, arrayLength, typeNameOf } from "./source-types.ts";
import type { Syntax } from "./syntax.ts";
import type { StorageMember, StorageType } from "./types.ts";

type StructType = Extract<StorageType, { kind: "struct" }>;

const INTERNAL_FUNCTION: StorageType = { kind: "value", type: { kind: "uint", bits: 64 }, bytes: 8 };

/** The slot that ERC-7201 gives a namespace. */
export function namespaceSlot(namespace: Uint8Array): bigint {
  const inner = BigInt(keccak256(namespace)) - 1n;
  return BigInt(keccak256(`0x${inner.toString(16).padStart(64, "0")}`)) & ~0xffn;
}

export class StorageLayouts {
  readonly #syntax: Syntax;
  readonly #structs = new Map<number, StructType>();
  /** Types behind a mapping or a dynamic array wait, because they may need the size of a struct being laid out. */
  readonly #deferred: (() => void)[] = [];

  constructor(syntax: Syntax) {
    this.#syntax = syntax;
  }

  stateVariables(layout: SolcLayout | undefined): StorageMember[] {
    return (layout?.storage ?? []).map(({ astId, label, slot, offset }) => {
      const variable = this.#syntax.declaration(astId);
      if (variable?.nodeType !== "VariableDeclaration") throw new Error(`No declaration of the variable ${label}`);
      return { name: label, slot: BigInt(slot), offset, type: this.#complete(this.#typeOf(typeNameOf(variable))) };
    });
  }

  /** The ERC-7201 namespaces of the contract, its ancestors and the other given scopes. */
  namespaces(scopes: ContractDefinition[]): StorageMember[] {
    const members = new Map<string, StorageMember>();
    for (const node of scopes.flatMap((scope) => scope.nodes)) {
      if (node.nodeType !== "StructDefinition") continue;
      const namespace = /@custom:storage-location\s+erc7201:([^\s*]+)/.exec(this.#commentOn(node))?.[1];
      if (namespace === undefined || members.has(namespace)) continue;
      members.set(namespace, {
        name: `ext_${namespace.replaceAll(/\W/g, "_")}`,
        slot: namespaceSlot(Buffer.from(namespace)),
        offset: 0,
        type: this.#complete(this.#struct(node)),
      });
    }
    return [...members.values()];
  }

  pinnedVariables(contract: ContractDefinition): StorageMember[] {
    return contract.nodes.flatMap((node) => {
      if (node.nodeType !== "VariableDeclaration") return [];
      const slot = /@custom:certoralink\s+(0x[\da-f]+)/i.exec(this.#commentOn(node))?.[1];
      if (slot === undefined) return [];
      return { name: node.name, slot: BigInt(slot), offset: 0, type: this.#complete(this.#typeOf(typeNameOf(node))) };
    });
  }

  /** Compilers before 0.8.20 leave a struct's comment out of the tree, so it is then read from the source. */
  #commentOn(node: StructDefinition | VariableDeclaration): string {
    if (node.documentation) return node.documentation.text;
    if (node.nodeType !== "StructDefinition") return "";
    const [start, , source] = node.src.split(":");
    const before = this.#syntax.textOf({ src: `0:${start ?? 0}:${source ?? 0}` }).trimEnd();
    return before.slice(before.endsWith("*/") ? before.lastIndexOf("/*") : startOfLineComments(before));
  }

  #complete(type: StorageType): StorageType {
    for (let next = this.#deferred.pop(); next; next = this.#deferred.pop()) next();
    return type;
  }

  #typeOf(node: TypeName): StorageType {
    if (node.nodeType === "Mapping") {
      const key = abiTypeOf(this.#syntax, node.keyType) ?? UINT256;
      const mapping: StorageType = { kind: "mapping", key, value: INTERNAL_FUNCTION };
      this.#deferred.push(() => (mapping.value = this.#typeOf(node.valueType)));
      return mapping;
    }
    if (node.nodeType === "ArrayTypeName") {
      const length = arrayLength(node);
      if (length !== undefined) {
        const element = this.#typeOf(node.baseType);
        return { kind: "array", element, length, slots: slotsOfArray(element, length) };
      }
      const array: StorageType = { kind: "array", element: INTERNAL_FUNCTION, slots: 1n };
      this.#deferred.push(() => (array.element = this.#typeOf(node.baseType)));
      return array;
    }
    const declaration = node.nodeType === "UserDefinedTypeName" && this.#syntax.declaration(node.referencedDeclaration);
    if (declaration && declaration.nodeType === "StructDefinition") return this.#struct(declaration);

    const type = abiTypeOf(this.#syntax, node);
    if (type === undefined) return INTERNAL_FUNCTION;
    if (isValueType(type)) return { kind: "value", type, bytes: bitWidth(type) / 8 };
    return { kind: "bytes", isString: type.kind === "string" };
  }

  #struct(node: StructDefinition): StructType {
    const known = this.#structs.get(node.id);
    if (known) return known;
    let slot = 0n;
    let offset = 0;
    const members = node.members.map((declaration) => {
      const type = this.#typeOf(typeNameOf(declaration));
      if (offset > 0 && (type.kind !== "value" || offset + type.bytes > 32)) [slot, offset] = [slot + 1n, 0];
      const member = { name: declaration.name, slot, offset, type };
      if (type.kind === "value") offset += type.bytes;
      else slot += slotsOf(type);
      return member;
    });
    const struct: StructType = { kind: "struct", name: node.canonicalName, members, slots: offset ? slot + 1n : slot };
    this.#structs.set(node.id, struct);
    return struct;
  }
}

function startOfLineComments(text: string): number {
  let start = text.length;
  while (start > 0) {
    const lineStart = text.lastIndexOf("\n", start - 2) + 1;
    if (!text.slice(lineStart, start).trimStart().startsWith("///")) break;
    start = lineStart;
  }
  return start;
}

function slotsOfArray(element: StorageType, length: bigint): bigint {
  if (element.kind !== "value") return slotsOf(element) * length;
  const perSlot = BigInt(Math.floor(32 / element.bytes));
  return (length + perSlot - 1n) / perSlot;
}
