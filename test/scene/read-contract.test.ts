import assert from "node:assert/strict";
import { test } from "node:test";
import { id } from "ethers/hash";
import { bitWidth, canonicalName, isDynamic } from "../../src/internal/scene/abi-types.ts";
import { instructionsOf, locate } from "../../src/internal/scene/source-map.ts";
import { compile, compileScene, PROFILES } from "../support/compile.ts";

const read = async (source, options = {}) => (await compileScene(source, options)).contracts[0];

const MARKET = `type Price is uint96; struct Loose { bytes tag; }
  abstract contract Base { enum Side { Buy, Sell } function side() external view virtual returns (Side); receive() external payable {} }
  contract Market is Base {
    struct Order { Side side; Price price; uint[] fills; string note; mapping(uint => uint) extra; Loose loose; }
    struct Quote { Price[2] range; Market venue; }
    Side public override side;
    mapping(address owner => mapping(string => Order[])) public orders;
    uint8 public constant DECIMALS = 3;
    constructor(Quote memory first) payable {}
    function quote(Quote[] calldata quotes, function(uint) external callback) external returns (Loose memory, int8) {}
    fallback() external {}
  }`;

test("methods agree with solc's ABI, getters and overrides included", async () => {
  const { methods } = await read(MARKET);
  const { abi } = compile(MARKET).output.contracts["contracts/Test.sol"].Market;
  const spell = (parameters) => parameters.map(({ type }) => canonicalName(type));
  const formats = (parameters) =>
    parameters.map(({ type, components = [] }) =>
      type.replace("function", "bytes24").replace("tuple", `(${formats(components).join()})`),
    );
  const functions = abi.filter(({ type }) => type === "function");
  assert.equal(functions.length, 4);
  for (const { name, inputs, outputs, stateMutability } of functions) {
    const method = methods.find((candidate) => candidate.name === name);
    assert.equal(method.selector, Number(id(method.signature).slice(0, 10)));
    assert.equal(method.mutability, stateMutability);
    assert.deepEqual(spell(method.inputs), formats(inputs));
    assert.deepEqual(spell(method.outputs), formats(outputs));
  }
  assert.deepEqual(
    methods.slice(-2).map(({ signature, mutability }) => `${signature} ${mutability}`),
    ["fallback() nonpayable", "receive() payable"],
  );
});

test("types keep their source names", async () => {
  const { userTypes, constructorInputs, constructorPayable, ancestors } = await read(MARKET);
  const price = { kind: "uint", bits: 96, alias: "Price" };
  assert.deepEqual(userTypes.get("Market.Price"), price);
  assert.deepEqual(userTypes.get("Market.Side"), { kind: "enum", name: "Base.Side", members: ["Buy", "Sell"] });
  assert.deepEqual(constructorInputs[0].type, userTypes.get("Market.Quote"));
  assert.deepEqual(constructorInputs[0].type.members[0].type, { kind: "array", element: price, length: 2 });
  assert.deepEqual([userTypes.has("Market.Order"), userTypes.has("Base.Quote")], [false, false]);
  assert.deepEqual([isDynamic(userTypes.get("Loose")), isDynamic(userTypes.get("Market.Quote"))], [true, false]);
  assert.equal(bitWidth(userTypes.get("Base.Side")), 8);
  assert.deepEqual([constructorPayable, ancestors], [true, ["Market", "Base"]]);
});

for (const options of [...PROFILES.map((profile) => ({ profile })), { solc: "0.7" }]) {
  test(`immutables and library addresses are holes in the code (${Object.values(options)})`, async () => {
    const { contracts } = await compileScene(
      `library Lib { function bump(uint[] storage list) external { list.push(1); } }
       contract C { int8 public immutable small = -1; uint immutable unread = 1; uint[] list; function f() external { Lib.bump(list); } }`,
      options,
    );
    const [contract, library] = contracts;
    const isHole = ({ bytes }, offset, size) =>
      bytes.subarray(offset, offset + size).every((byte) => byte === 0) && bytes[offset - 1] === 0x5f + size;
    const [small, unread] = contract.immutables;
    assert.deepEqual([small.type, small.offsets.length, unread.offsets], [{ kind: "int", bits: 8 }, 1, []]);
    assert.ok(isHole(contract.runtime, small.offsets[0], 32));
    assert.ok(isHole(contract.runtime, contract.runtime.libraries[0].offsets[0], 20));

    const [self] = library.runtime.libraries;
    assert.equal(self.name, "Lib");
    assert.ok(
      options.profile === "via-ir"
        ? isHole(library.runtime, self.offsets[0] - 12, 32)
        : isHole(library.runtime, self.offsets[0], 20),
    );
    assert.deepEqual(library.methods[0].inputs[0].type, { kind: "uint", bits: 256 });
  });
}

test("an instruction is located by characters, not bytes", async () => {
  const line = `  function f() external { /* 😀 é */ x = 7; }`;
  const contract = await read(`// ünïcode\r\ncontract C { uint x;\r\n${line}\r\n}`);
  const code = contract.runtime;
  const store = [...instructionsOf(code).keys()].find((pc) => code.bytes[pc] === 0x55);
  const column = line.indexOf("x = 7") + 1;
  assert.deepEqual(locate(contract, code, store), {
    file: "contracts/Test.sol",
    line: 3,
    column,
    endLine: 3,
    endColumn: column + 5,
  });
  assert.equal(locate(contract, code, code.bytes.length - 1), undefined);
});

test("the fingerprint follows the code, the layout's names and the settings", async () => {
  const source = "contract C { uint public a; uint b; }";
  const variants = [read(source), read(source.replace(" b;", " c;")), read(source, { profile: "optimized" })];
  const fingerprints = (await Promise.all(variants)).map(({ fingerprint }) => fingerprint);
  assert.equal(new Set(fingerprints).size, 3);
  assert.equal((await read(source)).fingerprint, fingerprints[0]);
});

test("a method ignores the environment only if nothing that it reaches can read it", async () => {
  const { methods } =
    await read(`contract Base { function who() internal view virtual returns (address) { return address(1); }
      function inherited() external view returns (address) { return who(); } }
    contract C is Base {
      uint public free; function() internal view returns (address) pointer = who;
      modifier late() { require(block.timestamp > 1); _; }
      function who() internal view override returns (address) { return msg.sender; }
      function freeWriter(uint n) external { free = n + uint160(super.who()); }
      function modified() external view late {}
      function paid() external payable {}
      function yul() external view returns (uint n) { assembly { n := origin() } }
      function outside(C other) external view returns (uint) { return other.free(); }
      function indirect() external view returns (address) { return pointer(); }
      function fuel() external view returns (uint) { return gasleft(); }
    }`);
  assert.deepEqual(
    methods.filter((method) => method.ignoresEnvironment).map(({ name }) => name),
    ["free", "freeWriter"],
  );
});

test("custom errors are those that the contract declares or raises", async () => {
  const { errors } =
    await read(`struct Range { uint8 low; address who; } error Free(Range[] ranges, bool); error Idle();
    contract C { error Own(); function f(Range[] memory r) external pure { revert Free(r, true); } }`);
  assert.deepEqual(errors, ["error Free((uint8,address)[] ranges, bool)", "error Own()"]);
});

test("a constructor inspects its arguments if any code that it reaches reads the creation code", async () => {
  const size = "function size() view returns (uint n) { assembly { n := codesize() } }";
  for (const [body, expected] of [
    ["constructor(bytes memory) { size(); }", true],
    ["uint n = size(); constructor(bytes memory) {}", true],
    ["constructor(bytes memory) {} function f() external view { size(); }", false],
  ]) {
    const contract = await read(`${size} contract C { ${body} }`);
    assert.equal(contract.constructorInspectsArguments, expected, body);
  }
});
