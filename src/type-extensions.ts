import "hardhat/types/config";
import type { GhostVerifyConfig, GhostVerifyUserConfig } from "./config-types.ts";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    ghostVerify?: GhostVerifyUserConfig;
  }

  interface HardhatConfig {
    ghostVerify: GhostVerifyConfig;
  }
}
