/**
 * Z3, called on this thread. The package's asynchronous calls cost two worker threads and a few milliseconds each, and
 * protect nothing here: the process exists to solve, and its parent can kill it.
 */

import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

import { Session, type Library, type Settings } from "./session.ts";
import { trace } from "./trace.ts";

export class OutOfMemory extends Error {}

class NotLoaded extends Error {}

/** The heap is fixed at 2 GiB and running out aborts, so Z3 is told to stop short of it. */
const MEMORY_MEGABYTES = 1500;

async function loadLibrary(): Promise<Library> {
  // Validating only the functions that run halves the time to load, and short queries never repay optimising them.
  setFlagsFromString("--wasm-lazy-validation");
  setFlagsFromString("--wasm-tiering-budget=50000000");
  const require = createRequire(import.meta.url);
  const { init } = require("z3-solver/build/low-level/wrapper.__GENERATED__.js") as {
    init: (module: unknown, overrides: object) => Promise<{ Z3: Library["api"]; em: Library["native"] }>;
  };
  const { Z3: api, em: native } = await init(require("z3-solver/build/z3-built.js"), {
    // Failures arrive as error codes and exceptions. The rest is chatter, such as that of threads being ended.
    printErr: (text: string) => trace(text, performance.now()),
  });
  api.global_param_set("memory_max_size", String(MEMORY_MEGABYTES));
  const config = api.mk_config();
  const context = api.mk_context_rc(config);
  api.del_config(config);
  const { Z3_ast_print_mode } =
    require("z3-solver/build/low-level/types.__GENERATED__.js") as typeof import("z3-solver");
  api.set_ast_print_mode(context, Z3_ast_print_mode.Z3_PRINT_SMTLIB2_COMPLIANT);
  return { api, native, context };
}

/** Loads Z3 when it is first needed, which for many specs is never. */
export class Engine {
  #library: Library | undefined;

  /** Bytes that Z3 holds. */
  get allocated(): number {
    return Number(this.#library?.api.get_estimated_alloc_size() ?? 0);
  }

  /** Runs `work`, which may call `open`. If it does so before Z3 is loaded, it starts again once Z3 is. */
  async run<T>(work: () => T): Promise<T> {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
    }
    await this.load();
    return work();
  }

  async load(): Promise<void> {
    this.#library ??= await loadLibrary();
  }

  /** Gives `use` a solver that has read `script`, and frees it afterwards. */
  open<T>(script: string, settings: Settings, use: (session: Session) => T): T {
    if (this.#library === undefined) throw new NotLoaded("Z3 is not loaded.");
    try {
      const session = new Session(this.#library, script, settings);
      const result = use(session);
      session.close();
      return result;
    } catch (error) {
      // An exception that unwinds through WebAssembly leaves Z3 in any state.
      this.close();
      const isMemory = /\bOOM\b|out of memory|memory exceeded|call stack size/i.test(String(error));
      throw isMemory ? new OutOfMemory(String(error)) : error;
    }
  }

  close(): void {
    this.#library?.native.PThread.terminateAllThreads();
    this.#library = undefined;
  }
}
