/** The methods that checks range over. */

import type { ProverOptions } from "../../types.ts";
import { isViewOrPure } from "../cvl/check/types.ts";
import type { CheckedSpec, ContractMethod } from "../cvl/checked.ts";
import type { MethodReference } from "./types.ts";

export function referenceTo({ contract, method }: ContractMethod): MethodReference {
  return { contract, signature: method.signature };
}

export function isSameMethod(a: MethodReference, b: MethodReference): boolean {
  return a.contract === b.contract && a.signature === b.signature;
}

export function isAmong(method: ContractMethod, others: readonly ContractMethod[]): boolean {
  return others.some((other) => isSameMethod(referenceTo(other), referenceTo(method)));
}

export function canChangeState({ method }: ContractMethod): boolean {
  return !isViewOrPure(method);
}

/** Those of the scene, without the deleted ones. */
export function sceneMethods({ scene, deleted }: CheckedSpec): ContractMethod[] {
  return scene.contracts
    .flatMap(({ name, methods }) => methods.map((method) => ({ contract: name, method })))
    .filter((method) => !isAmong(method, deleted));
}

/** A library's methods are reached only through its callers. */
export function parametricMethods(spec: CheckedSpec, { parametricContracts }: ProverOptions): ContractMethod[] {
  const contracts = spec.scene.contracts.filter(({ name, qualifiedName, isLibrary }, index) =>
    parametricContracts.length > 0
      ? parametricContracts.includes(name) || parametricContracts.includes(qualifiedName)
      : !isLibrary || index === 0,
  );
  return sceneMethods(spec).filter(({ contract }) => contracts.some(({ name }) => name === contract));
}
