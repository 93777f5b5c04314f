import type { Diagnostic } from "../../types.ts";
import type { Scene } from "../scene/types.ts";
import { checkCallable, declareCallables, traceCallable } from "./check/callables.ts";
import { Context, failRedeclared, unlessOptional } from "./check/context.ts";
import { checkAxioms, declareGhost } from "./check/ghosts.ts";
import { checkOpcodeHook, checkStorageHook } from "./check/hooks.ts";
import { checkCondition, declareInvariant } from "./check/invariants.ts";
import { checkLinks } from "./check/links.ts";
import { declareEntry } from "./check/method-entries.ts";
import { checkProperties } from "./check/properties.ts";
import { elementaryType } from "./check/resolve-type.ts";
import { checkSummaries, checkUnresolvedEntry } from "./check/summaries.ts";
import type { CheckedSpec } from "./checked.ts";
import type { LoadedSpec } from "./load.ts";
import { fail, Problems } from "./problems.ts";
import { locate } from "./source.ts";
import type { Declaration, DeclarationOf, Name } from "./syntax.ts";

/** Resolves and types a spec against a scene. There is no `spec` if there is an error, be it one from loading. */
export function checkSpec(loaded: LoadedSpec, scene: Scene): { spec?: CheckedSpec; diagnostics: Diagnostic[] } {
  if (loaded.diagnostics.some(({ severity }) => severity === "error")) return { diagnostics: loaded.diagnostics };
  const problems = new Problems();
  const context = new Context(loaded.file, loaded.fingerprint, scene, problems);
  problems.collect(() => checkDeclarations(context, loaded));
  const { diagnostics } = problems;
  return problems.hasErrors ? { diagnostics } : { spec: context.spec, diagnostics };
}

/** All names are declared before any body is checked, so the order of declarations does not matter. */
function checkDeclarations(context: Context, { own, imported }: LoadedSpec): void {
  const declarations = [...imported, ...own];
  const all = <Kind extends Declaration["kind"]>(kinds: Kind[], from = declarations) =>
    from.filter((declaration): declaration is DeclarationOf<Kind> => kinds.some((kind) => kind === declaration.kind));
  const each = <Item, Result>(items: Item[], step: (context: Context, item: Item) => Result | undefined): Result[] =>
    items.map((item) => context.problems.attempt(() => step(context, item))).filter((result) => result !== undefined);

  each(all(["using"]), declareAlias);
  each(all(["sort"]), declareSort);
  each(all(["ghost"]), declareGhost);
  const callableKinds = ["function" as const, "definition" as const];
  const callables = declareCallables(context, all(callableKinds, imported), all(callableKinds, own));
  const invariantNames = new Map<string, Name>();
  const invariants = each(all(["invariant"]), (_, syntax) => {
    const earlier = invariantNames.get(syntax.name.text);
    if (earlier !== undefined) failRedeclared(syntax.name, locate(earlier.at));
    invariantNames.set(syntax.name.text, syntax.name);
    return declareInvariant(context, syntax);
  });
  const entries = each(all(["method"]), declareEntry);

  each(callables, checkCallable);
  each(invariants, (_, declared) => {
    const { text } = declared.syntax.name;
    unlessOptional(
      () => checkCondition(declared),
      (method) => context.unavailable.invariants.set(text, method),
    );
  });
  each(callables, traceCallable);
  each(all(["ghost"]), checkAxioms);
  each(all(["storageHook"]), checkStorageHook);
  each(all(["opcodeHook"]), checkOpcodeHook);
  checkLinks(context, all(["link"]));
  checkSummaries(context, entries);
  each(all(["unresolved"]), checkUnresolvedEntry);
  checkProperties(context, own, imported, invariants);
}

function declareAlias(context: Context, { contract: name, alias }: DeclarationOf<"using">): void {
  const contract = context.problems.attempt(() => (context.contractNamed(name.text) ?? context.contract(name)).name);
  const earlier = context.globals.get(alias.text);
  if (earlier?.kind === "contract" && earlier.contract === contract) return;
  if (alias.text === "currentContract" || alias.text === "_") fail(alias.at, `${alias.text} cannot be an alias.`);
  const { at } = alias;
  context.declareGlobal(alias, contract === undefined ? { kind: "faulty", at } : { kind: "contract", contract, at });
}

function declareSort(context: Context, { name }: DeclarationOf<"sort">): void {
  if (elementaryType(name.text) !== undefined) fail(name.at, `${name.text} is already a type.`);
  context.sorts.add(name.text);
}
