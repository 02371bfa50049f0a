// The small filters for pictures in memory. Each has the name of its command, less the "ff-".
// Those that only move pixels keep a picture's indices.

import { type Colour, toRgba } from "../palette/colour.js";
import type { Coords } from "../picture/coords.js";
import { checkImage, type Image, type ImageInput } from "../picture/image.js";
import { drawImage, readerOf } from "../picture/in-memory.js";
import { faultOfIndices, indexedOf } from "../picture/indexed.js";
import { CLEAR, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import {
  combine,
  correctGamma,
  invertStream,
  multiply,
  type Operation,
  shuffleChannels,
  subtract,
  sum,
} from "./channels.js";
import { drawColour, drawGlow, drawWave } from "./generate.js";
import { moveIndices, type PixelMover } from "./keep-indices.js";
import { cropStream, dropRepeatedTiles, enlargeStream, restrip } from "./move-pixels.js";
import { type Flip, rotating } from "./rotate.js";

function combined(first: ImageInput, second: ImageInput, operation: Operation): Image {
  return drawImage((sink) => combine(checkImage(first), readerOf(second), sink, operation));
}

/** Keeps a picture's indices, unless an edit of its colours has outdated them. */
function moved(given: ImageInput, move: PixelMover, border: Rgba = CLEAR): Image {
  const image = checkImage(given);
  const { palette, indices } = image;
  return palette && indices && !faultOfIndices(image)
    ? moveIndices(image, { palette, indices }, move, border)
    : drawImage((sink) => move(readerOf(image), sink, border));
}

export function add(first: ImageInput, second: ImageInput): Image {
  return combined(first, second, sum);
}

export function sub(first: ImageInput, second: ImageInput): Image {
  return combined(first, second, subtract);
}

export function mul(first: ImageInput, second: ImageInput): Image {
  return combined(first, second, multiply);
}

export function invert(image: ImageInput): Image {
  return drawImage((sink) => invertStream(readerOf(image), sink));
}

/** Over 1 lightens, and under 1 darkens. The default is 2.2. */
export function gamma(image: ImageInput, value?: number): Image {
  return drawImage((sink) => correctGamma(readerOf(image), sink, value));
}

/** `order` names the input channel for each output channel: "bgra" swaps red and blue. */
export function chuffle(image: ImageInput, order: string): Image {
  return drawImage((sink) => shuffleChannels(readerOf(image), sink, order));
}

/** The window may reach outside the picture, where it is `border`: by default, transparent. */
export function crop(image: ImageInput, window: Coords & Size, border: Colour = CLEAR): Image {
  return moved(image, (input, sink, fill) => cropStream(input, sink, window, fill), toRgba(border));
}

/** `x` times as wide, 2 by default, and `y` times as high, `x` by default. */
export function enlarge(image: ImageInput, x?: number, y?: number): Image {
  return moved(image, (input, sink) => enlargeStream(input, sink, x, y));
}

/** Turns clockwise by 0, 90, 180 or 270 degrees, and then flips. */
export function rotate(given: ImageInput, degrees: number, flip?: Flip): Image {
  const image = checkImage(given);
  const { width, height, data } = image;
  return rotating(degrees, flip)({ width, height, data, ...indexedOf(image) });
}

/** The same tiles, `perRow` across. A side of -N is an Nth of the picture's. */
export function strip(image: ImageInput, tile: Size, perRow: number): Image {
  return moved(image, (input, sink) => restrip(input, sink, tile, perRow));
}

/** The first of each tile in a vertical strip. */
export function uniq(image: ImageInput, tileHeight: number): Image {
  return moved(image, (input, sink) => dropRepeatedTiles(input, sink, tileHeight));
}

export function color(size: Size, colour: Colour): Image {
  return drawImage((sink) => drawColour(sink, size, colour));
}

export function singen(size: Size, steps: number): Image {
  return drawImage((sink) => drawWave(sink, size, steps, Math.sin));
}

export function cosgen(size: Size, steps: number): Image {
  return drawImage((sink) => drawWave(sink, size, steps, Math.cos));
}

export function glow(side: number): Image {
  return drawImage((sink) => drawGlow(sink, side));
}
