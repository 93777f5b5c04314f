import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** For values that JSON can hold. */
export function digestOf(value: unknown): string {
  return digestOfBytes(JSON.stringify(value));
}

export function digestOfBytes(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export interface ToolVersion {
  plugin: string;
  solver: string;
  /** A digest of the plugin's files, because one version number covers many Git revisions. */
  code: string;
}

const require = createRequire(import.meta.url);
let current: ToolVersion | undefined;

export function toolVersion(): ToolVersion {
  return (current ??= { plugin: pluginVersion(), solver: versionIn("z3-solver/package.json"), code: codeDigest() });
}

export function pluginVersion(): string {
  return versionIn("hardhat-ghost-verify/package.json");
}

function versionIn(manifest: string): string {
  return (require(manifest) as { version: string }).version;
}

function codeDigest(): string {
  // The build puts all the code in one folder.
  const folder = import.meta.url.endsWith(".ts") ? path.dirname(import.meta.dirname) : import.meta.dirname;
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    /\.(?:ts|c?js)$/.test(file),
  );
  const hash = createHash("sha256");
  for (const file of files.sort()) hash.update(readFileSync(path.join(folder, file)));
  return hash.digest("hex");
}
