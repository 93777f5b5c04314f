// Emits dist/. Types are checked by `npm run typecheck`, so that an install from Git stays quick.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = path.join(root, "src");
const output = path.join(root, "dist");
const tsc = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));

rmSync(output, { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "--noCheck"], { cwd: root, stdio: "inherit" });

for (const file of filesIn(source).filter((name) => !name.endsWith(".ts"))) {
  cpSync(file, path.join(output, path.relative(source, file)));
}

// TypeScript 6.0 does not rewrite the extension of an import() inside `export default <expression>`.
for (const file of filesIn(output).filter((name) => name.endsWith(".js"))) {
  writeFileSync(file, readFileSync(file, "utf8").replace(/(?<=\bimport\("\.[^"]*)\.ts(?="\))/g, ".js"));
}

function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((entry) => path.join(entry.parentPath, entry.name));
}
