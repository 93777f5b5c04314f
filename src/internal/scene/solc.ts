/** The parts of solc's standard JSON that contracts are read from. */

import type { SourceUnit } from "solidity-ast";

/** What each contract's `outputSelection` must hold. A compiler ignores those that it does not know. */
export const CONTRACT_OUTPUTS = [
  "evm.bytecode.object",
  "evm.bytecode.sourceMap",
  "evm.bytecode.linkReferences",
  "evm.bytecode.functionDebugData",
  "evm.deployedBytecode.object",
  "evm.deployedBytecode.sourceMap",
  "evm.deployedBytecode.linkReferences",
  "evm.deployedBytecode.immutableReferences",
  "evm.deployedBytecode.functionDebugData",
  "evm.methodIdentifiers",
  "storageLayout",
  "transientStorageLayout",
];

export interface SolcInput {
  sources: Record<string, { content: string }>;
  settings: { viaIR?: boolean; optimizer?: { enabled?: boolean }; evmVersion?: string };
}

export interface SolcOutput {
  sources: Record<string, { id: number; ast: SourceUnit }>;
  contracts?: Record<string, Record<string, SolcContract>>;
}

interface SolcContract {
  evm: { bytecode: SolcBytecode; deployedBytecode: SolcBytecode; methodIdentifiers: Record<string, string> };
  storageLayout?: SolcLayout;
  transientStorageLayout?: SolcLayout;
}

export interface SolcBytecode {
  object: string;
  sourceMap?: string;
  linkReferences?: Record<string, Record<string, { start: number }[]>>;
  immutableReferences?: Record<string, { start: number }[]>;
  functionDebugData?: Record<string, FunctionDebugData>;
}

export interface FunctionDebugData {
  id?: number | null;
  entryPoint?: number | null;
  parameterSlots?: number;
  returnSlots?: number;
}

export interface SolcLayout {
  storage: { astId: number; label: string; slot: string; offset: number }[];
}

/** One run of the compiler. */
export interface Compilation {
  version: string;
  input: SolcInput;
  output: SolcOutput;
  /** For one of solc's source names: its `SourceFile.path`, and what stands before the colon in a qualified name. */
  describeSource(sourceName: string): { path: string; qualifier: string };
}
