// Gives a quantised picture indices, in the order in which the next step will want them.

import { ColourTable } from "../palette/colour-table.js";
import { firstColours } from "../palette/picture-colours.js";
import type { Image } from "../picture/image.js";
import { MAX_ENTRIES, usedIndices } from "../picture/indexed.js";
import type { Rgba } from "../picture/rgba.js";
import { CLEAR, isEightBit, isTransparent } from "../picture/rgba.js";
import { darkestFirst } from "./gamut.js";
import type { Target } from "./target.js";

function keyOf({ r, g, b, a }: Rgba): [number, number] {
  return a === 0 ? [0, 0] : [(r << 16) | g, (b << 16) | a];
}

function tableOf(palette: readonly Rgba[]): ColourTable {
  const table = new ColourTable(palette.length);
  for (const [index, colour] of [...palette.entries()].reverse())
    table.set(...keyOf(colour), index);
  return table;
}

/** Transparent first, as consoles want it at index 0, then from dark to light. */
export function inPaletteOrder(colours: readonly Rgba[]): Rgba[] {
  const tidy = colours.map((colour) => (colour.a === 0 ? CLEAR : colour));
  const visible = tidy.filter((colour) => !isTransparent(colour));
  return [...tidy.filter(isTransparent), ...visible.sort(darkestFirst)];
}

/** The target's own order if that holds the colours and fits, and else the colours alone. */
function paletteFor(
  colours: readonly Rgba[],
  { order, count, fixedShades, oneBit }: Target,
): readonly Rgba[] {
  if (!order) return inPaletteOrder(colours);
  const clear = colours.filter(isTransparent);
  const holdsAll = (palette: readonly Rgba[]): boolean => {
    const table = tableOf(palette);
    return colours.every((colour) => table.get(...keyOf(colour)) >= 0);
  };
  // Packed, a transparent pixel gets index 0. After the two shades of one bit, that is entry 2.
  const withClear = oneBit ? [...order, CLEAR] : order.with(0, CLEAR);
  const whole = fixedShades
    ? [order, withClear]
    : order.length <= Math.min(count, MAX_ENTRIES)
      ? [order]
      : [];
  const table = tableOf(order);
  const place = (colour: Rgba): number => table.get(...keyOf(colour));
  const visible = colours.filter((colour) => !isTransparent(colour));
  return whole.find(holdsAll) ?? [...clear, ...visible.sort((a, b) => place(a) - place(b))];
}

/** The picture with indices, if a PNG's palette can hold its colours. */
export function withIndices(image: Image, target: Target): Image {
  const { width, height, data, indices: own } = image;
  const keepsOwn =
    own && (target.fixedShades || !target.order) && (usedIndices(own).at(-1) ?? 0) < target.count;
  if (keepsOwn) return image;
  const colours = firstColours([data], MAX_ENTRIES + 1).map((colour) =>
    colour.a === 0 ? CLEAR : colour,
  );
  if (colours.length === 0 || colours.length > MAX_ENTRIES || !colours.every(isEightBit))
    return { width, height, data };

  const palette = paletteFor(colours, target);
  const table = tableOf(palette);
  const indices = new Uint8Array(width * height);
  for (let i = 0, at = 0; i < indices.length; i++, at += 4) {
    const a = data[at + 3];
    indices[i] =
      a === 0
        ? table.get(0, 0)
        : table.get((data[at] << 16) | data[at + 1], (data[at + 2] << 16) | a);
  }
  return { width, height, data, palette, indices };
}
