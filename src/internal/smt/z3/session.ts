import type { Z3_ast, Z3_context, Z3_func_decl, Z3_model, Z3_solver, Z3LowLevel } from "z3-solver";

import { traced } from "./trace.ts";

/** The parts of the Emscripten module that the package's wrapper offers only asynchronously, or through the stack. */
interface Native {
  HEAPU32: Uint32Array;
  PThread: { terminateAllThreads(): void };
  _malloc(bytes: number): number;
  _free(address: number): void;
  _Z3_solver_from_string(context: Z3_context, solver: Z3_solver, text: number): void;
  _Z3_solver_check_assumptions(context: Z3_context, solver: Z3_solver, count: number, assumptions: number): number;
}

export interface Library {
  api: Z3LowLevel["Z3"];
  native: Native;
  context: Z3_context;
  /** Whether the thread that timeouts need has been started. */
  hasTimer?: boolean;
}

export interface Settings {
  /** Tactics to run in order. Without any, the plain SMT core runs, which starts fastest and alone gives cores. */
  tactics?: readonly string[];
  parameters?: Readonly<Record<string, number | boolean>>;
  /** Whether Z3's count of steps keeps pace with time on this script, as it does for small coefficients. */
  isSteady?: boolean;
}

export type Status = "sat" | "unsat" | "unknown";

const UNLIMITED = 2 ** 32 - 1;
/** A timeout needs a thread, which takes longer to start than most queries take. They get this many steps without. */
const STEPS_WITHOUT_TIMER = 50_000;

/** One solver of Z3's, with one script. */
export class Session {
  readonly #library: Library;
  readonly #solver: Z3_solver;
  readonly #script: string;
  readonly #settings: Settings;
  readonly #literals = new Map<string, Z3_ast>();

  constructor(library: Library, script: string, settings: Settings) {
    const { native, context } = library;
    this.#library = library;
    this.#script = script;
    this.#settings = settings;
    this.#solver = this.#createSolver();
    this.#configure({ ctrl_c: false, ...settings.parameters });
    this.#withBytes(Buffer.from(`${script}\0`, "latin1"), (text) => {
      native._Z3_solver_from_string(context, this.#solver, text);
    });
    // After an error in the script, Z3 would answer for the part that it did read.
    this.#requireNoError();
  }

  /** `assumptions` name boolean constants. `until` is a value of `performance.now()`. */
  check(assumptions: readonly string[], until: number): Status {
    return traced(this.#script, this.#settings, assumptions, () => {
      const literals = Uint32Array.from(assumptions, (name) => Number(this.#literal(name)));
      if (this.#settings.isSteady && !this.#library.hasTimer) {
        const status = this.#run(literals, { rlimit: STEPS_WITHOUT_TIMER, timeout: UNLIMITED });
        if (status !== "unknown") return status;
      }
      this.#library.hasTimer = true;
      const timeout = Math.min(Math.ceil(until - performance.now()), UNLIMITED - 1);
      return timeout > 0 ? this.#run(literals, { rlimit: 0, timeout }) : "unknown";
    });
  }

  /** After `unsat`: assumptions that were enough for it. */
  core(): Set<string> {
    const { api, context } = this.#library;
    const core = api.solver_get_unsat_core(context, this.#solver);
    this.#requireNoError();
    api.ast_vector_inc_ref(context, core);
    const members = new Set<Z3_ast>();
    for (let index = api.ast_vector_size(context, core); index-- > 0;) {
      members.add(api.ast_vector_get(context, core, index));
    }
    api.ast_vector_dec_ref(context, core);
    return new Set([...this.#literals].flatMap(([name, literal]) => (members.has(literal) ? [name] : [])));
  }

  /** After `sat`: the constants that have a value. Booleans are 0 and 1, bit-vectors unsigned, and elements numbered. */
  constants(): Map<string, bigint> {
    const { api, context } = this.#library;
    return this.#withModel((model) => {
      const nameOf = (declaration: Z3_func_decl): string =>
        api.get_symbol_string(context, api.get_decl_name(context, declaration));
      const values = new Map<string, bigint>();
      for (let index = api.model_get_num_consts(context, model); index-- > 0;) {
        const declaration = api.model_get_const_decl(context, model, index);
        const value = api.model_get_const_interp(context, model, declaration);

        const name = nameOf(declaration);
        const truth: number = api.get_bool_value(context, value);
        if (truth !== 0) values.set(name, truth > 0 ? 1n : 0n);
        else if (api.is_numeral_ast(context, value)) values.set(name, BigInt(api.get_numeral_string(context, value)));
        else
          values.set(
            name,
            BigInt(/\d+$/.exec(nameOf(api.get_app_decl(context, api.to_app(context, value))))?.[0] ?? 0),
          );
      }
      return values;
    });
  }

  /** After `sat`: the whole model, as SMT-LIB definitions. */
  definitions(): string {
    return this.#withModel((model) => this.#library.api.model_to_string(this.#library.context, model));
  }

  close(): void {
    const { api, context } = this.#library;
    for (const literal of this.#literals.values()) api.dec_ref(context, literal);
    api.solver_dec_ref(context, this.#solver);
  }

  #createSolver(): Z3_solver {
    const { api, context } = this.#library;
    const held = (this.#settings.tactics ?? []).map((name) => {
      const tactic = api.mk_tactic(context, name);
      this.#requireNoError();
      api.tactic_inc_ref(context, tactic);
      return tactic;
    });
    let [chain] = held;
    for (const next of held.slice(1)) {
      chain = api.tactic_and_then(context, chain ?? next, next);
      api.tactic_inc_ref(context, chain);
      held.push(chain);
    }
    const solver = chain === undefined ? api.mk_simple_solver(context) : api.mk_solver_from_tactic(context, chain);
    api.solver_inc_ref(context, solver);
    for (const tactic of held) api.tactic_dec_ref(context, tactic);
    return solver;
  }

  #configure(values: Record<string, number | boolean>): void {
    const { api, context } = this.#library;
    const parameters = api.mk_params(context);
    api.params_inc_ref(context, parameters);
    for (const [name, value] of Object.entries(values)) {
      const symbol = api.mk_string_symbol(context, name);
      if (typeof value === "boolean") api.params_set_bool(context, parameters, symbol, value);
      else api.params_set_uint(context, parameters, symbol, value);
    }
    api.solver_set_params(context, this.#solver, parameters);
    this.#requireNoError();
    api.params_dec_ref(context, parameters);
  }

  #run(literals: Uint32Array, limits: { rlimit: number; timeout: number }): Status {
    const { api, native, context } = this.#library;
    this.#configure(limits);
    const result = this.#withBytes(new Uint8Array(literals.buffer), (address) => {
      return native._Z3_solver_check_assumptions(context, this.#solver, literals.length, address);
    });

    // Some procedures report their interruption as an error.
    if (/canceled|resource limit/.test(this.#error() ?? "")) return "unknown";
    this.#requireNoError();
    if (result !== 0) return result > 0 ? "sat" : "unsat";
    if (/memory|memout/.test(api.solver_get_reason_unknown(context, this.#solver))) throw new Error("out of memory");
    return "unknown";
  }

  #literal(name: string): Z3_ast {
    const { api, context } = this.#library;
    let literal = this.#literals.get(name);
    if (literal === undefined) {
      literal = api.mk_const(context, api.mk_string_symbol(context, name), api.mk_bool_sort(context));
      api.inc_ref(context, literal);
      this.#literals.set(name, literal);
    }
    return literal;
  }

  #withModel<T>(read: (model: Z3_model) => T): T {
    const { api, context } = this.#library;
    const model = api.solver_get_model(context, this.#solver);
    this.#requireNoError();
    api.model_inc_ref(context, model);
    const result = read(model);
    api.model_dec_ref(context, model);
    return result;
  }

  #withBytes<T>(bytes: Uint8Array, use: (address: number) => T): T {
    const { native } = this.#library;
    const address = native._malloc(bytes.length + 1);
    if (address === 0) throw new Error("out of memory");
    new Uint8Array(native.HEAPU32.buffer, address, bytes.length).set(bytes);
    const result = use(address);
    native._free(address);
    return result;
  }

  #error(): string | undefined {
    const { api, context } = this.#library;
    const code = api.get_error_code(context);
    return code.valueOf() === 0 ? undefined : api.get_error_msg(context, code);
  }

  #requireNoError(): void {
    const error = this.#error();
    if (error !== undefined) throw new Error(`Z3 failed: ${error}`);
  }
}
