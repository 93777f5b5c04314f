import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { UserError } from "../errors.ts";
import { digestOf } from "../run/digest.ts";
import type { SolcInput } from "../scene/solc.ts";
import { sourceNameOf, type BuiltFile } from "./artifacts.ts";
import type { BuildSummary, SourceSummary } from "./build-info.ts";
import { findPath } from "./paths.ts";

/** Refuses artifacts that no longer match the sources or the compiler settings: a proof of them would mislead. */
export async function assertCurrent(hre: HardhatRuntimeEnvironment, files: BuiltFile[]): Promise<void> {
  const hasChanged = changeDetector(hre.config.paths.root);
  const suspects = files.flatMap((file) => {
    const cause = suspicionOf(hre, file, hasChanged);
    return cause === undefined ? [] : { rootPath: file.rootPath, cause };
  });
  if (suspects.length === 0) return;

  // Plugins may rewrite sources, and packages may have aliases, so Hardhat has the last word. It loads the compilers
  // to give it, which is why it is not asked first.
  const jobs = await hre.solidity.getCompilationJobs(
    suspects.map(({ rootPath }) => rootPath),
    { buildProfile: hre.globalOptions.buildProfile, quiet: true },
  );
  const stale = suspects.find(({ rootPath }) => !jobs.success || !jobs.cacheHits.has(rootPath));
  if (stale) {
    throw new UserError(`The artifacts are stale: ${stale.cause}. Run "hardhat build", or leave out --no-compile.`);
  }
}

function suspicionOf(
  hre: HardhatRuntimeEnvironment,
  { rootPath, build }: BuiltFile,
  hasChanged: (source: SourceSummary) => boolean,
): string | undefined {
  const name = sourceNameOf(hre, rootPath);
  if (build === undefined) {
    const declaresContract = /^\s*(?:abstract\s+)?(?:contract|library|interface)\s/m;
    const expectsArtifacts = !path.isAbsolute(rootPath) || declaresContract.test(readFileSync(rootPath, "utf8"));
    return expectsArtifacts ? `${name} has not been built` : undefined;
  }
  const changed = [...build.sources.values()].find(hasChanged);
  if (changed) return `${changed.name} has changed since it was built`;
  return isConfigured(hre, name, build.compiler) ? undefined : `${name} was built with other compiler settings`;
}

function changeDetector(root: string): (source: SourceSummary) => boolean {
  const packageFolders = createRequire(path.join(root, "package.json")).resolve.paths("any-package") ?? [];
  const digests = new Map<string, string | undefined>();
  return ({ name, fromNpm, digest }) => {
    if (!digests.has(name)) {
      const file = findPath(name, fromNpm ? packageFolders : [root]);
      digests.set(name, file && digestOf(readFileSync(file, "utf8")));
    }
    return digests.get(name) !== digest;
  };
}

/** Without `--build-profile`, the artifacts may come from any profile. */
function isConfigured(hre: HardhatRuntimeEnvironment, sourceName: string, built: BuildSummary["compiler"]): boolean {
  const chosen = hre.globalOptions.buildProfile as string | undefined;
  return Object.entries(hre.config.solidity.profiles)
    .filter(([name]) => chosen === undefined || name === chosen)
    .flatMap(([, profile]) => profile.overrides[sourceName] ?? profile.compilers)
    .some(({ version, settings }) => {
      const { optimizer, viaIR, evmVersion = built.settings.evmVersion } = settings as SolcInput["settings"];
      return (
        JSON.stringify([version, optimizer, viaIR, evmVersion]) ===
        JSON.stringify([built.version, built.settings.optimizer, built.settings.viaIR, built.settings.evmVersion])
      );
    });
}
