import { decodeText } from "../../io/text-file.js";
import type { Rgba } from "../../picture/rgba.js";
import { isRiffPalette, readRawPalette, readRiffPalette } from "./binary.js";
import { readTextPalette } from "./text.js";

export const TEXT = /^[\s -~][^\0-\b]*$/;

/**
 * The colours of a palette file that is no picture, or undefined if it is of no known kind.
 * This also runs in a web page.
 */
export function readColourList(bytes: Uint8Array, name: string): Rgba[] | undefined {
  if (isRiffPalette(bytes)) return readRiffPalette(bytes, name);
  const text = decodeText(bytes);
  // A text palette can have the size of a raw one: 24 hex colours with CRLF are 192 bytes.
  const raw = readRawPalette(bytes);
  const isText = TEXT.test(text) && (!raw || /[ -~]{6}\s*\n/.test(text));
  return isText || text === "" ? readTextPalette(text, name) : raw;
}
