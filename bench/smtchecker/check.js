// Prints what solc's SMTChecker says of the one assertion in the named contract. The npm build of solc contains Z3.
import { readFileSync } from "node:fs";
import solc from "solc";

const [name] = process.argv.slice(2);
const file = `${name}.sol`;
const read = (url) => readFileSync(new URL(url, import.meta.url), "utf8");

const modelChecker = {
  engine: "chc",
  solvers: ["z3"],
  targets: ["assert"],
  contracts: { [file]: [name] },
  showProvedSafe: true,
};
const input = { language: "Solidity", sources: { [file]: { content: read(file) } }, settings: { modelChecker } };
const output = solc.compile(JSON.stringify(input), {
  import: (path) => ({ contents: read(import.meta.resolve(path)) }),
});
const messages = (JSON.parse(output).errors ?? []).map(({ message }) => message).join("\n");

if (messages.includes("Assertion violation check is safe")) console.log("proved");
else if (messages.includes("Assertion violation happens here")) console.log("false alarm");
else if (/could not be proved|Error trying to invoke SMT solver/.test(messages)) console.log("gave up");
else throw new Error(`SMTChecker did not run:\n${messages}`);
process.exit();
