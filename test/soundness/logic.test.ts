/** Places where a shortcut in the evaluator would prove too much. */

import { test } from "node:test";
import { assertVerdicts } from "../support/verify.ts";

const SOURCE = `contract Cell {
  uint256 value;
  function nonzero(uint256 v) external pure returns (bool) { require(v != 0); return true; }
  function setSmall(uint256 v) external { value = v; require(v < 10); }
}`;

test("an operand that is not evaluated drops no execution", async () => {
  await assertVerdicts(
    SOURCE,
    `rule conjunction(env e, uint256 v) { assert v != 0 && nonzero(e, v); } // => violated
    rule implication(env e, uint256 v) { bool b = v != 0 => nonzero(e, v); assert v != 0; } // => violated
    rule conditional(env e, uint256 v) { bool b = v != 0 ? nonzero(e, v) : false; assert v != 0; } // => violated
    rule cast(uint256 v) { bool b = v < 5 && require_uint8(v + 254) > 0; assert v < 5; } // => violated
    rule evaluated(env e, uint256 v) { bool b = nonzero(e, v) && v != 0; assert v != 0; }
    rule lastCall(env e, uint256 v) {
      setSmall@withrevert(e, 10); bool b = v == 0 || nonzero(e, v); assert lastReverted <=> v == 0;
    }`,
  );
});

test("a hook's assertion counts on a path that reverts later", async () => {
  await assertVerdicts(
    SOURCE,
    `hook Sstore value uint256 v { assert v < 10; }
    rule caught(env e, uint256 v) { setSmall@withrevert(e, v); assert true; } // => violated
    rule small(env e, uint256 v) { require v < 10; setSmall@withrevert(e, v); assert true; }`,
  );
});

test("a quantifier keeps its meaning wherever it stands", async () => {
  await assertVerdicts(
    SOURCE,
    `ghost g(uint256) returns bool;
    definition all() returns bool = forall uint256 a. g(a);
    definition no(bool b) returns bool = !b;
    rule compared { assert all() == g(0); } // => violated
    rule negatedByArgument { require g(1); assert no(all()); } // => violated
    rule asPremise { assert all() => g(5); }
    rule asCondition { assert all() ? g(3) : true; }
    rule asWitness { require !g(2); satisfy all(); } // => violated (unsatisfiable)
    rule wider { assert forall uint8 a. exists uint16 b. b > a; }
    rule sameWidth { assert forall uint8 a. exists uint8 b. b > a; } // => violated`,
  );
});

test("a sort may be finite", async () => {
  await assertVerdicts(
    SOURCE,
    `sort Key; ghost f(Key) returns Key;
    rule another(Key a) { assert exists Key b. b != a; } // => violated
    rule closed(Key a, Key b) { require forall Key c. c == a || c == b; assert f(f(f(a))) == f(a); }
    rule fixedPoint(Key a, Key b) { require forall Key c. c == a || c == b; assert f(a) == a; } // => violated`,
  );
});

test("an axiom that no value of the type meets proves nothing", async () => {
  await assertVerdicts(
    SOURCE,
    `ghost above(uint256) returns uint256 { axiom forall uint256 a. above(a) > a; }
    rule anything(uint256 a) { assert a == 1; } // => vacuous`,
  );
});

test("an envfree claim follows overrides, pointers and libraries", async () => {
  await assertVerdicts(
    `library Who { function sender() internal view returns (address) { return msg.sender; } }
    abstract contract Base {
      function inner() internal view virtual returns (uint256) { return 1; }
      modifier guard() virtual { _; }
      function viaOverride() external view returns (uint256) { return inner(); }
      function viaModifier() external view guard {}
      function viaSuper() public view virtual returns (uint256) { return 0; }
    }
    abstract contract Left is Base { function viaSuper() public view virtual override returns (uint256) { return block.number; } }
    abstract contract Right is Base { function viaSuper() public view virtual override returns (uint256) { return super.viaSuper(); } }
    contract Leaf is Left, Right {
      address owner;
      function inner() internal view override returns (uint256) { return block.timestamp; }
      modifier guard() override { require(msg.sender == owner); _; }
      function viaSuper() public view override(Left, Right) returns (uint256) { return super.viaSuper(); }
      function viaLibrary() external view returns (address) { return Who.sender(); }
      function origin() internal view returns (address) { return tx.origin; }
      function stored() internal view returns (address) { return owner; }
      function viaPointer(bool c) external view returns (address) { return (c ? origin : stored)(); }
      function viaItself() external view returns (address) { return this.viaLibrary(); }
    }`,
    `methods {
      function viaOverride() external returns (uint256) envfree; // => violated
      function viaModifier() external envfree; // => violated
      function viaSuper() external returns (uint256) envfree; // => violated
      function viaLibrary() external returns (address) envfree; // => violated
      function viaPointer(bool) external returns (address) envfree; // => violated
      function viaItself() external returns (address) envfree;
    }`,
  );
});
