// Runs the codec on a scene's bytes, as bit2ff does with a height of auto.

import { decoding } from "../../codec/decode.js";
import { type Job, settle } from "../../codec/options.js";
import { viewOf } from "../../io/bytes.js";
import { pump } from "../../io/conversion.js";
import { fail } from "../../io/failure.js";
import { MemorySource } from "../../io/memory.js";
import type { Warn } from "../../io/wording.js";
import { HEADER_BYTES, PIXEL_BYTES } from "../../picture/files/farbfeld.js";
import type { Image } from "../../picture/image.js";
import { extended } from "../../picture/indexed.js";
import { CLEAR, type Rgba } from "../../picture/rgba.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { Scene } from "./scene.js";

export const MAX_PIXELS = 2 ** 24;

export interface Pixels extends Size {
  /** As farbfeld has them. */
  readonly bytes: Uint8Array;
}

interface Decoded extends Pixels {
  /** Empty unless the format is indexed. */
  readonly indices: Uint8Array;
}

function jobOf({ reading, palette }: Scene): Job {
  const { format, depth, block, columns } = reading;
  return { format, depth, block, columns, palette: palette?.colours };
}

/** A colour for every index that the format can hold. None for direct colour. */
export function coloursOf(scene: Scene): readonly Rgba[] {
  const { palette, depth } = settle(jobOf(scene));
  return depth === 0 ? [] : extended(palette, 2 ** depth, CLEAR);
}

/** Returns what fills `into`, piece after piece. */
function filler(into: Uint8Array): (piece: Uint8Array) => void {
  let at = 0;
  return (piece) => {
    into.set(piece, at);
    at += piece.length;
  };
}

export function decode(scene: Scene, data: Uint8Array, warn: Warn): Decoded {
  const { grid, isIndexed } = scene.reading;
  const { width } = grid;
  const height = grid.heightCovering(data.length);
  if (width * height > MAX_PIXELS) {
    fail(
      "memory",
      `${formatSize({ width, height })} is over the page's limit of ${MAX_PIXELS} pixels; take less, or run bit2ff`,
    );
  }
  const farbfeld = new Uint8Array(HEADER_BYTES + width * height * PIXEL_BYTES);
  const indices = new Uint8Array(isIndexed ? width * height : 0);
  const job = { ...jobOf(scene), width, height: "auto" as const, warn, onIndices: filler(indices) };
  pump(decoding(job), new MemorySource(data), { write: filler(farbfeld) });
  return { width, height, bytes: farbfeld.subarray(HEADER_BYTES), indices };
}

/** The picture that the scene's bit2ff command gives. */
export function takenImage(scene: Scene, warn: Warn): Image {
  const { width, height, bytes, indices } = decode(scene, scene.taken.data, warn);
  const values = viewOf(bytes);
  const data = new Uint16Array(bytes.length / 2).map((_, i) => values.getUint16(i * 2));
  const image = { width, height, data };
  return scene.reading.isIndexed ? { ...image, palette: coloursOf(scene), indices } : image;
}
