// The properties of X11's bitmap fonts, BDF and PCF. FreeType reads their glyphs, once they are checked.

import { hasSignature, utf8, viewOf } from "../../io/bytes.js";
import { plural, quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";

/** By name. PCF gives only those that are text. */
export type Properties = ReadonlyMap<string, string>;

export function isBdf(bytes: Uint8Array): boolean {
  return /^\s*(STARTFONT|COMMENT)\b/.test(decodeText(bytes.subarray(0, 64)));
}

export function isPcf(bytes: Uint8Array): boolean {
  return hasSignature(bytes, "\x01fcp");
}

/** The name of the font's encoding, unless its codes are Unicode's or it names none. */
export function foreignCharset(properties: Properties): string | undefined {
  const charset = `${properties.get("CHARSET_REGISTRY") ?? ""}-${properties.get("CHARSET_ENCODING") ?? ""}`;
  return /^(-|ISO10646|ISO8859-1$|ISO646|FontSpecific)/i.test(charset) ? undefined : charset;
}

/** FreeType's binding fails on a font with no family, and looks up only Unicode. */
const OVERRIDES = ['FAMILY_NAME "?"', 'CHARSET_REGISTRY "ISO10646"', 'CHARSET_ENCODING "1"'];

/** What is wrong with a glyph's lines, if anything. FreeType would fill in zeros, and say nothing. */
function flawOf(glyph: string): string | undefined {
  if (!/^DWIDTH\s+\d/m.test(glyph)) return "its DWIDTH is missing or negative";
  const [, width, height] = (/^BBX\s+(\d+)\s+(\d+)/m.exec(glyph) ?? []).map(Number);
  const [, bitmap = ""] = glyph.split(/^(?:BITMAP|ENDCHAR)$/m);
  const rows = bitmap.split("\n").filter((row) => row !== "" && !row.startsWith("COMMENT"));
  if (width === 0) return undefined;
  if (rows.length < height || rows.slice(height).some((row) => /[^0]/.test(row)))
    return `it has ${plural(rows.length, "row")}, but its BBX has ${height}`;
  const row = rows.slice(0, height).find((row) => row.length * 4 < width || /[^\da-f]/i.test(row));
  return row && `its row ${quote(row)} is not ${plural(width, "pixel")} in hex`;
}

/** What is wrong with the glyph of a code, if anything. */
export type FlawFinder = (code: number) => string | undefined;

function flawFinder(glyphs: string): FlawFinder {
  const byCode = new Map<number, string | undefined>();
  for (const glyph of glyphs.split(/^STARTCHAR\b/m)) {
    const code = Number(/^ENCODING\s+(\d+)/m.exec(glyph)?.[1]);
    byCode.set(code, byCode.has(code) ? undefined : glyph);
  }
  return (code) => {
    const glyph = byCode.get(code);
    return glyph === undefined ? "the file has its code twice" : flawOf(glyph);
  };
}

interface Bdf {
  readonly properties: Properties;
  /** As FreeType's binding can use it, however it was saved. */
  readonly file: Uint8Array;
  readonly findFlaw: FlawFinder;
}

export function readBdf(bytes: Uint8Array): Bdf {
  // Without the look behind, a long run of blanks would be searched again from each of them.
  const text = decodeText(bytes).replace(/^[ \t]+|(?<![ \t])[ \t]+$/gm, "");
  const start = text.search(/^CHARS\b/m);
  if (start < 0 || !/^ENDFONT$/m.test(text)) throw new Error("it is cut short");
  const lines = text.slice(0, start).split("\n");
  const properties = new Map<string, string>();
  for (const line of lines) {
    const [, name, value] = /^(\w+)\s+"?(.*?)"?$/.exec(line) ?? [];
    if (name) properties.set(name, value.replaceAll('""', '"'));
  }
  const matching = (keywords: RegExp): string[] => lines.filter((line) => keywords.test(line));
  // Many fonts have their licence only in comments.
  const comments = matching(/^COMMENT\b/).map((line) => line.replace(/^COMMENT\s?/, ""));
  if (!properties.has("NOTICE") && comments.some((line) => /copyright|licen[cs]e/i.test(line)))
    properties.set("NOTICE", comments.join("\n"));
  const kept = [...OVERRIDES, ...matching(/^(FONT_ASCENT|FONT_DESCENT|PIXEL_SIZE)\s/)];
  const header = [
    ...matching(/^(STARTFONT|FONT|SIZE|FONTBOUNDINGBOX)\s/),
    `STARTPROPERTIES ${kept.length}`,
    ...kept,
    "ENDPROPERTIES",
  ];
  // The header may have an advance for the glyphs that state none, which FreeType does not read.
  const [advance] = matching(/^DWIDTH\s+\d+\s+-?\d+$/);
  const glyphs = advance
    ? text.slice(start).replace(/^ENCODING.*/gm, `$&\n${advance}`)
    : text.slice(start);
  const file = utf8(`${header.join("\n")}\n${glyphs}\n`);
  return { properties, file, findFlaw: flawFinder(glyphs) };
}

const PROPERTIES_TABLE = 1;
const HIGH_BYTE_FIRST = 4;

/** A damaged file throws a RangeError. */
export function readPcfProperties(bytes: Uint8Array): Properties {
  const view = viewOf(bytes);
  let entry = 8;
  while (view.getUint32(entry, true) !== PROPERTIES_TABLE) entry += 16;
  const table = view.getUint32(entry + 12, true);
  const isLowFirst = (view.getUint32(table, true) & HIGH_BYTE_FIRST) === 0;
  const count = view.getUint32(table + 4, isLowFirst);
  const records = table + 8;
  const strings = records + count * 9 + (-count & 3) + 4;
  const stringAt = (field: number): string => {
    const start = strings + view.getUint32(field, isLowFirst);
    return decodeText(bytes.subarray(start, Math.max(start, bytes.indexOf(0, start))));
  };
  const properties = new Map<string, string>();
  for (let at = records; at < records + count * 9; at += 9) {
    const isText = view.getUint8(at + 4) !== 0;
    if (isText) properties.set(stringAt(at), stringAt(at + 5));
  }
  return properties;
}
