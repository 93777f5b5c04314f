/** What makes a model easy to read, and possible to play on a real chain. */

import type { Execution } from "../prover/session.ts";
import { isTerm, type Value } from "../prover/values.ts";
import { ADDRESS } from "../smt/range.ts";
import { isClosed } from "../smt/scope.ts";
import { eq, inRange, int, le, not, ONE, subterms, ZERO, type Term } from "../smt/terms.ts";

/** Each is tried before the next, so that a value which cannot be tiny still stays as small as it can. */
const LENGTH_LIMITS = [1 << 16, 256, 64, 4];
const MAGNITUDES = [1n << 64n, 100n];
/** Clear of zero and of the precompiles. */
const ORDINARY_ADDRESSES = { lo: 0x10000n, hi: 0xfffffn };
const MOST_UNKNOWNS = 150;
const MOST_KEPT_APART = 10;

export function preferences({ lengths, inputs, accounts }: Execution, constraints: readonly Term[]): Term[] {
  const unknowns = subterms(constraints)
    .filter((term) => term.op === "apply" && term.sort === "int" && isClosed(term))
    .slice(0, MOST_UNKNOWNS);
  const envs = inputs.flatMap(({ value }) => (!isTerm(value) && value.kind === "env" ? [value] : []));
  const named = inputs.flatMap(({ value, type }) =>
    type.kind === "address" || type.kind === "struct" ? addressesIn(value) : [],
  );
  const parties = [
    ...new Set([...accounts.map(({ address }) => address), ...envs.map(({ sender }) => sender), ...named]),
  ];
  const addresses = new Set([...parties, ...unknowns.filter(isAddress)]);
  const numbers = unknowns.filter((term) => !addresses.has(term));
  const apart = parties.slice(0, MOST_KEPT_APART);

  return [
    ...LENGTH_LIMITS.slice(0, 2).flatMap((limit) => lengths.map((length) => le(length, int(limit)))),
    // An alias that remains is then one that the failure needs.
    ...apart.flatMap((address, index) => apart.slice(0, index).map((earlier) => not(eq(address, earlier)))),
    ...[...addresses].map((address) => inRange(address, ORDINARY_ADDRESSES)),
    ...envs.map(({ sender, transaction }) => eq(transaction("origin"), sender)),
    ...envs.flatMap(({ transaction }) => [le(ONE, transaction("number")), le(ONE, transaction("chainid"))]),
    ...envs.map(({ value }) => eq(value, ZERO)),
    ...LENGTH_LIMITS.slice(2).flatMap((limit) => lengths.map((length) => le(length, int(limit)))),
    ...MAGNITUDES.flatMap((limit) => numbers.map((term) => inRange(term, { lo: -limit, hi: limit }))),
    ...numbers.map((term) => le(ZERO, term)),
  ];
}

function isAddress({ hi }: Term): boolean {
  return hi === ADDRESS.hi;
}

function addressesIn(value: Value): Term[] {
  if (isTerm(value)) return isAddress(value) ? [value] : [];
  return value.kind === "tuple" ? value.members.flatMap(addressesIn) : [];
}
