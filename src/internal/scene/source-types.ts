/** Solidity's type names as `AbiType`s. */

import type { ArrayTypeName, ContractDefinition, TypeName, VariableDeclaration } from "solidity-ast";
import type { Node } from "solidity-ast/node.js";
import type { Syntax } from "./syntax.ts";
import type { AbiType, Parameter } from "./types.ts";

/** Reads solc's identifier of an elementary type, such as `t_uint8` or `t_string_memory_ptr`. */
export function elementaryType(identifier: string | null | undefined): AbiType | undefined {
  const [, name, size] = /^t_([a-z]+)(\d*)/.exec(identifier ?? "") ?? [];
  switch (name) {
    case "uint":
    case "ufixed":
      return { kind: "uint", bits: Number(size) };
    case "int":
    case "fixed":
      return { kind: "int", bits: Number(size) };
    case "bytes":
      return size ? { kind: "fixedBytes", size: Number(size) } : { kind: "bytes" };
    case "address":
    case "contract":
      return { kind: "address" };
    case "bool":
    case "string":
      return { kind: name };
    default:
      return undefined;
  }
}

/** The length may be any constant expression, but the type's identifier has its value. */
export function arrayLength(node: ArrayTypeName): bigint | undefined {
  const digits = /\$(\d+)_[a-z_]+$/.exec(node.typeDescriptions.typeIdentifier ?? "")?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

export function typeNameOf(variable: VariableDeclaration): TypeName {
  if (!variable.typeName) throw new Error(`The variable ${variable.name} has no declared type`);
  return variable.typeName;
}

/** Undefined for a type that holds a mapping, an internal function or itself. */
export function abiTypeOf(syntax: Syntax, node: TypeName, enclosing: number[] = []): AbiType | undefined {
  switch (node.nodeType) {
    case "ElementaryTypeName":
      return elementaryType(node.typeDescriptions.typeIdentifier);
    case "FunctionTypeName":
      return node.visibility === "external" ? { kind: "fixedBytes", size: 24 } : undefined;
    case "Mapping":
      return undefined;
    case "ArrayTypeName": {
      const element = abiTypeOf(syntax, node.baseType, enclosing);
      const length = arrayLength(node);
      return element && { kind: "array", element, ...(length !== undefined && { length: Number(length) }) };
    }
    case "UserDefinedTypeName":
      return declaredType(syntax, syntax.declaration(node.referencedDeclaration), enclosing);
  }
}

function declaredType(syntax: Syntax, node: Node | undefined, enclosing: number[]): AbiType | undefined {
  switch (node?.nodeType) {
    case "ContractDefinition":
      return { kind: "address" };
    case "EnumDefinition":
      return { kind: "enum", name: node.canonicalName, members: node.members.map((member) => member.name) };
    case "UserDefinedValueTypeDefinition": {
      const underlying = abiTypeOf(syntax, node.underlyingType);
      return underlying && Object.assign(underlying, { alias: node.canonicalName ?? node.name });
    }
    case "StructDefinition": {
      if (enclosing.includes(node.id)) return undefined;
      const members: Parameter[] = [];
      for (const member of node.members) {
        const type = abiTypeOf(syntax, typeNameOf(member), [...enclosing, node.id]);
        if (type === undefined) return undefined;
        members.push({ name: member.name, type });
      }
      return { kind: "struct", name: node.canonicalName, members };
    }
    default:
      return undefined;
  }
}

/**
 * A type goes by its own qualified name, by that of a contract that inherits it, and, if it is declared outside any
 * contract, by that of each contract whose file can see it.
 */
export function userTypesOf(syntax: Syntax, contract: ContractDefinition): Map<string, AbiType> {
  const types = new Map<string, AbiType>();
  const add = (prefix: string, node: Node | undefined): void => {
    if (node === undefined || node.nodeType === "ContractDefinition" || !("name" in node)) return;
    const name = prefix + (node.name ?? "");
    const type = types.has(name) ? undefined : declaredType(syntax, node, []);
    if (type) types.set(name, type);
  };
  const units = syntax.unitsOf(contract);
  for (const unit of units) {
    const visible = Object.values(unit.exportedSymbols).flatMap((ids) => ids ?? []);
    for (const owner of unit.nodes) {
      add("", owner);
      if (owner.nodeType !== "ContractDefinition") continue;
      for (const node of syntax.ancestorsOf(owner).flatMap((base) => base.nodes)) add(`${owner.name}.`, node);
      for (const id of visible) add(`${owner.name}.`, syntax.declaration(id));
    }
  }
  for (const node of units.flatMap((unit) => unit.nodes)) add(`${contract.name}.`, node);
  return types;
}
