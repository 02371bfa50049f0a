/**
 * A C string literal, in ASCII, of any text or bytes. An octal escape has three digits so that it
 * cannot swallow the next character, and `?` is escaped because of trigraphs.
 */
export function cString(text: string | Uint8Array): string {
  const escaped = Buffer.from(text)
    .toString("latin1")
    .replace(/["?\\]/g, "\\$&")
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return `"${escaped}"`;
}

/** The macro which tells a reader that the words of the array `name` are stored high byte first. */
export function bigEndianMacro(name: string): string {
  return `${name}_big_endian`;
}
