/** Guesses at what functions do beyond the finitely many points that a model of the instances gives them. */

import type { Evaluator } from "../model/evaluator.ts";
import { constantLike, Interpretation, nearestZero, symbolOf } from "../model/interpretation.ts";
import type { Application, Lambda } from "../model/interpretation.ts";
import { ANY_INTEGER, BIT } from "../range.ts";
import { isClosed } from "../scope.ts";
import { allOf, and, boundVariable, eq, implies, inRange, int, ite, le, lt, mentions, not } from "../terms.ts";
import { FALSE, plus, substitute, TRUE, type Term } from "../terms.ts";
import { genericValue, turningPoints, type Quantifier } from "./quantifier.ts";

/** The condition under which an argument acts as `key`, one of the ascending `keys` that the table has there. */
type Projection = (parameter: Term, key: bigint, keys: readonly bigint[]) => Term;

const MOST_VALUES_TRIED = 6;

function parametersOf(application: Application): Term[] {
  return application.args.map(({ sort }) => boundVariable(sort, sort === "bool" ? BIT : ANY_INTEGER));
}

/** Each key stands for the values from it up to the next, which suits axioms about order and bounds. */
const steps: Projection = (parameter, key, keys) => {
  const next = keys[keys.indexOf(key) + 1];
  return and(key === keys[0] ? TRUE : le(int(key), parameter), next === undefined ? TRUE : lt(parameter, int(next)));
};

/** One generic key stands for all the values that are not keys, which suits axioms about equality. */
function copies(generic: ReadonlySet<bigint>): Projection {
  return (parameter, key, keys) => {
    if (key !== (keys.find((each) => generic.has(each)) ?? keys.at(-1))) return eq(parameter, int(key));
    return allOf(keys.map((other) => (other === key ? TRUE : not(eq(parameter, int(other))))));
  };
}

function project(
  model: Interpretation,
  application: Application,
  projection: Projection,
  generic?: Set<bigint>,
): Lambda {
  const [parameters, entries] = [parametersOf(application), model.entries(application)];
  const conditions = parameters.map((parameter, index) => {
    const keys = [...new Set(entries.map(({ args }) => args[index] ?? 0n))].sort((a, b) => (a < b ? -1 : 1));
    const actsAs = (key: bigint): Term =>
      parameter.sort === "bool" ? eq(parameter, constantLike(parameter, key)) : projection(parameter, key, keys);
    return new Map(keys.map((key) => [key, actsAs(key)]));
  });
  const usual = nearestZero(application);
  let body = constantLike(application, usual);
  for (const { args, value } of entries) {
    if (value === usual) continue;
    const applies = args.map((key, index) => {
      // Two different copies of the generic value are unrelated.
      const [parameter = TRUE, twin = TRUE] = [parameters[index], parameters[args.indexOf(key)]];
      return and(conditions[index]?.get(key) ?? FALSE, generic?.has(key) ? eq(parameter, twin) : TRUE);
    });
    body = ite(allOf(applies), constantLike(application, value), body);
  }
  return { parameters, body };
}

/** The identity, bent so that it stays one-to-one beside the table. It suits functions that must be injective. */
function permutation(model: Interpretation, application: Application): Lambda | undefined {
  const [parameter, ...others] = parametersOf(application);
  if (parameter?.sort !== "int" || others.length > 0 || application.sort !== "int") return undefined;
  const sources = new Map(model.entries(application).map(({ args: [key = 0n], value }) => [value, key]));
  const keys = new Set(sources.values());
  let body = parameter;
  for (const value of sources.keys()) {
    if (keys.has(value)) continue;
    let start = value;
    for (let earlier; (earlier = sources.get(start)) !== undefined;) start = earlier;
    body = ite(eq(parameter, int(value)), int(start), body);
  }
  return { parameters: [parameter], body };
}

/** A quantifier's applications, those nearest the top of its body last: they are the ones that it most likely defines. */
function applicationsOf({ body }: Quantifier): Application[] {
  const queue = new Set([body]);
  for (const term of queue) if (!isClosed(term)) for (const argument of term.args) queue.add(argument);
  return [...queue].filter((term): term is Application => term.op === "apply" && !isClosed(term)).reverse();
}

/** What the quantifier asks of `target`'s function at `parameters`, and the values that may meet it. */
function demandOn(quantifier: Quantifier, target: Application, parameters: Term[], result: Term, ground: Evaluator) {
  const isSimple = target.args.every((argument) => isClosed(argument) || argument.op === "bound");
  const isOnlyUse = applicationsOf(quantifier).every(
    (other) => other === target || symbolOf(other) !== symbolOf(target),
  );
  if (quantifier.isNested || !isSimple || !isOnlyUse) return undefined;
  if (!quantifier.variables.every((bound) => target.args.includes(bound))) return undefined;
  const replacements = new Map(quantifier.closed.map((term) => [term, constantLike(term, ground.value(term))]));
  const guards = target.args.map((argument, index) => {
    const [parameter = argument, earlier] = [parameters[index], replacements.get(argument)];
    if (earlier !== undefined) return eq(parameter, earlier);
    replacements.set(argument, parameter);
    return argument.sort === "bool" ? TRUE : inRange(parameter, argument);
  });
  const values = quantifier.open
    .flatMap((part) => turningPoints(part, target))
    .filter((value) => !mentions(value, target))
    .map((value) => substitute(value, replacements));
  const demand = implies(allOf(guards), substitute(quantifier.body, new Map([...replacements, [target, result]])));
  return { demand, values };
}

/** Solves each quantifier for the function that came last, so that no rule depends on itself. */
function definitions(quantifiers: readonly Quantifier[], ground: Evaluator): Map<string, Lambda> {
  const inOrder = quantifiers.toSorted((a, b) => a.term.id - b.term.id);
  const symbols = [...new Set(inOrder.flatMap(applicationsOf).map(symbolOf))];
  const uses = inOrder.flatMap((quantifier) => {
    const rank = (application: Application): number => symbols.indexOf(symbolOf(application));
    const [target] = applicationsOf(quantifier).sort((a, b) => rank(b) - rank(a));
    return target ? [{ quantifier, target }] : [];
  });
  const rules = new Map<string, Lambda>();
  for (const [symbol, group] of Map.groupBy(uses, ({ target }) => symbolOf(target))) {
    const like = group[0]?.target;
    if (like === undefined) continue;
    const [parameters, result] = [parametersOf(like), boundVariable(like.sort, like)];
    const demands = group.flatMap(
      ({ quantifier, target }) => demandOn(quantifier, target, parameters, result, ground) ?? [],
    );
    if (demands.length < group.length) continue;
    const isMetBy = (value: Term): Term =>
      substitute(allOf(demands.map(({ demand }) => demand)), new Map([[result, value]]));
    const usual = constantLike(like, nearestZero(like));
    const tried = [...new Set(demands.flatMap(({ values }) => values))].slice(0, MOST_VALUES_TRIED);
    const choose = (otherwise: Term, value: Term): Term =>
      ite(and(inRange(value, like), isMetBy(value)), value, otherwise);
    const body = like.sort === "bool" ? not(isMetBy(FALSE)) : [usual, ...tried].reduce(choose, plus(usual, 1));
    rules.set(symbol, { parameters, body });
  }
  return rules;
}

/**
 * Extensions of `model` that may satisfy `quantifiers`, the likeliest first. `ground` evaluates under `model`, and
 * `given` has the functions as Z3 found them.
 */
export function* completions(
  model: Interpretation,
  quantifiers: readonly Quantifier[],
  ground: Evaluator,
  given?: ReadonlyMap<string, Lambda>,
) {
  const functions = new Map(quantifiers.flatMap(applicationsOf).map((each) => [symbolOf(each), each]));
  const generic = new Set(quantifiers.flatMap(({ variables }) => variables.map(genericValue)));
  const complete = (
    rules: ReadonlyMap<string, Lambda>,
    projection: Projection,
    unrelated?: Set<bigint>,
  ): Interpretation => {
    const completed = new Interpretation().adopt(model);
    for (const [symbol, application] of functions) {
      completed.rules.set(symbol, rules.get(symbol) ?? project(model, application, projection, unrelated));
    }
    return completed;
  };
  if (given?.size) yield complete(given, copies(generic), generic);
  const solved = definitions(quantifiers, ground);
  for (const rules of solved.size > 0 ? [solved, new Map<string, Lambda>()] : [solved]) {
    yield complete(rules, copies(generic), generic);
    if (rules.size < functions.size) yield complete(rules, steps);
  }
  const permutations = new Map(solved);
  for (const applications of quantifiers.map(applicationsOf)) {
    // Only a quantifier that applies a function twice can say that it is injective.
    for (const [symbol, [first, second]] of Map.groupBy(applications, symbolOf)) {
      const rule = first && second && permutation(model, first);
      if (rule) permutations.set(symbol, rule);
    }
  }
  if (permutations.size > solved.size) yield complete(permutations, copies(generic), generic);
}
