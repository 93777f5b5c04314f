import { canonicalName } from "../../scene/abi-types.ts";
import type { AbiType } from "../../scene/types.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { CvlType } from "../checked.ts";
import { cvl1Advice } from "../cvl1.ts";
import { LIMITS } from "../limits.ts";
import { fail } from "../problems.ts";
import type { Parameter, Type } from "../syntax.ts";
import type { Context } from "./context.ts";
import { ADDRESS, describe, isAbiType } from "./types.ts";

const PLAIN = ["address", "bool", "string", "bytes", "mathint", "env", "method", "calldataarg", "storage"] as const;

/** A parameter of a Solidity function, as a spec describes it. */
export interface SolidityParameter {
  /** Absent where CVL has no such type, as with a mapping or a struct that holds one. */
  type?: AbiType;
  /** As `InternalParameter.typeName`. */
  typeName: string;
  location?: string;
}

export function elementaryType(name: string): CvlType | undefined {
  const plain = PLAIN.find((kind) => kind === name);
  if (plain !== undefined) return { kind: plain };
  const [, base, digits] = /^(uint|int|bytes)([1-9]\d*)?$/.exec(name) ?? [];
  const size = Number(digits ?? 256);
  if (base === "bytes") return size <= 32 ? { kind: "fixedBytes", size } : undefined;
  return (base === "uint" || base === "int") && size <= 256 && size % 8 === 0 ? { kind: base, bits: size } : undefined;
}

/** A struct, an enum or a value type. Its owner may go by an alias. */
export function userType(context: Context, path: string[]): AbiType | undefined {
  const [first = "", ...rest] = path;
  const owner = rest.length > 0 ? context.findContract(first) : undefined;
  const name = [owner?.name ?? first, ...rest].join(".");
  return (owner ?? context.contracts.find(({ userTypes }) => userTypes.has(name)))?.userTypes.get(name);
}

export function resolveType(context: Context, type: Type): CvlType {
  switch (type.kind) {
    case "named":
      return namedType(context, type.path) ?? failUnknownType(context, type);
    case "array":
      return arrayOf(resolveAbiType(context, type.element, "an array's element"), type);
    case "mapping":
      return fail(type.at, "Only a ghost can be a mapping.");
    case "tuple": {
      const [only] = type.elements;
      if (only !== undefined && type.elements.length === 1) return resolveType(context, only);
      fail(type.at, "A tuple is not a type in CVL. Declare one variable for each part.");
    }
  }
}

export function resolveAbiType(context: Context, type: Type, role: string): AbiType {
  const resolved = resolveType(context, type);
  if (!isAbiType(resolved)) fail(type.at, `${describe(resolved)} is not a Solidity type, so it cannot be ${role}.`);
  return resolved;
}

export function resolveSolidityParameter(context: Context, { type, location }: Parameter): SolidityParameter {
  return { ...solidityType(context, type, location === "storage"), location };
}

/** In storage a type may be one that CVL does not know, and then only its name counts. */
function solidityType(context: Context, type: Type, inStorage: boolean): SolidityParameter {
  const resolve = (inner: Type) => solidityType(context, inner, inStorage);
  switch (type.kind) {
    case "named": {
      const name = type.path.join(".");
      if (isContractName(context, name)) return { type: ADDRESS, typeName: name };
      if (inStorage && namedType(context, type.path) === undefined) return { typeName: name };
      const resolved = resolveAbiType(context, type, "a contract function's parameter or result");
      return { type: resolved, typeName: ("alias" in resolved ? resolved.alias : undefined) ?? describe(resolved) };
    }
    case "array": {
      const element = resolve(type.element);
      const typeName = `${element.typeName}[${type.length ?? ""}]`;
      return { type: element.type === undefined || inStorage ? undefined : arrayOf(element.type, type), typeName };
    }
    case "mapping":
      return { typeName: `mapping(${resolve(type.key).typeName} => ${resolve(type.value).typeName})` };
    case "tuple": {
      const members = type.elements.map((element) => {
        return { name: "", type: resolve(element).type ?? fail(element.at, "This type cannot be part of a tuple.") };
      });
      const typeName = canonicalName({ kind: "struct", name: "", members });
      return { type: { kind: "struct", name: typeName, members }, typeName };
    }
  }
}

function namedType(context: Context, path: string[]): CvlType | undefined {
  const name = path.join(".");
  return elementaryType(name) ?? (context.sorts.has(name) ? { kind: "sort", name } : userType(context, path));
}

function arrayOf(element: AbiType, { length, at }: Type & { kind: "array" }): AbiType {
  if (length === undefined) return { kind: "array", element };
  if (length === 0n) fail(at, "An array cannot have a fixed length of 0.");
  let total = length;
  for (let inner = element; inner.kind === "array"; inner = inner.element) total *= BigInt(inner.length ?? 1);
  if (total > LIMITS.arrayLength) fail(at, `This array is longer than the limit of ${LIMITS.arrayLength} elements.`);
  return { kind: "array", element, length: Number(length) };
}

function isContractName(context: Context, name: string): boolean {
  return context.contracts.some(({ ancestors }) => ancestors.includes(name));
}

function failUnknownType(context: Context, { path, at }: Type & { kind: "named" }): never {
  const name = path.join(".");
  if (isContractName(context, name) || /^I[A-Z]\w*$/.test(name)) {
    fail(at, `${name} is not a type in CVL. For a contract or an interface, write \`address\`.`);
  }
  const userTypes = context.contracts.flatMap((contract) => [...contract.userTypes.keys()]);
  const qualified = userTypes.find((candidate) => candidate.endsWith(`.${path.at(-1) ?? ""}`));
  const candidates = [...PLAIN, "uint256", "int256", "bytes32", ...context.sorts, ...userTypes];
  const hint = qualified === undefined ? didYouMean(name, candidates) : ` Did you mean ${qualified}?`;
  fail(at, cvl1Advice(name) ?? `There is no type ${name}.${hint}`);
}
