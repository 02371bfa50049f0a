// A view is all that the user has chosen. Each field is written as the same text in the control of
// that name and in the URL's fragment.

import { findMethod } from "../../compress/index.js";
import { fail } from "../../io/error.js";
import { hex, parseInteger } from "../../io/numbers.js";
import { alternatives, quote } from "../../io/text.js";
import { findWords } from "../../machines/find.js";
import { MACHINES } from "../../machines/table.js";
import { formatSize, type Size } from "../../picture/size.js";

export const MAX_WIDTH = 4096;
export const MAX_ZOOM = 16;
const MAX_TILE_SIDE = 512;

/**
 * Greys or colours of contrast, as the graphics need; either of those; a machine's words in the file
 * on view or in a second one; or a palette file.
 */
const PALETTES = ["auto", "greys", "contrast", "words", "other-words", "file"] as const;

/** A field that is named after a flag of bit2ff means the same as that flag. */
export interface View {
  readonly offset: number;
  readonly format: string;
  readonly width: number;
  readonly tile: Size | undefined;
  readonly depth: number | undefined;
  readonly block: Size | undefined;
  readonly columns: boolean;
  readonly compress: string | undefined;
  /** How many rows of a compressed stream's picture lie above the view. */
  readonly row: number;
  readonly zoom: number;
  readonly palette: (typeof PALETTES)[number];
  /** The machine whose palette words are read. By default it is the format's own. */
  readonly machine: string | undefined;
  readonly paletteOffset: number;
  readonly paletteStart: number;
  /** The selection. With only one of the two, the other is that of the bytes on view. */
  readonly start: number | undefined;
  readonly length: number | undefined;
}

export const NO_SELECTION = { start: undefined, length: undefined } as const;

export const USUAL_VIEW: View = {
  offset: 0,
  format: MACHINES[0].name,
  width: 128,
  tile: undefined,
  depth: undefined,
  block: undefined,
  columns: false,
  compress: undefined,
  row: 0,
  zoom: 4,
  palette: "auto",
  machine: undefined,
  paletteOffset: 0,
  paletteStart: 0,
  ...NO_SELECTION,
};

interface Field<T> {
  read(text: string): T;
  write(value: NonNullable<T>): string;
}

/** Debuggers and assemblers write hex as $8040 or 8040h. */
function inCNotation(text: string): string {
  return text.replace(/^\$([\da-f]+)$|^([\da-f]+)h$/i, "0x$1$2");
}

function count(what: string, min: number, max?: number): Field<number> {
  return { read: (text) => parseInteger(what, inCNotation(text), min, max), write: String };
}

function place(what: string): Field<number> {
  return { ...count(what, 0), write: hex };
}

function size(what: string): Field<Size> {
  const read = (text: string): Size => {
    const sides = text.split(/[x\u00d7]/i);
    if (sides.length !== 2) {
      fail("usage", `${what} is ${quote(text)}; give its size in pixels, such as 8x16`);
    }
    const [width, height] = sides.map((side) =>
      parseInteger(`a side of ${what}`, side, 1, MAX_TILE_SIDE),
    );
    return { width, height };
  };
  return { read, write: formatSize };
}

function oneOf<T extends string | boolean>(what: string, choices: readonly T[]): Field<T> {
  const read = (text: string): T =>
    choices.find((choice) => String(choice) === text) ??
    fail("usage", `${what} is ${quote(text)}; give ${alternatives(choices.map(String))}`);
  return { read, write: String };
}

function wordsName(text: string): string {
  findWords(text);
  return text.toLowerCase();
}

const FIELDS: { readonly [Name in keyof View]: Field<View[Name]> } = {
  offset: place("the offset"),
  format: { read: String, write: String },
  width: count("the width", 1, MAX_WIDTH),
  tile: size("the tile"),
  depth: count("the depth", 1, 8),
  block: size("the block"),
  columns: oneOf("columns", [true, false]),
  compress: { read: (text) => findMethod(text).name, write: String },
  row: count("the row", 0),
  zoom: count("the zoom", 1, MAX_ZOOM),
  palette: oneOf("the palette", PALETTES),
  machine: { read: (text) => wordsName(text), write: String },
  paletteOffset: place("the palette's offset"),
  paletteStart: count("the palette's first entry", 0),
  start: place("the selection's start"),
  length: count("the selection's length", 1),
};

const NAMES = Object.keys(FIELDS) as (keyof View)[];

export function fieldNamed(text: string): keyof View {
  return oneOf("a field of the view", NAMES).read(text);
}

/** The change that `text` makes to one field. No text gives the field its usual value. */
export function readField(name: keyof View, text: string): Partial<View> {
  const trimmed = text.trim();
  return { [name]: trimmed === "" ? USUAL_VIEW[name] : FIELDS[name].read(trimmed) };
}

export function writeField<Name extends keyof View>(view: View, name: Name): string {
  const value = view[name];
  return value === undefined ? "" : FIELDS[name].write(value);
}

/** It always has the offset, since a page with no fragment opens at its first region. */
export function toFragment(view: View): string {
  const names = NAMES.filter(
    (name) => name === "offset" || writeField(view, name) !== writeField(USUAL_VIEW, name),
  );
  return String(new URLSearchParams(names.map((name) => [name, writeField(view, name)])));
}

export function fromFragment(fragment: string): View {
  // A "+" belongs to a plane map, but URLSearchParams would read it as a space.
  const fields = [...new URLSearchParams(fragment.replaceAll("+", "%2B"))];
  const changes = fields.map(([name, text]) => readField(fieldNamed(name), text));
  return Object.assign({}, USUAL_VIEW, ...changes);
}
