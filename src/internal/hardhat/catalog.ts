import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { UserError } from "../errors.ts";
import type { Catalog, CatalogEntry, Contract } from "../scene/types.ts";
import { contractRootPaths, findBuilds, type BuiltFile } from "./artifacts.ts";
import { assertCurrent } from "./staleness.ts";

export interface CatalogRequest {
  noCompile: boolean;
  /** Hardhat's root paths. With none, the project's contracts. */
  files?: string[];
}

/** Builds the files, and lists their contracts and those of all that they import. */
export async function openCatalog(hre: HardhatRuntimeEnvironment, request: CatalogRequest): Promise<Catalog> {
  const { noCompile, files = [] } = request;
  if (!noCompile) await hre.tasks.getTask("build").run({ files, noTests: files.length === 0, quiet: true });
  const built = await findBuilds(hre, files.length > 0 ? files : await contractRootPaths(hre));
  if (noCompile) await assertCurrent(hre, built);
  return catalogOf(built);
}

function catalogOf(files: BuiltFile[]): Catalog {
  const sources = files.flatMap(({ build }) =>
    [...(build?.sources ?? [])].flatMap(([sourceName, source], index) =>
      build ? { info: build.info, sourceName, source, isImported: index > 0 } : [],
    ),
  );
  const entries: CatalogEntry[] = [];
  const loaders = new Map<string, () => Promise<Contract>>();
  // A file may be compiled again with each file that imports it. Its own build is the one that gets deployed.
  for (const { info, sourceName, source } of sources.sort((a, b) => Number(a.isImported) - Number(b.isImported))) {
    for (const { name, kind } of source.contracts) {
      const qualifiedName = `${source.name}:${name}`;
      if (loaders.has(qualifiedName)) continue;
      let contract: Promise<Contract> | undefined;
      loaders.set(qualifiedName, () => (contract ??= info.contract(sourceName, name)));
      entries.push({ name, qualifiedName, kind, inProject: !source.fromNpm });
    }
  }
  return {
    entries,
    load: (qualifiedName) =>
      loaders.get(qualifiedName)?.() ?? Promise.reject(new UserError(`The build has no contract ${qualifiedName}.`)),
  };
}
