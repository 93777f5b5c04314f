import path from "node:path";
import type { CatalogEntry } from "../scene/types.ts";
import type { SpecRequest } from "./types.ts";

const MOST_LISTED = 20;

/** A plain name that several contracts share is passed on, for the scene to refuse. */
export function chooseContract({ file, scene }: SpecRequest, entries: CatalogEntry[]): string | undefined {
  if (scene.contract !== undefined) return scene.contract;
  const { name } = path.parse(file);
  if (entries.some((entry) => entry.kind === "contract" && entry.name === name)) return name;
  const [only, ...others] = deployable(entries);
  return others.length === 0 ? only?.qualifiedName : undefined;
}

export function noContractMessage(file: string, entries: CatalogEntry[]): string {
  const candidates = deployable(entries);
  const problem = `No deployable contract is named ${path.parse(file).name}, so it is unclear which to verify.`;
  if (candidates.length === 0) return `${problem} The project has none: add one that is not abstract.`;

  const names = candidates
    .map((entry) =>
      candidates.filter(({ name }) => name === entry.name).length > 1 ? entry.qualifiedName : entry.name,
    )
    .sort();
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  const remedy = `Name the spec after its contract, pass --contract, or set ghostVerify.targets["${file}"].contract.`;
  return `${problem} ${remedy} The candidates are ${names.slice(0, MOST_LISTED).join(", ")}${more}.`;
}

function deployable(entries: CatalogEntry[]): CatalogEntry[] {
  return entries.filter((entry) => entry.kind === "contract" && entry.inProject);
}
