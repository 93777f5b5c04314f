import { UINT256 } from "../../scene/abi-types.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { Expression } from "../checked.ts";
import { fail } from "../problems.ts";
import type { Range } from "../source.ts";
import type { MethodPattern, Name } from "../syntax.ts";
import { MissingOptional } from "./context.ts";
import { typed } from "./convert.ts";
import { contractsOf, failNoMethod, findMethods, functionPattern, selectorOf } from "./patterns.ts";
import type { Scope } from "./scope.ts";
import { ADDRESS, BOOL, SELECTOR } from "./types.ts";

const MUTABILITY = new Map([
  ["isPure", "pure"],
  ["isView", "view"],
  ["isPayable", "payable"],
]);

/** A field of `sig:f(uint)`, which is a constant. With `mayBeAbsent`, no contract needs to have the method. */
export function signatureField(
  scope: Scope,
  syntax: MethodPattern,
  field: Name,
  at: Range,
  mayBeAbsent = false,
): Expression {
  const { context } = scope;
  const pattern = functionPattern(context, syntax);
  const [signature] = pattern.signatures;
  // An interface that a scene contract inherits can qualify the name too.
  const heirs = context.contracts.filter(({ ancestors }) => ancestors.slice(1).includes(syntax.contract?.text ?? ""));
  const named = syntax.contract === undefined ? context.contracts : undefined;
  const contracts =
    named ??
    (heirs.length > 0 && !context.findContract(syntax.contract?.text ?? "") ? heirs : contractsOf(context, syntax));
  const [target] = findMethods(contracts, pattern);
  const isDeclared = context.declaredSignatures.has(signature);

  // A misspelt signature would silently match nothing. Only a hook sees calls that leave the scene.
  if (target === undefined && !isDeclared && !mayBeAbsent && scope.place.kind !== "hook") {
    failNoMethod(contracts, syntax, signature, " If it may be absent, declare it `optional` in the `methods` block.");
  }
  const number = (value: number) => ({ kind: "number", value: BigInt(value) }) as const;
  if (field.text === "selector") return typed(number(target?.method.selector ?? selectorOf(signature)), SELECTOR, at);
  if (field.text === "numberOfArguments") return typed(number(pattern.parameters.length), UINT256, at);
  const fields = ["selector", "numberOfArguments", "contract", "isFallback", ...MUTABILITY.keys()];
  if (!fields.includes(field.text))
    fail(field.at, `method has no member ${field.text}.${didYouMean(field.text, fields)}`);
  if (target === undefined && isDeclared) throw new MissingOptional(signature);
  const { contract, method } = target ?? failNoMethod(contracts, syntax, signature);
  if (field.text === "contract") return typed({ kind: "contractAddress", contract }, ADDRESS, at);
  const value =
    field.text === "isFallback" ? method.kind !== "function" : method.mutability === MUTABILITY.get(field.text);
  return typed({ kind: "bool", value }, BOOL, at);
}
