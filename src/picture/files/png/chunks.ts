// signature | chunks, each: length u32 | type | data | CRC-32 of type and data

import { hasSignature, viewOf } from "../../../io/bytes.js";
import { quote } from "../../../io/text.js";
import { MAX_ENTRIES } from "../../indexed.js";
import { type Rgba, rgbEntries } from "../../rgba.js";
import type { Size } from "../../size.js";
import type { Reporter } from "../kind.js";
import { crc32 } from "./zlib.js";

const PNG_MAGIC = "\x89PNG\r\n\x1a\n";

export function isPng(start: Uint8Array): boolean {
  return hasSignature(start, PNG_MAGIC);
}

export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

export const COLOUR_TYPE = { grey: 0, rgb: 2, indexed: 3, greyAlpha: 4, rgba: 6 } as const;

function isIndexed(bytes: Uint8Array): boolean {
  const COLOUR_TYPE_AT = 25;
  return bytes[COLOUR_TYPE_AT] === COLOUR_TYPE.indexed;
}

/** The chunks before IEND. Only those that the pixels depend on, and `also`, must pass their checksum. */
export function* chunksOf(
  bytes: Uint8Array,
  { damaged }: Reporter,
  also: readonly string[] = [],
): Generator<Chunk> {
  const view = viewOf(bytes);
  const needed = ["IHDR", "tRNS", ...(isIndexed(bytes) ? ["PLTE"] : [])];
  let hasPixels = false;
  for (let at = PNG_MAGIC.length; at < bytes.length; ) {
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    const end = at + 8 + (at + 8 <= bytes.length ? view.getUint32(at) : 0);
    if (type === "IEND") return;
    if (end + 4 > bytes.length) {
      // If the pixels are whole, nothing is lost with the rest. Unpacking them will tell.
      if (hasPixels && type !== "IDAT" && !also.includes(type)) return;
      damaged("it ends inside a chunk");
    }
    if (
      (type === "IDAT" || also.includes(type) || (!hasPixels && needed.includes(type))) &&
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

const LAYOUTS = new Map<number, { channels: number; depths: readonly number[] }>([
  [COLOUR_TYPE.grey, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [COLOUR_TYPE.rgb, { channels: 3, depths: [8, 16] }],
  [COLOUR_TYPE.indexed, { channels: 1, depths: [1, 2, 4, 8] }],
  [COLOUR_TYPE.greyAlpha, { channels: 2, depths: [8, 16] }],
  [COLOUR_TYPE.rgba, { channels: 4, depths: [8, 16] }],
]);

/** What the chunks before the pixels say. */
export interface PngHeader extends Size {
  readonly channels: number;
  /** Bits in a sample. */
  readonly depth: number;
  readonly interlaced: boolean;
  /** Only an indexed picture has one. */
  readonly palette?: readonly Rgba[];
  /** The grey, or the red, green and blue, that stand for a transparent pixel. */
  readonly key?: readonly number[];
}

function readPaletteChunks(
  colours: Uint8Array | undefined,
  alphas: Uint8Array | undefined,
  report: Reporter,
): Rgba[] {
  if (!colours?.length || colours.length % 3 !== 0 || colours.length > MAX_ENTRIES * 3) {
    report.damaged("it has no valid palette");
  }
  const count = colours.length / 3;
  // As in libpng, transparency that does not fit the palette is ignored.
  return rgbEntries(colours, count, 3, alphas && alphas.length <= count ? alphas : undefined);
}

/** Reads up to the first chunk of pixels. */
export function readPngHeader(bytes: Uint8Array, report: Reporter): PngHeader {
  const found = new Map<string, Uint8Array>();
  for (const { type, data } of chunksOf(bytes, report)) {
    if (type === "IDAT") break;
    if (
      found.size === 0
        ? type !== "IHDR"
        : /^[A-Z]/.test(type) && (type !== "PLTE" || found.has(type))
    ) {
      report.damaged(`its chunk ${quote(type)} is unknown, or out of place`);
    }
    // The transparency of a palette's entries counts only after the palette.
    if (type === "PLTE" && isIndexed(bytes)) found.delete("tRNS");
    if (/IHDR|PLTE|tRNS/.test(type) && !found.has(type)) found.set(type, data);
  }
  const fields = found.get("IHDR");
  if (fields?.length !== 13) report.damaged("it has no valid header");
  const [width, height] = [0, 4].map((at) => viewOf(fields).getUint32(at));
  const [depth, type, compression, filtering, interlace] = fields.subarray(8);
  const layout = LAYOUTS.get(type);
  if (
    !layout?.depths.includes(depth) ||
    !width ||
    !height ||
    compression ||
    filtering ||
    interlace > 1
  ) {
    report.damaged("its header has a value that PNG does not allow");
  }

  const { channels } = layout;
  const header = { width, height, channels, depth, interlaced: interlace === 1 };
  const alphas = found.get("tRNS");
  if (type === COLOUR_TYPE.indexed) {
    return { ...header, palette: readPaletteChunks(found.get("PLTE"), alphas, report) };
  }
  if (channels % 2 === 0 || alphas?.length !== channels * 2) return header;
  const key = Array.from(
    { length: channels },
    (_, i) => viewOf(alphas).getUint16(i * 2) % 2 ** depth,
  );
  return { ...header, key };
}
