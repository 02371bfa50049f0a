// signature | chunks, each: length u32 | type | data | CRC-32 of type and data

import { viewOf } from "../../../io/bytes.js";
import { quote } from "../../../io/text.js";
import { PNG_MAGIC, type Reporter } from "../kinds.js";
import { crc32 } from "./zlib.js";

export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

export const COLOUR_TYPE = { grey: 0, rgb: 2, indexed: 3, greyAlpha: 4, rgba: 6 } as const;

export function isIndexed(bytes: Uint8Array): boolean {
  const COLOUR_TYPE_AT = 25;
  return bytes[COLOUR_TYPE_AT] === COLOUR_TYPE.indexed;
}

/** The chunks before IEND. Only those that the pixels depend on must pass their checksum. */
export function* chunksOf(bytes: Uint8Array, { damaged }: Reporter): Generator<Chunk> {
  const view = viewOf(bytes);
  const needed = ["IHDR", "tRNS", ...(isIndexed(bytes) ? ["PLTE"] : [])];
  let hasPixels = false;
  for (let at = PNG_MAGIC.length; at < bytes.length; ) {
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    const end = at + 8 + (at + 8 <= bytes.length ? view.getUint32(at) : 0);
    if (type === "IEND") return;
    if (end + 4 > bytes.length) {
      // If the pixels are whole, nothing is lost with the rest. Unpacking them will tell.
      if (hasPixels && type !== "IDAT") return;
      damaged("it ends inside a chunk");
    }
    if (
      (type === "IDAT" || (!hasPixels && needed.includes(type))) &&
      crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end)
    ) {
      damaged(`its chunk ${quote(type)} fails its checksum`);
    }
    hasPixels ||= type === "IDAT";
    yield { type, data: bytes.subarray(at + 8, end) };
    at = end + 4;
  }
}

function bytesOfText(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

function formatChunk({ type, data }: Chunk): Uint8Array<ArrayBuffer> {
  const chunk = new Uint8Array(data.length + 12);
  viewOf(chunk).setUint32(0, data.length);
  chunk.set(bytesOfText(type), 4);
  chunk.set(data, 8);
  viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)));
  return chunk;
}

/** The parts of a file that has these chunks, in order. */
export function formatChunks(chunks: readonly Chunk[]): Uint8Array<ArrayBuffer>[] {
  return [bytesOfText(PNG_MAGIC), ...chunks.map(formatChunk)];
}
