/** solc checks a signed product by dividing it again. No solver sees through that, so it becomes a test of the range. */

import { signedRange } from "../../smt/range.ts";
import { and, eq, inRange, int, ite, mul, or, signed, wrap, ZERO, type Term } from "../../smt/terms.ts";

const INT256 = signedRange(256);

/** By the quotient: the factor that it is compared with, and when the two are equal. */
const checks = new WeakMap<Term, { factor: Term; survives: Term }>();

/** Notes `quotient = product sdiv divisor`. If the divisor is a factor, gives the product in terms of signed numbers. */
export function noteSignedDivision(product: Term, divisor: Term, quotient: Term): Term | undefined {
  const exact = product.op === "mod" ? product.args[0] : undefined;
  if (exact?.op !== "mul" || wrap(exact) !== product || !exact.args.includes(divisor)) return undefined;
  const factor = exact.args[exact.args[0] === divisor ? 1 : 0];
  const [a, b] = [signed(divisor), signed(factor)];
  // The one quotient that overflows, that of the least number by -1, comes out as that number.
  const overflowsTwice = and(eq(a, int(-1)), eq(b, int(INT256.lo)));
  const survives = ite(eq(a, ZERO), eq(b, ZERO), or(inRange(mul(a, b), INT256), overflowsTwice));
  if (quotient.op !== "const") checks.set(quotient, { factor, survives });
  return wrap(mul(a, b));
}

export function equalWords(a: Term, b: Term): Term {
  const [mine, theirs] = [checks.get(a), checks.get(b)];
  return mine?.factor === b ? mine.survives : theirs?.factor === a ? theirs.survives : eq(a, b);
}
