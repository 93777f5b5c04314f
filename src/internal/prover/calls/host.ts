/** Connects the executor to the spec. */

import type { Host } from "../../evm/types.ts";
import { isGround } from "../data/values.ts";
import { hookCallbacks } from "../language/hooks.ts";
import { codeAt, codeHashAt } from "../state/account-code.ts";
import type { Context } from "../state/context.ts";
import { create } from "./creation.ts";
import { callExternal } from "./external-calls.ts";
import { internalSummaryCallbacks } from "./internal-summaries.ts";

const hosts = new WeakMap<Context, Host>();

export function hostOf(context: Context): Host {
  const { loopIter, optimisticLoop, hashingLengthBound, optimisticHashing } = context.options;
  const host = hosts.get(context) ?? {
    limits: { loopIter, optimisticLoop, hashingLengthBound, optimisticHashing, deadline: context.request.deadline },
    choose: (label, path) => context.choose("machine", label, path),
    obstruct: (obstacle) => context.obstruct(obstacle),
    noteAssumption: (code) => context.assumes(code),
    noteIterations: (count) => isGround([count]) && context.lengths.add(count),
    libraryAddress: (name) => context.account(name).address,
    externalCode: (address, state) => codeAt(context, address, state),
    externalCodeHash: (address, state) => codeHashAt(context, address, state),
    call: (request, state) => callExternal(context, request, state),
    create: (request, state) => create(context, request, state),
    ...hookCallbacks(context),
    ...internalSummaryCallbacks(context),
  };
  hosts.set(context, host);
  return host;
}
