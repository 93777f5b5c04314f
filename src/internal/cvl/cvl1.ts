const REPLACEMENTS = new Map([
  ["invoke", "write `f@withrevert(...)`"],
  ["sinvoke", "write the call without it"],
  ["call", "write the call without it"],
  ["invoke_whole", "write the call without it"],
  ["invoke_fallback", "call a `method` variable that is filtered by `f.isFallback`"],
  ["certorafallback", "use `f.isFallback`"],
  ["static_assert", "write `assert`"],
  ["static_require", "write `require`"],
  ["lastHasThrown", "use `lastReverted`"],
  ["to_uint256", "write `require_uint256` or `assert_uint256`"],
  ["to_int256", "write `require_int256` or `assert_int256`"],
  ["STORAGE", "remove it"],
  ["pragma", "remove the line"],
  ["events", "remove the block"],
]);

/** What to say about a word that only CVL 1 had. */
export function cvl1Advice(word: string): string | undefined {
  const replacement = REPLACEMENTS.get(word);
  return replacement === undefined ? undefined : `\`${word}\` is CVL 1 syntax. In CVL 2, ${replacement}.`;
}
