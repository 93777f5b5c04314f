import { createHash } from "node:crypto";
import type { FunctionDefinition, VariableDeclaration } from "solidity-ast";
import type { Node } from "solidity-ast/node.js";
import { TOKEN } from "../text/token.ts";
import { spelledType, type CallGraph } from "./call-graph.ts";
import { abiTypeOf, arrayLength, typeNameOf } from "./source-types.ts";
import { rangeOf, type Syntax } from "./syntax.ts";
import type { InternalFunction, InternalParameter } from "./types.ts";

const tokenisedNodes = new WeakMap<Node, string>();

/** Whether other Solidity code can jump into it. */
export function isInternallyCallable(node: Node): node is FunctionDefinition {
  return (
    node.nodeType === "FunctionDefinition" &&
    (node.kind === "function" || node.kind === "freeFunction") &&
    node.visibility !== "external" &&
    node.implemented
  );
}

/** All of an `InternalFunction` that does not depend on the bytecode. */
export function describeFunction(syntax: Syntax, graph: CallGraph, node: FunctionDefinition): InternalFunction {
  const digest = createHash("sha256");
  for (const used of graph.reachableFrom([node])) digest.update(`${tokensOf(syntax, used)}\n`);
  return {
    name: node.name,
    declaredIn: syntax.contract(node.scope)?.name ?? "",
    inputs: node.parameters.parameters.map((variable) => describeParameter(syntax, variable)),
    outputs: node.returnParameters.parameters.map((variable) => describeParameter(syntax, variable)),
    mutability: node.stateMutability,
    overridden: graph.isOverridden(node),
    body: rangeOf(node.body ?? node),
    digest: digest.digest("hex"),
    location: syntax.locationOf(node),
  };
}

function tokensOf(syntax: Syntax, node: Node): string {
  let text = tokenisedNodes.get(node);
  if (text === undefined) {
    const tokens = syntax.textOf(node).match(TOKEN) ?? [];
    text = tokens.filter((token) => !token.startsWith("//") && !token.startsWith("/*")).join(" ");
    tokenisedNodes.set(node, text);
  }
  return text;
}

function describeParameter(syntax: Syntax, variable: VariableDeclaration): InternalParameter {
  const node = typeNameOf(variable);
  const type = abiTypeOf(syntax, node);
  const location = variable.storageLocation === "default" ? "stack" : variable.storageLocation;
  const hasLength =
    node.nodeType === "ArrayTypeName" ? arrayLength(node) === undefined : node.nodeType === "ElementaryTypeName";
  const isExternalFunction = node.nodeType === "FunctionTypeName" && node.visibility === "external";
  return {
    name: variable.name,
    // On the stack an external function is an address and a selector, which `bytes24` does not describe.
    ...(type && !isExternalFunction && { type }),
    typeName: spelledType(variable),
    location: location === "transient" ? "storage" : location,
    stackSlots: isExternalFunction || (location === "calldata" && hasLength) ? 2 : 1,
  };
}
