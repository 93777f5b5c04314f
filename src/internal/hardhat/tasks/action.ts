import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { UserError } from "../../errors.ts";
import { visibleLines } from "../../report/visible.ts";

type Action<Arguments, Result> = (args: Arguments, hre: HardhatRuntimeEnvironment) => Promise<Result>;

/** Hardhat shows a `HardhatPluginError` without a stack trace. */
export function taskAction<Arguments, Result>(action: Action<Arguments, Result>): Action<Arguments, Result> {
  return async (args, hre) => {
    try {
      return await action(args, hre);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // The tasks are built as CommonJS, and Hardhat is an ES module.
      const { HardhatPluginError } = await import("hardhat/plugins");
      throw new HardhatPluginError("hardhat-ghost-verify", visibleLines(error.message));
    }
  };
}
