// What `npm pack` gives, used as a project outside the checkout uses it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { before, test } from "node:test";
import { folderWith } from "./run/support.ts";
import { copyFixture } from "./support/project.ts";

const CHECKOUT = path.join(import.meta.dirname, "..");
const manifest = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "package.json"), "utf8"));
const copy = folderWith();
const project = copyFixture("faulty-token");
const installed = project.path(`node_modules/${manifest.name}`);

before(() => {
  for (const name of ["package.json", "tsconfig.json", ".gitignore", "LICENSE", "scripts", "src"]) {
    fs.cpSync(path.join(CHECKOUT, name), path.join(copy, name), { recursive: true });
  }
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(copy, "node_modules"), "junction");
  execFileSync("npm", ["pack", "--silent"], { cwd: copy, shell: process.platform === "win32" });

  // Only what the package declares is there to be imported.
  fs.unlinkSync(project.path("node_modules"));
  fs.mkdirSync(installed, { recursive: true });
  const tarball = path.join(copy, `${manifest.name}-${manifest.version}.tgz`);
  execFileSync("tar", ["-xzf", tarball, "--strip-components=1", "-C", installed]);
  for (const name of [...Object.keys(manifest.dependencies), "hardhat", "solc"]) {
    const link = project.path(`node_modules/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(CHECKOUT, "node_modules", name), link, "junction");
  }
});

test("every import in the package leads to a file in it, or to a declared dependency", () => {
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const used = new Set();
  const files = fs.readdirSync(installed, { recursive: true }).filter((file) => /\.(c?js|d\.ts)$/.test(file));
  for (const file of files) {
    const text = fs.readFileSync(path.join(installed, file), "utf8");
    for (const [, target] of text.matchAll(
      /(?:^(?:import|export)\b[^"\n]* from |^import |\b(?:import|require\d*)\()"([^"]+)"/gm,
    )) {
      if (target.startsWith(".")) {
        const wanted = file.endsWith(".d.ts") ? target.replace(/\.ts$/, ".d.ts") : target;
        assert.ok(fs.existsSync(path.join(installed, path.dirname(file), wanted)), `${file} imports ${target}`);
      } else if (!target.startsWith("node:")) {
        const name = /^(@[^/]+\/)?[^/]+/.exec(target)[0];
        assert.ok(declared.includes(name), `${file} imports ${target}`);
        used.add(name);
      }
    }
  }
  const unused = Object.keys(manifest.dependencies).filter((name) => !used.has(name));
  assert.deepEqual(unused, []);
});

test("the packed plugin refutes a property, and writes its page", () => {
  const { status, report } = project.verify(["--html", "report.html"]);
  const examples = report.results.flatMap(({ checks }) => checks.flatMap((check) => check.counterexample ?? []));
  assert.deepEqual([status, examples.map(({ replay }) => replay)], [1, ["confirmed"]]);
  assert.match(project.read("report.html"), /class="cell violated"/);
});

test("the packed plugin runs its other tasks, and shows a user's error without a stack trace", () => {
  project.cli(["ghost-verify", "--shard", "1/1", "--json", "shard.json"]);
  assert.match(project.cli(["ghost-verify", "merge", "shard.json"]).output, /1 violated/);
  const { status, output } = project.cli(["ghost-verify", "init", "--no-compile", "Absent"]);
  assert.equal(status, 1);
  assert.match(output, /hardhat-ghost-verify.*Absent/);
  assert.doesNotMatch(output, /^\s+at /m);
});

test("the package carries the licence of each library that is bundled into it", () => {
  const read = (file) => fs.readFileSync(path.join(installed, "dist", file), "utf8");
  const bundled = [...read("verify.cjs").matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)];
  assert.ok(bundled.length > 0);
  for (const [, name] of bundled) assert.ok(read("THIRD-PARTY-LICENSES.txt").includes(`==== ${name} `), name);
});

test("what every Hardhat task loads is one file, without the prover", () => {
  const index = fs.readFileSync(path.join(installed, "dist/index.js"), "utf8");
  assert.doesNotMatch(index, /from "\.|\bimport\(|^\/\/ src\/internal\/(?:cvl|smt|evm|prover|run|report)\//m);
});
