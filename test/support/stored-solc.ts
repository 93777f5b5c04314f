import type { HardhatPlugin } from "hardhat/types/plugins";
import { runSolc } from "./compile.ts";

/** Gives Hardhat the npm compilers through `runSolc`, so that a build that was done before loads no compiler. */
const storedSolc: HardhatPlugin = {
  id: "stored-solc",
  npmPackage: null,
  hookHandlers: {
    solidity: async () => ({
      default: async () => ({
        getCompiler: async (_context, { version, path }) => ({
          version,
          longVersion: `${version}+commit.00000000`,
          compilerPath: path ?? "",
          isSolcJs: true,
          compile: async (input) =>
            JSON.parse(runSolc(version.startsWith("0.7") ? "solc-0.7" : "solc", JSON.stringify(input))),
        }),
      }),
    }),
  },
};

export default storedSolc;
