import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { compile, compileScene } from "../support/compile.ts";

const storageOf = async (source, options = {}) => (await compileScene(source, options)).contracts[0].storage;

const LEAVES = [
  "uint8",
  "uint96",
  "uint128",
  "int200",
  "uint256",
  "bool",
  "address",
  "bytes3",
  "bytes32",
  "string",
  "bytes",
  "Side",
  "Price",
  "Inner",
  "Shapes",
  "function() external",
  "function() internal",
];

const { type: typeName } = fc.letrec<{ type: string }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: fc.constantFrom(...LEAVES), weight: 3 },
    fc
      .tuple(tie("type"), fc.constantFrom("", "1", "3", "11", "TWO + 31"))
      .map(([element, length]) => `${element}[${length}]`),
    tie("type").map((value) => `mapping(address => ${value})`),
  ),
}));

function assertSameLayout(ours, id, types) {
  const theirs = types[id];
  const bytes = ours.kind === "value" ? BigInt(ours.bytes) : (ours.slots ?? 1n) * 32n;
  assert.equal(bytes, BigInt(theirs.numberOfBytes), theirs.label);
  if (theirs.base) assertSameLayout(ours.element, theirs.base, types);
  if (theirs.value) assertSameLayout(ours.value, theirs.value, types);
  for (const [index, { label, slot, offset, type }] of (theirs.members ?? []).entries()) {
    const member = ours.members[index];
    assert.deepEqual([member.name, member.slot, member.offset], [label, BigInt(slot), offset]);
    assertSameLayout(member.type, type, types);
  }
}

test("random structs are laid out as solc lays them out", async () => {
  const structs = await fc.sample(fc.array(typeName, { minLength: 1, maxLength: 8 }), { seed: 7, numRuns: 150 });
  const source = `type Price is uint40; enum Side { Buy, Sell } struct Inner { uint16 a; uint248 b; bool c; }
    contract Shapes { uint constant TWO = 2;
    ${structs.map((members, i) => `struct S${i} { ${members.map((type, j) => `${type} m${j};`).join(" ")} } S${i} v${i};`).join("\n")} }`;
  const { storage, types } = compile(source).output.contracts["contracts/Test.sol"].Shapes.storageLayout;
  const ours = await storageOf(source);
  assert.equal(ours.length, structs.length);
  for (const [index, { type }] of storage.entries()) assertSameLayout(ours[index].type, type, types);
});

test("a recursive struct is a cyclic graph with the right sizes, and can be cloned", async () => {
  const [tree] = structuredClone(
    await storageOf(`contract C {
      struct Node { uint a; Pair[] pairs; mapping(uint => Node[2]) twins; }
      struct Pair { Node left; Node right; }
      Node tree; }`),
  );
  const [, pairs, twins] = tree.type.members;
  assert.equal(pairs.type.element.members[1].type, tree.type);
  assert.deepEqual([tree.type.slots, pairs.type.element.slots, twins.type.value.slots], [3n, 6n, 6n]);
});

test("custom base slots, inherited variables and transient ones keep solc's places", async () => {
  const [contract] = (
    await compileScene(
      `contract A { uint8 a; bool transient t; } contract B is A layout at 100 { uint8 b; address transient u; }`,
    )
  ).contracts;
  const places = (members) => members.map(({ name, slot, offset }) => `${name}@${slot}+${offset}`);
  assert.deepEqual(places(contract.storage), ["a@100+0", "b@100+1"]);
  assert.deepEqual(places(contract.transientStorage), ["t@0+0", "u@0+1"]);
});

test("OpenZeppelin's namespaces are at the slots that its code uses", async () => {
  const [contract] = (
    await compileScene(`import "@openzeppelin/contracts-upgradeable/token/ERC20/ERC20Upgradeable.sol";
      contract Coin is ERC20Upgradeable {}`)
  ).contracts;
  assert.deepEqual(
    contract.storage.map(({ name }) => name),
    ["ext_openzeppelin_storage_ERC20", "ext_openzeppelin_storage_Initializable"],
  );
  for (const { slot } of contract.storage) assert.ok(contract.constants.words.includes(slot));
});

for (const solc of ["0.8", "0.7"]) {
  test(`Solidity ${solc}: a namespace is found by its own comment only`, async () => {
    const storage = await storageOf(
      `contract C {
        /** Café.
         * @custom:storage-location erc7201:example.main */
        struct Main { uint x; }
        struct Plain { uint y; }
        /// @custom:storage-location erc7201:my-app.Other
        /// @dev More text.
        struct Other { uint z; }
      }`,
      { solc },
    );
    assert.deepEqual(
      storage.map(({ name, type }) => [name, type.name]),
      [
        ["ext_example_main", "C.Main"],
        ["ext_my_app_Other", "C.Other"],
      ],
    );
    assert.equal(storage[0].slot, 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500n);
  });
}

test("a library's namespace belongs to the contracts that use the library", async () => {
  const source = `library Store {
      /// @custom:storage-location erc7201:store
      struct Data { uint n; }
      function data() internal pure returns (Data storage d) { assembly { d.slot := 5 } }
    }
    contract Idle {} contract User { function f() external { Store.data().n = 1; } }`;
  assert.equal((await storageOf(source))[0].name, "ext_store");
  assert.deepEqual(await storageOf(source, { contract: "Idle" }), []);
});
