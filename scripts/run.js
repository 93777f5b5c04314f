// The commands behind package.json's scripts. Each sets the checkout up first; further arguments are passed on.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import path from "node:path";
import { root, setUp } from "./setup.js";

const [command, ...args] = process.argv.slice(2);
const nodePath = setUp();

function node(nodeArgs, { cwd = ".", env = {} } = {}) {
  const options = { cwd: path.join(root, cwd), env: { ...process.env, ...env }, stdio: "inherit" };
  const { status } = spawnSync(nodePath, nodeArgs, options);
  if (status !== 0) process.exit(status ?? 1);
}

function tool(name, toolArgs, options) {
  node([path.join(root, "node_modules", name), ...toolArgs, ...args], options);
}

function test(env) {
  const files = args.some((arg) => arg.endsWith(".ts")) ? [] : ["test/**/*.test.ts"];
  const flags = ["--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
  node([...flags, ...args, ...files], { env });
}

function bench() {
  node(["scripts/build.js"]);
  node(["bench/run.ts", ...args]);
}

const commands = {
  example: () => tool("hardhat/dist/src/cli.js", ["ghost-verify"], { cwd: "fixture-projects/erc20" }),
  test: () => test({}),
  "test:long": () => test({ GHOST_VERIFY_LONG: "1" }),
  bench,
  typecheck: () => tool("typescript/bin/tsc", ["--noEmit"]),
  lint: () => tool("eslint/bin/eslint.js", ["--max-warnings=0", "."]),
  format: () => tool("prettier/bin/prettier.cjs", ["--write", "--log-level=warn", "."]),
  "format:check": () => tool("prettier/bin/prettier.cjs", ["--check", "."]),
};

commands[command]();
