// picture -- histogram --> points -- split, k-means, exchange --> colours -- dither --> picture

import type { Image } from "../farbfeld/image.js";
import { FULL, isTransparent, OPAQUE } from "../farbfeld/rgba.js";
import { FarbkitError } from "../io/error.js";
import { luma } from "../palette/colour.js";
import { MAX_COLOURS, tooManyColours } from "../palette/picture-colours.js";
import { chooseColours } from "./choose.js";
import { ColourList } from "./colour-list.js";
import { DITHERS, type Dither } from "./dither.js";
import { type Gamut, snap } from "./gamut.js";
import { coloursOf, inPaletteOrder, stripOf } from "./strip.js";
import type { Target } from "./target.js";

function fits(image: Image, { count, gamut, blends }: Target): boolean {
  const most = Math.min(count, MAX_COLOURS);
  const colours = coloursOf(image, most + 1);
  if (colours.length > most) return false;
  return colours.every((colour) => {
    const unseen = blends ? colour.a === 0 : isTransparent(colour);
    if (!gamut || unseen) return true;
    const { r, g, b } = snap(gamut, colour);
    return r === colour.r && g === colour.g && b === colour.b;
  });
}

/** Makes each pixel opaque or transparent black, and returns the number of the latter. */
function hardenAlpha({ data }: Image): number {
  let clear = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] >= OPAQUE) {
      data[at + 3] = FULL;
    } else {
      data[at] = data[at + 1] = data[at + 2] = data[at + 3] = 0;
      clear++;
    }
  }
  return clear;
}

function makeGrey({ data }: Image): void {
  for (let at = 0; at < data.length; at += 4) {
    data[at] = data[at + 1] = data[at + 2] = luma(data[at], data[at + 1], data[at + 2]);
  }
}

function narrowTo(count: number, image: Image, gamut: Gamut | undefined, dither: Dither): Gamut {
  if (gamut && gamut.size <= count) return gamut;
  let sample = image;
  if (gamut && dither !== "none") {
    // A dither mixes colours that are nearest to no pixel. A trial run shows which it wants.
    sample = { ...image, data: image.data.slice() };
    DITHERS["floyd-steinberg"](sample, gamut);
  }
  return new ColourList(chooseColours(sample, count, gamut));
}

/** Changes a picture, in place, to keep to the target. One that already does is left alone. */
export function quantize(image: Image, target: Target, dither: Dither): void {
  if (fits(image, target)) return;
  const clear = target.blends ? 0 : hardenAlpha(image);
  if (clear === image.width * image.height) return;
  const count = target.count - (clear > 0 && !target.oneBit ? 1 : 0);
  if (count === 0) {
    throw new FarbkitError(
      "usage",
      "the picture's transparency takes the one colour; give 2 or more",
    );
  }
  if (target.grey) makeGrey(image);
  const gamut = (clear > 0 && target.besideClear) || target.gamut;
  DITHERS[dither](image, narrowTo(count, image, gamut, dither));
}

/** The colours of a picture, in a good order for a palette, as a picture one pixel high. */
export function paletteStrip(image: Image): Image {
  const colours = coloursOf(image, MAX_COLOURS + 1);
  if (colours.length > MAX_COLOURS) throw tooManyColours("the result");
  return stripOf(inPaletteOrder(colours));
}
