// The properties of X11's bitmap fonts, BDF and PCF. FreeType reads their glyphs.

import { hasSignature, utf8, viewOf } from "../../io/bytes.js";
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

/** A BDF file's properties, and the file as FreeType's binding can use it, however it was saved. */
export function readBdf(bytes: Uint8Array): { properties: Properties; file: Uint8Array } {
  const text = decodeText(bytes).replace(/^[ \t]+|[ \t]+$/gm, "");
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
  return { properties, file: utf8(`${header.join("\n")}\n${text.slice(start)}\n`) };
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
