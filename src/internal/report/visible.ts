/** Controls, direction overrides, unpaired surrogates and the two non-characters that XML forbids. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/gu;

/** Spells out the characters that could move a cursor, reorder a line or break a file format. */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => {
    if (character === "\t") return " ";
    if (character === "\n") return "\\n";
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

export function visibleLines(text: string): string {
  return text.split("\n").map(visible).join("\n");
}
