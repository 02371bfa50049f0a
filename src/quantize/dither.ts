import { fail } from "../io/error.js";
import { alternatives, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import { clampChannel, type Gamut, slackOf } from "./gamut.js";

/** Replaces the colour of each pixel with one of the gamut's. Pixels of alpha 0 are skipped. */
type DitherMethod = (image: Image, gamut: Gamut) => void;

function plain({ data }: Image, gamut: Gamut): void {
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] !== 0) gamut.nearest(data[at], data[at + 1], data[at + 2], data, at);
  }
}

/** The 8x8 Bayer matrix: the bits of `x ^ y` and `y`, interleaved and reversed. */
const BAYER = Uint8Array.from({ length: 64 }, (_, i) => {
  const y = i >> 3;
  let rank = 0;
  for (let bit = 0; bit < 3; bit++) {
    rank = (rank << 2) | ((((i ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
  }
  return rank;
});

function ordered({ width, height, data }: Image, gamut: Gamut): void {
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      if (data[at + 3] === 0) continue;
      gamut.mix(data[at], data[at + 1], data[at + 2], BAYER[(y & 7) * 8 + (x & 7)], data, at);
    }
  }
}

/** A neighbour, as pixels ahead and rows down, and the part of the error that it gets. */
type Share = readonly [ahead: number, down: number, part: number];

/** No share goes further than this in any direction. */
const MAX_SPREAD = 2;

/** Error diffusion. Rows go left and right in turn, which breaks up diagonal streaks. */
function diffusion(shares: readonly Share[]): DitherMethod {
  const parts = Float64Array.from(shares, ([, , part]) => part);
  return ({ width, height, data }, gamut) => {
    const slack = slackOf(gamut.size);
    const { maxCarried } = gamut;
    const stride = (width + 2 * MAX_SPREAD) * 3;
    const carried = new Float32Array(stride * (MAX_SPREAD + 1));
    for (let y = 0; y < height; y++) {
      const way = y % 2 === 0 ? 1 : -1;
      const offsets = Int32Array.from(shares, ([ahead, down]) => down * stride + ahead * way * 3);
      for (let x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
        const at = (y * width + x) * 4;
        if (data[at + 3] === 0) continue;
        const here = (x + MAX_SPREAD) * 3;
        for (let i = here; maxCarried !== undefined && i < here + 3; i++) {
          carried[i] = Math.max(-maxCarried, Math.min(carried[i], maxCarried));
        }
        const r = clampChannel(Math.round(data[at] + carried[here]), slack);
        const g = clampChannel(Math.round(data[at + 1] + carried[here + 1]), slack);
        const b = clampChannel(Math.round(data[at + 2] + carried[here + 2]), slack);
        gamut.nearest(clampChannel(r), clampChannel(g), clampChannel(b), data, at);
        for (let i = 0; i < offsets.length; i++) {
          const there = here + offsets[i];
          carried[there] += (r - data[at]) * parts[i];
          carried[there + 1] += (g - data[at + 1]) * parts[i];
          carried[there + 2] += (b - data[at + 2]) * parts[i];
        }
      }
      carried.copyWithin(0, stride).fill(0, stride * MAX_SPREAD);
    }
  };
}

export type Dither = "none" | "floyd-steinberg" | "atkinson" | "bayer";

export const DITHERS: Readonly<Record<Dither, DitherMethod>> = {
  none: plain,
  "floyd-steinberg": diffusion([
    [1, 0, 7 / 16],
    [-1, 1, 3 / 16],
    [0, 1, 5 / 16],
    [1, 1, 1 / 16],
  ]),
  // A quarter of the error is dropped, which keeps highlights and shadows clean.
  atkinson: diffusion([
    [1, 0, 1 / 8],
    [2, 0, 1 / 8],
    [-1, 1, 1 / 8],
    [0, 1, 1 / 8],
    [1, 1, 1 / 8],
    [0, 2, 1 / 8],
  ]),
  bayer: ordered,
};

export const DITHER_NAMES = alternatives(Object.keys(DITHERS));

export function checkDither(dither: string): Dither {
  if (Object.hasOwn(DITHERS, dither)) return dither as Dither;
  fail("usage", `${option("dither")} is ${quote(String(dither))}; give ${DITHER_NAMES}`);
}

export function ditheredCopy(image: Image, gamut: Gamut): Image {
  const copy = { ...image, data: image.data.slice() };
  DITHERS["floyd-steinberg"](copy, gamut);
  return copy;
}
