// header of 128 bytes, with a palette of 16 | rows, each a line for every plane | 12, a palette of 256
// All numbers are little-endian.

import { viewOf } from "../../io/bytes.js";
import { checkFitsMemory } from "../image.js";
import { MAX_ENTRIES } from "../indexed.js";
import { indexedRaster, type Raster, samplesRaster, unpackRows } from "../raster.js";
import { type Rgba, rgba8, rgbEntries } from "../rgba.js";
import type { Size } from "../size.js";
import type { Reporter } from "./kind.js";

const HEADER_BYTES = 128;
const MAKER = 10;
const VERSIONS = [0, 2, 3, 4, 5];
const VERSIONS_WITHOUT_PALETTE = [0, 3];
const HEADER_PALETTE_AT = 16;
const PALETTE_MARK = 12;
const PALETTE_BYTES = 1 + MAX_ENTRIES * 3;
/** A byte from this up counts the repeats of the next, in its low bits. */
const RUN = 0xc0;
const LONGEST_RUN = 63;

/** The counts of planes that each depth has. */
const PLANES = new Map([
  [1, [1, 2, 3, 4]],
  [2, [1, 2]],
  [4, [1]],
  [8, [1, 3, 4]],
]);

interface PcxHeader extends Size {
  readonly version: number;
  readonly runLength: boolean;
  /** Bits of a pixel in each plane. */
  readonly depth: number;
  readonly planes: number;
  readonly lineBytes: number;
}

/** PCX's signature is one byte, so a file is one if every field has a value that makes sense. */
function parseHeader(bytes: Uint8Array): PcxHeader | undefined {
  const [maker, version, encoding, depth] = bytes;
  if (maker !== MAKER || bytes.length < HEADER_BYTES) return undefined;
  const [left, top, right, bottom] = [4, 6, 8, 10].map((at) => viewOf(bytes).getUint16(at, true));
  const lineBytes = viewOf(bytes).getUint16(66, true);
  // A corner may be negative, so the sides are reckoned in 16 bits.
  const [width, height, planes] = [
    (right - left + 1) & 0xffff,
    (bottom - top + 1) & 0xffff,
    bytes[65],
  ];
  const isValid =
    VERSIONS.includes(version) &&
    encoding <= 1 &&
    PLANES.get(depth)?.includes(planes) &&
    Math.min(width, height) > 0 &&
    lineBytes * 8 >= width * depth;
  if (!isValid) return undefined;
  return { width, height, version, runLength: encoding === 1, depth, planes, lineBytes };
}

/** The lines of all rows, and the bytes after them. Some programs let a run go on to the next line. */
function readLines(
  stored: Uint8Array,
  header: PcxHeader,
  { damaged }: Reporter,
): { lines: Uint8Array; rest: Uint8Array } {
  const { height, planes, lineBytes, runLength } = header;
  const short = "it ends inside its pixels";
  const length = height * planes * lineBytes;
  if (length > stored.length * (runLength ? LONGEST_RUN / 2 : 1)) damaged(short);
  checkFitsMemory(header);
  if (!runLength) return { lines: stored, rest: stored.subarray(length) };
  const lines = new Uint8Array(length);
  let at = 0;
  for (let to = 0; to < length; at++) {
    const count = stored[at] >= RUN ? stored[at++] - RUN : 1;
    if (at >= stored.length) damaged(short);
    for (const end = Math.min(to + count, length); to < end; to++) lines[to] = stored[at];
  }
  return { lines, rest: stored.subarray(at) };
}

/** What a PC shows unless it is told otherwise: bits for blue, green, red and brightness. */
function pcColour(index: number): Rgba {
  const BROWN = 6;
  const [b, g, r] = [1, 2, 4].map((bit) => (index & bit ? 0xaa : 0) + (index & 8 ? 0x55 : 0));
  return rgba8(r, index === BROWN ? 0x55 : g, b);
}

function headerPalette(bytes: Uint8Array, header: PcxHeader, { name, warn }: Reporter): Rgba[] {
  const count = 2 ** (header.depth * header.planes);
  const stored = bytes.subarray(HEADER_PALETTE_AT, HEADER_PALETTE_AT + count * 3);
  const isBlank = stored.every((value, i) => value === stored[i % 3]);
  if (!isBlank && !VERSIONS_WITHOUT_PALETTE.includes(header.version))
    return rgbEntries(stored, count, 3);
  if (count === 2) return [pcColour(0), pcColour(15)];
  warn(`${name} has no palette, so it gets the PC's usual colours`);
  return Array.from({ length: count }, (_, i) => pcColour(i));
}

/** The palette of 256 is at the end of the file or, if that is padded, right after the pixels. */
function finalPalette(bytes: Uint8Array, rest: Uint8Array, { damaged }: Reporter): Rgba[] {
  const KIND_OF_PALETTE_AT = 68;
  const GREYS = 2;
  const stored = [rest.subarray(-PALETTE_BYTES), rest].find(([mark]) => mark === PALETTE_MARK);
  if (stored && stored.length >= PALETTE_BYTES)
    return rgbEntries(stored.subarray(1), MAX_ENTRIES, 3);
  if (bytes[KIND_OF_PALETTE_AT] !== GREYS || stored) damaged("its palette is missing or cut short");
  return Array.from({ length: MAX_ENTRIES }, (_, i) => rgba8(i, i, i));
}

/** CGA programs keep the card's settings in the first two entries, and leave the others black. */
function warnOfCgaSettings(palette: readonly Rgba[], indices: Uint8Array, report: Reporter): void {
  const isBlack = ({ r, g, b }: Rgba): boolean => r + g + b === 0;
  if (![2, 3].every((index) => isBlack(palette[index]) && indices.includes(index))) return;
  report.warn(
    `${report.name} seems to have CGA settings for its palette, so its indices are right but its colours are not`,
  );
}

export function isPcx(start: Uint8Array): boolean {
  return parseHeader(start) !== undefined;
}

export function readPcx(bytes: Uint8Array, report: Reporter): Raster {
  const header = parseHeader(bytes) ?? report.damaged("it has no valid header");
  const { width, height, depth, planes, lineBytes } = header;
  const { lines, rest } = readLines(bytes.subarray(HEADER_BYTES), header, report);
  const channels = depth === 8 ? planes : 1;
  const samples = new Uint8Array(width * height * channels);
  for (let plane = 0; plane < planes; plane++) {
    const values = unpackRows(lines, header, depth, (y) => (y * planes + plane) * lineBytes);
    if (channels > 1)
      for (let i = 0; i < values.length; i++) samples[i * channels + plane] = values[i];
    else for (let i = 0; i < values.length; i++) samples[i] |= values[i] << (plane * depth);
  }
  if (channels > 1) return samplesRaster(header, samples, channels);
  const palette =
    depth === 8 ? finalPalette(bytes, rest, report) : headerPalette(bytes, header, report);
  if (palette.length === 4) warnOfCgaSettings(palette, samples, report);
  return indexedRaster(header, { indices: samples, palette }, report);
}
