import { readFileSync } from "node:fs";
import type { Report } from "../../../types.ts";
import { UserError } from "../../errors.ts";
import { mergeShards } from "../../run/shards.ts";
import { decodeText } from "../../text/decode.ts";
import { causeOf } from "../paths.ts";
import { taskAction } from "./action.ts";
import { openOutput, type OutputArguments } from "./output.ts";

export default taskAction(async (args: OutputArguments & { reports: string[] }, hre): Promise<Report> => {
  const output = openOutput(hre.config.paths.root, args);
  return output.finish(mergeShards(args.reports.map((file) => ({ file, report: readReport(file) }))));
});

function readReport(file: string): unknown {
  try {
    return JSON.parse(decodeText(readFileSync(file)));
  } catch (error) {
    throw new UserError(`Cannot read the report "${file}": ${causeOf(error)}. Each shard writes one with --json.`);
  }
}
