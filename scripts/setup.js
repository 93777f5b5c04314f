// Makes a fresh clone ready to run. This file needs no dependencies and runs on Node 20.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Installs what is missing, and gives the path of a Node that can run Hardhat and the TypeScript sources. */
export function setUp() {
  const node = process.features.typescript ? process.execPath : fetchNode();
  process.env.PATH = path.dirname(node) + path.delimiter + process.env.PATH;

  const stamp = path.join(root, "node_modules", ".setup-stamp");
  if (readIfPresent(stamp) !== installDigest()) {
    // Under Node 20, npm would leave out Hardhat's native binding without a word.
    npm(node, ["install", "--no-save", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: root, stdio: "inherit" });
    writeFileSync(stamp, installDigest());
  }
  return node;
}

function fetchNode() {
  console.error(`Node ${process.versions.node} is too old to run this checkout; using Node 22 from npm.`);
  const query = ["exec", "--yes", "--package", "node@22", "--", "node", "--print", "process.execPath"];
  return npm(process.execPath, query, { cwd: tmpdir(), encoding: "utf8" }).trim();
}

function npm(node, args, options) {
  const cli = process.env.npm_execpath;
  return cli?.endsWith("npm-cli.js") ? execFileSync(node, [cli, ...args], options) : execFileSync("npm", args, options);
}

/** Changes when other versions are wanted, and when npm has changed what is installed. */
function installDigest() {
  const digest = createHash("sha256");
  for (const file of ["package-lock.json", "node_modules/.package-lock.json"]) {
    digest.update(readIfPresent(path.join(root, file)));
  }
  return digest.digest("hex");
}

function readIfPresent(file) {
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}
