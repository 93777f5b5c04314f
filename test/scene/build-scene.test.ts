import assert from "node:assert/strict";
import { test } from "node:test";
import { UserError } from "../../src/internal/errors.ts";
import { compileScene } from "../support/compile.ts";

const SOURCES = {
  "contracts/Vault.sol": `interface IToken {} abstract contract Base { address private twice; } contract Token {}
    contract Vault is Base {
      struct Pool { uint8 fee; IToken token; Pool[] children; }
      IToken asset; address immutable oracle = address(0); uint8 small; Pool main; mapping(uint => Pool[]) pools; address private twice;
    }
    contract Layout { /** @custom:certoralink 0x1234 */ mapping(address => uint) hidden; }
    contract Overlap { /** @custom:certoralink 0x1 */ uint clash; }`,
  "contracts/A.sol": `contract Twin {} library Deep { function f() external {} } library Lib { function f() external { Deep.f(); } }`,
  "contracts/B.sol": `import { Lib as First } from "./A.sol"; contract Twin {} library Lib { function f() external {} }
    contract User { function f() external { First.f(); Lib.f(); } }`,
};

const scene = (request) => compileScene(SOURCES, { contract: "Vault", ...request });
const namesOf = ({ contracts }) => contracts.map(({ name }) => name);
const pathOf = ({ path }) => [path.root.name, ...path.steps.map((step) => step.member?.name ?? step.kind)].join(".");

test("a scene has each named contract once, the verified one first", async () => {
  const built = await scene({ others: ["Token", "contracts/Vault.sol:Vault"], link: { "Vault:asset": "Token" } });
  assert.deepEqual(namesOf(built), ["Vault", "Token"]);
});

test("variables are linked by name, slot and struct member, and immutables by name", async () => {
  const { links } = await scene({
    link: {
      "Vault:oracle": "Vault",
      "Vault:asset": "Token",
      "Vault:0x0": "Token",
      "contracts/Vault.sol:Vault:main.token": "Token",
    },
  });
  assert.deepEqual(links[0], { kind: "immutable", contract: "Vault", name: "oracle", targets: ["Vault"] });
  assert.deepEqual(links.slice(1).map(pathOf), ["asset", "twice", "main.token"]);
});

test("a struct link reaches the field behind any keys", async () => {
  const { links } = await scene({ structLink: { "Vault:token": "Token" } });
  assert.deepEqual(
    links.map((link) => [pathOf(link), link.keys]),
    [
      ["main.token", []],
      ["pools.key.index.token", ["any", "any"]],
    ],
  );
});

test("libraries come along, and namesakes stay apart", async () => {
  const built = await scene({ contract: "User" });
  assert.deepEqual(namesOf(built), ["User", "Lib", "contracts/B.sol:Lib", "Deep"]);
  assert.deepEqual(
    built.contracts[0].runtime.libraries.map(({ name }) => name),
    ["Lib", "contracts/B.sol:Lib"],
  );
});

test("a qualified name settles what the plain name means", async () => {
  const { contracts } = await scene({ contract: "Twin", others: ["contracts/B.sol:Twin"] });
  assert.deepEqual(
    contracts.map(({ qualifiedName }) => qualifiedName),
    ["contracts/B.sol:Twin"],
  );
});

test("a harness extends a contract's storage", async () => {
  const [plain] = (await scene({})).contracts;
  const [vault] = (await scene({ storageExtensions: [{ contract: "Vault", harness: "Layout" }] })).contracts;
  assert.deepEqual([vault.storage.at(-1).name, vault.storage.at(-1).slot], ["hidden", 0x1234n]);
  assert.notEqual(vault.fingerprint, plain.fingerprint);
});

for (const [request, message] of [
  [{ contract: "Valut" }, /no contract named Valut\. Did you mean Vault\?/],
  [{ others: ["Oracle"] }, /no contract named Oracle\. The build has Token, Vault/],
  [{ contract: "Twin" }, /ambiguous.*contracts\/A.sol:Twin, contracts\/B.sol:Twin/],
  [{ contract: "Base" }, /Base is abstract/],
  [{ link: { "Vault:asset": "IToken" } }, /IToken is an interface/],
  [{ link: { asset: "Token" } }, /as in "Vault:asset"/],
  [{ link: { "Vault:aset": "Token" } }, /Did you mean asset\?/],
  [{ link: { "Vault:small": "Token" } }, /not an address/],
  [{ link: { "Vault:pools": "Token" } }, /not an address/],
  [{ link: { "Vault:main.coin": "Token" } }, /no struct member coin/],
  [{ link: { "Vault:twice": "Token" } }, /several variables/],
  [{ structLink: { "Vault:fee": "Token" } }, /no struct in its storage/],
  [{ storageExtensions: [{ contract: "Vault", harness: "Token" }] }, /extends no storage/],
  [{ storageExtensions: [{ contract: "Vault", harness: "Overlap" }] }, /slot of Vault.asset/],
  [{ storageExtensions: [{ contract: "Token", harness: "Layout" }] }, /Token is not in the scene/],
]) {
  test(`refuses ${JSON.stringify(request)}`, async () => {
    await assert.rejects(scene(request), (error) => error instanceof UserError && message.test(error.message));
  });
}
