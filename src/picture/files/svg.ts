// An SVG reaches sharp as bytes, with no address of its own. So its renderer, librsvg, refuses every
// reference but those within the file and data: URLs.

import { quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import type { Reporter } from "./kinds.js";

const DECLARATION = /^\s*<\?xml\s[^>]*>/;
const OTHER_ENCODING = /encoding\s*=\s*["'](?!utf|us-ascii|iso-8859-1["'])/i;
const REFERENCE =
  /(?:<(?:\w+:)?(?:image|use|feImage|include)\b[^<>]*?\bhref\s*=|<\?xml-stylesheet\b[^<>]*?\bhref\s*=|\burl\(|@import(?=\s*["']))\s*(?:["']|&quot;)?\s*([^\s"')]*)/g;

/** The file as sharp can read it, however an editor saved it. Warns of a part that will be missing. */
export function plainSvg(bytes: Uint8Array, { name, warn }: Reporter): Uint8Array {
  const text = decodeText(bytes);
  for (const [, target] of text.matchAll(REFERENCE)) {
    if (/^(#|data:|$)/i.test(target)) continue;
    warn(`${name} refers to ${quote(target)}, which is not loaded; embed that in the SVG`);
    break;
  }
  const [declaration = ""] = DECLARATION.exec(text) ?? [];
  return OTHER_ENCODING.test(declaration)
    ? bytes
    : Buffer.from(text.slice(declaration.length).trimStart());
}
