// A description's code page is unknown, so its bytes must reach the C unchanged. In between they are
// held as text. A line of valid UTF-8 is decoded. In any other line, each byte above ASCII becomes a
// stand-in: one of the lone surrogates U+DC80 to U+DCFF, which never occur in decoded text.

import { isUtf8 } from "node:buffer";
import { decodeText } from "../../io/text-file.js";

const STAND_IN_BASE = 0xdc00;
const STAND_INS = /([\udc80-\udcff]+)/gu;
/** A byte-order mark, or an ASCII character beside its zero half. */
const UTF16_START = /^(fffe|feff|00..|..00)$/;

/** `line` has a character for each byte. */
function decodeLine(line: string): string {
  const bytes = Buffer.from(line, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return line.replace(/[\x80-\xff]/g, (byte) =>
    String.fromCharCode(STAND_IN_BASE + byte.charCodeAt(0)),
  );
}

/** The text of a description, with `\n` for line ends. */
export function fromBytes(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  const isUnicode =
    isUtf8(bytes) || UTF16_START.test(Buffer.from(bytes.slice(0, 2)).toString("hex"));
  // Anything else was read as Latin-1, which has a character for each byte.
  return isUnicode ? text : text.split("\n").map(decodeLine).join("\n");
}

/** UTF-8, with each stand-in as its own byte again. */
export function toBytes(text: string): Buffer {
  // The odd parts are the stand-ins, and "latin1" writes the low byte of each.
  const parts = text.split(STAND_INS);
  return Buffer.concat(parts.map((part, i) => Buffer.from(part, i % 2 ? "latin1" : "utf8")));
}

/** For a message: each stand-in as `\xe9` or the like. */
export function showBytes(text: string): string {
  return text.replace(STAND_INS, (run) => toBytes(run).toString("hex").replace(/../g, "\\x$&"));
}

/**
 * Replaces Latin-1's no-break space by a space. Use it only on a command or an empty line: in a
 * name, the same byte may be a letter of another code page.
 */
export function withPlainBlanks(line: string): string {
  return line.replace(/\udca0/gu, " ");
}
