// Emits dist/. Types are checked by `npm run typecheck`, so that an install from Git stays quick.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = path.join(root, "src");
const output = path.join(root, "dist");
const tsc = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));

rmSync(output, { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "--noCheck"], { cwd: root, stdio: "inherit" });

for (const entry of readdirSync(source, { recursive: true, withFileTypes: true })) {
  if (!entry.isFile() || entry.name.endsWith(".ts")) continue;
  const asset = path.join(entry.parentPath, entry.name);
  cpSync(asset, path.join(output, path.relative(source, asset)));
}
