/** Runs a transaction on @ethereumjs/evm as it comes, calls and ether included. */

import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM, type InterpreterStep } from "@ethereumjs/evm";
import { SimpleStateManager } from "@ethereumjs/statemanager";
import {
  bigIntToUnpaddedBytes,
  bytesToBigInt,
  createAccount,
  createAddressFromBigInt,
  type Address,
} from "@ethereumjs/util";
import { opcodeOf } from "../../../src/internal/evm/opcodes.ts";
import type { Account } from "../../../src/internal/evm/types.ts";
import { hashOfBytes } from "../../../src/internal/smt/keccak.ts";

export interface Input {
  caller: bigint;
  value: bigint;
  data: Uint8Array;
  timestamp: bigint;
  balance: (address: bigint) => bigint;
  storage: (address: bigint, slot: bigint) => bigint;
}

export interface Observed {
  name: string;
  account: bigint;
  inputs: bigint[];
  output?: bigint;
}

/** Fills in storage from a function, as it is first read. */
class LazyState extends SimpleStateManager {
  initial: Input["storage"] = () => 0n;

  restart(initial: Input["storage"]) {
    this.initial = initial;
    [this.accountStack, this.codeStack, this.storageStack] = [[new Map()], [new Map()], [new Map()]];
    this.originalStorageCache.clear();
  }

  override getStorage(address: Address, key: Uint8Array) {
    const written = this.topStorageStack().get(`${address.toString()}_0x${Buffer.from(key).toString("hex")}`);
    return Promise.resolve(
      written ?? bigIntToUnpaddedBytes(this.initial(bytesToBigInt(address.bytes), bytesToBigInt(key))),
    );
  }
}

const common = new Common({ chain: Mainnet, hardfork: Hardfork.Osaka });
const stateManager = new LazyState();
const evm = await createEVM({ common, stateManager });
const GAS = 1n << 40n;
const MOST_STEPS = 200_000;

/** Gives nothing if gas or time ran out, which the symbolic machine assumes away. The next run replaces the state. */
export async function runConcretely(accounts: Account[], input: Input, watchedAddresses: bigint[]) {
  stateManager.restart(input.storage);
  evm.events.removeAllListeners();
  evm.transientStorage.clear();
  await evm.journal.cleanup();
  for (const address of watchedAddresses) {
    await stateManager.putAccount(createAddressFromBigInt(address), createAccount({ balance: input.balance(address) }));
  }
  for (const { address, contract } of accounts) {
    await stateManager.putCode(createAddressFromBigInt(BigInt(address.lo)), contract.runtime.bytes);
  }

  const observed: Observed[] = [];
  const awaiting = new Map<number, { event: Observed; outputs: number }>();
  let lastName = "";
  const run = { steps: 0, gaveUp: false };
  evm.events.on("step", ({ opcode: { code }, stack, depth, memory, address }: InterpreterStep) => {
    // An instruction's result is on the stack when the next one in its frame starts.
    const finished = awaiting.get(depth);
    if (finished) observed.push({ ...finished.event, output: finished.outputs > 0 ? stack.at(-1) : undefined });
    for (const pending of awaiting.keys()) if (pending >= depth) awaiting.delete(pending);

    const { name, hookable, halts, inputs: count, outputs } = opcodeOf(code);
    const inputs = stack.slice(stack.length - count).reverse();
    if (name === "KECCAK256" && inputs[1] < 4096n) {
      const data = new Uint8Array(Number(inputs[1]));
      data.set(memory.subarray(Number(inputs[0]), Number(inputs[0] + inputs[1])));
      hashOfBytes(data);
    }
    lastName = name;
    const event = { name, inputs, account: bytesToBigInt(address.bytes) };
    if (hookable && halts) observed.push(event);
    else if (hookable) awaiting.set(depth, { event, outputs });
    if (run.steps++ > MOST_STEPS) throw new RangeError("too many steps");
  });
  evm.events.on("afterMessage", ({ execResult }) => {
    run.gaveUp ||= execResult.exceptionError?.error === "out of gas";
    // A forbidden instruction never runs.
    if (execResult.exceptionError?.error === "static state change" && lastName === "SELFDESTRUCT") observed.pop();
  });

  const header = {
    number: 0n,
    coinbase: createAddressFromBigInt(0n),
    timestamp: input.timestamp,
    difficulty: 0n,
    gasLimit: 0n,
  };
  const result = await evm
    .runCall({
      caller: createAddressFromBigInt(input.caller),
      to: createAddressFromBigInt(BigInt(accounts[0].address.lo)),
      value: input.value,
      data: input.data,
      gasLimit: GAS,
      block: { header: { ...header, prevRandao: new Uint8Array(32), getBlobGasPrice: () => 0n } },
    })
    .catch((error: unknown) => {
      if (error instanceof RangeError) return undefined;
      throw error;
    });
  if (result === undefined || run.gaveUp) return undefined;
  const key = (slot: bigint) => Buffer.from(slot.toString(16).padStart(64, "0"), "hex");
  return {
    reverted: result.execResult.exceptionError !== undefined,
    data: result.execResult.returnValue,
    observed,
    storage: async (address: bigint, slot: bigint) =>
      bytesToBigInt(await stateManager.getStorage(createAddressFromBigInt(address), key(slot))),
    balance: async (address: bigint) =>
      (await stateManager.getAccount(createAddressFromBigInt(address)))?.balance ?? 0n,
  };
}
