/** The instructions that compute a word from words. The first operand is the top of the stack. */

import {
  add,
  bitAnd,
  bitNot,
  bitOr,
  bitXor,
  div,
  eq,
  extract,
  fromBool,
  int,
  ite,
  lt,
  mod,
  mul,
  powerOfTwo,
  scale,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  signed,
  sub,
  substitute,
  truncatedDiv,
  truncatedMod,
  wordPow,
  wrap,
  ZERO,
  type Term,
} from "../../smt/terms.ts";

function signExtend(size: Term, word: Term): Term {
  let result = word;
  for (let last = Math.min(30, Number(size.hi)); last >= size.lo; last--) {
    result = ite(eq(size, int(last)), wrap(signed(word, (last + 1) * 8)), result);
  }
  return result;
}

function byteAt(index: Term, word: Term): Term {
  if (index.lo >= 32) return ZERO;
  const shifted = shiftRight(word, wrap(scale(sub(int(31), mod(index, int(32))), 8n)));
  return ite(lt(index, int(32)), extract(shifted, 0, 8), ZERO);
}

/** A binary search over the bit length, which lies in `least` to `most`. */
function leadingZeros(word: Term, least = 0, most = 256): Term {
  if (least === most) return int(256 - least);
  const middle = (least + most) >> 1;
  const fits = lt(word, int(powerOfTwo(middle)));
  const [shorter, longer] = [() => leadingZeros(word, least, middle), () => leadingZeros(word, middle + 1, most)];
  if (fits.op === "const") return fits.value === 1n ? shorter() : longer();
  return ite(fits, shorter(), longer());
}

/** Old compilers compute a mask from a flag, as in `256 * flag - 1`. As a choice of two constants it is a mask again. */
function asChoice(word: Term): Term {
  let flag = word;
  for (let depth = 0; depth < 3 && flag.op !== "ite"; depth++) {
    const [only, ...others] = flag.args.filter(({ op }) => op !== "const");
    if (only === undefined || others.length > 0 || flag.op === "apply") return word;
    flag = only;
  }
  if (flag.op !== "ite" || flag.args.slice(1).some(({ op }) => op !== "const")) return word;
  const given = (side: Term): Term => wrap(substitute(word, new Map([[flag, side]])));
  return ite(flag.args[0], given(flag.args[1]), given(flag.args[2]));
}

const OPERATIONS: Record<string, (a: Term, b: Term, c: Term) => Term> = {
  ADD: add,
  MUL: mul,
  SUB: sub,
  DIV: div,
  SDIV: (a, b) => truncatedDiv(signed(a), signed(b)),
  MOD: mod,
  SMOD: (a, b) => truncatedMod(signed(a), signed(b)),
  ADDMOD: (a, b, modulus) => mod(add(a, b), modulus),
  MULMOD: (a, b, modulus) => mod(mul(a, b), modulus),
  EXP: wordPow,
  SIGNEXTEND: signExtend,
  LT: (a, b) => fromBool(lt(a, b)),
  GT: (a, b) => fromBool(lt(b, a)),
  SLT: (a, b) => fromBool(lt(signed(a), signed(b))),
  SGT: (a, b) => fromBool(lt(signed(b), signed(a))),
  EQ: (a, b) => fromBool(eq(a, b)),
  ISZERO: (a) => fromBool(eq(a, ZERO)),
  AND: (a, b) => bitAnd(asChoice(a), asChoice(b)),
  OR: bitOr,
  XOR: bitXor,
  NOT: bitNot,
  BYTE: byteAt,
  SHL: (amount, word) => shiftLeft(word, amount),
  SHR: (amount, word) => shiftRight(word, amount),
  SAR: (amount, word) => shiftRightSigned(word, amount),
  CLZ: (word) => leadingZeros(word),
};

/** Gives nothing for an instruction of another kind. */
export function computeWord(name: string, [a = ZERO, b = ZERO, c = ZERO]: readonly Term[]): Term | undefined {
  const operation = OPERATIONS[name];
  return operation && wrap(operation(a, b, c));
}
