import type { Expression, Variable } from "../checked.ts";
import { LIMITS } from "../limits.ts";
import { fail } from "../problems.ts";
import type * as Syntax from "../syntax.ts";
import { typed } from "./convert.ts";
import { checkAs, checkExpression } from "./expressions.ts";
import { containsNode, type Node } from "./nodes.ts";
import type { Scope } from "./scope.ts";
import { BOOL, describe, isInteger, isScalar, MATHINT, sameType } from "./types.ts";

export function checkQuantifier(scope: Scope, syntax: Syntax.ExpressionOf<"quantifier">): Expression {
  const { quantifier, at } = syntax;
  const inner = scope.inner();
  const variables = bind(inner, syntax.variables);
  return variables.reduceRight(
    (body, variable) => typed({ kind: "quantifier", quantifier, variable, body }, BOOL, at),
    checkAs(inner, syntax.body, BOOL),
  );
}

export function checkSum(scope: Scope, syntax: Syntax.ExpressionOf<"sum">): Expression {
  const { context } = scope;
  const { unsigned, at } = syntax;
  const inner = scope.inner();
  const variables = bind(inner, syntax.variables);
  const entry = checkExpression(inner, syntax.body);
  const ghost = entry.kind === "ghost" ? context.spec.ghosts.get(entry.ghost) : undefined;
  if (entry.kind !== "ghost" || ghost === undefined) {
    fail(syntax.body.at, "Only an entry of a ghost can be summed. To sum storage, mirror it in a ghost with a hook.");
  }
  if (!isInteger(ghost.value) || (unsigned && ghost.value.kind === "int")) {
    const needed = unsigned ? "`usum` needs unsigned integers or mathint" : "`sum` needs integers";
    fail(at, `${needed}, and ${ghost.name} holds ${describe(ghost.value)}.`);
  }

  const keys: (Expression | "summed")[] = [...entry.keys];
  for (const variable of variables) {
    const isVariable = (node: Node) => node.kind === "variable" && node.variable === variable;
    const position = entry.keys.findIndex(isVariable);
    const keyType = ghost.keys[position];
    if (keyType === undefined || entry.keys.filter((key) => containsNode(key, isVariable)).length > 1) {
      fail(variable.location, `${variable.name} must be exactly one of the keys of ${ghost.name}, by itself.`);
    }
    if (!sameType(variable.type, keyType)) {
      fail(variable.location, `${variable.name} must have the type of the key, ${describe(keyType)}.`);
    }
    keys[position] = "summed";
  }

  const summed = keys.map((key) => key === "summed");
  if (!ghost.sums.some((known) => known.unsigned === unsigned && known.summed.join() === summed.join())) {
    ghost.sums.push({ unsigned, summed });
  }
  const sum = typed({ kind: "sum", unsigned, ghost: ghost.name, keys, old: entry.old }, MATHINT, at);
  if (context.twoStateReads.has(entry)) context.twoStateReads.add(sum);
  return sum;
}

function bind(scope: Scope, parameters: Syntax.NamedParameter[]): Variable[] {
  const excess = parameters[LIMITS.nesting];
  if (excess !== undefined) fail(excess.name.at, `This is more than the limit of ${LIMITS.nesting} bound variables.`);
  return parameters.map((parameter) => {
    const variable = scope.declareParameter(parameter);
    if (isScalar(variable.type)) return variable;
    const type = describe(variable.type);
    fail(parameter.type.at, `Quantifying over ${type} is unsupported. Use numbers, addresses, booleans or sorts.`);
  });
}
