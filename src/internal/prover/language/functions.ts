/** Calls of CVL functions and definitions, and how any call from the spec ends. */

import type { CvlType, Expression, Span } from "../../cvl/checked.ts";
import { joinStates } from "../../evm/transact.ts";
import type { State } from "../../evm/types.ts";
import { bool, not } from "../../smt/terms.ts";
import { arbitraryValue } from "../data/arbitrary.ts";
import { asKind, present, type Value } from "../data/values.ts";
import { joinEndings, surviving, Thread, type Ending } from "../state/thread.ts";
import { evaluate, evaluateAll } from "./expressions.ts";
import { executeBlock } from "./statements.ts";

export interface CallSite {
  withRevert: boolean;
  /** Of the result. */
  type: CvlType;
  span: Span;
}

export interface CallResult {
  returned?: { state: State; value: Value };
  /** Rolled back already. */
  reverted?: State;
}

export function catchesReverts(thread: Thread, { withRevert }: CallSite): boolean {
  return withRevert || thread.frame.reverts !== undefined;
}

/** A revert sets `lastReverted`, passes to a caller that catches it, or is assumed away. */
export function concludeCall(thread: Thread, { returned, reverted }: CallResult, site: CallSite): Value {
  const { context, frame } = thread;
  const isBlamable = context.request.variant === "blame" && !catchesReverts(thread, site);
  const ending = (state: State, value: Value, lastReverted: boolean): Ending => {
    const side = thread.copy(state);
    side.lastReverted = bool(lastReverted);
    return { thread: side, value };
  };
  const endings = returned ? [ending(returned.state, returned.value, false)] : [];
  if (reverted && (site.withRevert || isBlamable)) {
    const source = context.choose("input", "result of a revert", reverted.path);
    endings.push(ending(reverted, arbitraryValue(context, site.type, source, reverted.path), true));
  } else if (reverted && frame.reverts) {
    frame.reverts.push(reverted);
  } else if (!returned) {
    context.observer?.({ kind: "deadEnd", span: site.span });
  }
  const value = thread.resume(endings);
  if (isBlamable) thread.require(not(thread.lastReverted), "revert", site.span, `${site.span.text} does not revert`);
  return value;
}

/** For `at`. Persistent ghosts keep their values. */
export async function restore(thread: Thread, at: Expression | undefined): Promise<void> {
  if (at === undefined) return;
  const { world } = asKind("storage", await evaluate(thread, at));
  thread.world = thread.world.rollBack(world);
  thread.context.observer?.({ kind: "restore", world });
}

/** Runs CVL code in a new frame, and tells where it returns from where it reverts. */
export async function runFrame(callee: Thread, body: () => Promise<Value>): Promise<CallResult> {
  const { world } = callee;
  const returns: Ending[] = [];
  callee.frame = { ...callee.frame, returns };
  const last = await surviving(body);
  const joined = joinEndings(last === undefined ? returns : [...returns, { thread: callee, value: last }]);
  const reverted = joinStates(callee.frame.reverts ?? []);
  return {
    returned: joined && { state: joined.thread.state, value: joined.value },
    reverted: reverted && { ...reverted, world: reverted.world.rollBack(world) },
  };
}

export async function callFunction(thread: Thread, call: Extract<Expression, { kind: "function" }>): Promise<Value> {
  const { context, frame } = thread;
  const { parameters, body } = present(context.spec.functions.get(call.name), call.name);
  const values = await evaluateAll(thread, call.arguments);
  await restore(thread, call.at);
  const reverts = catchesReverts(thread, call) ? [] : undefined;
  const callee = new Thread(context, thread.state, { reverts, specials: frame.specials, preserved: frame.preserved });
  callee.lastReverted = thread.lastReverted;
  callee.bind(parameters, values);
  return concludeCall(thread, await runFrame(callee, () => executeBlock(callee, body)), call);
}

/** A definition is evaluated as if it were written in place. */
export async function callDefinition(
  thread: Thread,
  call: Extract<Expression, { kind: "definition" }>,
  isAsserted: boolean,
): Promise<Value> {
  const { parameters, body } = present(thread.context.spec.definitions.get(call.name), call.name);
  const values = await evaluateAll(thread, call.arguments);
  return thread.framed({ own: false, parts: undefined }, () => {
    thread.bind(parameters, values);
    return evaluate(thread, body, isAsserted);
  });
}
