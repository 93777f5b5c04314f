import type { Site } from "../../evm/types.ts";
import type { Path } from "../../smt/path.ts";
import type { Context } from "../state/context.ts";

/** Whether a call may go this deep. If not, the path is an obstacle or is assumed away. */
export function mayRecurse(
  context: Context,
  kind: "contract" | "summary",
  { depth, path, site, name }: { depth: number; path: Path; site: Site; name: string },
): boolean {
  const [limit, optimistic] =
    kind === "contract"
      ? (["contractRecursionLimit", "optimisticContractRecursion"] as const)
      : (["summaryRecursionLimit", "optimisticSummaryRecursion"] as const);
  if (depth <= context.options[limit]) return true;
  if (context.options[optimistic]) context.assumes("optimistic-recursion");
  else {
    const message = `${name} can be entered again more than ${context.options[limit]} times. Raise ${limit}, or set ${optimistic}.`;
    context.obstruct({ path, reason: "loop-bound", message, location: site.location() });
  }
  return false;
}
