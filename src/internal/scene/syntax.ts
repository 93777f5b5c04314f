import type { ContractDefinition, SourceUnit } from "solidity-ast";
import type { Node, YulNode } from "solidity-ast/node.js";
import type { SourceLocation } from "../../types.ts";
import type { Compilation } from "./solc.ts";
import { locateRange, textOfRange, type SourceRange } from "./source-map.ts";
import type { SourceFile } from "./types.ts";

export type AnyNode = Node | YulNode;

/** Visits a node and all below it, in the order of their fields. Returning false skips what is below. */
export function walk(value: unknown, visit: (node: AnyNode) => boolean | undefined): void {
  if (typeof value !== "object" || value === null) return;
  if ("nodeType" in value && visit(value as AnyNode) === false) return;
  for (const child of Object.values(value)) walk(child, visit);
}

export function rangeOf(node: { src: string }): SourceRange {
  const [start = 0, length = 0, source = -1] = node.src.split(":").map(Number);
  return { source, start, length };
}

/** The syntax trees of one compilation, with their declarations by id. */
export class Syntax {
  readonly compilation: Compilation;
  readonly #declarations = new Map<number, Node>();
  readonly #files = new Map<number, SourceFile>();

  constructor(compilation: Compilation) {
    this.compilation = compilation;
    for (const [name, { id, ast }] of Object.entries(compilation.output.sources)) {
      const content = compilation.input.sources[name]?.content ?? "";
      this.#files.set(id, { path: compilation.describeSource(name).path, content });
      this.#index(ast);
    }
  }

  #index(node: Node): void {
    this.#declarations.set(node.id, node);
    if (node.nodeType !== "SourceUnit" && node.nodeType !== "ContractDefinition") return;
    for (const child of node.nodes) this.#index(child);
  }

  /** A file, or what a file or a contract declares. Local variables are not indexed. */
  declaration(id: number | null | undefined): Node | undefined {
    return typeof id === "number" ? this.#declarations.get(id) : undefined;
  }

  contract(id: number): ContractDefinition | undefined {
    const node = this.declaration(id);
    return node?.nodeType === "ContractDefinition" ? node : undefined;
  }

  /** The contract and those that it inherits, most derived first. */
  ancestorsOf(contract: ContractDefinition): ContractDefinition[] {
    return contract.linearizedBaseContracts.flatMap((id) => this.contract(id) ?? []);
  }

  /** The contract's file and all that it imports, directly or not. */
  unitsOf(contract: ContractDefinition): SourceUnit[] {
    const ids = new Set([contract.scope]);
    const units: SourceUnit[] = [];
    for (const id of ids) {
      const unit = this.declaration(id);
      if (unit?.nodeType !== "SourceUnit") continue;
      units.push(unit);
      for (const node of unit.nodes) if (node.nodeType === "ImportDirective") ids.add(node.sourceUnit);
    }
    return units;
  }

  fileOf(node: { src: string }): SourceFile {
    const file = this.#files.get(rangeOf(node).source);
    if (file === undefined) throw new Error(`The compilation has no source for the range ${node.src}`);
    return file;
  }

  locationOf(node: { src: string }): SourceLocation {
    return locateRange(this.fileOf(node), rangeOf(node));
  }

  textOf(node: { src: string }): string {
    return textOfRange(this.fileOf(node), rangeOf(node));
  }
}
