import type { CvlType } from "../checked.ts";
import { fail } from "../problems.ts";
import { locate, spanOf } from "../source.ts";
import type * as Syntax from "../syntax.ts";
import { failOptional, unlessOptional, type Context } from "./context.ts";
import { checkAs } from "./expressions.ts";
import { resolveType } from "./resolve-type.ts";
import { Scope } from "./scope.ts";
import { BOOL, describe, isByteString, isScalar } from "./types.ts";
import { traceUsage } from "./usage.ts";

export function declareGhost(context: Context, syntax: Syntax.Ghost): void {
  const { name, parameters, persistent } = syntax;
  context.declareGlobal(name, { kind: "faulty", at: name.at });
  const keyTypes = parameters?.map(({ type }) => type) ?? [];
  let valueType = syntax.type;
  for (; valueType.kind === "mapping"; valueType = valueType.value) keyTypes.push(valueType.key);
  if (parameters !== undefined && valueType !== syntax.type)
    fail(syntax.type.at, "A ghost function cannot return a mapping.");

  const keys = keyTypes.map((type) => ghostType(context, type, "key"));
  const value = ghostType(context, valueType, "value");
  const notation = parameters !== undefined ? "function" : keys.length > 0 ? "mapping" : "variable";
  const location = locate(name.at);
  context.spec.ghosts.set(name.text, {
    name: name.text,
    keys,
    value,
    notation,
    persistent,
    axioms: [],
    sums: [],
    location,
  });
  context.globals.set(name.text, { kind: "ghost", at: name.at });
}

export function checkAxioms(context: Context, syntax: Syntax.Ghost): void {
  const ghost = context.findGhost(syntax.name.text);
  if (ghost === undefined) return;
  const scope = new Scope(context, { kind: "axiom" });
  for (const { name } of syntax.parameters ?? []) {
    if (name === undefined) continue;
    scope.refuse(name, `An axiom cannot refer to the ghost's parameter ${name.text}. Bind it with \`forall\`.`);
  }
  for (const axiom of syntax.axioms) {
    const span = spanOf(axiom.at);
    const check = () => {
      const condition = checkAs(scope, axiom.condition, BOOL);
      traceUsage(context, { kind: "axiom", ghost: ghost.name }, [condition]);
      ghost.axioms.push({ initial: axiom.initial, condition, span });
    };
    context.problems.attempt(() => unlessOptional(check, failOptional(span)));
  }
}

function ghostType(context: Context, syntax: Syntax.Type, role: "key" | "value"): CvlType {
  if (syntax.kind === "mapping") fail(syntax.at, "A mapping cannot be the key of a ghost.");
  if (syntax.kind === "array")
    fail(syntax.at, `An array cannot be the ${role} of a ghost. Use a mapping from indices.`);
  if (syntax.kind === "tuple" && syntax.elements.length !== 1) {
    fail(
      syntax.at,
      `A tuple cannot be the ${role} of a ghost. Use one ${role === "key" ? role : "ghost"} for each part of the tuple.`,
    );
  }
  const type = resolveType(context, syntax);
  if (isScalar(type) || (role === "key" && isByteString(type))) return type;
  const what = type.kind === "struct" ? `The struct ${type.name}` : `The type ${describe(type)}`;
  fail(syntax.at, `${what} cannot be the ${role} of a ghost. Use numbers, addresses, booleans or sorts.`);
}
