/** A replay as raw accounts and transactions, which any chain can play. */

import type { Reproduction, ReproductionSlot, ReproductionStep } from "../../types.ts";
import { Bytes } from "../evm/bytes.ts";
import { balanceOf } from "../evm/transact.ts";
import type { Message, State } from "../evm/types.ts";
import { int, ZERO, type Term } from "../smt/terms.ts";
import { runningCode } from "./evm/executor.ts";
import { isView, methodName, topCalls, type TopCall } from "./example/calls.ts";
import { fieldName } from "./example/fields.ts";
import { hex, hexOfBytes, type Names } from "./example/names.ts";
import { bytesOf, MOST_BYTES, numberOf } from "./mismatch.ts";
import { eventsOf, type EventOf, type Recording, type ReplayEvent } from "./replay.ts";

const BLOCK_FIELDS = new Set(["timestamp", "number", "coinbase", "difficulty", "chainid"]);
const UNSETTABLE = new Set(["gasprice", "basefee", "blobbasefee", "gaslimit", "blockhash", "blobhash"]);
const LARGEST_BLOCK_FIELD = 1n << 48n;
/** Beyond this a test is no longer for people to read. */
const MOST_SLOTS = 2000;

interface Slot {
  access: EventOf<"slot">;
  address: string;
  fields: Set<string>;
}

const addressOf = (term: Term): string => hex(numberOf(term), 20);

export async function reproductionOf(recording: Recording, names: Names): Promise<Reproduction> {
  const { events } = recording;
  const obstacles = new Set<string>();
  const slots = [...slotsIn(events, names).values()];
  if (slots.length > MOST_SLOTS)
    return { accounts: [], steps: [], obstacles: [`it uses ${slots.length} storage slots`] };

  const calls = new Map<ReplayEvent, TopCall>(topCalls(events).map((call) => [call.enter, call]));
  const restored = eventsOf(events, "restore").map(({ world }) => world);
  const steps: ReproductionStep[] = [];
  for (const event of events) {
    const call = calls.get(event);
    if (call !== undefined) {
      for (const obstacle of obstaclesIn(call)) obstacles.add(obstacle);
      if (call.leave) steps.push(await stepOf(call, call.leave, recording, names));
    } else if ((event.kind === "snapshot" || event.kind === "restore") && restored.includes(event.world)) {
      steps.push({ kind: event.kind, id: restored.indexOf(event.world) + 1 });
    }
  }

  const accounts = await Promise.all(
    [...addressesIn(recording)].map((address) => accountAt(address, slots, recording, names)),
  );
  return { accounts, steps, ...(obstacles.size > 0 && { obstacles: [...obstacles] }) };
}

async function accountAt(
  number: bigint,
  slots: readonly Slot[],
  recording: Recording,
  names: Names,
): Promise<Reproduction["accounts"][number]> {
  const { start, events } = recording;
  const address = hex(number, 20);
  const bare = {
    name: names.address(number),
    address,
    balance: numberOf(balanceOf(int(number), start.state)).toString(),
    storage: [],
  };
  const account = start.accounts.find((one) => numberOf(one.address) === number);
  if (account === undefined) return { ...bare, ...strangersCode(number, events) };
  const { qualifiedName: contract, isLibrary, runtime } = account.contract;
  if (start.deploys && !isLibrary) return { ...bare, contract };

  const code = codeOf({ codeOwner: account, isCreation: false, data: Bytes.EMPTY }, start.state, recording);
  const isCompiledCode = runtime.libraries.length === 0 && account.contract.immutables.length === 0;
  const storage = await Promise.all(
    slots.filter((slot) => slot.address === address).map((slot) => slotIn(slot, slot.access.state)),
  );
  return {
    ...bare,
    contract,
    code,
    ...(isCompiledCode && { isCompiledCode }),
    storage: storage.filter(({ value }) => BigInt(value) !== 0n),
  };
}

function codeOf(message: Parameters<typeof runningCode>[0], state: State, { start }: Recording): string {
  const libraryAddress = (name: string): Term =>
    start.accounts.find((account) => account.name === name)?.address ?? ZERO;
  return hexOfBytes(runningCode(message, state, { libraryAddress }));
}

/** Code outside the scene never runs in a confirmed replay, so only its size matters. */
function strangersCode(address: bigint, events: readonly ReplayEvent[]): { code?: string } {
  const size = eventsOf(events, "environment").find(
    ({ name, inputs }) => name === "EXTCODESIZE" && inputs[0] === address,
  )?.value;
  return size === undefined || size === 0n || size > MOST_BYTES ? {} : { code: `0x${"00".repeat(Number(size))}` };
}

function addressesIn({ events, start }: Recording): Set<bigint> {
  const used = events.flatMap((event) => {
    if (event.kind === "enter")
      return !isView(event) || event.message.value !== ZERO ? [numberOf(event.message.caller)] : [];
    if (event.kind === "plainCall") return [event.target];
    if (event.kind === "call") return event.target === undefined || event.value === 0n ? [] : [event.target];
    const isAboutAnother = event.kind === "environment" && (event.name === "BALANCE" || event.name === "EXTCODESIZE");
    return isAboutAnother ? event.inputs.map((word) => BigInt.asUintN(160, word)) : [];
  });
  return new Set([...start.accounts.map(({ address }) => numberOf(address)), ...used]);
}

/** Each with its first access, and the fields that were seen in it. */
function slotsIn(events: readonly ReplayEvent[], names: Names, onlyWritten = false): Map<string, Slot> {
  const slots = new Map<string, Slot>();
  const bySite = new Map<unknown, Slot>();
  for (const event of events) {
    if (event.kind === "field") bySite.get(event.access.site)?.fields.add(fieldName(event.access.field, names));
    if (event.kind !== "slot" || (onlyWritten && !event.isWrite)) continue;
    const address = addressOf(event.site.message.account.address);
    const slot = slots.get(`${address} ${event.slot}`) ?? { access: event, address, fields: new Set() };
    slots.set(`${address} ${event.slot}`, slot);
    bySite.set(event.site, slot);
  }
  return slots;
}

async function slotIn({ access, fields }: Slot, state: State): Promise<ReproductionSlot> {
  return { name: [...fields].join(", "), slot: hex(access.slot, 1), value: hex(await access.read(state), 1) };
}

async function stepOf(
  { enter, inside }: TopCall,
  { outcome, results }: EventOf<"leave">,
  recording: Recording,
  names: Names,
): Promise<ReproductionStep> {
  const { message, method } = enter;
  const { path } = outcome.state;
  const data = hexOfBytes(bytesOf(message.data, path));
  const balances = [...addressesIn(recording)].flatMap((address) => {
    const balance = balanceOf(int(address), outcome.state);
    const isSame = balance === balanceOf(int(address), enter.state);
    return isSame ? [] : [{ address: hex(address, 20), value: numberOf(balance).toString() }];
  });
  const written = outcome.reverted ? [] : [...slotsIn(inside, names, true).values()];
  const returned = results.map(({ value, type }) => names.value(value, type)).join(", ");
  const call = `${message.account.name}.${methodName(enter)}(${names.list(enter.arguments)})`;
  const block = eventsOf(inside, "environment")
    .map(({ name, value }) => [name.toLowerCase(), value.toString()] as const)
    .filter(([field]) => BLOCK_FIELDS.has(field));
  return {
    kind: message.isCreation ? "deploy" : isView(enter) ? "view" : "transaction",
    description: `${call}${outcome.reverted ? " reverts" : returned === "" ? "" : ` returns ${returned}`}`,
    ...(method?.kind === "function" && { signature: method.signature }),
    ...(message.isCreation &&
      message.account.contract.creation.libraries.length === 0 && { constructorArguments: data }),
    from: addressOf(message.caller),
    to: addressOf(message.account.address),
    value: numberOf(message.value).toString(),
    data: message.isCreation ? codeOf(message, enter.state, recording) : data,
    block: Object.fromEntries(block),
    reverted: outcome.reverted,
    ...(balances.length > 0 && { balances }),
    returnData: message.isCreation && !outcome.reverted ? "0x" : hexOfBytes(bytesOf(outcome.data, path)),
    writes: await Promise.all(
      written.map(async (slot) => ({ address: slot.address, ...(await slotIn(slot, outcome.state)) })),
    ),
  };
}

function obstaclesIn({ enter: { message }, inside, leave }: TopCall): string[] {
  const written = new Set<string>();
  const obstacles = inside.flatMap((event) => {
    if (event.kind === "environment") return environmentObstacle(event, message) ?? [];
    if (event.kind !== "field" || !event.access.field.path.transient) return [];
    const { field, value, previous } = event.access;
    const key = `${field.column.name} ${field.keys.map(numberOf).join()}`;
    if (previous !== undefined) written.add(key);
    return written.has(key) || value === ZERO ? [] : ["it starts a call with transient storage that is not zero"];
  });
  return leave === undefined
    ? [...obstacles, "the assertion fails in the middle of a call, where only a hook can see it"]
    : obstacles;
}

function environmentObstacle({ name, value }: EventOf<"environment">, { caller }: Message): string | undefined {
  const field = name.toLowerCase();
  if (field === "origin" && value !== numberOf(caller)) return "it needs a tx.origin other than the sender";
  const isFree = (field === "gasprice" || field === "basefee" || field === "blobhash") && value === 0n;
  const isOutOfRange =
    field === "number" || field === "chainid"
      ? value === 0n || value > LARGEST_BLOCK_FIELD
      : field === "timestamp" && value > LARGEST_BLOCK_FIELD;
  if (isOutOfRange) return `it needs the ${field} to be ${value}`;
  return UNSETTABLE.has(field) && !isFree ? `it needs a particular ${field}` : undefined;
}
