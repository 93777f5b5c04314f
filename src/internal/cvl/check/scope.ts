import type { CvlType, Variable } from "../checked.ts";
import { AlreadyReported, fail } from "../problems.ts";
import { locate, type Range } from "../source.ts";
import type { Name, Parameter } from "../syntax.ts";
import { failRedeclared, type Context } from "./context.ts";
import { resolveType } from "./resolve-type.ts";

/** The kind of declaration that some code is in. */
export type Place =
  | { kind: "rule"; methodVariables: Variable[] }
  | { kind: "function"; result: CvlType }
  | { kind: "hook"; isCall: boolean }
  | { kind: "definition" | "summary" | "axiom" | "filter" | "invariant" | "preserved" };

/** A name with no variable cannot be used: `refusal` says why, unless that was reported at its declaration. */
interface Binding {
  variable?: Variable;
  refusal?: string;
  readOnly?: boolean;
  used?: boolean;
  at: Range;
}

/** The variables that are visible at one point. */
export class Scope {
  readonly context: Context;
  readonly place: Place;
  readonly #parent: Scope | undefined;
  readonly #bindings = new Map<string, Binding>();

  constructor(context: Context, place: Place, parent?: Scope) {
    this.context = context;
    this.place = place;
    this.#parent = parent;
  }

  inner(place = this.place): Scope {
    return new Scope(this.context, place, this);
  }

  declare(name: Name, type: CvlType): Variable {
    return this.include(name, this.context.createVariable(name.text, type, name.at));
  }

  include(name: Name, variable: Variable): Variable {
    this.#bind(name, { variable, at: name.at });
    return variable;
  }

  /** `known` is its type, if that is resolved already. With no name, it gets a variable that nothing can read. */
  declareParameter(parameter: Parameter, known?: CvlType): Variable {
    const { name, location } = parameter;
    if (known === undefined && location === "storage") fail(parameter.type.at, "A spec has no references to storage.");
    const type = known ?? resolveType(this.context, parameter.type);
    return name === undefined ? this.context.createVariable("", type, parameter.type.at) : this.declare(name, type);
  }

  refuse(name: Name, refusal?: string): void {
    this.#bind(name, { refusal, at: name.at });
  }

  /** Makes the variables declared so far read-only, where a new value could not reach what they stand for. */
  seal(): this {
    for (const binding of this.#bindings.values()) binding.readOnly = true;
    return this;
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined;
  }

  holdsMethod(name: string): boolean {
    return this.#find(name)?.variable?.type.kind === "method";
  }

  lookUp(name: Name): Variable | undefined {
    const binding = this.#find(name.text);
    if (binding === undefined) return undefined;
    binding.used = true;
    if (binding.variable !== undefined) return binding.variable;
    if (binding.refusal === undefined) throw new AlreadyReported();
    fail(name.at, binding.refusal);
  }

  isUsed({ name }: Variable): boolean {
    return this.#find(name)?.used === true;
  }

  isReadOnly({ name }: Variable): boolean {
    return this.#find(name)?.readOnly === true;
  }

  names(): string[] {
    return [...this.#bindings.keys(), ...(this.#parent?.names() ?? [])];
  }

  #find(name: string): Binding | undefined {
    return this.#bindings.get(name) ?? (this.#parent === undefined ? undefined : this.#parent.#find(name));
  }

  #bind(name: Name, binding: Binding): void {
    if (name.text === "_") return;
    const earlier = this.#bindings.get(name.text);
    if (earlier !== undefined) failRedeclared(name, locate(earlier.at));
    this.#bindings.set(name.text, binding);
  }
}

/** The variable of a `with (env e)` clause. */
export function declareEnv(scope: Scope, clause: Parameter[] | undefined): Variable | undefined {
  const [variable, another] = clause?.map((parameter) => scope.declareParameter(parameter)) ?? [];
  const wrong = another ?? (variable?.type.kind === "env" ? undefined : variable);
  if (wrong !== undefined) fail(wrong.location, "`with` declares one env, as in `with (env e)`.");
  return variable;
}
