import path from "node:path";
import type { SolidityBuildProfileConfig, SolidityCompilerConfig } from "hardhat/types/config";
import type { ConfigHooks } from "hardhat/types/hooks";
import type { GhostVerifyConfig, GhostVerifyUserConfig } from "../../types.ts";
import { CONTRACT_OUTPUTS } from "../scene/solc.ts";
import { DEFAULT_OPTIONS, EVERYTHING, overlay } from "./settings.ts";

type OutputSelection = Record<string, Record<string, string[] | undefined> | undefined>;

export default function configHooks(): Promise<Partial<ConfigHooks>> {
  return Promise.resolve({
    async validateUserConfig({ ghostVerify }) {
      if (ghostVerify === undefined) return [];
      const { validateConfig } = await import("./validate-config.ts");
      return validateConfig(ghostVerify);
    },

    async resolveUserConfig(userConfig, resolveVariable, next) {
      const config = await next(userConfig, resolveVariable);
      return {
        ...config,
        ghostVerify: resolveConfig(userConfig.ghostVerify ?? {}, config.paths.root),
        solidity: { ...config.solidity, profiles: mapValues(config.solidity.profiles, profileWithOutputs) },
      };
    },
  });
}

function resolveConfig(userConfig: GhostVerifyUserConfig, root: string): GhostVerifyConfig {
  return {
    ...overlay({ ...DEFAULT_OPTIONS, ...EVERYTHING }, userConfig),
    specs: path.resolve(root, userConfig.specs ?? "specs"),
    targets: userConfig.targets ?? {},
  };
}

function profileWithOutputs(profile: SolidityBuildProfileConfig): SolidityBuildProfileConfig {
  return {
    ...profile,
    compilers: profile.compilers.map(compilerWithOutputs),
    overrides: mapValues(profile.overrides, compilerWithOutputs),
  };
}

/** Asking for more outputs does not change the bytecode. */
function compilerWithOutputs(compiler: SolidityCompilerConfig): SolidityCompilerConfig {
  const settings = compiler.settings as { outputSelection?: OutputSelection };
  const everyFile = settings.outputSelection?.["*"];
  const everyContract = [...new Set([...(everyFile?.["*"] ?? []), ...CONTRACT_OUTPUTS])];
  const outputSelection = { ...settings.outputSelection, "*": { ...everyFile, "*": everyContract } };
  return { ...compiler, settings: { ...settings, outputSelection } };
}

function mapValues<T>(record: Record<string, T>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
