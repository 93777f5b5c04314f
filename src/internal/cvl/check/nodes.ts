import type { Expression, Statement } from "../checked.ts";

export type Node = Expression | Statement;

/** The expressions and statements directly inside a node. */
export function childrenOf(node: Node): Node[] {
  return parts(node).filter((part) => part !== undefined && part !== "summed");
}

export function containsNode(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => containsNode(child, test));
}

function parts(node: Node): (Node | "summed" | undefined)[] {
  switch (node.kind) {
    case "number":
    case "bool":
    case "bytes":
    case "arbitrary":
    case "variable":
    case "immutable":
    case "contractAddress":
    case "special":
    case "revert":
    case "resetStorage":
      return [];
    case "ghost":
    case "storage":
    case "sum":
      return node.keys;
    case "account":
      return [node.address];
    case "envField":
      return [node.env];
    case "methodField":
      return [node.method];
    case "hasSelector":
      return [node.selector];
    case "member":
      return [node.struct];
    case "element":
      return [node.array, node.index];
    case "length":
    case "unary":
    case "cast":
      return [node.operand];
    case "array":
    case "tuple":
      return node.elements;
    case "binary":
    case "storageEquals":
      return [node.left, node.right];
    case "conditional":
      return [node.condition, node.then, node.otherwise];
    case "quantifier":
      return [node.body];
    case "keccak256":
    case "ecrecover":
    case "definition":
    case "requireInvariant":
      return node.arguments;
    case "function":
      return [...node.arguments, node.at];
    case "call": {
      const address = node.callee.kind === "address" ? node.callee.address : undefined;
      return [
        address,
        node.env,
        ...(Array.isArray(node.arguments) ? node.arguments : [node.arguments.calldata]),
        node.at,
      ];
    }
    case "declare":
    case "return":
      return [node.value];
    case "assign":
    case "havoc": {
      const keys = node.targets.flatMap((target) => ("keys" in target ? target.keys : []));
      return [...keys, node.kind === "assign" ? node.value : node.assuming];
    }
    case "require":
    case "assert":
    case "satisfy":
      return [node.condition];
    case "if":
      return [node.condition, ...node.then, ...node.otherwise];
    case "evaluate":
      return [node.expression];
  }
}
