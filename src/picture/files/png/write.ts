import { viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { readOptions } from "../../../io/options.js";
import { type Warn, type WarningOptions, warnerOf } from "../../../io/wording.js";
import { checkImage, type Image, type ImageInput, type Indexed } from "../../image.js";
import { indexedOf } from "../../indexed.js";
import { FULL, isEightBit } from "../../rgba.js";
import { formatSize } from "../../size.js";
import { type Chunk, COLOUR_TYPE, formatChunks } from "./chunks.js";
import { deflate } from "./zlib.js";

/** The bytes are the same on any number of cores, since the pieces are. */
const PIECE_BYTES = 1 << 21;

/** Where a PNG's pixels come from. */
interface Samples {
  readonly colourType: number;
  readonly depth: number;
  readonly rowBytes: number;
  /** The palette and its transparency, if there are any. */
  readonly chunks: readonly Chunk[];
  /** Fills `rowBytes` zeros from `at` on with the row `y`. */
  fillRow(y: number, into: Uint8Array, at: number): void;
}

function indexedSamples({ palette, indices }: Indexed, width: number, warn: Warn): Samples {
  const depth = [1, 2, 4].find((bits) => palette.length <= 2 ** bits) ?? 8;
  if (!palette.every(isEightBit)) {
    warn(
      "a PNG's palette has 8 bits a channel, so the colours lose their low bits; the indices are exact",
    );
  }
  const colours = Uint8Array.from(palette.flatMap(({ r, g, b }) => [r >> 8, g >> 8, b >> 8]));
  const alphas = Uint8Array.from(palette, ({ a }) => a >> 8);
  const stated = alphas.subarray(0, alphas.findLastIndex((alpha) => alpha < 255) + 1);
  return {
    colourType: COLOUR_TYPE.indexed,
    depth,
    rowBytes: Math.ceil((width * depth) / 8),
    chunks: [
      { type: "PLTE", data: colours },
      ...(stated.length > 0 ? [{ type: "tRNS", data: stated }] : []),
    ],
    fillRow(y, into, at) {
      for (let pixel = y * width, bit = 0; bit < width * depth; bit += depth) {
        into[at + (bit >>> 3)] |= indices[pixel++] << (8 - depth - (bit & 7));
      }
    },
  };
}

function storeBytes(row: Uint16Array, channels: number, into: Uint8Array, at: number): void {
  for (let i = 0, to = at; i < row.length; i += 4, to += channels) {
    into[to] = row[i];
    into[to + 1] = row[i + 1];
    into[to + 2] = row[i + 2];
    if (channels === 4) into[to + 3] = row[i + 3];
  }
}

function storeWords(row: Uint16Array, channels: number, into: Uint8Array, at: number): void {
  const view = viewOf(into);
  for (let i = 0, to = at; i < row.length; i += 4, to += channels * 2) {
    view.setInt32(to, (row[i] << 16) | row[i + 1]);
    view.setUint16(to + 4, row[i + 2]);
    if (channels === 4) view.setUint16(to + 6, row[i + 3]);
  }
}

/** 8 bits a channel, and no alpha, where that loses nothing. */
function directSamples({ width, data }: Image): Samples {
  let differences = 0;
  let leastAlpha = FULL;
  for (let i = 0; i < data.length; i += 4) {
    const [r, g, b, a] = [data[i], data[i + 1], data[i + 2], data[i + 3]];
    differences |= (r ^ (r >> 8)) | (g ^ (g >> 8)) | (b ^ (b >> 8)) | (a ^ (a >> 8));
    leastAlpha &= a;
  }
  const deep = (differences & 0xff) !== 0;
  const channels = leastAlpha === FULL ? 3 : 4;
  return {
    colourType: channels === 3 ? COLOUR_TYPE.rgb : COLOUR_TYPE.rgba,
    depth: deep ? 16 : 8,
    rowBytes: width * channels * (deep ? 2 : 1),
    chunks: [],
    fillRow(y, into, at) {
      const row = data.subarray(y * width * 4, (y + 1) * width * 4);
      (deep ? storeWords : storeBytes)(row, channels, into, at);
    },
  };
}

/** Every row has the filter 0, none, which suits drawn art best. */
function* filteredRows({ rowBytes, fillRow }: Samples, height: number): Generator<Uint8Array> {
  const stride = rowBytes + 1;
  const count = Math.ceil(PIECE_BYTES / stride);
  for (let top = 0; top < height; top += count) {
    const rows = new Uint8Array(Math.min(count, height - top) * stride);
    for (let at = 0; at < rows.length; at += stride) fillRow(top + at / stride, rows, at + 1);
    yield rows;
  }
}

/**
 * The parts of a PNG file, in order, with any `extra` chunks after its header. This also runs in a
 * web page, which has no `Buffer`.
 */
export async function encodePng(
  given: ImageInput,
  warn: Warn,
  extra: readonly Chunk[] = [],
): Promise<Uint8Array<ArrayBuffer>[]> {
  const image = checkImage(given);
  const { width, height } = image;
  if (image.data.length === 0)
    fail("read", `PNG cannot hold a ${formatSize(image)} picture; give it a pixel`);
  const indexed = indexedOf(image);
  const samples = indexed ? indexedSamples(indexed, width, warn) : directSamples(image);
  const header = new Uint8Array(13);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  header.set([samples.depth, samples.colourType], 8);
  return formatChunks([
    { type: "IHDR", data: header },
    ...extra,
    ...samples.chunks,
    { type: "IDAT", data: await deflate(filteredRows(samples, height)) },
    { type: "IEND", data: new Uint8Array() },
  ]);
}

/** A PNG of exactly these pixels. An indexed picture keeps its indices and its palette. */
export async function writePng(image: ImageInput, options: WarningOptions = {}): Promise<Buffer> {
  return Buffer.concat(await encodePng(image, warnerOf(readOptions({}, Object(options)))));
}
