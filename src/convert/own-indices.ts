// An indexed picture's indices are its data. A sheet often holds several sub-palettes, so an index's
// high bits name a sub-palette, and only its low bits are stored.

import type { Format, FormatContext } from "../codec/format.js";
import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import { formatColour } from "../palette/colour.js";
import { transparentIndices, warnOfSolidTransparency } from "../palette/machine-colours.js";
import { Matcher } from "../palette/matcher.js";
import { isGrey, placeOn, shadeAt } from "../palette/shades.js";
import { CLEAR_OR_BLACK } from "../palette/words.js";
import type { Indexed } from "../picture/image.js";
import { MAX_ENTRIES, usedIndices } from "../picture/indexed.js";
import { CLEAR, FULL, grey, isTransparent, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";

function translate(indices: Uint8Array, table: Uint8Array): Uint8Array {
  if (table.every((to, from) => to === from)) return indices;
  const result = new Uint8Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = table[indices[i]];
  return result;
}

/** The indices less their high bits. Transparent pixels keep theirs, unless told another. */
export function lowBits(
  { indices, palette }: Indexed,
  { depth, matching }: FormatContext,
): Uint8Array {
  const table = Uint8Array.from(palette, (colour, index) =>
    isTransparent(colour) ? (matching.transparent ?? index % 2 ** depth) : index % 2 ** depth,
  );
  return translate(indices, table);
}

/** Refuses a tile that has two sub-palettes. Their entries 0 show the backdrop, so any will do. */
function checkTiles(
  { indices, palette }: Indexed,
  sheetTile: Size | undefined,
  format: Format,
  { width, depth }: FormatContext,
): void {
  const tile = sheetTile ?? { width, height: indices.length / width };
  const mask = 2 ** depth - 1;
  if (palette.length <= mask + 1) return;
  /** For each tile of the present row of them, its first index that is no entry 0. */
  const firsts = new Uint8Array(Math.ceil(width / tile.width));
  for (let y = 0, at = 0; at < indices.length; y++) {
    if (y % tile.height === 0) firsts.fill(0);
    for (let x = 0; x < width; x++, at++) {
      const index = indices[at];
      if ((index & mask) === 0) continue;
      const column = Math.floor(x / tile.width);
      firsts[column] ||= index;
      if ((firsts[column] ^ index) <= mask) continue;
      const where = sheetTile
        ? `the tile at ${column * tile.width},${y - (y % tile.height)}`
        : "the picture";
      fail(
        "read",
        `${where} mixes sub-palettes: pixel ${x},${y} has index ${index} and another has ${firsts[column]}, but ${format.name} holds ${mask + 1} colours; keep to one, or use ${option("indices")} for the low bits or ${option("shades")} for brightness`,
      );
    }
  }
}

/** If a picture has one colour more than the format holds, that colour's low bits are 0. */
function warnOfOneTooMany(
  { palette, indices }: Indexed,
  format: Format,
  { depth, warn }: FormatContext,
): void {
  const count = 2 ** depth;
  if (palette.length <= count) return;
  const used = usedIndices(indices);
  const isAlone = (index: number): boolean =>
    !used.some((other) => other > index && other < index + count);
  const looksLikeZero = (colour: Rgba): boolean =>
    isTransparent(colour) || hasColour({ ...palette[0], a: FULL }, colour);
  const lost = used.find(
    (index) => index % count === 0 && isAlone(index) && !looksLikeZero(palette[index]),
  );
  if (lost === undefined) return;
  warn(
    `index ${lost}, #${formatColour(palette[lost])}, becomes index 0, as ${format.name} holds ${count} colours; use ${option("indices")} if that is meant, or ${option("shades")} to go by brightness`,
  );
}

/** Paint programs order a grey palette as they like, so its indices need not be the artist's. */
function warnOfGreysOutOfOrder(
  { palette, indices }: Indexed,
  format: Format,
  { depth, warn }: FormatContext,
): void {
  const ramp = { count: 2 ** depth, whiteFirst: format.whiteFirst };
  if (
    !machineOf(format).grey ||
    !palette.every((colour) => isGrey(colour) && !isTransparent(colour))
  )
    return;
  const shades = palette.map((colour) => shadeAt(placeOn(ramp, colour), ramp));
  const isInPlace = (index: number): boolean => shades[index] === index % ramp.count;
  if (shades.every((_, index) => isInPlace(index))) return;
  // A palette may be padded, or have 256 greys, so only the entries in use count.
  const used = usedIndices(indices);
  if (used.every(isInPlace) || new Set(used.map((index) => shades[index])).size < used.length)
    return;
  warn(
    `the picture's palette has the greys of ${format.name} in another order, and its indices are kept; use ${option("indices")} if that is meant, or ${option("shades")} to go by brightness`,
  );
}

/** Warns if transparent pixels will show as a colour, or opaque ones as transparent. */
function checkTransparency(indexed: Indexed, format: Format, context: FormatContext): void {
  const { depth, matching, warn } = context;
  if (matching.transparent === undefined) {
    warnOfSolidTransparency(machineOf(format), transparentIndices(indexed), warn);
    return;
  }
  const matcher = new Matcher(context);
  for (const index of usedIndices(indexed.indices)) {
    const isClear = isTransparent(indexed.palette[index]);
    matcher.noteUse(isClear ? matching.transparent : index % 2 ** depth, isClear);
  }
}

/**
 * Refuses indices that cannot be what is wanted, and warns of those that may not be. A format of
 * rows has no `tile`, and the whole picture counts as one.
 */
export function checkOwnIndices(
  indexed: Indexed,
  tile: Size | undefined,
  format: Format,
  context: FormatContext,
): void {
  checkTiles(indexed, tile, format, context);
  warnOfOneTooMany(indexed, format, context);
  checkTransparency(indexed, format, context);
  if (!context.matching.nearest) {
    warnOfGreysOutOfOrder(indexed, format, context);
    return;
  }
  context.warn(
    `an indexed picture keeps its indices, so ${option("nearest")} does nothing; give the colours to match, or use ${option("shades")}`,
  );
}

/** A PNG's palette has only the high byte of each channel. */
function hasColour(entry: Rgba, colour: Rgba): boolean {
  if (isTransparent(colour) || isTransparent(entry))
    return isTransparent(colour) === isTransparent(entry);
  return ((entry.r ^ colour.r) | (entry.g ^ colour.g) | (entry.b ^ colour.b)) >> 8 === 0;
}

/** Matches each entry in use by its colour. One whose own index has that colour keeps it. */
export function matchedIndices(indexed: Indexed, context: FormatContext): Uint8Array {
  const { indices, palette } = indexed;
  const hasClear = transparentIndices(indexed).length > 0;
  const matcher = new Matcher(context, hasClear);
  // A sheet that was drawn from rgbgfx's palette may show its transparent entry as black.
  const mayBeBlack = !hasClear && context.palette[0] === CLEAR_OR_BLACK;
  const decide = (index: number, pixel: number): number => {
    const colour = palette[index];
    const own = index % 2 ** context.depth;
    const entry = context.palette.at(own);
    if (own === 0 && mayBeBlack && hasColour(grey(0), colour)) return matcher.noteUse(0, false);
    // An index past the palette is drawn as transparent black, which is how it comes back.
    const keeps = entry ? hasColour(entry, colour) : formatColour(colour) === formatColour(CLEAR);
    const isMoved = isTransparent(colour) && context.matching.transparent !== undefined;
    if (keeps && !isMoved) return matcher.noteColour(own, colour);
    return matcher.find(colour) ?? matcher.substitute(colour, pixel);
  };
  const table = new Uint8Array(MAX_ENTRIES);
  const decided = new Uint8Array(MAX_ENTRIES);
  for (let pixel = 0; pixel < indices.length; pixel++) {
    const index = indices[pixel];
    if (decided[index] === 0) table[index] = decide(index, pixel);
    decided[index] = 1;
  }
  matcher.finish();
  return translate(indices, table);
}
