import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const FACTORY = `
interface Stranger { function poke() external; function look() external view; }
contract Far {}
contract Kid { uint256 public n; constructor(uint256 a) { n = a; } function set(uint256 a) external { n = a; } }
contract Factory {
  function far() external returns (address) { return address(new Far()); }
  function salted(bytes32 salt) external returns (address) { return address(new Far{salt: salt}()); }
  function kid(uint256 a) external returns (address) { Kid made = new Kid(a); made.set(a); return address(made); }
  function poke(Stranger other) external { other.poke(); }
  function look(Stranger other) external view { other.look(); }
  function delegate(address code) external { (bool ok, ) = code.delegatecall(""); require(ok); }
  function pokeAndFail(Stranger other) external { other.poke(); revert(); }
  function pokeOften(Stranger other, uint256 bits) external { for (uint256 i; i < 24; i++) if ((bits >> i) & 1 == 1) other.poke(); }
  function size(address at) external view returns (uint256) { return at.code.length; }
  function firstWord(address at) external view returns (uint256 word) { assembly { extcodecopy(at, 0, 0, 32) word := mload(0) } }
}`;

const staysEmpty = (name: string, call: string) =>
  `rule ${name}(env e, address a, address b, bytes32 salt) { require size(e, a) == 0; ${call}; assert size(e, a) == 0; }`;

test("an account gains code wherever unknown code may deploy it, and nowhere else", async () => {
  await assertVerdicts(
    FACTORY,
    `${staysEmpty("created", "far(e)")} // => violated
    ${staysEmpty("createdWithSalt", "salted(e, salt)")} // => violated
    ${staysEmpty("called", "poke(e, b)")} // => violated
    ${staysEmpty("delegated", "delegate(e, b)")} // => violated
    ${staysEmpty("viewed", "look(e, b)")}
    ${staysEmpty("rolledBack", "pokeAndFail@withrevert(e, b)")}
    rule hashOfEmpty(env e, address a, address b) { bytes32 h = nativeCodehash[a]; poke(e, b); assert nativeCodehash[a] == h; } // => violated`,
  );
  for (const [summary, verdict] of [
    ["HAVOC_ALL", "violated"],
    ["HAVOC_ECF", "violated"],
    ["NONDET", "verified"],
  ]) {
    const spec = `methods { function _.poke() external => ${summary}; }\n${staysEmpty("r", "poke(e, b)")} // => ${verdict}`;
    await assertVerdicts(FACTORY, spec);
  }
});

test("code that is there stays", () =>
  assertVerdicts(
    FACTORY,
    `rule stays(env e, address a, address b) {
      uint256 length = size(e, a); uint256 word = firstWord(e, a); bytes32 hash = nativeCodehash[a];
      require length > 0;
      poke(e, b); far(e);
      assert size(e, a) == length && firstWord(e, a) == word && nativeCodehash[a] == hash;
    }
    rule staysThroughManyCalls(env e, address a, address b, uint256 bits) { require size(e, a) == 7; pokeOften(e, b, bits); assert size(e, a) == 7; }`,
  ));

test("a creation takes an address that is not in use", () =>
  assertVerdicts(
    FACTORY,
    `using Kid as template;
    rule twoUnknown(env e) { assert far(e) != far(e); }
    rule unknownThenKnown(env e) { assert far(e) != kid(e, 1); }
    rule knownThenUnknown(env e) { assert kid(e, 1) != far(e); }
    rule notOverCode(env e, address a) { require size(e, a) > 0; assert far(e) != a && kid(e, 1) != a; }
    rule anyOther(env e, address a) { assert far(e) != a; } // => violated
    rule freeAgain(env e) { storage start = lastStorage; assert far(e) != far(e) at start; } // => violated`,
  ));

test("a contract's storage hooks fire in each of its instances", () =>
  assertVerdicts(
    FACTORY,
    `using Kid as template;
    ghost mathint writes; ghost address writer; ghost mathint reads;
    hook Sstore Kid.n uint256 a { writes = writes + 1; writer = executingContract; }
    hook Sload uint256 a Kid.n { reads = reads + 1; }
    rule both(env e, uint256 a) { require writes == 0; address made = kid(e, a); assert writes == 2 && writer == made; }
    rule none(env e, uint256 a) { require writes == 0; kid(e, a); assert writes == 0; } // => violated
    rule inTheScene(env e) { require reads == 0; template.n(e); assert reads == 1; }`,
  ));
