import { UserError } from "../errors.ts";
import { didYouMean } from "../text/suggest.ts";
import type { CatalogEntry } from "./types.ts";

export function isDeployable({ kind }: CatalogEntry): boolean {
  return kind === "contract" || kind === "library";
}

/**
 * Finds a contract by its plain or qualified name. Among namesakes, one of `preferred` wins, then one that has code,
 * then one of the project's own.
 */
export function findEntry(entries: CatalogEntry[], name: string, preferred: CatalogEntry[] = []): CatalogEntry {
  let found = entries.filter((entry) => entry.name === name || entry.qualifiedName === name);
  const preferences = [
    (entry: CatalogEntry) => preferred.includes(entry),
    isDeployable,
    (entry: CatalogEntry) => entry.inProject,
  ];
  for (const prefers of preferences) if (found.some(prefers)) found = found.filter(prefers);

  const [entry, namesake] = found;
  if (entry === undefined) throw new UserError(`There is no contract named ${name}. ${adviceFor(entries, name)}`);
  if (namesake !== undefined) {
    const names = found.map(({ qualifiedName }) => qualifiedName).join(", ");
    throw new UserError(`The contract name ${name} is ambiguous. Use one of: ${names}.`);
  }
  return entry;
}

function adviceFor(entries: CatalogEntry[], name: string): string {
  const candidates = entries
    .filter(isDeployable)
    .map((entry) => (name.includes(":") ? entry.qualifiedName : entry.name));
  const suggestion = didYouMean(name, candidates).trim();
  if (suggestion !== "") return suggestion;
  const listed = candidates.slice(0, 12).join(", ") + (candidates.length > 12 ? " and more" : "");
  const known = candidates.length > 0 ? `The build has ${listed}.` : "The build has no contracts.";
  return `${known} Solidity tests are not built; for a contract from npm that nothing imports, set solidity.npmFilesToBuild.`;
}
