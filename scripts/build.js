// Emits dist/. Types are checked by `npm run typecheck`, so that an install from Git stays quick.
import { execFileSync } from "node:child_process";
import { constants, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { bundle } from "./bundle.js";
import { root } from "./setup.js";

const output = path.join(root, "dist");
const tsc = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));

rmSync(output, { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "--noCheck", "--emitDeclarationOnly"], { cwd: root, stdio: "inherit" });
rmSync(path.join(output, "internal"), { recursive: true });

const inputs = await bundle(output);
const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
writeFileSync(path.join(output, "THIRD-PARTY-LICENSES.txt"), [...packages].sort().map(licenceOf).join("\n\n"));

// The code reads these from its own folder.
for (const file of readdirSync(path.join(root, "src"), { recursive: true, withFileTypes: true })) {
  if (!file.isFile() || file.name.endsWith(".ts")) continue;
  copyFileSync(path.join(file.parentPath, file.name), path.join(output, file.name), constants.COPYFILE_EXCL);
}

function licenceOf(folder) {
  const read = (file) => readFileSync(path.resolve(root, folder, file), "utf8");
  const { name, version } = JSON.parse(read("package.json"));
  const files = readdirSync(path.resolve(root, folder)).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return [`==== ${name} ${version} ====`, ...files.map(read)].join("\n\n");
}
