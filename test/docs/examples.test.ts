// Follows each page as a reader would, in a project of its own. A code block takes part through its tags:
//   file=PATH      is written to the project, or, if it is a diff, applied to that file
//   fixture=NAME   goes on in a copy of that fixture project
//   from=PATH      is an excerpt of that file of the checkout
// A `console` block is a command and what it prints at 80 columns, where a line of `…` stands for any lines,
// and a `…` within a line for a value that the solver is free to choose.
import assert from "node:assert/strict";
import { test } from "node:test";
import { copyFixture, createProject, type Project } from "../support/project.ts";
import { type Block, blocksOf, PAGES, read } from "./markdown.ts";

const PROMPT = "$ npx hardhat ";

function open(fixture?: string): Project {
  const project = fixture === undefined ? createProject({}) : copyFixture(fixture);
  const config = `hardhat.config.${fixture === undefined ? "js" : "ts"}`;
  return project.write({ [config]: `${project.read(config)}process.stdout.columns = 80;\n` });
}

function patched(source: string, diff: string): string {
  const side = (dropped: string) =>
    diff
      .split(/^/m)
      .flatMap((line) => (line.startsWith(dropped) ? [] : line.replace(/^[-+ ]/, "")))
      .join("");
  const [before, after, ...more] = source.split(side("+"));
  assert.ok(after !== undefined && more.length === 0, `This does not apply in exactly one place:\n${diff}`);
  return before + side("-") + after;
}

function matches(shown: string, printed: string): boolean {
  const comparable = (text: string) => `${text.replace(/\([\d.]+ s\)/g, "(time)").replace(/^\n+|\n+$/g, "")}\n`;
  const parts = comparable(shown)
    .split(/^ *…\n/m)
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", "\\w+"));
  return new RegExp(`^${parts.join("(?:.*\\n)+?")}$`).test(comparable(printed));
}

function run(project: Project, { text }: Block): void {
  const [command, ...shown] = text.split("\n");
  assert.ok(command.startsWith(PROMPT), command);
  const { output } = project.cli(command.slice(PROMPT.length).split(" "));
  assert.ok(matches(shown.join("\n"), output), `The page shows:\n${text}\nThe product prints:\n${output}`);
}

for (const page of PAGES) {
  const blocks = blocksOf(page).filter(({ language, tags }) => language === "console" || Object.keys(tags).length > 0);
  if (blocks.length === 0) continue;
  test(`the examples of ${page} do what it says`, () => {
    let project = open();
    for (const block of blocks) {
      const { file, fixture, from } = block.tags;
      if (fixture !== undefined) project = open(fixture);
      if (from !== undefined) assert.ok(read(from).includes(block.text), `${from} does not have:\n${block.text}`);
      if (file !== undefined) {
        project.write({ [file]: block.language === "diff" ? patched(project.read(file), block.text) : block.text });
      }
      if (block.language === "console") run(project, block);
    }
  });
}

test("output matches apart from times and what is left out, and in nothing else", () => {
  const printed = "\na (b)\nc\nd\n2 checks (1.5 s)\n";
  for (const [shown, expected] of [
    ["a (b)\nc\nd\n2 checks (0.1 s)", true],
    ["a (b)\n  …\n2 checks (0.1 s)", true],
    ["…\nc\n…", true],
    ["a (…)\n…", true],
    ["a …\n…", false],
    ["a (b)\nc\nd\n3 checks (1.5 s)", false],
    ["a (b)\nd\n…", false],
    ["a (b)\nc", false],
    ["…\nchecks (1.5 s)", false],
  ]) {
    assert.equal(matches(shown, printed), expected, shown);
  }
});
