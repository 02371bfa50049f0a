import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { checkImage, type Image, type ImageInput } from "../picture/image.js";
import type { Rgba } from "../picture/rgba.js";
import { type Colour, toRgba } from "./colour.js";
import { ColourTable } from "./colour-table.js";

export const MAX_COLOURS = 65536;

export function refuseTooManyColours(name: string): never {
  fail(
    "memory",
    `${name} gives more than ${MAX_COLOURS} colours, the limit for a palette; use fewer`,
  );
}

/**
 * The first `limit` different colours in some runs of channel values or, with `repeats`, the first
 * pixels. Editors leave stray colours under wholly transparent pixels, so those count as one.
 */
export function firstColours(runs: Iterable<Uint16Array>, limit: number, repeats = false): Rgba[] {
  const colours: Rgba[] = [];
  const seen = new ColourTable();
  for (const run of runs) {
    for (let at = 0; at < run.length; at += 4) {
      const a = run[at + 3];
      const rg = a === 0 ? 0 : (run[at] << 16) | run[at + 1];
      const ba = a === 0 ? 0 : (run[at + 2] << 16) | a;
      if (!repeats && seen.get(rg, ba) >= 0) continue;
      seen.set(rg, ba, 0);
      if (colours.push({ r: run[at], g: run[at + 1], b: run[at + 2], a }) === limit) return colours;
    }
  }
  return colours;
}

/** As `firstColours`, but all of them, which must fit a palette. `name` is for the error. */
export function pictureColours(runs: Iterable<Uint16Array>, name: string, repeats = false): Rgba[] {
  const colours = firstColours(runs, MAX_COLOURS + 1, repeats);
  if (colours.length > MAX_COLOURS) refuseTooManyColours(name);
  return colours;
}

/** Colours in order, or a picture that stands for its palette or, with none, for its colours. */
export type Palette = readonly Colour[] | ImageInput;

export function isImage(palette: Palette): palette is ImageInput {
  return !Array.isArray(palette) && (palette as Partial<Image>)?.data !== undefined;
}

/** The entries of a palette. `name` is the option that it was given as. */
export function paletteEntries(palette: Palette, name = "palette"): Rgba[] {
  if (isImage(palette)) {
    const own = (palette as Image).palette;
    return own?.map(toRgba) ?? pictureColours([checkImage(palette).data], "the picture");
  }
  if (Array.isArray(palette)) return palette.map(toRgba);
  fail("usage", `${option(name)} is not an array of colours or an image; get one from readPalette`);
}
