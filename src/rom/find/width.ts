import type { Layout } from "./layout.js";

const USUAL_WIDTH = 128;
const MOST_ACROSS = 64;
/** The tiles that are looked at. */
const SAMPLE = 1024;
/** A width must fit this many times as well as most do, and by this many pixels of a seam. */
const CLEARLY = 1.5;
const LEAST_EXCESS = 24;

function commonest(pixels: Uint8Array): number {
  const counts = new Int32Array(256);
  for (const pixel of pixels) counts[pixel]++;
  return counts.indexOf(Math.max(...counts));
}

/** The width in pixels at which the most tiles go on in the one below, if any stands out. */
export function bestWidth(bytes: Uint8Array, layout: Layout): number {
  const { side, tileBytes } = layout;
  const pixels = layout.unpack(bytes.subarray(0, SAMPLE * tileBytes));
  const area = side * side;
  const tiles = pixels.length / area;
  // The background fits anywhere, and so says nothing.
  const background = commonest(pixels);
  const fits: { across: number; fit: number }[] = [];
  for (let across = 2; across <= Math.min(MOST_ACROSS, tiles / 2); across++) {
    let fit = 0;
    for (let tile = 0; tile + across < tiles; tile++) {
      const [foot, top] = [(tile + 1) * area - side, (tile + across) * area];
      for (let x = 0; x < side; x++) {
        fit += +(pixels[foot + x] === pixels[top + x] && pixels[top + x] !== background);
      }
    }
    fits.push({ across, fit });
  }
  fits.sort((a, b) => b.fit - a.fit);
  const standsOut =
    fits.length > 0 && fits[0].fit > CLEARLY * fits[fits.length >> 1].fit + LEAST_EXCESS;
  return standsOut ? fits[0].across * side : Math.min(USUAL_WIDTH, tiles * side);
}
