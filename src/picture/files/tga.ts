// header of 18 bytes | a note | palette | pixels | in version 2, an extension area and a footer
// All numbers are little-endian, so a colour starts with blue.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { checkFitsMemory } from "../image.js";
import { MAX_ENTRIES } from "../indexed.js";
import { indexedRaster, type Raster, samplesRaster } from "../raster.js";
import { channelLevels, type Rgba, rgba8 } from "../rgba.js";
import type { Size } from "../size.js";
import { Fields } from "./fields.js";
import type { Reporter } from "./kind.js";

const HEADER_BYTES = 18;
const FOOTER_BYTES = 26;
const FOOTER_SIGNATURE = "TRUEVISION-XFILE";
const LONGEST_RUN = 128;
/** With no footer, what follows the pixels can only be padding. A raw dump has more than this. */
const MAX_SPARE_BYTES = 1024;

const TYPE = { indexed: 1, colour: 2, grey: 3 } as const;
const RUN_LENGTH_FLAG = 8;
const COLOUR_DEPTHS = [15, 16, 24, 32];
const DEPTHS: readonly (readonly number[])[] = [[], [8], COLOUR_DEPTHS, [8, 16]];

interface TgaHeader extends Size {
  readonly noteBytes: number;
  readonly type: number;
  readonly runLength: boolean;
  readonly firstEntry: number;
  readonly entryCount: number;
  readonly entryDepth: number;
  readonly depth: number;
  readonly alphaBits: number;
  readonly rightToLeft: boolean;
  readonly topDown: boolean;
}

/** TGA has no signature, so a file is one if every field has a value that makes sense. */
function parseHeader(bytes: Uint8Array): TgaHeader | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const [noteBytes, hasPalette, storage] = bytes;
  const [firstEntry, entryCount, width, height] = [3, 5, 12, 14].map((at) =>
    viewOf(bytes).getUint16(at, true),
  );
  const [entryDepth, depth, flags] = [bytes[7], bytes[16], bytes[17]];
  const type = storage & ~RUN_LENGTH_FLAG;
  const alphaBits = flags & 15;
  const paletteFits = hasPalette
    ? hasPalette === 1 && entryCount > 0 && COLOUR_DEPTHS.includes(entryDepth)
    : type !== TYPE.indexed && firstEntry === 0;
  const isValid = DEPTHS[type]?.includes(depth) && flags < 0x40 && [0, 1, 8].includes(alphaBits);
  if (!isValid || !paletteFits || !width || !height) return undefined;
  return {
    width,
    height,
    noteBytes,
    type,
    runLength: storage !== type,
    firstEntry,
    entryCount: hasPalette ? entryCount : 0,
    entryDepth,
    depth,
    alphaBits,
    rightToLeft: (flags & 0x10) !== 0,
    topDown: (flags & 0x20) !== 0,
  };
}

function hasFooter(bytes: Uint8Array): boolean {
  return hasSignature(bytes.subarray(-FOOTER_BYTES), FOOTER_SIGNATURE, 8);
}

type AlphaUse = "none" | "straight" | "premultiplied";

/** What the extension area says that the bits beside the colour are, if there is one. */
function statedAlphaUse(bytes: Uint8Array): AlphaUse | undefined {
  const ATTRIBUTE_AT = 494;
  const area = hasFooter(bytes) ? viewOf(bytes).getUint32(bytes.length - FOOTER_BYTES, true) : 0;
  const uses = ["none", "none", "none", "straight", "premultiplied"] as const;
  return area > 0 ? uses[bytes[area + ATTRIBUTE_AT]] : undefined;
}

/** Packets, each: a byte of a count less 1, then that many pixels or, if it is over 127, just one. */
function unpackRuns(file: Fields, length: number, step: number): Uint8Array {
  const pixels = new Uint8Array(length);
  for (let to = 0; to < length; ) {
    const code = file.u8();
    const count = Math.min(((code & 127) + 1) * step, length - to);
    const given = file.bytes(code > 127 ? step : count);
    for (let i = 0; i < count; i++) pixels[to++] = given[i % given.length];
  }
  return pixels;
}

/** The pixels in reading order, each as the file has it. */
function readPixels(file: Fields, header: TgaHeader, { damaged }: Reporter): Uint8Array {
  const { width, height, depth, runLength, rightToLeft, topDown } = header;
  const step = Math.ceil(depth / 8);
  const length = width * height * step;
  if (length > file.bytesLeft * (runLength ? LONGEST_RUN : 1)) damaged("it ends too soon");
  checkFitsMemory(header);
  const stored = runLength ? unpackRuns(file, length, step) : file.bytes(length);
  const pixels = new Uint8Array(length);
  for (let y = 0, to = 0; y < height; y++) {
    const row = (topDown ? y : height - 1 - y) * width;
    for (let x = 0; x < width; x++) {
      const from = (row + (rightToLeft ? width - 1 - x : x)) * step;
      for (let i = 0; i < step; i++) pixels[to++] = stored[from + i];
    }
  }
  return pixels;
}

/** Colours of 15 to 32 bits as red, green, blue and alpha, a byte each. */
function toRgba(stored: Uint8Array, depth: number): Uint8Array {
  const step = Math.ceil(depth / 8);
  const levels = channelLevels(5);
  const rgba = new Uint8Array((stored.length / step) * 4);
  for (let from = 0, to = 0; from < stored.length; from += step, to += 4) {
    const word = stored[from] | (stored[from + 1] << 8);
    for (let i = 0; i < 3; i++)
      rgba[to + 2 - i] = step === 2 ? levels[(word >> (i * 5)) & 31] >> 8 : stored[from + i];
    rgba[to + 3] = depth === 32 ? stored[from + 3] : depth === 16 && word < 0x8000 ? 0 : 255;
  }
  return rgba;
}

/** Makes the last of each pixel's `channels` plain alpha. */
function applyAlphaUse(samples: Uint8Array, channels: number, use: AlphaUse): void {
  for (let at = channels - 1; use !== "straight" && at < samples.length; at += channels) {
    if (use === "none") samples[at] = 255;
    for (let i = at - channels + 1; use === "premultiplied" && samples[at] > 0 && i < at; i++)
      samples[i] = Math.min(255, Math.round((samples[i] * 255) / samples[at]));
  }
}

/**
 * Programs disagree on the header's count of alpha bits, but none means all its pixels to be
 * invisible unless it states a whole byte of alpha. One bit is alpha only if it is stated.
 */
function likelyAlphaUse(
  samples: Uint8Array,
  channels: number,
  isOneBit: boolean,
  alphaBits: number,
): AlphaUse {
  const hasVisible = samples.some((value, i) => value > 0 && i % channels === channels - 1);
  const isAlpha = isOneBit ? alphaBits > 0 && hasVisible : alphaBits > 0 || hasVisible;
  return isAlpha ? "straight" : "none";
}

function paletteOf(rgba: Uint8Array, firstEntry: number): Rgba[] {
  const length = Math.min(firstEntry + rgba.length / 4, MAX_ENTRIES);
  return Array.from({ length }, (_, index) => {
    const at = (index - firstEntry) * 4;
    return at < 0 ? rgba8(0, 0, 0) : rgba8(rgba[at], rgba[at + 1], rgba[at + 2], rgba[at + 3]);
  });
}

export function isTga(start: Uint8Array): boolean {
  return parseHeader(start) !== undefined;
}

export function readTga(bytes: Uint8Array, report: Reporter): Raster {
  const header = parseHeader(bytes) ?? report.damaged("it has no valid header");
  const { type, depth, entryDepth } = header;
  const file = new Fields(bytes, () => report.damaged("it ends too soon"));
  file.skip(HEADER_BYTES + header.noteBytes);
  const entries = file.bytes(header.entryCount * Math.ceil(entryDepth / 8));
  const pixels = readPixels(file, header, report);
  if (file.bytesLeft > MAX_SPARE_BYTES && !hasFooter(bytes))
    report.damaged(`${file.bytesLeft} bytes follow its pixels`);
  if (type === TYPE.grey && depth === 8) return samplesRaster(header, pixels, 1);

  const [stored, colourDepth] = type === TYPE.indexed ? [entries, entryDepth] : [pixels, depth];
  const [samples, channels] = type === TYPE.grey ? [stored, 2] : [toRgba(stored, colourDepth), 4];
  const isOneBit = type !== TYPE.grey && colourDepth === 16;
  const use =
    statedAlphaUse(bytes) ?? likelyAlphaUse(samples, channels, isOneBit, header.alphaBits);
  applyAlphaUse(samples, channels, use);
  if (type !== TYPE.indexed) return samplesRaster(header, samples, channels);
  const palette = paletteOf(samples, header.firstEntry);
  return indexedRaster(header, { indices: pixels, palette }, report);
}
