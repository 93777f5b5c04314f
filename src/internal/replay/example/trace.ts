/** The events of a replay as the steps of a trace. Walking them fills the ledger too. */

import type { NamedValue, SourceLocation, TraceStep } from "../../../types.ts";
import { balanceOf, moveEther } from "../../evm/transact.ts";
import type { Account, Site, State } from "../../evm/types.ts";
import { ZERO, type Term } from "../../smt/terms.ts";
import { bytesOf, numberOf } from "../mismatch.ts";
import type { EventOf, ReplayEvent } from "../replay.ts";
import { isView, methodName } from "./calls.ts";
import type { Entry, Ledger } from "./ledger.ts";
import { isShowable, numberText, type Names } from "./names.ts";
import { revertText } from "./reverts.ts";

/** Of a longer trace, the start and the end are kept. */
const [FIRST_STEPS, LAST_STEPS] = [100, 400];

export class Tracer {
  readonly #names: Names;
  readonly #ledger: Ledger;
  readonly #accounts: readonly Account[];
  readonly #steps: TraceStep[] = [];
  readonly #open: { enter: EventOf<"enter">; step: TraceStep }[] = [];
  readonly #summarized = new Set<Site>();
  #depth = 0;
  /** A read is only worth a step if it fires a hook. */
  #lastRead: (() => void) | undefined;
  #revertLocation: SourceLocation | undefined;

  constructor(names: Names, ledger: Ledger, accounts: readonly Account[]) {
    this.#names = names;
    this.#ledger = ledger;
    this.#accounts = accounts;
  }

  trace(events: readonly ReplayEvent[]): TraceStep[] {
    for (const event of events) this.#follow(event, event === events.at(-1));
    const hidden = this.#steps.length - FIRST_STEPS - LAST_STEPS;
    if (hidden <= 1) return this.#steps;
    const gap = this.#steps.slice(FIRST_STEPS, -LAST_STEPS);
    const latest = new Map(gap.flatMap(({ changes = [] }) => changes.map((change) => [change.name, change] as const)));
    const text = `… ${hidden} steps left out`;
    return this.#steps.toSpliced(FIRST_STEPS, hidden, { kind: "read", depth: 0, text, changes: [...latest.values()] });
  }

  #follow(event: ReplayEvent, isLast: boolean): void {
    const [names, ledger, lastRead] = [this.#names, this.#ledger, this.#lastRead];
    if (event.kind !== "variable" && event.kind !== "choice") this.#lastRead = undefined;
    switch (event.kind) {
      case "enter":
        this.#enter(event);
        break;
      case "revert":
        this.#revertLocation = event.site.location();
        break;
      case "leave":
        this.#leave(event);
        this.#revertLocation = undefined;
        break;
      case "field": {
        const { site, field, value, previous } = event.access;
        this.#access(ledger.field(site.message.account, field), value, previous, site.location());
        break;
      }
      case "directField":
        this.#access(ledger.field(event.account, event.field), event.value, event.previous);
        break;
      case "ghost":
        this.#access(ledger.ghost(event), event.value, event.previous, event.span.location);
        break;
      case "immutable":
        ledger.note(ledger.immutable(event));
        break;
      case "balance":
        ledger.note(ledger.balance(numberOf(event.address)));
        break;
      case "environment":
        if (event.name.endsWith("BALANCE")) {
          ledger.note(
            ledger.balance(BigInt.asUintN(160, event.inputs[0] ?? numberOf(event.site.message.account.address))),
          );
        }
        break;
      case "call":
        if (event.value === 0n) break;
        this.#noteBalances(
          numberOf(event.site.message.account.address),
          ...(event.target === undefined ? [] : [event.target]),
        );
        break;
      case "plainCall": {
        const { site, target, value } = event;
        const action = value === 0n ? "call" : `send ${numberText(value)} wei to`;
        this.#add(
          "call",
          `${action} ${names.address(target)}, which has no code`,
          site.location(),
          ledger.catchUp(event.state),
        );
        break;
      }
      case "hook": {
        lastRead?.();
        const bindings = names.list(event.bindings.filter(isShowable));
        this.#add(
          "hook",
          `${hookTitle(event.span.text)}${bindings === "" ? "" : ` with ${bindings}`}`,
          event.span.location,
        );
        this.#depth++;
        break;
      }
      case "hookEnd":
        this.#depth--;
        break;
      case "havoc":
        this.#add(
          "havoc",
          `havoc: ${event.description}`,
          event.site?.location() ?? event.span?.location,
          ledger.catchUp(event.state),
        );
        break;
      case "summary": {
        const target = event.target ? ` on ${names.address(numberOf(event.target))}` : "";
        this.#summarized.add(event.site);
        this.#add("summary", `${event.callee}${target} is summarized as ${event.name}`, event.site.location());
        break;
      }
      case "returned":
        this.#answer(event);
        break;
      case "restore":
        this.#add("havoc", "state restored to an earlier snapshot", undefined, ledger.restore(event.world));
        break;
      case "transactionEnd":
        this.#add(
          "return",
          "the transaction ends, and transient storage is cleared",
          undefined,
          ledger.catchUp(event.state),
        );
        break;
      case "goal": {
        const { kind, span } = event.goal;
        if (isLast) this.#add("assertion", `${kind === "assert" ? "fails" : "holds"}: ${span.text}`, span.location);
        break;
      }
      default:
    }
  }

  #enter(enter: EventOf<"enter">): void {
    const { message, site, span, role } = enter;
    const [caller, value] = [numberOf(message.caller), numberOf(message.value)];
    if (message.value !== ZERO) this.#noteBalances(caller, numberOf(message.account.address));
    const callee = `${message.codeOwner.name}.${methodName(enter)}(${this.#names.list(enter.arguments)})`;
    const host = message.codeOwner === message.account ? "" : ` as ${message.account.name}`;
    const sender = role === "contract" || isView(enter) ? "" : ` from ${this.#names.address(caller)}`;
    const text = `${callee}${host}${sender}${value === 0n ? "" : ` with ${numberText(value)} wei`}`;
    const location = site?.location() ?? (role === "checked" ? enter.method?.location : undefined) ?? span?.location;
    const changes = value === 0n ? [] : this.#ledger.catchUp(funded(enter));
    this.#open.push({ enter, step: this.#add("call", text, location, changes) });
    this.#depth++;
  }

  #leave({ outcome: { state, reverted, data }, results }: EventOf<"leave">): void {
    const call = this.#open.pop();
    const returned = results.map(({ value, type }) => this.#names.value(value, type)).join(", ");
    if (reverted) {
      const world = call ? state.world.rollBack(call.enter.state.world) : state.world;
      const text = revertText(bytesOf(data, state.path), this.#accounts, this.#names);
      this.#add("revert", text, this.#revertLocation, this.#ledger.catchUp({ ...state, world }));
    } else if (returned !== "" && call && call.step === this.#steps.at(-1)) {
      call.step.text += ` returns ${returned}`;
    } else if (returned !== "") {
      this.#add("return", `returns ${returned}`);
    }
    this.#depth--;
  }

  #answer({ site, outcome }: EventOf<"returned">): void {
    if (outcome === undefined || !this.#summarized.has(site)) return;
    const { state, reverted, data } = outcome;
    const changes = this.#ledger.catchUp(state);
    const isWord = numberOf(data.length) === 32n;
    const answer = isWord
      ? numberText(numberOf(data.read(ZERO, 32, state.path)))
      : this.#names.value({ kind: "bytes", bytes: data }, { kind: "bytes" });
    if (reverted) this.#add("revert", "the summarized call reverts", undefined, changes);
    else if (data.length !== ZERO) this.#add("return", `the summarized call returns ${answer}`, undefined, changes);
  }

  #access(entry: Entry, value: Term, previous: Term | undefined, location?: SourceLocation): void {
    const changes = this.#ledger.note(entry, value);
    if (previous === undefined) {
      const read = (): void => void this.#add("read", `read ${entry.name} = ${entry.show(value)}`, location);
      if (entry.kind !== "ghost") this.#lastRead = read;
      return;
    }
    const was = value === previous ? "unchanged" : `was ${entry.show(previous)}`;
    const text = `${entry.name} = ${entry.show(value)} (${was})`;
    if (entry.kind === "ghost") this.#add("ghost", `ghost ${text}`, location, changes);
    else this.#add("write", text, location, changes);
  }

  #noteBalances(...addresses: bigint[]): void {
    for (const address of addresses) this.#ledger.note(this.#ledger.balance(address));
  }

  #add(kind: TraceStep["kind"], text: string, location?: SourceLocation, changes: NamedValue[] = []): TraceStep {
    const step = {
      kind,
      depth: this.#depth,
      text,
      ...(location && { location }),
      ...(changes.length > 0 && { changes }),
    };
    this.#steps.push(step);
    return step;
  }
}

/** A contract's call has moved its value when it is entered, and one from the spec is about to. */
function funded({ message: { caller, account, value }, site, state }: EventOf<"enter">): State {
  if (site !== undefined || numberOf(balanceOf(caller, state)) < numberOf(value)) return state;
  return moveEther(caller, account.address, value, state) ?? state;
}

/** `Sstore balances[KEY address a] uint256 next (uint256 previous)` is `hook Sstore balances[a]`. */
function hookTitle(pattern: string): string {
  const bare = pattern.replace(/^hook\s+/, "").replace(/\[\s*(?:KEY|INDEX)\s+[\w.]+\s+(\w+)\s*\]/g, "[$1]");
  const [, kind = bare, place] =
    /^([ST]store) (\S+) [\w.]+ \w+/.exec(bare) ?? /^([ST]load) [\w.]+ \w+ (.+)/.exec(bare) ?? [];
  return place === undefined ? `hook ${kind.replace(/^([A-Z_\d]+)\b[( ].*/, "$1")}` : `hook ${kind} ${place}`;
}
