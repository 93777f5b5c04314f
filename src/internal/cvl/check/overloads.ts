import { count } from "../../text/count.ts";
import type { CvlType, Expression } from "../checked.ts";
import { fail } from "../problems.ts";
import type { Call } from "../syntax.ts";
import { convertAll, expectType, isPlaceholder, literalValue } from "./convert.ts";
import { describe, describeAll, isInteger, pairUp, sameType } from "./types.ts";

interface Overload {
  parameters: CvlType[];
}

export function expectArguments(call: Pick<Call, "name" | "at">, args: Expression[], types: CvlType[]): Expression[] {
  const pairs = pairUp(args, types);
  if (pairs !== undefined) return pairs.map(([argument, type]) => expectType(argument, type));
  fail(call.at, `${call.name.text} takes ${describeAll(types)}, but is given ${count(args.length, "argument")}.`);
}

/** The overload whose parameters are closest to the arguments. */
export function chooseOverload<O extends Overload>(call: Call, args: Expression[], overloads: O[]): O {
  const sameLength = overloads.filter(({ parameters }) => parameters.length === args.length);
  const [only, another] = sameLength.length > 0 ? sameLength : overloads;
  if (only !== undefined && another === undefined) return only;

  const fitting = sameLength.filter(({ parameters }) => convertAll(args, parameters) !== undefined);
  const best = Math.max(...fitting.map((overload) => closeness(args, overload)));
  const closest = fitting.filter((overload) => closeness(args, overload) === best);
  const [chosen, rival] = closest;
  if (chosen !== undefined && rival === undefined) return chosen;

  const name = call.name.text;
  const list = (some: O[]) => some.map(({ parameters }) => name + describeAll(parameters)).join(" and ");
  if (chosen !== undefined) fail(call.at, `This call fits both ${list(closest)}. Pass variables of the exact types.`);
  const given = args.map((argument) => (isPlaceholder(argument) ? "_" : describe(argument.type))).join(", ");
  fail(call.at, `No overload of ${name} takes (${given}). There are ${list(overloads)}.`);
}

function closeness(args: Expression[], { parameters }: Overload): number {
  const scores = (pairUp(args, parameters) ?? []).map(([argument, type]): number => {
    if (literalValue(argument) !== undefined && argument.type.kind === "mathint") return isInteger(type) ? 1 : 0;
    return sameType(argument.type, type) ? 2 : 0;
  });
  return scores.reduce((total, score) => total + score, 0);
}
