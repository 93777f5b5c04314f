/** The keys of a `.conf` file that have no effect here. */

import { didYouMean } from "../../text/suggest.ts";
import type { ConfEntry } from "./conf-file.ts";

/** They concern Certora's service and its reports, or ask for what is always done. */
const HARMLESS = words(`
  build_cache build_dir cache commit_sha1 coverage_info debug disable_auto_cache_key_gen disable_local_typechecking
  disable_local_type_checking extract_storage_extension_annotation group_id ignore_solidity_warnings java_args
  max_concurrent_rules max_graph_depth msg multi_example mutations precise_bitwise_ops process protocol_author
  protocol_name prover_version run_source send_only server short_output solc_allow_path split_rules
  storage_extension_annotation url_visibility version wait_for_results
`);

const BUILD = words(`
  compiler_map disable_solc_optimizers packages packages_path solc solc_evm_version solc_evm_version_map
  solc_experimental_via_ir solc_map solc_optimize solc_optimize_map solc_via_ir solc_via_ir_map vyper
  yul_optimizer_steps
`);

const UNSUPPORTED = words(`
  address assume_no_casting_overflow compilation_steps_only contract_extensions contract_extensions_override
  dynamic_bound dynamic_dispatch enforce_require_reason exclude_method foundry foundry_tests_mode
  function_finder_mode global_timeout nondet_difficult_funcs nondet_minimal_difficulty project_sanity prototype
  prover_args prover_resource_files
`);

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** Undefined if ignoring the entry cannot change a verdict. */
export function warningFor({ key, value }: ConfEntry, honoured: string[]): string | undefined {
  if (HARMLESS.includes(key)) return undefined;
  if (BUILD.includes(key)) {
    return `${key} is ignored: the contracts are built with the compilers, settings and remappings of the Hardhat project.`;
  }
  if (UNSUPPORTED.includes(key)) {
    const asksForNothing = value === false || (Array.isArray(value) && value.length === 0);
    return asksForNothing
      ? undefined
      : `${key} is not supported and is ignored, so verdicts may differ from Certora's.`;
  }
  return `${key} is not a known key and is ignored.${didYouMean(key, [...honoured, ...HARMLESS, ...BUILD, ...UNSUPPORTED])}`;
}
