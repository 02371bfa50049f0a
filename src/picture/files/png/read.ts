// chunks -- inflate --> filtered rows -- unfilter --> samples -- paint, on demand --> farbfeld

import { concatBytes, viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { PIXEL_BYTES } from "../../farbfeld.js";
import { checkFitsMemory } from "../../image.js";
import {
  indexedRaster,
  paintFromSamples,
  paintFromTable,
  type Raster,
  rasterReader,
  unpackRows,
} from "../../raster.js";
import type { Paint, PixelReader } from "../../reader.js";
import { FULL, grey } from "../../rgba.js";
import type { Size } from "../../size.js";
import { pngFrames } from "../decoders.js";
import { inflate } from "../inflate.js";
import {
  type Frames,
  type Kind,
  type PictureFile,
  type Reporter,
  warnOfOtherFrames,
  withFrameWarning,
} from "../kind.js";
import { openPhoto } from "../photo.js";
import { chunksOf, isPng, type PngHeader, readPngHeader } from "./chunks.js";

/** The pixels of a picture that are stored together: from a corner, every so many across and down. */
interface Pass extends Size {
  readonly left: number;
  readonly top: number;
  readonly across: number;
  readonly down: number;
  readonly rowBytes: number;
}

const WHOLE = [[0, 0, 1, 1]];
// biome-ignore format: the seven passes of Adam7
const INTERLACED = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

function passesOf({ width, height, channels, depth, interlaced }: PngHeader): Pass[] {
  return (interlaced ? INTERLACED : WHOLE)
    .map(([left, top, across, down]) => {
      const size = {
        width: Math.ceil((width - left) / across),
        height: Math.ceil((height - top) / down),
      };
      return {
        ...size,
        left,
        top,
        across,
        down,
        rowBytes: Math.ceil((size.width * channels * depth) / 8),
      };
    })
    .filter((pass) => pass.width > 0 && pass.height > 0);
}

function storedBytes({ rowBytes, height }: Pass): number {
  return (rowBytes + 1) * height;
}

function rowsLength(header: PngHeader): number {
  return passesOf(header).reduce((sum, pass) => sum + storedBytes(pass), 0);
}

function packedPixels(bytes: Uint8Array, report: Reporter): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (const { type, data } of chunksOf(bytes, report)) if (type === "IDAT") pieces.push(data);
  return pieces.length === 1 ? pieces[0] : concatBytes(pieces);
}

/** Puts the pixels of one pass, of `step` bytes each, in their places among all. */
function scatter(
  samples: Uint8Array,
  pass: Pass,
  all: Uint8Array,
  width: number,
  step: number,
): void {
  for (let y = 0, from = 0; y < pass.height; y++) {
    let to = ((pass.top + y * pass.down) * width + pass.left) * step;
    for (let x = 0; x < pass.width; x++, to += pass.across * step) {
      for (let i = 0; i < step; i++) all[to + i] = samples[from++];
    }
  }
}

/** The samples in reading order, each in one byte or two. */
function readSamples(filtered: Uint8Array, header: PngHeader, report: Reporter): Uint8Array {
  const { width, height, channels, depth, interlaced } = header;
  const passes = passesOf(header);
  let rest = filtered;
  const step = channels * Math.ceil(depth / 8);
  const next = (pass: Pass): Uint8Array => {
    const rows = unfilter(rest.subarray(0, storedBytes(pass)), pass.rowBytes, step, report);
    rest = rest.subarray(storedBytes(pass));
    return depth < 8 ? unpackRows(rows, pass, depth, (y) => y * pass.rowBytes) : rows;
  };
  if (!interlaced) return next(passes[0]);
  const all = new Uint8Array(width * height * step);
  for (const pass of passes) scatter(next(pass), pass, all, width, step);
  return all;
}

/** Makes the pixels of one grey, or of one red, green and blue, transparent. */
function keyed(paint: Paint, [r, g = r, b = r]: readonly number[]): Paint {
  const redGreen = (r << 16) | g;
  return (into, first) => {
    paint(into, first);
    const view = viewOf(into);
    for (let at = 0; at < into.length; at += PIXEL_BYTES) {
      if (view.getInt32(at) === redGreen && view.getUint16(at + 4) === b) view.setUint16(at + 6, 0);
    }
  };
}

/** The samples as they are stored: gamma, colour profiles and orientation are not applied. */
function decodeRows(header: PngHeader, filtered: Uint8Array, report: Reporter): Raster {
  const { width, height, channels, depth, palette, key } = header;
  const samples = readSamples(filtered, header, report);
  if (palette) return indexedRaster(header, { indices: samples, palette }, report);

  const widen = (sample: number): number => (sample * FULL) / (2 ** depth - 1);
  const opaque =
    channels === 1 && depth <= 8
      ? paintFromTable(
          samples,
          Array.from({ length: 2 ** depth }, (_, i) => grey(widen(i))),
        )
      : paintFromSamples(samples, channels, depth === 16 ? 16 : 8);
  const paint = key ? keyed(opaque, key.map(widen)) : opaque;
  const stored = { bytes: samples, pixelBytes: samples.length / (width * height), paint };
  return { width, height, paint, stored };
}

function decode(header: PngHeader, packed: Uint8Array, report: Reporter): Raster {
  return decodeRows(header, inflate(packed, rowsLength(header), report), report);
}

/** For a web page, where inflating takes a promise. That gives nothing for a damaged stream. */
export async function readPngWith(
  bytes: Uint8Array,
  report: Reporter,
  inflater: (packed: Uint8Array, length: number) => Promise<Uint8Array | undefined>,
): Promise<PixelReader> {
  const header = readPngHeader(bytes, report);
  checkFitsMemory(header);
  const length = rowsLength(header);
  const rows = await inflater(packedPixels(bytes, report), length);
  if (rows?.length !== length) return report.damaged("its pixels cannot be unpacked");
  return rasterReader(decodeRows(header, rows, report));
}

function readPng(bytes: Uint8Array, report: Reporter): Raster {
  const header = readPngHeader(bytes, report);
  checkFitsMemory(header);
  return decode(header, packedPixels(bytes, report), report);
}

/** Whether the chunk `wanted` is there, and comes before any chunk `end`. */
function hasChunk(bytes: Uint8Array, wanted: string, report: Reporter, end?: string): boolean {
  for (const { type } of chunksOf(bytes, report))
    if (type === wanted || type === end) return type === wanted;
  return false;
}

/** Whether an animation has more to show than the still picture, whose pixels are in IDAT. */
function hasOtherFrames(bytes: Uint8Array, report: Reporter): boolean {
  return hasChunk(bytes, "acTL", report, "IDAT") && hasChunk(bytes, "fdAT", report);
}

/** sharp is only asked to turn a PNG, or to scale it. It cannot see indices, and is slow to load. */
async function openPng(
  bytes: Uint8Array,
  report: Reporter,
  upright: boolean,
): Promise<PictureFile> {
  const reader = rasterReader(readPng(bytes, report));
  const photo = (): Promise<PictureFile> => openPhoto(bytes, report, upright);
  const turned = upright && hasChunk(bytes, "eXIf", report) ? await photo() : undefined;
  const frames = (): Frames => {
    if (!turned?.isTurned)
      return pngFrames(bytes, report, (header, packed) => decode(header, packed, report));
    fail("read", `${report.name} is an animated PNG with an orientation tag; save it without one`);
  };
  const animation = hasChunk(bytes, "acTL", report, "IDAT") ? { frames } : undefined;
  const stored: PictureFile = {
    width: reader.width,
    height: reader.height,
    pixels: async () => reader.readImage(),
    // sharp scales a PNG as it reads it, without holding it at 16 bits a channel.
    resized: async (size, fit) => (await photo()).resized(size, fit),
  };
  const file = { ...(turned?.isTurned ? turned : stored), ...animation };
  return hasOtherFrames(bytes, report) ? withFrameWarning(file, report) : file;
}

export const png: Kind = {
  name: "PNG",
  matches: isPng,
  read(bytes, report) {
    const raster = readPng(bytes, report);
    if (hasOtherFrames(bytes, report)) warnOfOtherFrames(report);
    return rasterReader(raster);
  },
  open: openPng,
  palette: (bytes, report) => readPngHeader(bytes, report).palette,
};

// Each row starts with a byte that names its filter, and holds differences from what that predicts:
//
//   corner  above     1 left   2 above   3 their mean
//   left    ?         4 whichever of the three is nearest to left + above - corner (Paeth's)

function addAbove(rows: Uint8Array, start: number, length: number): void {
  for (let i = start, end = start + length; i < end; i++) rows[i] += rows[i - length];
}

/** `share` is 0 to add the left byte whole, or 1 to add half. */
function addLeft(
  rows: Uint8Array,
  start: number,
  length: number,
  step: number,
  share: number,
): void {
  for (let i = start + step, end = start + length; i < end; i++) rows[i] += rows[i - step] >> share;
}

function addMean(rows: Uint8Array, start: number, length: number, step: number): void {
  for (let lane = start, end = start + length; lane < start + step; lane++) {
    for (let i = lane, left = 0; i < end; i += step) {
      left = (rows[i] + ((left + rows[i - length]) >> 1)) & 255;
      rows[i] = left;
    }
  }
}

function addPaeth(rows: Uint8Array, start: number, length: number, step: number): void {
  for (let lane = start, end = start + length; lane < start + step; lane++) {
    for (let i = lane, left = 0, corner = 0; i < end; i += step) {
      const above = rows[i - length];
      const toLeft = Math.abs(above - corner);
      const toAbove = Math.abs(left - corner);
      const toCorner = Math.abs(left + above - corner - corner);
      // These masks choose with no branch, which a photograph would keep mispredicting.
      const cornerBeatsAbove = (toCorner - toAbove) >> 31;
      const other = above ^ ((above ^ corner) & cornerBeatsAbove);
      const otherBeatsLeft = ((toAbove - toLeft) | (toCorner - toLeft)) >> 31;
      left = (rows[i] + (left ^ ((left ^ other) & otherBeatsLeft))) & 255;
      rows[i] = left;
      corner = above;
    }
  }
}

/**
 * Undoes the filters in place, and returns the rows with no filter bytes between them. `step` is the
 * bytes in a pixel, or 1 for a pixel of less.
 */
function unfilter(
  rows: Uint8Array,
  length: number,
  step: number,
  { damaged }: Reporter,
): Uint8Array {
  let start = 0;
  for (let from = 0; from < rows.length; from += length + 1, start += length) {
    const filter = rows[from];
    if (filter > 4) damaged(`a row has the unknown filter ${filter}`);
    rows.copyWithin(start, from + 1, from + 1 + length);
    if (start === 0) {
      // Above the first row are zeros, which leaves each filter with the left byte or nothing.
      if (filter !== 0 && filter !== 2) addLeft(rows, start, length, step, filter === 3 ? 1 : 0);
    } else if (filter === 1) addLeft(rows, start, length, step, 0);
    else if (filter === 2) addAbove(rows, start, length);
    else if (filter === 3) addMean(rows, start, length, step);
    else if (filter === 4) addPaeth(rows, start, length, step);
  }
  return rows.subarray(0, start);
}
