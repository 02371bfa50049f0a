// signature | screen | colour table | blocks | 0x3b
// A block is an extension, or a frame: its rectangle, perhaps a table of its own, and LZW.

import { concatBytes, hasSignature } from "../../../io/bytes.js";
import { checkFitsMemory, checkFollowsFile } from "../../image.js";
import { indexedReaderOf } from "../../in-memory.js";
import { indexedRaster, paintFromTable, type Raster, rasterReader } from "../../raster.js";
import type { PixelReader } from "../../reader.js";
import { CLEAR, type Rgba, rgba8, rgbEntries } from "../../rgba.js";
import type { Size } from "../../size.js";
import { type Background, composedFrames, composeFrames, type PartialFrame } from "../compose.js";
import { Fields } from "../fields.js";
import { type PictureFile, type Reporter, warnOfOtherFrames } from "../kind.js";
import { openLater } from "../sharp.js";
import { BEST_RATIO, unpackLzw } from "./lzw.js";

const BLOCK = { extension: 0x21, frame: 0x2c, trailer: 0x3b } as const;
const CONTROL_LABEL = 0xf9;
/** Some programs write 4 for 3, and browsers take it so. */
const DISPOSALS = ["keep", "keep", "clear", "restore", "restore"] as const;
/** The specification leaves the colours of a file with no table to its reader. */
const DEFAULT_TABLE = Uint8Array.of(0, 0, 0, 255, 255, 255);

/** What a graphic control extension says of the next frame. */
interface Control extends Pick<PartialFrame, "duration" | "disposal"> {
  readonly transparentIndex?: number;
}

const NO_CONTROL: Control = { duration: 0, disposal: "keep" };

function readControl([flags, low = 0, high = 0, index]: Uint8Array): Control {
  return {
    duration: (low | (high << 8)) * 10,
    disposal: DISPOSALS[(flags >> 2) & 7] ?? "keep",
    transparentIndex: flags & 1 ? index : undefined,
  };
}

/** The colour table that a screen's or a frame's `flags` announce. */
function readTable(file: Fields, flags: number): Uint8Array | undefined {
  return flags & 0x80 ? file.bytes(3 * 2 ** ((flags & 7) + 1)) : undefined;
}

function readSubBlocks(file: Fields): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let length = file.u8(); length > 0; length = file.u8()) pieces.push(file.bytes(length));
  return concatBytes(pieces);
}

/** The transparent index may lie past the table, which then grows to have it. */
function paletteOf(table: Uint8Array, transparentIndex = -1): Rgba[] {
  const palette = rgbEntries(table, table.length / 3, 3);
  while (palette.length <= transparentIndex) palette.push(rgba8(0, 0, 0));
  return palette.map((colour, i) => (i === transparentIndex ? { ...colour, a: 0 } : colour));
}

/** An index past the table counts as 0. */
function backgroundOf(table: Uint8Array, stated: number): Background {
  const palette = paletteOf(table);
  const index = stated < palette.length ? stated : 0;
  return { index, colour: palette[index] };
}

/** An interlaced frame has every eighth row from 0 and from 4, every fourth from 2, then the rest. */
function deinterlaced(stored: Uint8Array, { width, height }: Size): Uint8Array {
  const rows = new Uint8Array(stored.length);
  let from = 0;
  for (const [pass, top] of [0, 4, 2, 1].entries()) {
    for (let y = top; y < height; y += [8, 8, 4, 2][pass], from += width)
      rows.set(stored.subarray(from, from + width), y * width);
  }
  return rows;
}

interface StoredFrame extends Size, Control {
  readonly table: Uint8Array;
  readonly isInterlaced: boolean;
  readonly rootBits: number;
  readonly packed: Uint8Array;
}

function decodeFrame(frame: StoredFrame, report: Reporter): Raster {
  const { width, height, packed, rootBits, transparentIndex } = frame;
  checkFitsMemory(frame);
  if (width * height > packed.length * BEST_RATIO) report.damaged("a frame has too few pixels");
  const stored = new Uint8Array(width * height);
  const count = rootBits >= 1 && rootBits <= 11 ? unpackLzw(packed, rootBits, stored) : undefined;
  if (count === undefined) report.damaged("its pixels cannot be unpacked");
  if (count < stored.length) {
    report.warn(`a frame of ${report.name} has too few pixels; look at the result`);
    stored.fill(transparentIndex ?? 0, count);
  }
  const indices = frame.isInterlaced ? deinterlaced(stored, frame) : stored;
  const palette = paletteOf(frame.table, transparentIndex);
  const raster = indexedRaster(frame, { indices, palette }, report);
  // The palette keeps the transparent entry's colour. Its pixels are as those that nothing has drawn.
  const colours = (raster.indexed?.palette ?? []).map((colour) => (colour.a ? colour : CLEAR));
  const paint = paintFromTable(indices, colours);
  return { ...raster, paint, stored: { bytes: indices, pixelBytes: 1, paint } };
}

interface Gif {
  /** As the file states it, or the first frame's where that is greater. */
  readonly screen: Size;
  readonly frames: readonly PartialFrame[];
  /** The bytes after those frames. */
  readonly rest: Uint8Array;
}

/** Whether a frame comes after any extensions. Damage here must not spoil the frames before it. */
function startsFrame(blocks: Uint8Array): boolean {
  let at = 0;
  for (; blocks[at] === BLOCK.extension; at++) for (at += 2; blocks[at] > 0; ) at += blocks[at] + 1;
  return blocks[at] === BLOCK.frame;
}

/** Reads no further than `most` frames, so that damage after those does not matter. */
function parseGif(bytes: Uint8Array, report: Reporter, most: number): Gif {
  const file = new Fields(bytes, () => report.damaged("it ends inside a frame"));
  file.skip(6);
  const [screenWidth, screenHeight, screenFlags] = [file.u16(), file.u16(), file.u8()];
  const backgroundIndex = file.u8();
  file.skip(1);
  const globalTable = readTable(file, screenFlags) ?? DEFAULT_TABLE;
  const frames: PartialFrame[] = [];
  let control = NO_CONTROL;
  let firstTransparentIndex: number | undefined;
  let background: Background | undefined;
  while (frames.length < most) {
    const block = file.bytesLeft > 0 ? file.u8() : undefined;
    if (block === BLOCK.extension) {
      const [label, data] = [file.u8(), readSubBlocks(file)];
      if (label === CONTROL_LABEL) control = readControl(data);
    } else if (block === BLOCK.frame) {
      const [left, top, width, height] = [file.u16(), file.u16(), file.u16(), file.u16()];
      const flags = file.u8();
      const table = readTable(file, flags) ?? globalTable;
      const [rootBits, packed] = [file.u8(), readSubBlocks(file)];
      const isInterlaced = (flags & 0x40) !== 0;
      const frame = { ...control, width, height, table, isInterlaced, rootBits, packed };
      const isOpaque = control.transparentIndex === undefined;
      if (frames.length === 0) {
        firstTransparentIndex = control.transparentIndex;
        // The specification clears to the background colour. Programs that write transparent GIFs
        // count on transparency there, which is what browsers show.
        const fillsScreen = left + top === 0 && width >= screenWidth && height >= screenHeight;
        if (isOpaque && fillsScreen)
          background = backgroundOf(
            globalTable,
            globalTable === DEFAULT_TABLE ? 0 : backgroundIndex,
          );
      }
      // A later frame's transparent index often only stands for "unchanged", and may differ in each.
      const clear = table === globalTable ? firstTransparentIndex : control.transparentIndex;
      frames.push({
        ...frame,
        left,
        top,
        replaces: false,
        background: isOpaque ? background : undefined,
        palette: () => paletteOf(table, clear),
        decode: () => decodeFrame(frame, report),
      });
      control = NO_CONTROL;
    } else {
      if (frames.length === 0) report.damaged("it has no frame");
      if (block !== BLOCK.trailer)
        report.warn(`${report.name} lacks the mark that ends a GIF, so frames may be missing`);
      break;
    }
  }
  const [{ left, top, width, height }] = frames;
  const screen = {
    width: Math.max(screenWidth, left + width),
    height: Math.max(screenHeight, top + height),
  };
  if (screen.width === 0 || screen.height === 0) report.damaged("it has no pixels");
  checkFollowsFile(screen, 1, bytes, report.name);
  return { screen, frames, rest: bytes.subarray(bytes.length - file.bytesLeft) };
}

export function isGif(start: Uint8Array): boolean {
  return hasSignature(start, "GIF87a") || hasSignature(start, "GIF89a");
}

/** The first frame. */
export function readGif(bytes: Uint8Array, report: Reporter): PixelReader {
  const { screen, frames, rest } = parseGif(bytes, report, 1);
  if (startsFrame(rest)) warnOfOtherFrames(report);
  const [{ width, height, decode }] = frames;
  if (width === screen.width && height === screen.height) return rasterReader(decode());
  const [image] = composeFrames(screen, frames);
  return indexedReaderOf(image);
}

export async function openGif(bytes: Uint8Array, report: Reporter): Promise<PictureFile> {
  const { screen } = parseGif(bytes, report, 1);
  return {
    ...openLater(screen, () => readGif(bytes, report).readImage()),
    frames: () => composedFrames(screen, parseGif(bytes, report, Infinity).frames),
  };
}
