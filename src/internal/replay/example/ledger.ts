/** The storage, ghosts and balances that an execution touches, by name, as they change. */

import type { NamedValue, StateChange } from "../../../types.ts";
import { readField, type Field } from "../../evm/storage/field.ts";
import { balanceOf } from "../../evm/transact.ts";
import type { Account, State } from "../../evm/types.ts";
import { int, ZERO, type Term } from "../../smt/terms.ts";
import { numberOf } from "../mismatch.ts";
import type { EventOf, ReplayEvent } from "../replay.ts";
import { fieldName, fieldValue } from "./fields.ts";
import { numberText, type Names } from "./names.ts";

const MOST_ENTRIES = 200;
const ORDER: StateChange["kind"][] = ["storage", "transient", "immutable", "balance", "ghost"];

export interface Entry {
  kind: StateChange["kind"];
  name: string;
  show(value: Term): string;
  read(state: State): Term;
}

const keyOf = ({ kind, name }: Entry): string => `${kind} ${name}`;

export class Ledger {
  readonly #names: Names;
  readonly #subject: Account | undefined;
  readonly #start: State;
  readonly #records = new Map<string, { entry: Entry; before: Term; latest: Term }>();

  /** Entries of accounts other than `subject` get their account's name in front. */
  constructor(events: readonly ReplayEvent[], start: State, names: Names, subject: Account | undefined) {
    this.#names = names;
    this.#subject = subject;
    this.#start = start;
    for (const event of events) {
      if (this.#records.size >= MOST_ENTRIES) break;
      for (const entry of this.entriesOf(event).filter((one) => !this.#records.has(keyOf(one)))) {
        const before = entry.read(start);
        this.#records.set(keyOf(entry), { entry, before, latest: before });
      }
    }
  }

  /** What an event reads or writes. */
  entriesOf(event: ReplayEvent): Entry[] {
    switch (event.kind) {
      case "field":
        return [this.#field(event.access.site.message.account, event.access.field)];
      case "directField":
        return [this.#field(event.account, event.field)];
      case "ghost":
        return [this.#ghost(event)];
      case "immutable": {
        const { account, name, type, value } = event;
        const show = (term: Term): string => this.#names.term(term, type);
        return [{ kind: "immutable", name: this.#qualified(account, name), show, read: () => value }];
      }
      default:
        return holdersIn(event).map((address) => this.#balance(address));
    }
  }

  /** Gives the change, if it is one. */
  write(entry: Entry, value: Term): NamedValue[] {
    const record = this.#records.get(keyOf(entry));
    if (record === undefined || record.latest === value) return [];
    record.latest = value;
    return [{ name: entry.name, value: entry.show(value) }];
  }

  /** What is different in `world`, as after a havoc or a rollback. */
  catchUp({ world }: Pick<State, "world">): NamedValue[] {
    return [...this.#records.values()].flatMap(({ entry }) => this.write(entry, entry.read({ ...this.#start, world })));
  }

  changes(end: State): StateChange[] {
    return [...this.#records.values()]
      .map(({ entry, before }) => ({
        kind: entry.kind,
        name: entry.name,
        before: entry.show(before),
        after: entry.show(entry.read(end)),
      }))
      .sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  }

  #field(account: Account, field: Field): Entry {
    return {
      kind: field.path.transient ? "transient" : "storage",
      name: this.#qualified(account, fieldName(field, this.#names)),
      show: (value) => fieldValue(field, value, this.#names),
      read: (state) => readField(account.name, field, state),
    };
  }

  #balance(address: bigint): Entry {
    return {
      kind: "balance",
      name: `nativeBalances[${this.#names.address(address)}]`,
      show: (value) => numberText(numberOf(value)),
      read: (state) => balanceOf(int(address), state),
    };
  }

  #ghost({ ghost, keys, read }: EventOf<"ghost">): Entry {
    const shown = ghost.keys.map((type, index) => (keys[index] ? this.#names.value(keys[index], type) : "*"));
    const suffix = ghost.notation === "function" ? `(${shown.join(", ")})` : shown.map((key) => `[${key}]`).join("");
    return {
      kind: "ghost",
      name: keys.includes(undefined) ? `sum of ${ghost.name}${suffix}` : ghost.name + suffix,
      show: (term) => this.#names.term(term, ghost.value),
      read,
    };
  }

  #qualified(account: Account, name: string): string {
    return account.name === this.#subject?.name ? name : `${account.name}.${name}`;
  }
}

/** The addresses whose ether an event looks at or moves. */
function holdersIn(event: ReplayEvent): bigint[] {
  switch (event.kind) {
    case "balance":
      return [numberOf(event.address)];
    case "environment": {
      const [word = numberOf(event.site.message.account.address)] = event.inputs;
      return event.name.endsWith("BALANCE") ? [BigInt.asUintN(160, word)] : [];
    }
    case "call": {
      const { site, target, value } = event;
      return value === 0n ? [] : [numberOf(site.message.account.address), ...(target === undefined ? [] : [target])];
    }
    case "enter": {
      const { caller, account, value } = event.message;
      return value === ZERO || event.site ? [] : [caller, account.address].map(numberOf);
    }
    default:
      return [];
  }
}
