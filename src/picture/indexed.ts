import { fail } from "../io/error.js";
import { checkImage, type Image, type ImageInput, type Indexed, stripOf } from "./image.js";
import { CLEAR, type Rgba, rgba8 } from "./rgba.js";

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

/** Why an image's indices cannot be used, if they cannot. An edit of `data` may have outdated them. */
export function faultOfIndices(image: Image): string | undefined {
  const { width, height, data, palette, indices } = image;
  const isWhole = indices instanceof Uint8Array && indices.length === width * height;
  if (!isWhole || !Array.isArray(palette) || palette.length > MAX_ENTRIES)
    return `an indexed image has a byte of indices for each pixel, and a palette of up to ${MAX_ENTRIES} colours; mend them`;
  const wrong = firstMismatch(data, { palette, indices });
  if (wrong < 0) return undefined;
  return `pixel ${formatPosition(wrong, width)} does not have the colour of its index, ${indices[wrong]}; change data and indices together`;
}

/** Indices that are dropped, and are no error, once an edit outdates them. */
export const droppableIndices = new WeakSet<Uint8Array>();

/** The palette and indices of a caller's image, if it has them. They must agree with its colours. */
export function indexedOf(given: ImageInput): Indexed | undefined {
  const image = checkImage(given);
  const { palette = [], indices, filler } = image;
  if (!indices) return undefined;
  const fault = faultOfIndices(image);
  if (fault && droppableIndices.has(indices)) return undefined;
  if (fault) fail("usage", `${fault}, or give just { width, height, data }`);
  return { palette, indices, ...(filler && { filler }) };
}

/** Marks a transparent pixel that has no index of its own. */
export const NO_INDEX = -1;

/**
 * Gives indices to an image that was put together from parts. An entry of `preferred` changes where
 * its pixels have another colour. The result is undefined if one index would need two colours.
 */
export function withIndices(
  image: Image,
  wanted: Uint8Array | Int16Array,
  preferred: readonly Rgba[],
): Image | undefined {
  const { data } = image;
  const firstPixels = new Int32Array(MAX_ENTRIES).fill(-1);
  const indices = new Uint8Array(wanted.length);
  let hasClearPixels = false;
  for (let i = 0; i < wanted.length; i++) {
    const index = wanted[i];
    indices[i] = index;
    if (index === NO_INDEX) hasClearPixels = true;
    else if (firstPixels[index] < 0) firstPixels[index] = i;
  }
  const length = firstPixels.findLastIndex((pixel) => pixel >= 0) + 1;
  const palette = extended(preferred, length, rgba8(0, 0, 0)).map((entry, index) => {
    if (firstPixels[index] < 0) return entry;
    const [r, g, b, a] = data.subarray(firstPixels[index] * 4, firstPixels[index] * 4 + 4);
    return a === 0 ? { ...entry, a } : { r, g, b, a };
  });
  if (hasClearPixels) {
    const clear = [
      palette.findIndex(({ a }) => a === 0),
      palette.length < MAX_ENTRIES ? palette.length : firstPixels.lastIndexOf(-1),
    ].find((index) => index >= 0);
    if (clear === undefined) return undefined;
    palette[clear] = { ...(palette[clear] ?? CLEAR), a: 0 };
    for (let i = 0; i < wanted.length; i++) if (wanted[i] === NO_INDEX) indices[i] = clear;
  }
  return firstMismatch(data, { palette, indices }) < 0 ? { ...image, palette, indices } : undefined;
}
