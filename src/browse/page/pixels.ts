// Runs the codec on a scene's bytes, as bit2ff does with a height of auto.

import { decoding } from "../../codec/decode.js";
import { contextFor, type DecodeJob, type Job } from "../../codec/options.js";
import { viewOf } from "../../io/bytes.js";
import { pump } from "../../io/conversion.js";
import { fail } from "../../io/error.js";
import { MemorySource } from "../../io/memory.js";
import type { Warn } from "../../io/wording.js";
import { HEADER_BYTES } from "../../picture/farbfeld.js";
import { createImage, type Image } from "../../picture/image.js";
import { extended } from "../../picture/indexed.js";
import { CLEAR, type Rgba } from "../../picture/rgba.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { ViewScene } from "./scene.js";

export const MAX_PIXELS = 2 ** 24;
const SAMPLE_BYTES = 1 << 14;

/** A picture as a canvas takes it, with a byte for each channel. */
export interface Pixels extends Size {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

function jobOf({ reading, palette }: ViewScene): Job {
  const { format, depth, block, columns } = reading;
  return { format, depth, block, columns, palette: palette?.colours };
}

/** A colour for every index that the format can hold. None for direct colour. */
export function sceneColours(scene: ViewScene): readonly Rgba[] {
  const { palette, depth } = contextFor(jobOf(scene));
  return depth === 0 ? [] : extended(palette, 2 ** depth, CLEAR);
}

/** Refuses a picture that is too large. */
function sizeOf({ reading: { grid } }: ViewScene, data: Uint8Array): Size {
  const size = { width: grid.width, height: grid.heightCovering(data.length) };
  if (size.width * size.height <= MAX_PIXELS) return size;
  fail(
    "memory",
    `${formatSize(size)} is over the page's limit of ${MAX_PIXELS} pixels; take less, or run bit2ff`,
  );
}

/** Hands `take` the farbfeld pixels piece by piece, each with the number of its first channel. */
function decode(
  scene: ViewScene,
  data: Uint8Array,
  hooks: Pick<DecodeJob, "warn" | "onIndices">,
  take: (pixels: DataView, at: number) => void,
): void {
  const { width } = scene.reading.grid;
  let done = -HEADER_BYTES;
  pump(decoding({ ...jobOf(scene), ...hooks, width, height: "auto" }), new MemorySource(data), {
    write(piece) {
      if (done >= 0) take(viewOf(piece), done / 2);
      done += piece.length;
    },
  });
}

/** Keeps the high byte of each channel, a whole pixel at a time. */
function narrow(pixels: DataView, into: DataView, at: number): void {
  for (let from = 0, end = pixels.byteLength; from < end; from += 8) {
    const rg = pixels.getInt32(from, true);
    const ba = pixels.getInt32(from + 4, true);
    const pixel = (rg & 0xff) | ((rg >> 8) & 0xff00) | ((ba & 0xff) << 16) | ((ba >> 16) << 24);
    into.setInt32(at + (from >> 1), pixel, true);
  }
}

/** How many pixels have each index, at the start of the bytes that the commands name. */
export function indexCounts(scene: ViewScene): Uint32Array {
  const { grid, depth = 0 } = scene.reading;
  const counts = new Uint32Array(2 ** depth);
  const onIndices = (run: Uint8Array): void => {
    for (const index of run) counts[index]++;
  };
  const sample = scene.taken.data.subarray(0, grid.planes > 1 ? undefined : SAMPLE_BYTES);
  decode(scene, sample, { onIndices }, () => {});
  return counts;
}

export function takenSize(scene: ViewScene): Size {
  return sizeOf(scene, scene.taken.data);
}

export function shownPixels(scene: ViewScene, warn: Warn): Pixels {
  const size = sizeOf(scene, scene.shown.data);
  const data = new Uint8ClampedArray(size.width * size.height * 4);
  const into = new DataView(data.buffer);
  decode(scene, scene.shown.data, { warn }, (pixels, at) => narrow(pixels, into, at));
  return { ...size, data };
}

/** The picture that the scene's bit2ff command gives, but for any colours of contrast. */
export function takenImage(scene: ViewScene, warn: Warn): Image {
  const image = createImage(takenSize(scene));
  const indices = new Uint8Array(image.width * image.height);
  let found = 0;
  const onIndices = (run: Uint8Array): void => {
    indices.set(run, found);
    found += run.length;
  };
  decode(scene, scene.taken.data, { warn, onIndices }, (pixels, at) => {
    for (let i = 0; i < pixels.byteLength / 2; i++) image.data[at + i] = pixels.getUint16(i * 2);
  });
  return scene.reading.isIndexed ? { ...image, palette: sceneColours(scene), indices } : image;
}
