import type { RunEvent } from "../run/types.ts";
import { visible } from "./visible.ts";

export type OutputStream = NodeJS.WritableStream & { isTTY?: boolean; columns?: number; rows?: number };

const REDRAW_MS = 200;
/** Often enough that a CI service does not take a long check for a hung job. */
const HEARTBEAT_MS = 60_000;
const MOST_ROWS = 6;

/** What is running. On a terminal it stays below the output and is redrawn; elsewhere it is a line now and then. */
export class Progress {
  readonly #stream: OutputStream;
  readonly #live: boolean;
  readonly #running = new Map<number, { label: string; since: number }>();
  #timer: NodeJS.Timeout | undefined;
  #counts = { planned: 0, done: 0, violated: 0 };
  #drawnRows = 0;

  constructor(stream: OutputStream, live: boolean) {
    this.#stream = stream;
    this.#live = live;
  }

  onEvent(event: RunEvent): void {
    if (event.kind === "planned") {
      this.#counts.planned = event.checks;
      this.#timer = setInterval(() => this.#tick(), this.#live ? REDRAW_MS : HEARTBEAT_MS).unref();
    } else if (event.kind === "check-started") {
      this.#running.set(event.id, { label: visible(event.label), since: Date.now() });
    } else if (event.kind === "check-finished") {
      this.#running.delete(event.id);
      this.#counts.done++;
      if (event.result.status === "violated") this.#counts.violated++;
    }
  }

  /** Writes lasting output above the progress. */
  print(text: string): void {
    const rows = this.#live && this.#timer !== undefined ? this.#rows() : [];
    // A row that wrapped would throw off the count of rows to erase.
    const width = (this.#stream.columns || 80) - 1;
    const fitted = rows.map((row) => `${row.length > width ? `${row.slice(0, width - 1)}…` : row}\n`);
    const erase = this.#drawnRows === 0 ? "" : `\r\x1b[${this.#drawnRows}A\x1b[J`;
    this.#stream.write(erase + text + fitted.join(""));
    this.#drawnRows = rows.length;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #tick(): void {
    this.print(this.#live ? "" : this.#rows().slice(1).join("\n") + "\n");
  }

  #rows(): string[] {
    const { planned, done, violated } = this.#counts;
    const running = [...this.#running.values()];
    const shown = running.slice(0, Math.max(0, Math.min(MOST_ROWS, (this.#stream.rows || Infinity) - 4)));
    return [
      "",
      `${done}/${planned} checks done${violated === 0 ? "" : `, ${violated} violated`}`,
      ...shown.map(({ label, since }) => `${`${Math.floor((Date.now() - since) / 1000)} s`.padStart(7)}  ${label}`),
      ...(running.length > shown.length ? [`         and ${running.length - shown.length} more`] : []),
    ];
  }
}
