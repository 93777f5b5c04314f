import type { Node } from "solidity-ast/node.js";
import { walk, type AnyNode, type Syntax } from "./syntax.ts";

/** Solidity's functions that read the environment, or run code that might, by their kind in solc's type names. */
const OPEN_FUNCTION =
  /^t_function_(?:external|delegatecall|bare|creation|send|transfer|gasleft|blockhash|blobhash|selfdestruct)/;
const OPEN_OPCODE =
  /^(?:call(?:er|value|code)?|(?:static|delegate)call|create2?|selfdestruct|origin|gas(?:price|limit)?|coinbase|timestamp|number|difficulty|prevrandao|chainid|(?:blob)?basefee|(?:block|blob)hash)$/;

/** Whether the source shows that `nodes` cannot depend on the sender, the transaction or the block. */
export function ignoresEnvironment(syntax: Syntax, nodes: Node[]): boolean {
  let ignores = true;
  walk(nodes, (node) => (ignores &&= !mayReadEnvironment(syntax, node)));
  return ignores;
}

function mayReadEnvironment(syntax: Syntax, node: AnyNode): boolean {
  switch (node.nodeType) {
    case "Identifier":
      return (
        node.name === "now" ||
        /^t_magic_(?:message|block|transaction)$/.test(node.typeDescriptions.typeIdentifier ?? "")
      );
    case "FunctionCall": {
      const callee = node.expression;
      const type = callee.typeDescriptions.typeIdentifier ?? "";
      if (!type.startsWith("t_function_internal")) return OPEN_FUNCTION.test(type);
      // A call through a pointer may lead anywhere.
      const target = "referencedDeclaration" in callee ? syntax.declaration(callee.referencedDeclaration) : undefined;
      return target?.nodeType !== "FunctionDefinition";
    }
    case "YulFunctionCall":
      return OPEN_OPCODE.test(node.functionName.name);
    default:
      return false;
  }
}
