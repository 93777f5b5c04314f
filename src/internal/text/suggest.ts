import { distance } from "fastest-levenshtein";

/** A sentence such as ` Did you mean credit?` to append to a message, or nothing if no candidate is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.floor(name.length / 3) + 2;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < Math.min(bestDistance, name.length)) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? "" : ` Did you mean ${best}?`;
}
