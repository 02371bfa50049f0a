// The container of TrueType, OpenType and WOFF fonts: tables, each under a tag of four letters.
// FreeType's binding does not hand out tables, so the names and the kerning are read from here.

import { concatBytes, hasSignature, utf8, viewOf } from "../../io/bytes.js";
import { roundUp } from "../../io/numbers.js";
import { zlib } from "../../picture/files/png/zlib.js";

const SIGNATURES = ["\0\x01\0\0", "true", "OTTO", "ttcf", "wOFF"];

export function isSfnt(bytes: Uint8Array): boolean {
  return SIGNATURES.some((signature) => hasSignature(bytes, signature));
}

/** More than 1 for a collection. */
export function faceCount(bytes: Uint8Array): number {
  return hasSignature(bytes, "ttcf") ? viewOf(bytes).getUint32(8) : 1;
}

export type Tables = ReadonlyMap<string, Uint8Array>;

/** The tables of one face. It throws an error of any type if they are damaged or over `maxBytes`. */
export function readTables(bytes: Uint8Array, face: number, maxBytes: number): Tables {
  const view = viewOf(bytes);
  const isWoff = hasSignature(bytes, "wOFF");
  const start = hasSignature(bytes, "ttcf") ? view.getUint32(12 + face * 4) : 0;
  const count = view.getUint16(start + (isWoff ? 12 : 4));
  const tables = new Map<string, Uint8Array>();
  let total = 0;
  for (let i = 0; i < count; i++) {
    const entry = isWoff ? 44 + i * 20 : start + 12 + i * 16;
    const offset = view.getUint32(entry + (isWoff ? 4 : 8));
    const storedLength = view.getUint32(entry + (isWoff ? 8 : 12));
    const length = view.getUint32(entry + 12);
    total += length;
    // FreeType would pass over such a table, and then draw every glyph as a blank.
    if (offset + storedLength > bytes.length) throw new Error("it is cut short");
    if (total > maxBytes) throw new Error("its tables are too large");
    const stored = bytes.subarray(offset, offset + storedLength);
    const tag = String.fromCharCode(...bytes.subarray(entry, entry + 4));
    tables.set(
      tag,
      storedLength < length ? zlib().inflateSync(stored, { maxOutputLength: length }) : stored,
    );
  }
  return tables;
}

function words(...values: number[]): Uint8Array {
  return Uint8Array.from(values.flatMap((value) => [value >> 8, value]));
}

function writeTables(tables: Tables): Uint8Array {
  const directory = [utf8(SIGNATURES[tables.has("CFF ") ? 2 : 0]), words(tables.size, 0, 0, 0)];
  const data: Uint8Array[] = [];
  let offset = 12 + tables.size * 16;
  for (const [tag, table] of tables) {
    const { length } = table;
    directory.push(
      Uint8Array.from(tag, (letter) => letter.charCodeAt(0)),
      words(0, 0, offset >>> 16, offset, length >>> 16, length),
    );
    data.push(table, new Uint8Array(-length & 3));
    offset += roundUp(length, 4);
  }
  return concatBytes([...directory, ...data]);
}

const [MACINTOSH, WINDOWS] = [1, 3];
const [SYMBOL_ENCODING, UNICODE_ENCODING] = [0, 1];
const US_ENGLISH = 0x409;
const NAME_IDS = { copyright: 0, family: 1, style: 2, licence: 13, licenceAddress: 14 };

/** One of a font's names, in English if it has that. It is empty if there is none. */
function nameOf(tables: Tables, id: number): string {
  const table = tables.get("name");
  if (!table || table.length < 6) return "";
  const view = viewOf(table);
  let name = "";
  for (let at = 6; at < 6 + view.getUint16(2) * 12; at += 12) {
    const [platform, , language, nameId, length, offset] = [0, 2, 4, 6, 8, 10].map((field) =>
      view.getUint16(at + field),
    );
    if (nameId !== id || (name !== "" && language !== US_ENGLISH)) continue;
    const text = table.subarray(view.getUint16(4) + offset).subarray(0, length);
    name = new TextDecoder(platform === MACINTOSH ? "macintosh" : "utf-16be").decode(text);
  }
  return name.trim();
}

export function familyOf(tables: Tables): string {
  return nameOf(tables, NAME_IDS.family);
}

/** The font's copyright and licence, on lines of their own. */
export function noticeOf(tables: Tables): string[] {
  const { copyright, licence, licenceAddress } = NAME_IDS;
  return [copyright, licence, licenceAddress].map((id) => nameOf(tables, id));
}

/** The weight that a variable font has until another is set. Undefined if its weight is fixed. */
export function defaultWeight(tables: Tables): number | undefined {
  const table = tables.get("fvar");
  if (!table) return undefined;
  const [start, count, axisBytes] = [4, 8, 10].map((at) => viewOf(table).getUint16(at));
  const axes = Array.from({ length: count }, (_, i) => start + i * axisBytes);
  const axis = axes.find((at) => hasSignature(table, "wght", at));
  return axis === undefined ? undefined : viewOf(table).getInt16(axis + 8);
}

/** A table of names in which both the family and the style are "?". */
function blankNames(): Uint8Array {
  const record = (id: number): number[] => [WINDOWS, UNICODE_ENCODING, US_ENGLISH, id, 2, 0];
  return words(0, 2, 30, ...record(NAME_IDS.family), ...record(NAME_IDS.style), 0x3f);
}

/** A table of characters that calls a symbol font's codes Unicode, if it has no others. */
function relabelledSymbols(cmap: Uint8Array): Uint8Array | undefined {
  const view = viewOf(cmap);
  const records = Array.from({ length: view.getUint16(2) }, (_, i) => 4 + i * 8);
  const [only, other] = records.filter((at) => view.getUint16(at) !== MACINTOSH);
  if (!only || other || view.getUint32(only) !== ((WINDOWS << 16) | SYMBOL_ENCODING))
    return undefined;
  const copy = Uint8Array.from(cmap);
  viewOf(copy).setUint16(only + 2, UNICODE_ENCODING);
  return copy;
}

/**
 * The face as a file that FreeType's binding can use, or undefined if it can use the original. It
 * fails on a font whose names were stripped, as many web fonts' are, and it looks up only Unicode.
 */
export function adaptedFile(tables: Tables): Uint8Array | undefined {
  const cmap = tables.get("cmap");
  const symbols = cmap && relabelledSymbols(cmap);
  const hasNames = familyOf(tables) !== "" && nameOf(tables, NAME_IDS.style) !== "";
  if (hasNames && !symbols) return undefined;
  const adapted = new Map(tables);
  if (symbols) adapted.set("cmap", symbols);
  if (!hasNames) adapted.set("name", blankNames());
  return writeTables(adapted);
}
