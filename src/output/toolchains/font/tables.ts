// The tables of a font in C.

import type { Asset } from "../../asset.js";
import type { NamedArray } from "../../listing.js";
import { partOf } from "../arrays.js";

/** A font's pixels, under the name `symbol`. A font of spaces has none, but C has no empty arrays. */
export function bitmapOf(asset: Asset, symbol: string): NamedArray {
  const part = partOf(asset, "bitmap");
  return { ...part, symbol, bytes: part.bytes.length > 0 ? part.bytes : new Uint8Array(1) };
}

/** One glyph's line in an array of structures. Its comment has only what is safe in any comment. */
export function glyphLine(code: number, fields: readonly number[]): string {
  const character = /^[!-~]$/.exec(String.fromCodePoint(code))?.[0];
  const name = code.toString(16).toUpperCase().padStart(4, "0");
  return `  { ${fields.join(", ")} }, /* U+${name}${character ? ` '${character}'` : ""} */\n`;
}

/** Defines an array of `length` elements. `attribute` is a word to put after its name. */
export function tableOf(
  declaration: string,
  lines: readonly string[],
  attribute: string | undefined,
  length = lines.length,
): string {
  return `\n${declaration}[${length}]${attribute ? ` ${attribute}` : ""} = {\n${lines.join("")}};\n`;
}
