import { fail } from "../io/error.js";
import { checkImage, type Image, type Indexed, stripOf } from "./image.js";
import type { Rgba } from "./rgba.js";

export const MAX_ENTRIES = 256;

/** "17,4", for the `pixel`th of a picture. */
export function formatPosition(pixel: number, width: number): string {
  return `${pixel % width},${Math.floor(pixel / width)}`;
}

/** The indices that occur, lowest first. */
export function usedIndices(indices: Uint8Array): number[] {
  const isUsed = new Uint8Array(MAX_ENTRIES);
  for (let i = 0; i < indices.length; i++) isUsed[indices[i]] = 1;
  const used: number[] = [];
  for (let at = isUsed.indexOf(1); at >= 0; at = isUsed.indexOf(1, at + 1)) used.push(at);
  return used;
}

/** The palette, with `filler` added until it has `length` entries. */
export function extended(palette: readonly Rgba[], length: number, filler: Rgba): readonly Rgba[] {
  return [...palette, ...Array.from({ length: length - palette.length }, () => filler)];
}

/** The first pixel that does not have its entry's colour, or -1. Invisible colours count as one. */
function firstMismatch(data: Uint16Array, { palette, indices }: Indexed): number {
  const entries = stripOf(palette).data;
  for (let i = 0; i < indices.length; i++) {
    const at = i * 4;
    const entry = indices[i] * 4;
    if (data[at + 3] !== entries[entry + 3]) return i;
    if (data[at + 3] === 0) continue;
    const same =
      data[at] === entries[entry] &&
      data[at + 1] === entries[entry + 1] &&
      data[at + 2] === entries[entry + 2];
    if (!same) return i;
  }
  return -1;
}

/** A caller's image's palette and indices, if it has them. They may have gone stale in an edit. */
export function indexedOf(image: Image): Indexed | undefined {
  const { width, height, data, palette, indices } = checkImage(image);
  if (!indices) return undefined;
  const wayOut = "or give just { width, height, data }";
  const isWhole = indices instanceof Uint8Array && indices.length === width * height;
  if (!isWhole || !Array.isArray(palette) || palette.length > MAX_ENTRIES) {
    fail(
      "usage",
      `an indexed image has a byte of indices for each pixel, and a palette of up to ${MAX_ENTRIES} colours; mend them, ${wayOut}`,
    );
  }
  const wrong = firstMismatch(data, { palette, indices });
  if (wrong < 0) return { palette, indices };
  fail(
    "usage",
    `pixel ${formatPosition(wrong, width)} does not have the colour of its index, ${indices[wrong]}; change data and indices together, ${wayOut}`,
  );
}
