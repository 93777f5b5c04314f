import assert from "node:assert/strict";
import { test } from "node:test";
import { copyFixture, statusesOf } from "../support/project.ts";

/** Each fixture, with a change to its spec and the properties that then fail. */
const FIXTURES = [
  [
    "erc20",
    "Token",
    ["init_state axiom sumOfBalances == 0", "init_state axiom sumOfBalances == 1"],
    ["supplyIsSumOfBalances"],
  ],
  ["reentry", "Escrow", ["persistent ghost", "ghost"], ["neverCallsItself", "everyCallIsGuarded"]],
  [
    "revert-data",
    "Tickets",
    ["persistent ghost", "ghost"],
    ["writersCanGiveAReason", "refusedReservationGivesAReason"],
  ],
  ["sorts", "Clearance", ["low <= high", "low >= high"], ["nobodyLosesAccess", "promotersShareOnlyWhatTheyHave"]],
] as const;

for (const [name, contract, [original, changed], failing] of FIXTURES) {
  test(`${name} is verified, and its near twin is refuted`, () => {
    const project = copyFixture(name);
    const spec = project.read(`specs/${contract}.cvl`);
    project.write({ "specs/Twin.cvl": spec.replaceAll(original, changed) });
    const { report, output } = project.verify();
    const [own, twin] = [contract, "Twin"].map((file) =>
      report.results.filter(({ spec }) => spec === `specs/${file}.cvl`),
    );
    assert.deepEqual(report.diagnostics, []);
    assert.deepEqual([...new Set(own.map(({ status }) => status))], ["verified"], output);
    assert.deepEqual(
      own.flatMap(({ warnings }) => warnings),
      [],
    );
    assert.deepEqual(
      twin.filter(({ status }) => status === "violated").map(({ name }) => name),
      failing,
      output,
    );
  });
}

test("faulty-token is refuted by a transfer to oneself", () => {
  const { status, report } = copyFixture("faulty-token").verify();
  assert.deepEqual(
    [status, statusesOf(report)],
    [1, { "totalSupply()": "verified", supplyIsSumOfBalances: "violated" }],
  );
  const failed = report.results.flatMap(({ checks }) => checks).filter((check) => check.status !== "verified");
  assert.deepEqual(
    failed.map(({ method, counterexample }) => [method, counterexample.replay]),
    [["transfer(address,uint256)", "confirmed"]],
  );
  assert.match(failed[0].counterexample.aliases.join(), /to is .*msg\.sender/);
});
