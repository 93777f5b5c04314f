import type { Link } from "../../scene/types.ts";
import type { Expression } from "../checked.ts";
import { fail } from "../problems.ts";
import type * as Syntax from "../syntax.ts";
import type { Context } from "./context.ts";
import { checkExpression } from "./expressions.ts";
import { Scope } from "./scope.ts";
import { pathIdentity } from "./storage-paths.ts";
import { ADDRESS, describe, isWithin } from "./types.ts";

type Key = (Link & { kind: "storage" })["keys"][number];

export function checkLinks(context: Context, entries: Syntax.LinkEntry[]): void {
  const { links } = context.spec.scene;
  const known = new Map(links.map((link) => [identity(link), link]));
  for (const syntax of entries) {
    context.problems.attempt(() => {
      const link = checkLink(context, syntax);
      const earlier = known.get(identity(link));
      if (earlier === undefined) {
        known.set(identity(link), link);
        links.push(link);
      } else if (earlier.targets.join() !== link.targets.join()) {
        fail(syntax.at, `This is already linked to ${earlier.targets.join(" or ")}.`);
      }
    });
  }
}

function checkLink(context: Context, syntax: Syntax.LinkEntry): Link {
  const targets = (syntax.targets.kind === "array" ? syntax.targets.elements : [syntax.targets]).map((target) => {
    if (target.kind !== "name" || target.tag !== undefined) fail(target.at, "Expected the alias of a contract.");
    const contract = context.contract(target.name);
    return contract.isLibrary
      ? fail(target.at, `${contract.name} is a library, which cannot be linked.`)
      : contract.name;
  });
  if (targets.length === 0) fail(syntax.targets.at, "A link needs at least one contract.");

  const place = checkExpression(new Scope(context, { kind: "definition" }), syntax.path);
  if (place.kind !== "storage" && place.kind !== "immutable") {
    fail(syntax.path.at, "Expected a contract's state variable or immutable, as in `currentContract.token`.");
  }
  const isLength = place.kind === "storage" && place.path.steps.at(-1)?.kind === "length";
  if (isLength || !isWithin(ADDRESS, place.type)) {
    fail(syntax.path.at, `\`${place.span.text}\`, of type ${describe(place.type)}, cannot hold an address.`);
  }
  const link: Link =
    place.kind === "storage"
      ? { kind: "storage", path: place.path, keys: place.keys.map(keyOf), targets }
      : { kind: "immutable", contract: place.contract, name: place.name, targets };
  if (link.kind === "storage" && link.keys.includes("any") && link.keys.some((key) => key !== "any")) {
    fail(syntax.path.at, "Either every key of a link is `_`, or none is.");
  }
  return link;
}

function keyOf(key: Expression): Key {
  if (key.kind === "arbitrary") return "any";
  if (key.kind === "contractAddress") return { contract: key.contract };
  if (key.kind === "bool") return BigInt(key.value);
  if (key.kind !== "number") fail(key.span.location, "A link's key is a constant, a contract's alias or `_`.");
  return key.type.kind === "fixedBytes" ? key.value << BigInt(256 - 8 * key.type.size) : BigInt.asUintN(256, key.value);
}

function identity(link: Link): string {
  if (link.kind === "immutable") return `${link.contract}.${link.name}`;
  return [pathIdentity(link.path), ...link.keys.map((key) => (typeof key === "object" ? key.contract : key))].join();
}
