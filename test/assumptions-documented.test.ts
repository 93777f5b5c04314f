import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { ASSUMPTIONS } from "../src/internal/prover/assumptions.ts";

test("docs/soundness.md explains every assumption that a result can list", () => {
  const page = readFileSync(new URL("../docs/soundness.md", import.meta.url), "utf8");
  const undocumented = Object.keys(ASSUMPTIONS).filter((code) => !page.includes(`| \`${code}\` `));
  assert.deepEqual(undocumented, []);
});
