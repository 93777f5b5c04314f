import type { Bytes } from "../evm/bytes.ts";
import type { Path } from "../smt/path.ts";
import type { Term } from "../smt/terms.ts";

/** The replay cannot follow the model. The message says why, as a clause. */
export class Mismatch extends Error {}

/** The model may well be right, but it is too large to run. */
export class TooLarge extends Mismatch {}

/** Memory and data beyond this are far past what a block's gas pays for, and would only exhaust the process. */
export const MOST_BYTES = 1n << 24n;

export function numberOf(term: Term): bigint {
  if (term.op !== "const") throw new Mismatch("the model left a value open");
  return term.value;
}

export function checkSize(size: bigint): void {
  if (size > MOST_BYTES) throw new TooLarge(`it needs ${size} bytes of memory or data`);
}

export function bytesOf(data: Bytes, path: Path): Uint8Array {
  checkSize(numberOf(data.length));
  const bytes = data.toConstant(path);
  if (bytes === undefined) throw new Mismatch("the model left some data open");
  return bytes;
}
