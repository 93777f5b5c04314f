/** What follows a constructor: its immutables are taken from the code that it returns. */

import { allOf, confine, eq, int, wrap, type Term } from "../smt/terms.ts";
import type { Bytes } from "./bytes.ts";
import { immutableColumn, immutableFromWord, immutableToWord, patchedCode } from "./code.ts";
import { obstruct } from "./context.ts";
import type { Host, Site, State } from "./types.ts";
import { immutableSpace } from "./world.ts";

/** Later checks run the compiled runtime code, so a constructor that returns anything else is an obstacle. */
export function deploy(returned: Bytes, site: Site, state: State, host: Host): State | undefined {
  const { name, contract } = site.message.account;
  const patches = new Map<number, { value: Term; size: number }>();
  const read = (offset: number, size: number): Term => {
    const value = wrap(returned.read(int(offset), size, state.path));
    patches.set(offset, { value, size });
    return value;
  };

  let { world } = state;
  const expectations: Term[] = [];
  for (const immutable of contract.immutables) {
    const copies = immutable.offsets.map((offset) => read(offset, 32));
    if (copies[0] === undefined) continue;
    const column = immutableColumn(immutable);
    const value = confine(immutableFromWord(immutable, copies[0]), column.range);
    expectations.push(...copies.map((copy) => eq(copy, immutableToWord(immutable, value))));
    world = world.write(immutableSpace(name), column, [], value);
  }
  for (const library of contract.runtime.libraries) {
    expectations.push(...library.offsets.map((offset) => eq(read(offset, 20), host.libraryAddress(library.name))));
  }
  const expected = patchedCode(contract.runtime, patches);
  const count = Math.ceil(contract.runtime.bytes.length / 32);
  const words = returned.words(count, state.path);
  expectations.push(eq(returned.length, expected.length));
  expectations.push(...expected.words(count, state.path).map((word, index) => eq(word, words[index] ?? word)));

  const [path, different] = state.path.branch(allOf(expectations));
  const cause = `The constructor of ${contract.name} can return other code than the compiler's, which is not supported.`;
  obstruct(host, site, different, "unsupported", cause);
  return path && { path, world };
}
