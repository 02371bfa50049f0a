// "FORM" | length u32 | "ILBM" | chunks, each: name | length u32 | data, padded to a pair
// All numbers are big-endian. A row of BODY has a line for each plane, from the lowest, and then one
// for the mask. Deluxe Paint on the PC writes "PBM " in the place of "ILBM", and a byte a pixel.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkFitsMemory } from "../image.js";
import { indexedReaderOf } from "../in-memory.js";
import { extended, MAX_ENTRIES, NO_INDEX, withIndices } from "../indexed.js";
import { indexedRaster, type Raster, rasterReader, samplesRaster, unpackRows } from "../raster.js";
import type { PixelReader } from "../reader.js";
import { FULL, grey, type Rgba, rgba8, rgbEntries } from "../rgba.js";
import type { Size } from "../size.js";
import type { Reporter } from "./kind.js";

const FORM_HEADER_BYTES = 12;
const BMHD_BYTES = 20;
const MASKING = { plane: 1, colour: 2, lasso: 3 } as const;
const MODE_FLAG = { holdAndModify: 0x800, halfBrite: 0x80 } as const;
/** These change the palette from one row to the next. */
const ROW_PALETTES = ["SHAM", "CTBL", "PCHG", "BEAM"];
const KNOWN_CHUNKS = ["BMHD", "CMAP", "CAMG", "DCOL", "BODY", ...ROW_PALETTES];
const LONGEST_RUN = 128;

interface IlbmHeader extends Size {
  readonly isChunky: boolean;
  readonly planes: number;
  readonly masking: number;
  readonly runLength: boolean;
  readonly transparentIndex: number;
}

type Chunks = ReadonlyMap<string, Uint8Array>;

/** The last may be cut short. That shows when it is used. */
function readChunks(bytes: Uint8Array): Chunks {
  const chunks = new Map<string, Uint8Array>();
  const view = viewOf(bytes);
  const end = Math.min(bytes.length, view.getUint32(4) + 8);
  for (let at = FORM_HEADER_BYTES; at + 8 <= end; ) {
    const name = String.fromCharCode(...bytes.subarray(at, at + 4));
    const length = view.getUint32(at + 4);
    if (KNOWN_CHUNKS.includes(name)) chunks.set(name, bytes.subarray(at + 8, at + 8 + length));
    at += 8 + length + (length % 2);
  }
  return chunks;
}

function readHeader(chunks: Chunks, isChunky: boolean, report: Reporter): IlbmHeader {
  const fields = chunks.get("BMHD");
  if (!fields || fields.length < BMHD_BYTES) report.damaged("it has no valid header");
  const [width, height, transparentIndex] = [0, 2, 12].map((at) => viewOf(fields).getUint16(at));
  const [planes, masking, compression] = fields.subarray(8);
  const hasPixels = width && height && planes && chunks.has("BODY");
  if (!hasPixels && entriesOf(chunks).length > 0)
    fail(
      "read",
      `${report.name} is an ILBM with a palette and no pixels; give it as a palette, or export it again`,
    );
  if (!hasPixels) report.damaged("it has no pixels");
  const channelBits = chunks.get("DCOL")?.subarray(0, 3);
  // Netpbm takes the top two planes for the control, however few there are. An Amiga does not.
  const isNarrowHam =
    (statedModeFlags(chunks) ?? 0) & MODE_FLAG.holdAndModify &&
    planes !== 6 &&
    planes !== 8 &&
    entriesOf(chunks).length === 2 ** (planes - 2);
  const rowPalettes = ROW_PALETTES.find((name) => chunks.has(name));
  const unread = [
    planes > 8 && (isChunky || (planes !== 24 && planes !== 32)) && `${planes} planes`,
    channelBits?.some((bits) => bits !== 8) && `direct colour of ${channelBits.join(", ")} bits`,
    isNarrowHam && `Hold-And-Modify in ${planes} planes`,
    compression > 1 && `compression ${compression}`,
    masking === MASKING.lasso && "a lasso for its mask",
    rowPalettes && `a palette for each row (${rowPalettes})`,
  ].find(Boolean);
  if (unread) {
    fail(
      "read",
      `${report.name} is an ILBM with ${unread}, which farbkit does not read; save it as PNG`,
    );
  }
  return {
    width,
    height,
    isChunky,
    planes,
    masking,
    runLength: compression === 1,
    transparentIndex,
  };
}

/** ByteRun1: n up to 127 copies n + 1 bytes, n from 129 repeats one 257 - n times, and 128 is idle. */
function unpackRuns(body: Uint8Array, length: number, ranOut: () => never): Uint8Array {
  const lines = new Uint8Array(length);
  for (let at = 0, to = 0; to < length; ) {
    const code = body[at++] ?? ranOut();
    if (code === 128) continue;
    const isRepeat = code > 128;
    const count = Math.min(isRepeat ? 257 - code : code + 1, length - to);
    if (at + (isRepeat ? 1 : count) > body.length) ranOut();
    for (let i = 0; i < count; i++) lines[to++] = body[isRepeat ? at : at + i];
    at += isRepeat ? 1 : count;
  }
  return lines;
}

/** Gives the value that each pixel has in up to 8 planes, from the plane `first` on. */
type PlaneReader = (first: number, count: number) => Uint8Array;

function planeReader(body: Uint8Array, header: IlbmHeader, { damaged }: Reporter): PlaneReader {
  const { width, height, planes, isChunky, runLength } = header;
  const lineBytes = isChunky ? width + (width % 2) : Math.ceil(width / 16) * 2;
  const rowLines = isChunky ? 1 : planes + Number(header.masking === MASKING.plane);
  const length = lineBytes * rowLines * height;
  const ranOut = (): never => damaged("it ends inside its pixels");
  checkFitsMemory(header);
  if (length > body.length * (runLength ? LONGEST_RUN / 2 : 1)) ranOut();
  const lines = runLength ? unpackRuns(body, length, ranOut) : body;
  if (isChunky) return () => unpackRows(lines, header, 8, (y) => y * lineBytes);
  return (first, count) => {
    const values = new Uint8Array(width * height);
    for (let bit = 0; bit < count; bit++) {
      const plane = unpackRows(lines, header, 1, (y) => (y * rowLines + first + bit) * lineBytes);
      for (let i = 0; i < values.length; i++) values[i] |= plane[i] << bit;
    }
    return values;
  };
}

function entriesOf(chunks: Chunks): Rgba[] {
  const bytes = chunks.get("CMAP") ?? new Uint8Array();
  return rgbEntries(bytes, Math.min(Math.floor(bytes.length / 3), MAX_ENTRIES), 3);
}

type Mode = "plain" | "halfBrite" | "holdAndModify";

function statedModeFlags(chunks: Chunks): number | undefined {
  const stated = chunks.get("CAMG");
  return stated && stated.length >= 4 ? viewOf(stated).getUint32(0) : undefined;
}

/** Early programs wrote no CAMG. With six planes, the length of the palette then tells the mode. */
function modeOf(chunks: Chunks, planes: number, entries: number, { name, warn }: Reporter): Mode {
  const flags = statedModeFlags(chunks);
  if (flags !== undefined) {
    if (flags & MODE_FLAG.holdAndModify && planes >= 5) return "holdAndModify";
    return flags & MODE_FLAG.halfBrite && planes === 6 ? "halfBrite" : "plain";
  }
  if (planes !== 6 || (entries !== 16 && entries !== 32)) return "plain";
  const guess = entries === 16 ? "Hold-And-Modify" : "Extra Half-Brite";
  warn(
    `${name} has 6 planes and ${entries} colours, but states no mode, so it is taken for ${guess}`,
  );
  return entries === 16 ? "holdAndModify" : "halfBrite";
}

/** Entries 32 to 63 are the first 32 at half their brightness. */
function withHalves(palette: readonly Rgba[]): Rgba[] {
  const full = extended(palette, 32, rgba8(0, 0, 0)).slice(0, 32);
  return [...full, ...full.map(({ r, g, b }) => rgba8(r >> 9, g >> 9, b >> 9))];
}

/**
 * The top two bits of a code say whether the rest is an index, or a new blue, red or green for the
 * colour on its left. Each row starts from entry 0. With 5 or 7 planes, the highest bit is 0.
 */
function holdAndModify(codes: Uint8Array, header: IlbmHeader, entries?: Uint8Array): Raster {
  const CHANNELS = [-1, 2, 0, 1];
  const valueBits = header.planes > 6 ? 6 : 4;
  const rgb = new Uint8Array(codes.length * 3);
  const held = new Uint8Array(3);
  const show = (index: number): void => {
    for (let i = 0; i < 3; i++) held[i] = entries?.[index * 3 + i] ?? 0;
  };
  for (let pixel = 0; pixel < codes.length; pixel++) {
    if (pixel % header.width === 0) show(0);
    const channel = CHANNELS[codes[pixel] >> valueBits];
    const value = codes[pixel] & ((1 << valueBits) - 1);
    if (channel < 0) show(value);
    // Four bits are all that a channel has on the first Amigas. Six leave the last two as they are.
    else held[channel] = valueBits === 4 ? value * 17 : (value << 2) | (held[channel] & 3);
    for (let i = 0; i < 3; i++) rgb[pixel * 3 + i] = held[i];
  }
  return samplesRaster(header, rgb, 3);
}

/** Eight planes each of red, green, blue and perhaps alpha. */
function deepRaster(header: IlbmHeader, readPlanes: PlaneReader): Raster {
  const channels = header.planes / 8;
  const samples = new Uint8Array(header.width * header.height * channels);
  for (let channel = 0; channel < channels; channel++) {
    const values = readPlanes(channel * 8, 8);
    for (let i = 0; i < values.length; i++) samples[i * channels + channel] = values[i];
  }
  return samplesRaster(header, samples, channels);
}

function mappedRaster(
  chunks: Chunks,
  header: IlbmHeader,
  codes: Uint8Array,
  report: Reporter,
): Raster {
  const { planes, masking, transparentIndex } = header;
  const entries = entriesOf(chunks);
  const mode = modeOf(chunks, planes, entries.length, report);
  if (mode === "holdAndModify") return holdAndModify(codes, header, chunks.get("CMAP"));
  const greys = (): Rgba[] =>
    Array.from({ length: 2 ** planes }, (_, i) =>
      grey(Math.round((i * 255) / (2 ** planes - 1)) * 257),
    );
  const given = entries.length > 0 ? entries : greys();
  const palette = (mode === "halfBrite" ? withHalves(given) : given).map((colour, i) => ({
    ...colour,
    a: masking === MASKING.colour && i === transparentIndex ? 0 : FULL,
  }));
  return indexedRaster(header, { indices: codes, palette }, report);
}

/** Hides the pixels that are 0 in the mask. They keep their index, unless it also shows elsewhere. */
function masked(raster: Raster, mask: Uint8Array): PixelReader {
  const { palette, indices, ...image } = rasterReader(raster).readImage();
  for (let i = 0; i < mask.length; i++) if (mask[i] === 0) image.data[i * 4 + 3] = 0;
  if (!palette || !indices) return indexedReaderOf(image);
  const visible = (): Int16Array =>
    new Int16Array(indices).map((own, i) => (mask[i] ? own : NO_INDEX));
  return indexedReaderOf(
    withIndices(image, indices, palette) ?? withIndices(image, visible(), palette) ?? image,
  );
}

export function readIlbm(bytes: Uint8Array, report: Reporter): PixelReader {
  const chunks = readChunks(bytes);
  const header = readHeader(chunks, hasSignature(bytes, "PBM ", 8), report);
  const { planes, masking, isChunky } = header;
  const readPlanes = planeReader(chunks.get("BODY") ?? new Uint8Array(), header, report);
  const raster =
    planes > 8
      ? deepRaster(header, readPlanes)
      : mappedRaster(chunks, header, readPlanes(0, planes), report);
  const hasMask = masking === MASKING.plane && !isChunky;
  return hasMask ? masked(raster, readPlanes(planes, 1)) : rasterReader(raster);
}

/** The palette of a file that has no indices: one that is only a palette, or is Hold-And-Modify. */
export function ilbmPalette(bytes: Uint8Array, report: Reporter): Rgba[] | undefined {
  const chunks = readChunks(bytes);
  const entries = entriesOf(chunks);
  if (entries.length === 0) return undefined;
  const planes = chunks.get("BMHD")?.[8];
  if (!planes || !chunks.has("BODY")) return entries;
  const mode = modeOf(chunks, planes, entries.length, { ...report, warn() {} });
  return mode === "holdAndModify" ? entries : undefined;
}

export function isIlbm(start: Uint8Array): boolean {
  return (
    hasSignature(start, "FORM") && ["ILBM", "PBM "].some((type) => hasSignature(start, type, 8))
  );
}
