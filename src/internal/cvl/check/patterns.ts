import { keccak256 } from "ethers/crypto";
import { canonicalName, UINT256 } from "../../scene/abi-types.ts";
import type { AbiType, Contract, Method } from "../../scene/types.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { ContractMethod } from "../checked.ts";
import { fail } from "../problems.ts";
import type { MethodPattern } from "../syntax.ts";
import { methodsOf, type Context } from "./context.ts";
import { resolveSolidityParameter, type SolidityParameter } from "./resolve-type.ts";
import { describe } from "./types.ts";

/** One function, named with its parameters. */
export interface FunctionPattern {
  name: string;
  parameters: SolidityParameter[];
  /** What is hashed for its selector: the ABI's spelling, and a library's where that differs. */
  signatures: [string, ...string[]];
}

export function functionPattern(context: Context, pattern: MethodPattern): FunctionPattern {
  const name = pattern.name.text;
  if (pattern.parameters === undefined) fail(pattern.at, `Give the parameter types, as in \`${name}(uint256)\`.`);
  const parameters = pattern.parameters.map((parameter) => resolveSolidityParameter(context, parameter));
  const spell = (spellOne: (parameter: SolidityParameter) => string) => `${name}(${parameters.map(spellOne).join()})`;
  const inLibrary = spell(({ type, typeName, location }) => {
    if (location === "storage") return `${typeName} storage`;
    return type === undefined ? typeName : describe(type);
  });
  if (parameters.some(({ location }) => location === "storage")) return { name, parameters, signatures: [inLibrary] };
  const inAbi = spell(({ type, typeName }) => (type === undefined ? typeName : canonicalName(type)));
  return { name, parameters, signatures: inAbi === inLibrary ? [inAbi] : [inAbi, inLibrary] };
}

/** The types that a call encodes, where a storage pointer is its slot. */
export function encodedTypes(parameters: SolidityParameter[]): AbiType[] {
  return parameters.map(({ type, location }) => (location === "storage" ? undefined : type) ?? UINT256);
}

export function selectorOf(signature: string): number {
  return Number.parseInt(keccak256(Buffer.from(signature)).slice(2, 10), 16);
}

export function isWildcard(name: MethodPattern["contract"]): boolean {
  return name?.text === "_";
}

/** The contracts that a pattern covers: all for `_`, and the one under verification if it names none. */
export function contractsOf(context: Context, { contract }: MethodPattern): Contract[] {
  if (contract === undefined) return [context.main];
  return isWildcard(contract) ? context.contracts : [context.contract(contract)];
}

export function findMethods(contracts: Contract[], pattern: FunctionPattern): ContractMethod[] {
  return findEntryPoints(contracts, pattern).filter(({ method }) => method.kind === "function");
}

/** Unlike `findMethods`, this knows `fallback()` and `receive()`. */
export function findEntryPoints(contracts: Contract[], { name, signatures }: FunctionPattern): ContractMethod[] {
  const matches = (method: Method) => signatures.includes(method.signature) || signatures[0] === abiSignature(method);
  return contracts.flatMap(methodsOf).filter(({ method }) => method.name === name && matches(method));
}

export function failNoMethod(contracts: Contract[], pattern: MethodPattern, signature: string, advice = ""): never {
  fail(pattern.at, describeNoMethod(contracts, pattern, signature, advice));
}

export function describeNoMethod(
  contracts: Contract[],
  pattern: MethodPattern,
  signature: string,
  advice: string,
): string {
  const methods = contracts.flatMap((contract) => contract.methods).filter(({ kind }) => kind === "function");
  const namesakes = new Set(methods.filter(({ name }) => name === pattern.name.text).map((each) => each.signature));
  const hint =
    namesakes.size > 0
      ? ` Did you mean ${[...namesakes].join(" or ")}?`
      : didYouMean(
          pattern.name.text,
          methods.map(({ name }) => name),
        );
  const [only] = contracts;
  const subject =
    only !== undefined && contracts.length === 1 ? `${only.name} has no` : "No contract in the scene has an";
  return `${subject} external method ${signature}.${hint || advice}`;
}

/** A library's signature may name a contract type, for which a spec writes `address`. */
function abiSignature({ name, signature, inputs }: Method): string {
  return signature.includes(" storage")
    ? signature
    : `${name}(${inputs.map(({ type }) => canonicalName(type)).join()})`;
}
