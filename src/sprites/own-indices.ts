// An indexed picture's indices as a sprite: their high bits name a palette, and their low bits an entry.

import { fail } from "../io/error.js";
import { roundUp } from "../io/numbers.js";
import { option } from "../io/wording.js";
import { warnOfShadeOrder } from "../output/index.js";
import { formatColour } from "../palette/colour.js";
import { narrowerFor, narrowPalette } from "../palette/machine-colours.js";
import { extended, MAX_ENTRIES, usedIndices } from "../picture/indexed.js";
import { CLEAR, FULL, isTransparent, type Rgba, rgba8 } from "../picture/rgba.js";
import type { Colouring } from "./colours.js";
import type { SourceFrame, SourceFrames } from "./frames.js";
import type { SpriteSettings } from "./settings.js";

/** Frames that have one palette. */
interface IndexedFrames {
  readonly palette: readonly Rgba[];
  readonly frames: readonly Uint8Array[];
  readonly used: readonly number[];
}

function looksOf(colour: Rgba): string {
  return isTransparent(colour) ? "transparent" : formatColour({ ...colour, a: FULL });
}

/** Undefined if a frame has no indices, or two frames give different colours to an index that they use. */
function indexedFrames({ frames }: SourceFrames): IndexedFrames | undefined {
  const [longest] = frames
    .map(({ image }) => image.palette ?? [])
    .sort((a, b) => b.length - a.length);
  const palette = [...longest];
  const used = new Set<number>();
  const all: Uint8Array[] = [];
  const isClearAtZero = frames.every(
    ({ image, isKeyed }) => isKeyed || isTransparent(image.palette?.[0] ?? CLEAR),
  );
  for (const { image } of frames) {
    if (!image.indices || !image.palette) return undefined;
    for (const index of usedIndices(image.indices)) {
      const colour = image.palette[index];
      if (!used.has(index)) palette[index] = colour;
      else if (looksOf(colour) !== looksOf(palette[index]) && !(index === 0 && isClearAtZero))
        return undefined;
      used.add(index);
    }
    all.push(image.indices);
  }
  return { palette, frames: all, used: [...used].sort((a, b) => a - b) };
}

/** Whether each 8x8 square that has this entry 0 has no index of another palette, but for index 0. */
function keepsToItsPalette(
  zero: number,
  size: number,
  width: number,
  indices: Uint8Array,
): boolean {
  const squareOf = (at: number): number =>
    (Math.floor(at / width) >> 3) * width + ((at % width) >> 3);
  const withZero = new Set<number>();
  const withOthers = new Set<number>();
  for (const [at, index] of indices.entries()) {
    if (index === zero) withZero.add(squareOf(at));
    else if (index % size !== 0 && index - (index % size) !== zero) withOthers.add(squareOf(at));
  }
  return [...withZero].every((square) => !withOthers.has(square));
}

/** The indices in use that stand for transparency. */
function clearIndices(
  { palette, frames, used }: IndexedFrames,
  { width, frames: sources }: SourceFrames,
  { machine: { colours: size }, backdrop, options }: SpriteSettings,
): number[] {
  const marked = used.filter((index) =>
    ["transparent", backdrop && looksOf(backdrop)].includes(looksOf(palette[index])),
  );
  const zeros = used.filter((index) => index % size === 0);
  if (options.indices) return [...marked, ...zeros];
  if (!sources.some(({ isKeyed }) => isKeyed)) return marked;
  // With no alpha, the custom is that entry 0 is transparent, and artists may give each its own colour.
  const keys = zeros.filter(
    (zero) =>
      looksOf(palette[zero]) === looksOf(palette[0]) ||
      frames.every((indices) => keepsToItsPalette(zero, size, width, indices)),
  );
  // Among several pictures, one that marks its transparency means its other colours to be seen.
  const isDrawn = (index: number): boolean =>
    sources.some(
      ({ isKeyed, image }, i) =>
        !isKeyed && frames[i].includes(index) && !isTransparent(image.palette?.[index] ?? CLEAR),
    );
  return [...marked, ...keys.filter((index) => !isDrawn(index))];
}

/** The number of the picture's palette that is the sprite's first. A lone one can stand anywhere. */
function firstPalette(visible: readonly number[], { machine, limits }: SpriteSettings): number {
  const [first = 0, ...others] = new Set(
    visible.map((index) => Math.floor(index / machine.colours)),
  );
  return others.length === 0 && first >= limits.palettes.most ? first : 0;
}

/** Why the machine cannot show an opaque pixel of this index, if it cannot. */
function faultOf(index: number, start: number, settings: SpriteSettings): string | undefined {
  const { colours: size } = settings.machine;
  const { most, of } = settings.limits.palettes;
  if (index % size === 0) return `index ${index} is opaque, but a sprite's entry 0 is transparent`;
  if (index < start + most * size) return undefined;
  const reach = most === 1 ? "only one" : `0 to ${most - 1}`;
  return `index ${index} is in sub-palette ${Math.floor(index / size)}, but a sprite for ${of} has ${reach}`;
}

/**
 * Many programs index a picture in an order that means nothing. One seems to be ordered for the machine
 * if it has a single sub-palette, or if nine in ten of its opaque pixels can keep their indices.
 */
function seemsOrdered(
  { palette, frames }: IndexedFrames,
  visible: readonly number[],
  misfits: readonly number[],
  size: number,
): boolean {
  const counts = new Int32Array(MAX_ENTRIES);
  for (const indices of frames) for (const index of indices) counts[index]++;
  const pixels = (some: readonly number[]): number => some.reduce((sum, i) => sum + counts[i], 0);
  return palette.length <= size || pixels(misfits) <= pixels(visible) / 10;
}

/** Undefined if the frames have no indices, or if the machine would not show them as they are drawn. */
export function keepIndices(source: SourceFrames, settings: SpriteSettings): Colouring | undefined {
  const { machine, limits, givenColours, backdrop, options, warn } = settings;
  const size = machine.colours;
  const indexed = indexedFrames(source);
  if (!indexed && options.indices)
    fail(
      "read",
      `${option("indices")} needs indexed pictures with one palette; give those, or leave it out`,
    );
  if (!indexed) return undefined;
  const { palette, frames, used } = indexed;
  const clear = clearIndices(indexed, source, settings);
  const visible = used.filter((index) => !clear.includes(index));
  const start = firstPalette(visible, settings) * size;
  const own = (givenColours ?? palette.slice(start)).slice(0, limits.palettes.most * size);

  const misfits = visible.filter((index) => faultOf(index, start, settings));
  const fault = misfits.length > 0 && faultOf(misfits[0], start, settings);
  if (fault && options.indices)
    fail("read", `${fault}; use lower indices, or leave out ${option("indices")}`);
  // Palettes that the user gave keep their order, whatever becomes of the picture's.
  if (fault && !givenColours && seemsOrdered(indexed, visible, misfits, size))
    warn(
      `${fault}, so the palette is renumbered; mend that, or save it as RGB if any order will do`,
    );
  const narrower = narrowerFor(machine, givenColours && own);
  const isGiven = (index: number): boolean =>
    index - start < own.length &&
    narrower.narrowEntry(own[index - start]) === narrower.narrow(palette[index]);
  if (fault || (givenColours && !options.indices && !visible.every(isGiven))) return undefined;

  const [zero, other] = new Map(
    clear
      .filter((index) => !isTransparent(palette[index]))
      .map((index) => [looksOf(palette[index]), index]),
  ).values();
  if (other !== undefined && !options.indices)
    warn(
      `index ${other} is an entry 0, so like index ${zero} it is transparent, and not #${looksOf(palette[other])}; if that colour is meant, move it to another entry`,
    );

  if (!options.indices && !givenColours) warnOfShadeOrder(settings.target, palette, visible, warn);

  const count = Math.max(own.length, (visible.at(-1) ?? start) - start + 1);
  const whole = extended(own, roundUp(count, size), rgba8(0, 0, 0));
  // No entry 0 is ever seen, so none may take a shade from the others.
  const shown = narrowPalette(
    whole.map((colour, i) => (i % size === 0 ? CLEAR : colour)),
    visible.map((index) => whole[index - start]),
    machine,
    warn,
  );
  const entryZero = givenColours ? undefined : backdrop;
  const colourOf = new Uint16Array(MAX_ENTRIES);
  for (const index of visible) colourOf[index] = index - start;
  const entryOf = Array.from({ length: whole.length / size }, (_, i) =>
    Uint8Array.from(whole, (_, colour) => (Math.floor(colour / size) === i ? colour % size : 0)),
  );
  return {
    pixels: frames.map((indices) => Uint16Array.from(indices).map((index) => colourOf[index])),
    entryOf,
    entries: whole.map((colour, i) => (i % size === 0 ? (entryZero ?? colour) : shown[i])),
  };
}

/** For a frame that is renumbered: whether each index still stands for transparency. */
export function keyIndices(
  { image, isKeyed }: SourceFrame,
  { machine }: SpriteSettings,
): boolean[] {
  const palette = (isKeyed && image.palette) || [];
  return palette.map(
    (colour, index) => index % machine.colours === 0 && looksOf(colour) === looksOf(palette[0]),
  );
}
