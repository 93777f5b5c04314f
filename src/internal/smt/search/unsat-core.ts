/**
 * A minimal set of suspects that is enough for a contradiction, by halving (Junker's QuickXplain). `isContradictory`
 * holds of all the suspects; where it cannot tell it says no, and the set is only larger than it need be.
 */
export function minimise(suspects: readonly number[], isContradictory: (kept: number[]) => boolean): number[] {
  const explain = (kept: number[], hasGrown: boolean, open: readonly number[]): number[] => {
    if (hasGrown && isContradictory(kept)) return [];
    if (open.length <= 1) return [...open];
    const [first, second] = [open.slice(0, open.length >> 1), open.slice(open.length >> 1)];
    const fromSecond = explain([...kept, ...first], true, second);
    return [...explain([...kept, ...fromSecond], fromSecond.length > 0, first), ...fromSecond];
  };
  return explain([], true, suspects);
}
