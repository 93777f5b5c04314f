/** With `0x`, and padded to at least that many bytes. */
export function hex(value: bigint, bytes: number): string {
  return `0x${value.toString(16).padStart(bytes * 2, "0")}`;
}
