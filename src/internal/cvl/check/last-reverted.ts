/** Warns where `lastReverted` is read after a call that leaves it false. */

import type { Span } from "../checked.ts";
import type { Problems } from "../problems.ts";
import { childrenOf, type Node } from "./nodes.ts";

export function warnOfSettledLastReverted(problems: Problems, nodes: Node[]): void {
  /** `settler` is the call that has made it false, on every way here. So is the result, after the node. */
  function visit(settler: Span | undefined, node: Node): Span | undefined {
    const either = (start: Span | undefined, ...ways: Node[][]): Span | undefined => {
      const ends = ways.map((way) => way.reduce(visit, start));
      return ends.includes(undefined) ? undefined : ends[0];
    };
    switch (node.kind) {
      case "if":
      case "conditional":
        return either(visit(settler, node.condition), [node.then].flat(), [node.otherwise].flat());
      case "binary":
        if (["&&", "||", "=>"].includes(node.operator)) return either(visit(settler, node.left), [node.right], []);
        break;
      case "special":
        if (node.name === "lastReverted" && settler) problems.warn(node.span.location, warningAfter(settler));
        break;
    }
    const inner = childrenOf(node).reduce(visit, settler);
    if (node.kind === "call" || node.kind === "function") return node.withRevert ? undefined : node.span;
    if (node.kind === "definition") return undefined;
    return node.kind === "quantifier" ? settler : inner;
  }
  nodes.reduce(visit, undefined);
}

function warningAfter({ text }: Span): string {
  return (
    `lastReverted is always false here, since the latest call, \`${text}\`, has no @withrevert. ` +
    "Add that, or save lastReverted in a variable before that call."
  );
}
