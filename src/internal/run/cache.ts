import { readFileSync } from "node:fs";
import path from "node:path";
import { debug } from "./debug.ts";
import { digestOf, type ToolVersion, toolVersion } from "./digest.ts";
import { writeWhole } from "./write-whole.ts";

/** `name` says what is stored and `version` what it was made from. Each name keeps only its latest version. */
export interface CacheKey {
  name: unknown;
  version: unknown;
}

/** JSON values on disk. An entry that is stale, damaged or out of reach is simply absent. */
export class Cache<Value> {
  readonly #folder: string;
  readonly #tool: ToolVersion;

  constructor(folder: string, tool = toolVersion()) {
    this.#folder = folder;
    this.#tool = tool;
  }

  read(key: CacheKey): Value | undefined {
    try {
      const entry = JSON.parse(readFileSync(this.#fileOf(key), "utf8")) as { seal: string; value: Value };
      return entry.seal === this.#seal(key, entry.value) ? entry.value : undefined;
    } catch {
      return undefined;
    }
  }

  async write(key: CacheKey, value: Value): Promise<void> {
    try {
      await writeWhole(this.#fileOf(key), JSON.stringify({ seal: this.#seal(key, value), value }));
    } catch (error) {
      debug("The cache cannot be written: %O", error);
    }
  }

  #fileOf({ name }: CacheKey): string {
    return path.join(this.#folder, `${digestOf(name).slice(0, 32)}.json`);
  }

  #seal({ name, version }: CacheKey, value: Value): string {
    return digestOf([this.#tool, name, version, value]);
  }
}
