/** One contract on @ethereumjs/evm, for oracles that share no code with the prover. */

import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { SimpleStateManager } from "@ethereumjs/statemanager";
import { bytesToBigInt, createAccount, createAddressFromBigInt, createContractAddress } from "@ethereumjs/util";
import { id } from "ethers/hash";
import { concat, getBytes, toBeHex } from "ethers/utils";

export const [DEPLOYER, ALICE, BOB] = [0xd0000n, 0xa0000n, 0xb0000n];
export const CONTRACT = bytesToBigInt(createContractAddress(createAddressFromBigInt(DEPLOYER), 0n).bytes);

export interface Transaction {
  from: bigint;
  signature: string;
  words: bigint[];
  value?: bigint;
}

export type Chain = Awaited<ReturnType<typeof deploy>>;

export const encodeWords = (words: bigint[]) => concat(words.map((word) => toBeHex(word, 32)));

/** Runs the real constructor, and then puts `runtime` in place of the code that it returned. */
export async function deploy(creation: Uint8Array, words: bigint[], runtime: Uint8Array) {
  const stateManager = new SimpleStateManager();
  const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }), stateManager });
  const to = createAddressFromBigInt(CONTRACT);
  for (const account of [DEPLOYER, ALICE, BOB])
    await stateManager.putAccount(createAddressFromBigInt(account), createAccount({ balance: 10n ** 18n }));
  const data = getBytes(concat([creation, encodeWords(words)]));
  await evm.runCall({ caller: createAddressFromBigInt(DEPLOYER), data });
  await stateManager.putCode(to, runtime);

  const written = new Set<bigint>();
  const putStorage = stateManager.putStorage.bind(stateManager);
  stateManager.putStorage = (address, slot, value) => {
    written.add(bytesToBigInt(slot));
    return putStorage(address, slot, value);
  };

  /** Gives nothing if the call reverts. */
  async function send({ from, signature, words, value }: Transaction, isStatic = false) {
    const data = getBytes(concat([id(signature).slice(0, 10), encodeWords(words)]));
    const caller = createAddressFromBigInt(from);
    const { execResult } = await evm.runCall({ caller, to, data, value, isStatic, gasLimit: 150_000n });
    return execResult.exceptionError ? undefined : execResult.returnValue;
  }

  return {
    events: evm.events,
    /** Every slot that a transaction wrote. */
    written,
    send,
    async view(signature: string) {
      const result = await send({ from: ALICE, signature, words: [] }, true);
      return result?.length === 32 ? bytesToBigInt(result) : undefined;
    },
    slot: async (slot: bigint) => bytesToBigInt(await stateManager.getStorage(to, getBytes(toBeHex(slot, 32)))),
  };
}
