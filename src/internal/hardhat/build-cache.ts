import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import { digestOf, toolVersion } from "../run/digest.ts";
import { writeWhole } from "../run/write-whole.ts";

const CHECKSUM_BYTES = 32;

/** Keeps what was read from each build info, since parsing one takes far longer than a small proof. */
export class BuildCache {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  async remember<T>(buildId: string, key: string, compute: () => Promise<T>): Promise<T> {
    const file = path.join(this.#folder, buildId, digestOf(key).slice(0, 32));
    const stored = ignoringFaults(() => {
      const bytes = readFileSync(file);
      const payload = bytes.subarray(CHECKSUM_BYTES);
      return checksumOf(payload).equals(bytes.subarray(0, CHECKSUM_BYTES)) ? (deserialize(payload) as T) : undefined;
    });
    if (stored !== undefined) return stored;

    const value = await compute();
    const payload = serialize(value);
    await writeWhole(file, Buffer.concat([checksumOf(payload), payload])).catch(() => undefined);
    return value;
  }

  keepOnly(buildIds: ReadonlySet<string>): void {
    ignoringFaults(() => {
      const outdated = readdirSync(this.#folder).filter((buildId) => !buildIds.has(buildId));
      for (const buildId of outdated) rmSync(path.join(this.#folder, buildId), { recursive: true, force: true });
    });
  }
}

/** It covers the plugin's code too, so that what another release stored counts as damaged. */
function checksumOf(payload: Buffer): Buffer {
  return createHash("sha256").update(toolVersion().code).update(payload).digest();
}

/** A cache that cannot be read or written only costs time. */
function ignoringFaults<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
