/** Which rules and invariants a spec verifies: its own, and the imported ones that it uses. */

import { didYouMean } from "../../text/suggest.ts";
import { fail } from "../problems.ts";
import { locate } from "../source.ts";
import type * as Syntax from "../syntax.ts";
import { failRedeclared, unlessOptional, type Context } from "./context.ts";
import { checkInvariant, type DeclaredInvariant } from "./invariants.ts";
import { builtinRule, checkRule } from "./rules.ts";

type Property = Syntax.Rule | Syntax.Invariant;

export function checkProperties(
  context: Context,
  own: Syntax.Declaration[],
  imported: Syntax.Declaration[],
  invariants: DeclaredInvariant[],
): void {
  const { spec, problems } = context;
  const available = Map.groupBy(imported.filter(isProperty), ({ name }) => name.text);
  const selected = new Map<string, { property: Property; name: Syntax.Name; use?: Syntax.Use }>();
  for (const declaration of own) {
    if (declaration.kind !== "use" && !isProperty(declaration)) continue;
    problems.attempt(() => {
      const { name } = declaration;
      const earlier = selected.get(name.text);
      if (earlier !== undefined) failRedeclared(name, locate(earlier.name.at));
      if (declaration.kind !== "use") selected.set(name.text, { property: declaration, name });
      else selected.set(name.text, { property: findUsed(declaration, available), name, use: declaration });
    });
  }
  const leaveOut = (name: Syntax.Name, method: string) =>
    problems.warn(
      name.at,
      `${name.text} is left out, since it uses the optional method ${method}, which is not there.`,
    );

  for (const declared of invariants) {
    const { text } = declared.syntax.name;
    const choice = selected.get(text);
    const chosen = choice?.property === declared.syntax ? choice : undefined;
    const check = (verify: boolean) => checkInvariant(declared, verify, chosen?.use);
    const invariant = problems.attempt(() =>
      unlessOptional(
        () => check(false),
        (method) => context.unavailable.invariants.set(text, method),
      ),
    );
    if (invariant === undefined) {
      const missing = context.unavailable.invariants.get(text);
      if (missing !== undefined && chosen !== undefined) leaveOut(chosen.name, missing);
      continue;
    }
    const verified =
      chosen &&
      problems.attempt(() =>
        unlessOptional(
          () => check(true),
          (method) => leaveOut(chosen.name, method),
        ),
      );
    spec.invariants.push(verified ?? invariant);
  }

  for (const { property, name, use } of selected.values()) {
    if (property.kind !== "rule") continue;
    const rule = problems.attempt(() =>
      unlessOptional(
        () => checkRule(context, property, use),
        (method) => leaveOut(name, method),
      ),
    );
    if (rule !== undefined) spec.rules.push(rule);
  }
}

function isProperty(declaration: Syntax.Declaration): declaration is Property {
  return declaration.kind === "rule" || declaration.kind === "invariant";
}

function findUsed(use: Syntax.Use, available: Map<string, Property[]>): Property {
  const { what, name } = use;
  const [block] = use.preserved;
  if (what !== "invariant" && block !== undefined) fail(block.at, "Only an invariant has preserved blocks.");
  if (what === "builtin") return builtinRule(use);
  const [found, another] = available.get(name.text) ?? [];
  if (found === undefined)
    fail(name.at, `No imported file has the ${what} ${name.text}.${didYouMean(name.text, available.keys())}`);
  if (another !== undefined) failRedeclared(another.name, locate(found.name.at));
  if (found.kind !== what) fail(name.at, `Write \`use ${found.kind} ${name.text}\`.`);
  return found;
}
