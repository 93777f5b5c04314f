/** The storage, ghosts and balances that an execution touches, by name, as they change. */

import type { NamedValue, StateChange } from "../../../types.ts";
import { readField, type Field } from "../../evm/storage/field.ts";
import { balanceOf } from "../../evm/transact.ts";
import type { Account, State } from "../../evm/types.ts";
import { int, type Term } from "../../smt/terms.ts";
import { entryColumn, ghostSpace } from "../../prover/ghosts.ts";
import { asKind, isTerm } from "../../prover/values.ts";
import { hashOfBytes } from "../../smt/keccak.ts";
import { bytesOf, numberOf } from "../mismatch.ts";
import type { EventOf } from "../replay.ts";
import { fieldName, fieldValue } from "./fields.ts";
import { numberText, type Names } from "./names.ts";

const MOST_ENTRIES = 200;

export interface Entry {
  kind: StateChange["kind"];
  name: string;
  show(value: Term): string;
  read(state: State): Term;
}

export class Ledger {
  readonly #names: Names;
  readonly #subject: Account | undefined;
  readonly #start: State;
  readonly #entries = new Map<string, { entry: Entry; before: string; latest: string }>();

  constructor(names: Names, subject: Account | undefined, start: State) {
    this.#names = names;
    this.#subject = subject;
    this.#start = start;
  }

  field(account: Account, field: Field): Entry {
    return {
      kind: field.path.transient ? "transient" : "storage",
      name: this.#qualified(account, fieldName(field, this.#names)),
      show: (value) => fieldValue(field, value, this.#names),
      read: (state) => readField(account.name, field, state),
    };
  }

  immutable({ account, name, type, value }: EventOf<"immutable">): Entry {
    const show = (term: Term): string => this.#names.term(term, type);
    return { kind: "immutable", name: this.#qualified(account, name), show, read: () => value };
  }

  balance(address: bigint): Entry {
    return {
      kind: "balance",
      name: `nativeBalances[${this.#names.address(address)}]`,
      show: (value) => numberText(numberOf(value)),
      read: (state) => balanceOf(int(address), state),
    };
  }

  ghost({ ghost, keys, value }: EventOf<"ghost">): Entry {
    const shown = ghost.keys.map((type, index) => (keys[index] ? this.#names.value(keys[index], type) : "*"));
    const suffix = ghost.notation === "function" ? `(${shown.join(", ")})` : shown.map((key) => `[${key}]`).join("");
    return {
      kind: "ghost",
      name: keys.includes(undefined) ? `sum of ${ghost.name}${suffix}` : ghost.name + suffix,
      show: (term) => this.#names.term(term, ghost.value),
      read: ({ world, path }) =>
        keys.includes(undefined)
          ? value
          : world.read(
              ghostSpace(ghost.name),
              entryColumn(ghost),
              keys.flatMap((key) =>
                key
                  ? [isTerm(key) ? int(numberOf(key)) : int(hashOfBytes(bytesOf(asKind("bytes", key).bytes, path)))]
                  : [],
              ),
              path,
            ),
    };
  }

  /** Lists the entry from now on. With a `value`, gives the change if that is one. */
  note(entry: Entry, value?: Term): NamedValue[] {
    const key = `${entry.kind} ${entry.name}`;
    let record = this.#entries.get(key);
    if (record === undefined) {
      if (this.#entries.size >= MOST_ENTRIES) return [];
      const before = entry.show(entry.read(this.#start));
      this.#entries.set(key, (record = { entry, before, latest: before }));
    }
    const latest = value === undefined ? record.latest : entry.show(value);
    if (latest === record.latest) return [];
    record.latest = latest;
    return [{ name: entry.name, value: latest }];
  }

  /** What is different in `state`, as after a havoc or a rollback. */
  catchUp(state: State): NamedValue[] {
    return [...this.#entries.values()].flatMap(({ entry }) => this.note(entry, entry.read(state)));
  }

  differences(a: State, b: State): Entry[] {
    return [...this.#entries.values()].map(({ entry }) => entry).filter((entry) => entry.read(a) !== entry.read(b));
  }

  restore(world: State["world"]): NamedValue[] {
    return this.catchUp({ ...this.#start, world });
  }

  changes(end: State): StateChange[] {
    this.catchUp(end);
    const order = ["storage", "transient", "immutable", "balance", "ghost"];
    return [...this.#entries.values()]
      .map(({ entry: { kind, name }, before, latest }) => ({ kind, name, before, after: latest }))
      .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  }

  #qualified(account: Account, name: string): string {
    return account.name === this.#subject?.name ? name : `${account.name}.${name}`;
  }
}
