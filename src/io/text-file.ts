/** UTF-16 by its byte-order mark or, with none, by the zero half of a first ASCII character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Whether `decodeText` makes each byte of the file one character, as it is not Unicode. */
export function isLatin1(bytes: Uint8Array): boolean {
  return decodeUnicode(bytes) === undefined;
}

function decode(bytes: Uint8Array): string {
  // Latin-1 is the first 256 characters of UTF-16. TextDecoder's own "latin1" is another code.
  return (
    decodeUnicode(bytes) ??
    new TextDecoder("utf-16le").decode(Uint16Array.from(bytes)).replace(/^\xef\xbb\xbf/, "")
  );
}

/** A text file however an editor saved it: UTF-8, UTF-16 or Latin-1, with `\n` for any line end. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).replace(/\r\r?\n|\r/g, "\n");
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
