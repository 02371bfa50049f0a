import { greyRamp } from "../palette/colour.js";
import type { Image } from "../picture/image.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import { breathingKMeans } from "./breathe.js";
import { ColourGrid } from "./colour-grid.js";
import { exchange } from "./exchange.js";
import type { Gamut } from "./gamut.js";
import { histogram } from "./histogram.js";
import { centresOf, kMeans } from "./k-means.js";
import { splitIntoBoxes } from "./split.js";

const MAX_EXCHANGES = 4;

/**
 * Up to `count` colours that leave little squared RGB error on a picture's opaque pixels, of which
 * there must be one. With no gamut they have 8 bits a channel, which any palette file can hold.
 */
export function chooseColours(image: Image, count: number, gamut?: Gamut): Rgba[] {
  const points = histogram(image);
  const free = centresOf(breathingKMeans(points, splitIntoBoxes(points, count)));
  let centres = centresOf(kMeans(points, free, gamut ?? new ColourGrid(greyRamp(256))));
  for (let i = 0; gamut && i < MAX_EXCHANGES; i++) {
    const better = exchange(points, centres, gamut);
    if (!better) break;
    centres = centresOf(kMeans(points, better, gamut));
  }
  return centres.map(([r, g, b]) => ({ r, g, b, a: FULL }));
}
