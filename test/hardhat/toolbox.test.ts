// A project shaped like those of `hardhat --init`: test runners and ethers, two profiles, and a Solidity test.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compiler, createProject, statusesOf } from "../support/project.ts";

const NEIGHBOURS = ["hardhat-ethers", "hardhat-mocha"];

test("the plugin and a toolbox's plugins share one build", () => {
  const project = createProject(
    {
      "contracts/Counter.sol": "contract Counter { uint public x; function inc() external { x++; } }",
      "contracts/Counter.t.sol": `import "./Counter.sol";
        contract CounterTest { function test_startsAtZero() external { require(new Counter().x() == 0); } }`,
      "specs/Rises.cvl": "rule rises(env e) { uint before = x(e); inc(e); assert x(e) > before; }",
      "test/Counter.js": `import assert from "node:assert";
        import { network } from "hardhat";
        it("deploys", async () => {
          const { ethers } = await network.create();
          assert.equal(await (await ethers.deployContract("Counter")).x(), 0n);
        });`,
    },
    { solidity: { profiles: { default: compiler(), production: compiler("solc", { optimizer: { enabled: true } }) } } },
  );
  const imports = NEIGHBOURS.map((name, index) => `import plugin${index} from "@nomicfoundation/${name}";\n`).join("");
  const config = project
    .read("hardhat.config.js")
    .replace("[hardhatGhostVerify,", "[plugin0, hardhatGhostVerify, plugin1,");
  project.write({ "hardhat.config.js": imports + config });

  const tests = project.cli(["test"]);
  assert.match(tests.output, /2 passing \(1 solidity, 1 mocha\)/);

  // The tests' build serves as it is, and their contract is no candidate for the spec.
  const { status, report } = project.verify(["--no-compile"]);
  assert.deepEqual([status, statusesOf(report)], [0, { rises: "verified" }]);
});
