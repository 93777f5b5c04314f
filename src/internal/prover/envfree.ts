/** The check of an `envfree` claim: the method takes no ether, and does the same in every environment. */

import type { EnvfreeClaim, Span } from "../cvl/checked.ts";
import { Bytes } from "../evm/bytes.ts";
import { and, bool, eq, FALSE, iff, TRUE, ZERO } from "../smt/terms.ts";
import { decode } from "./abi.ts";
import { arbitraryCalldata, typesOf } from "./calldata.ts";
import { chooseEnv } from "./deployment.ts";
import { areEqual, areEqualWorlds } from "./equality.ts";
import { assertThat } from "./goals.ts";
import type { Input } from "./session.ts";
import { deliver } from "./spec-calls.ts";
import type { Thread } from "./thread.ts";
import { asKind, resultOf, type Env } from "./values.ts";

const spans = new WeakMap<EnvfreeClaim, Span>();

export async function checkEnvfree(thread: Thread, claim: EnvfreeClaim): Promise<void> {
  const { context, world } = thread;
  const { method, location } = claim;
  const span = spans.get(claim) ?? { text: `${method.signature} is envfree`, location };
  spans.set(claim, span);
  const account = context.account(claim.contract);
  const data = arbitraryCalldata(
    thread,
    account.contract,
    method,
    context.choose("input", "calldata", thread.path),
    location,
  );

  const call = async (env: Env) => {
    const site = { withRevert: true, type: { kind: "void" }, span } as const;
    const outcomes = await deliver(thread, { account, method, env, data, role: "spec" }, site);
    const endings = outcomes.map(({ state, reverted, data: bytes }) => {
      const side = thread.copy(state);
      side.lastReverted = bool(reverted);
      return { thread: side, value: { kind: "bytes", bytes: reverted ? Bytes.EMPTY : bytes } as const };
    });
    const result = asKind("bytes", thread.resume(endings));
    return { result, reverted: thread.lastReverted, world: thread.world };
  };

  context.observer?.({ kind: "snapshot", world });
  const env = chooseEnv(thread);
  if (method.mutability === "payable") {
    const message = "the method is payable, so what it does depends on msg.value";
    const { reverted } = await call(env);
    await thread.fork(
      reverted,
      () => FALSE,
      (side) => {
        assertThat(side, { condition: eq(env.value, ZERO), span, message });
        return TRUE;
      },
    );
    thread.world = thread.world.rollBack(world);
    context.observer?.({ kind: "restore", world });
  }

  let isRead = false;
  context.onSenderRead = (sender) => (isRead ||= sender === env.sender);
  const transaction: Env["transaction"] = (field, argument) => {
    isRead ||= field !== "chainid";
    return env.transaction(field, argument);
  };
  const first = await call({ ...env, value: ZERO, transaction });
  if ((await context.settle("reads environment", thread.path, () => bool(isRead))) === FALSE) return;

  thread.world = world;
  context.observer?.({ kind: "restore", world });
  const second = await call({ ...chooseEnv(thread), value: ZERO });
  const condition = and(
    iff(first.reverted, second.reverted),
    await areEqual(thread, first.result, second.result),
    await areEqualWorlds(thread, first.world, second.world, { kind: "all" }),
  );
  const outputs = typesOf(method.outputs);
  const parts = [first, second].flatMap(({ result, reverted }, index): Input[] => {
    const name = index === 0 ? "the first call" : "the second call";
    if (reverted !== FALSE || outputs.length === 0)
      return [{ name: `${name} reverts`, type: { kind: "bool" }, value: reverted }];
    const value = resultOf(decode(outputs, result.bytes, ZERO, thread.path));
    return [
      { name, type: outputs.length === 1 && outputs[0] ? outputs[0] : { kind: "tuple", elements: outputs }, value },
    ];
  });
  const message = "two calls that differ only in their environment do different things; remove envfree and pass an env";
  assertThat(thread, { condition, span, message, parts });
}
