/** Changes one instruction of an example contract. Where a real EVM then breaks a property, no proof may be found. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createEVM } from "@ethereumjs/evm";
import { keccak256 } from "ethers/crypto";
import { checkSpec } from "../../src/internal/cvl/check.ts";
import { loadSpec } from "../../src/internal/cvl/load.ts";
import { DEFAULT_OPTIONS } from "../../src/internal/hardhat/settings.ts";
import { planSpec } from "../../src/internal/prover/plan.ts";
import { runCheck } from "../../src/internal/replay/run-check.ts";
import type { Scene } from "../../src/internal/scene/types.ts";
import { compileScene, PROFILES } from "../support/compile.ts";
import { sharedSolver } from "../support/verify.ts";
import { ALICE, BOB, CONTRACT, deploy, DEPLOYER, encodeWords, type Chain, type Transaction } from "./chain.ts";

const isLong = process.env.GHOST_VERIFY_LONG === "1";
const SEED = 1n;
const OPTIONS = { ...DEFAULT_OPTIONS, timeout: isLong ? 10 : 3 };

interface Example {
  project: string;
  contract: string;
  constructorWords: bigint[];
  transactions: Transaction[];
  /** Sends a transaction from a state where every property holds, and names those that it breaks. */
  oracle(chain: Chain, transaction: Transaction): Promise<string[]>;
  /** How many broken mutants a quick run takes. A long one takes ten times as many, from each build. */
  quota: number;
}

const HOLDERS = [0n, CONTRACT, DEPLOYER, ALICE, BOB];
const entry = (slot: bigint, key: bigint) => BigInt(keccak256(encodeWords([key, slot])));
const BALANCE_SLOTS = HOLDERS.map((holder) => entry(0n, holder));
const ALLOWANCE_SLOTS = HOLDERS.flatMap((owner) => HOLDERS.map((spender) => entry(entry(1n, owner), spender)));
const TOKEN_SLOTS = new Set([2n, 3n, 4n, 5n, ...BALANCE_SLOTS, ...ALLOWANCE_SLOTS]);

const TOKEN: Example = {
  project: "erc20",
  contract: "Token",
  constructorWords: [1000n],
  quota: 12,
  transactions: [
    { from: DEPLOYER, signature: "transfer(address,uint256)", words: [ALICE, 300n] },
    { from: ALICE, signature: "transfer(address,uint256)", words: [ALICE, 20n] },
    { from: BOB, signature: "transfer(address,uint256)", words: [ALICE, 1n] },
    { from: ALICE, signature: "mint(address,uint256)", words: [ALICE, 5n] },
    { from: DEPLOYER, signature: "mint(address,uint256)", words: [BOB, 70n] },
    { from: DEPLOYER, signature: "mint(address,uint256)", words: [BOB, 2n ** 256n - 9n] },
    { from: ALICE, signature: "burn(uint256)", words: [11n] },
    { from: BOB, signature: "burn(uint256)", words: [71n] },
    { from: ALICE, signature: "approve(address,uint256)", words: [BOB, 40n] },
    { from: BOB, signature: "transferFrom(address,address,uint256)", words: [ALICE, DEPLOYER, 33n] },
  ],
  async oracle(chain, transaction) {
    const [before, owner] = [await chain.view("totalSupply()"), await chain.view("owner()")];
    if (before !== (await chain.slot(2n)) || (await chain.send(transaction)) === undefined) return [];
    const after = await chain.view("totalSupply()");
    // After a write to any other slot, these few balances may not be all there are.
    if (after === undefined || !chain.written.isSubsetOf(TOKEN_SLOTS)) return [];
    const sum = (await Promise.all(BALANCE_SLOTS.map(chain.slot))).reduce((a, b) => a + b);
    const isUnauthorized = after > before && owner !== undefined && transaction.from !== owner % 2n ** 160n;
    return [...(after === sum ? [] : ["supplyIsSumOfBalances"]), ...(isUnauthorized ? ["onlyOwnerRaisesSupply"] : [])];
  },
};

const ESCROW: Example = {
  project: "reentry",
  contract: "Escrow",
  constructorWords: [],
  quota: 4,
  transactions: [
    { from: ALICE, signature: "release(address)", words: [ALICE] },
    { from: ALICE, signature: "deposit(address)", words: [BOB], value: 9n },
    { from: ALICE, signature: "release(address)", words: [CONTRACT] },
    { from: BOB, signature: "release(address)", words: [BOB] },
  ],
  async oracle(chain, transaction) {
    const locks: Promise<bigint>[] = [];
    const watch = ({ depth }: { depth: number }) => void (depth > 0 && locks.push(chain.slot(1n)));
    chain.events.on("beforeMessage", watch);
    const result = await chain.send(transaction);
    chain.events.off("beforeMessage", watch);
    return result && (await Promise.all(locks)).some((lock) => lock % 256n === 0n) ? ["everyCallIsGuarded"] : [];
  },
};

/** An instruction can become another of its group. `JUMPDEST` stands for leaving it out. */
const GROUPS = [
  ["ADD", "SUB", "MUL", "AND", "OR", "XOR"],
  ["LT", "GT", "SLT", "EQ"],
  ["SHL", "SHR", "DIV", "EXP"],
  ["ISZERO", "NOT", "SLOAD", "JUMPDEST"],
  ["CALLER", "ADDRESS", "CALLVALUE", "PUSH0"],
  ["DUP1", "DUP2", "DUP3", "DUP4", "DUP5"],
  ["SWAP1", "SWAP2", "SWAP3", "JUMPDEST"],
  ["SSTORE", "TSTORE", "LOG0"],
  ["REVERT", "RETURN"],
];
const opcodes = (await createEVM()).getActiveOpcodes();
const BYTES = new Map([...opcodes].map(([byte, { fullName }]) => [fullName, byte]));

interface Mutation {
  pc: number;
  byte: number;
}

function mutationsAt(code: Uint8Array, pc: number): Mutation[] {
  const name = opcodes.get(code[pc])?.fullName ?? "";
  if (name === "PUSH1") return [{ pc: pc + 1, byte: code[pc + 1] ^ 1 }];
  const others = name === "JUMPDEST" ? [] : (GROUPS.find((group) => group.includes(name)) ?? []);
  return others
    .filter((other) => other !== name)
    .map((other) => ({ pc, byte: BYTES.get(other) ?? assert.fail(other) }));
}

function shuffled(mutations: Mutation[]): Mutation[] {
  const rank = ({ pc, byte }: Mutation) => keccak256(encodeWords([SEED, BigInt(pc), BigInt(byte)]));
  const ranked = new Map(mutations.map((mutation) => [rank(mutation), mutation]));
  return [...ranked.keys()].sort().flatMap((key) => ranked.get(key) ?? []);
}

/** The first transaction that breaks something, since the later ones start where the properties do not hold. */
async function firstBreak({ transactions, oracle }: Example, chain: Chain) {
  for (const transaction of transactions) {
    const broken = await oracle(chain, transaction);
    if (broken.length > 0) return { signature: transaction.signature, broken };
  }
  return undefined;
}

async function statusOn(scene: Scene, specFile: string, property: string, signature: string) {
  const { spec } = checkSpec(loadSpec(specFile, path.dirname(specFile), readFileSync), scene);
  assert.ok(spec);
  const checks = (await planSpec(spec, OPTIONS)).properties.find(({ name }) => name === property)?.checks;
  const check = checks?.find(({ methods }) => methods[0]?.signature === signature);
  assert.ok(check);
  return (await runCheck(spec, check, OPTIONS, await sharedSolver())).status;
}

for (const example of [TOKEN, ESCROW]) {
  for (const profile of isLong ? PROFILES : PROFILES.slice(0, 1)) {
    test(`no broken mutant of ${example.contract} is proved (${profile})`, async (t) => {
      const root = path.join(import.meta.dirname, "../../fixture-projects", example.project);
      const specFile = path.join(root, `specs/${example.contract}.cvl`);
      const source = readFileSync(path.join(root, `contracts/${example.contract}.sol`), "utf8");
      const scene = await compileScene(source, { profile });
      const [{ creation, runtime }] = scene.contracts;
      const start = (code: Uint8Array) => deploy(creation.bytes, example.constructorWords, code);

      const original = await start(runtime.bytes);
      const executed = new Set<number>();
      original.events.on("step", ({ pc }) => void executed.add(pc));
      assert.equal(await firstBreak(example, original), undefined);
      const mutations = shuffled([...executed].flatMap((pc) => mutationsAt(runtime.bytes, pc)));

      const counts = { tried: 0, broken: 0, refuted: 0 };
      const missed: string[] = [];
      for (const { pc, byte } of mutations) {
        if (counts.broken === example.quota * (isLong ? 10 : 1)) break;
        counts.tried++;
        const bytes = runtime.bytes.with(pc, byte);
        const found = await firstBreak(example, await start(bytes));
        if (found === undefined) continue;
        counts.broken++;
        const mutant = structuredClone(scene);
        mutant.contracts[0].runtime.bytes = bytes;
        const statuses = [];
        for (const property of found.broken) statuses.push(await statusOn(mutant, specFile, property, found.signature));
        if (statuses.every((status) => status === "violated")) counts.refuted++;
        if (statuses.some((status) => status === "verified" || status === "vacuous"))
          missed.push(`byte ${pc} = ${byte}: ${found.signature} breaks ${found.broken.join()}: ${statuses.join()}`);
      }
      t.diagnostic(JSON.stringify(counts));
      assert.deepEqual(missed, []);
      assert.ok(counts.broken >= example.quota, "too few mutants were broken");
      assert.ok(counts.refuted >= counts.broken * 0.75, "too many were left unknown");
    });
  }
}
