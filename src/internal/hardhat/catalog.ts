import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { UserError } from "../errors.ts";
import type { Catalog, Contract } from "../scene/types.ts";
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
  const built = await findBuilds(hre, files.length > 0 ? files : contractRootPaths(hre));
  if (noCompile) await assertCurrent(hre, built);
  return catalogOf(built);
}

function catalogOf(files: BuiltFile[]): Catalog {
  const copies = files
    .flatMap(({ build }) => build ?? [])
    .flatMap(({ info, sources }) =>
      [...sources].flatMap(([sourceName, source], index) =>
        source.contracts.map(({ name, kind }) => ({
          entry: { name, qualifiedName: `${source.name}:${name}`, kind, inProject: !source.fromNpm },
          info,
          sourceName,
          isImported: index > 0,
        })),
      ),
    );
  // A file may be compiled again with each file that imports it. Its own build is the one that gets deployed.
  copies.sort((a, b) => Number(a.isImported) - Number(b.isImported));
  const copiesByName = Map.groupBy(copies, ({ entry }) => entry.qualifiedName);

  async function read(qualifiedName: string): Promise<Contract> {
    const [first, ...others] = copiesByName.get(qualifiedName) ?? [];
    if (first === undefined) throw new UserError(`The build has no contract ${qualifiedName}.`);
    const rival = others.find(({ sourceName }) => sourceName !== first.sourceName);
    if (rival) {
      const versions = `${first.sourceName} and ${rival.sourceName}`;
      throw new UserError(`${qualifiedName} is ambiguous: the build has ${versions}. Use one version of the package.`);
    }
    return first.info.contract(first.sourceName, first.entry.name);
  }

  const loaded = new Map<string, Promise<Contract>>();
  return {
    entries: [...copiesByName.values()].flatMap(([first]) => first?.entry ?? []),
    load(qualifiedName) {
      const contract = loaded.get(qualifiedName) ?? read(qualifiedName);
      loaded.set(qualifiedName, contract);
      return contract;
    },
  };
}
