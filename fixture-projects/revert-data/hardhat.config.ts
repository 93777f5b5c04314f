import { fileURLToPath } from "node:url";
import { defineConfig } from "hardhat/config";
import hardhatGhostVerify from "hardhat-ghost-verify";

export default defineConfig({
  plugins: [hardhatGhostVerify],
  solidity: {
    version: "0.7.6",
    // The compiler from npm, so that nothing is downloaded.
    path: fileURLToPath(import.meta.resolve("solc-0.7/soljson.js")),
  },
});
