// Gives a quantised picture indices, in the order that ff2bit and ff2pal expect.

import type { Warn } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import { ColourTable } from "../palette/colour-table.js";
import { orderByBrightness } from "../palette/machine-colours.js";
import { firstColours } from "../palette/picture-colours.js";
import type { Image, Indexed } from "../picture/image.js";
import { MAX_ENTRIES } from "../picture/indexed.js";
import { CLEAR, isEightBit, isTransparent, type Rgba } from "../picture/rgba.js";
import type { QuantizeTarget } from "./target.js";

function keyOf({ r, g, b, a }: Rgba): [number, number] {
  return a === 0 ? [0, 0] : [(r << 16) | g, (b << 16) | a];
}

function tableOf(palette: readonly Rgba[]): ColourTable {
  const table = new ColourTable(palette.length);
  for (const [index, colour] of [...palette.entries()].reverse())
    table.set(...keyOf(colour), index);
  return table;
}

/** The order for chosen colours. With soft alpha it is from the most transparent, then from dark to light. */
export function inOrder(colours: readonly Rgba[], { hasSoftAlpha }: QuantizeTarget): Rgba[] {
  const ordered = orderByBrightness(colours);
  return hasSoftAlpha ? ordered.sort((a, b) => a.a - b.a) : ordered;
}

/**
 * The target's whole palette, if it has all the colours and is no longer than the count. Otherwise
 * just the colours in use, in the order of that palette if there is one. Direct colour's shades are whole
 * or undefined, since other indices would be other shades.
 */
function paletteFor(
  colours: readonly Rgba[],
  target: QuantizeTarget,
  warn: Warn,
): readonly Rgba[] | undefined {
  const { order, count, fixedShades, oneBit, machine } = target;
  if (!order) return inOrder(colours, target);
  const clear = colours.filter(isTransparent);
  const holdsAll = (palette: readonly Rgba[]): boolean => {
    const table = tableOf(palette);
    return colours.every((colour) => table.get(...keyOf(colour)) >= 0);
  };
  // ff2bit gives transparent pixels index 0, so transparency replaces that shade. A one-bit display
  // needs both its shades, so there it is added as entry 2.
  const withClear = oneBit ? [...order, CLEAR] : order.with(0, CLEAR);
  const isShort = order.length <= Math.min(count, MAX_ENTRIES);
  const forms = fixedShades || machine?.clearAtZero ? [order, withClear] : [order];
  const whole = fixedShades || isShort ? forms.find(holdsAll) : undefined;
  if (whole || (fixedShades && machine?.channels)) return whole;
  if (
    machine?.clearAtZero &&
    isShort &&
    !fixedShades &&
    clear.length === 1 &&
    !order.some(isTransparent)
  ) {
    warn(
      `transparency needs entry 0, and the picture also has that entry's colour, #${formatColour(order[0])}, so the palette is renumbered; put a transparent entry first in it, or use the result's own palette`,
    );
  }
  const table = tableOf(order);
  const place = (colour: Rgba): number => table.get(...keyOf(colour));
  const visible = colours.filter((colour) => !isTransparent(colour));
  return [...clear, ...visible.sort((a, b) => place(a) - place(b))];
}

/** The new colour of each old index that is in use. Undefined if one has become several. */
function newColours({ data }: Image, indices: Uint8Array): Map<number, Rgba> | undefined {
  const firsts = new Int32Array(MAX_ENTRIES).fill(-1);
  for (let i = 0, at = 0; i < indices.length; i++, at += 4) {
    if (firsts[indices[i]] < 0) firsts[indices[i]] = at;
    const first = firsts[indices[i]];
    for (let channel = 0; channel < 4; channel++)
      if (data[at + channel] !== data[first + channel]) return undefined;
  }
  const used = [...firsts.entries()].filter(([, at]) => at >= 0);
  return new Map(
    used.map(([index, at]) => [
      index,
      { r: data[at], g: data[at + 1], b: data[at + 2], a: data[at + 3] },
    ]),
  );
}

/** The palette under which the picture can keep the indices that it came with, if there is one. */
function paletteForOwn(
  image: Image,
  { palette, indices }: Indexed,
  { order, count }: QuantizeTarget,
): readonly Rgba[] | undefined {
  const now = newColours(image, indices);
  if (!now || Math.max(...now.keys()) >= count) return undefined;
  if (!order) {
    // A transparent entry keeps its red, green and blue, which a console shows as its backdrop.
    return palette.map((old, index) =>
      now.get(index)?.a === 0 ? { ...old, a: 0 } : (now.get(index) ?? old),
    );
  }
  const isThere = ([index, colour]: [number, Rgba]): boolean =>
    index < order.length && keyOf(order[index]).join() === keyOf(colour).join();
  return [...now].every(isThere) ? order.slice(0, MAX_ENTRIES) : undefined;
}

/** Adds indices if a PNG's palette can hold the colours. It keeps the picture's `own` where it can. */
export function withIndices(
  image: Image,
  target: QuantizeTarget,
  warn: Warn,
  own?: Indexed,
): Image {
  const { width, height, data } = image;
  const kept = own && paletteForOwn(image, own, target);
  if (kept) return { width, height, data, palette: kept, indices: own.indices };
  const colours = firstColours([data], MAX_ENTRIES + 1).map((colour) =>
    colour.a === 0 ? CLEAR : colour,
  );
  if (colours.length === 0 || colours.length > MAX_ENTRIES || !colours.every(isEightBit))
    return { width, height, data };

  const palette = paletteFor(colours, target, warn);
  if (!palette) return { width, height, data };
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
