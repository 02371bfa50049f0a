// The one way into a picture file, of whatever kind.

import { copy, type Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { LimitedSink, MemorySource } from "../../io/memory.js";
import type { Warn } from "../../io/wording.js";
import { HEADER_BYTES, parseHeader, readHeaderBytes } from "../farbfeld.js";
import { readerOf } from "../in-memory.js";
import { PixelReader } from "../reader.js";
import type { Rgba } from "../rgba.js";
import { readBmpHeader } from "./bmp/header.js";
import { readBmp } from "./bmp/read.js";
import {
  checkKind,
  type Kind,
  kindOf,
  type Reporter,
  reporterFor,
  TELLING_BYTES,
} from "./kinds.js";
import { readNetpbm } from "./netpbm/read.js";
import { openPhoto } from "./photo.js";
import { openImage, type PictureFile } from "./picture-file.js";
import { readPngHeader } from "./png/header.js";
import { hasChunk, readPng } from "./png/read.js";
import { type Raster, rasterReader } from "./raster.js";
import { openSvg } from "./svg.js";

/** The largest picture file that is read, farbfeld aside. */
export const MAX_FILE_MIB = 1024;

const INPUT = "the input";

/** The kinds that we decode ourselves. sharp cannot see indices, and takes long to load. */
const DECODERS: Partial<Record<Kind, (bytes: Uint8Array, report: Reporter) => Raster>> = {
  PNG: readPng,
  BMP: readBmp,
  "Netpbm file": readNetpbm,
};

/** A reader of a file in memory, or undefined if it is of a kind that needs sharp. */
export function openBytes(bytes: Uint8Array, warn: Warn, name = INPUT): PixelReader | undefined {
  const kind = checkKind(bytes, name);
  if (kind === "farbfeld") return new PixelReader(new MemorySource(bytes));
  const raster = DECODERS[kind]?.(bytes, reporterFor(kind, name, warn));
  return raster && rasterReader(raster);
}

/** A reader of the picture in `source`. Farbfeld streams, and any other file is read whole. */
export async function openPicture(source: Source, warn: Warn): Promise<PixelReader> {
  const start = readHeaderBytes(source);
  if (kindOf(start) === "farbfeld") return new PixelReader(source, parseHeader(start));
  const file = new LimitedSink(INPUT, MAX_FILE_MIB);
  const more = new Uint8Array(start.length === HEADER_BYTES ? TELLING_BYTES - HEADER_BYTES : 0);
  file.write(start);
  file.write(more.subarray(0, source.read(more)));
  // What is no picture is refused before the rest of it is waited for.
  const telling = file.bytes();
  checkKind(telling, INPUT);
  if (telling.length === TELLING_BYTES) copy(source, file);
  const bytes = file.bytes();
  return openBytes(bytes, warn) ?? readerOf(await (await openFile(bytes, true, warn)).pixels());
}

/** As `openBytes`, but for any kind, and ready to be scaled. `upright` heeds an orientation tag. */
export async function openFile(
  bytes: Uint8Array,
  upright: boolean,
  warn: Warn,
): Promise<PictureFile> {
  const kind = checkKind(bytes, INPUT);
  const report = reporterFor(kind, INPUT, warn);
  if (kind === "SVG") return openSvg(bytes, report);
  const photo = (): Promise<PictureFile> => openPhoto(bytes, kind, upright, report);
  const reader = openBytes(bytes, warn);
  if (!reader) return photo();
  if (kind !== "PNG") return openImage(reader.readImage());
  const turned = upright && hasChunk(bytes, "eXIf", report) ? await photo() : undefined;
  const frames = (): never =>
    fail("read", "only the first picture of an animated PNG can be read; save it as GIF or WebP");
  const animation = hasChunk(bytes, "acTL", report) ? { frames } : undefined;
  if (turned?.isTurned) return { ...turned, ...animation };
  return {
    ...animation,
    width: reader.width,
    height: reader.height,
    pixels: async () => reader.readImage(),
    // sharp scales a PNG as it reads it, without holding it at 16 bits a channel.
    resized: async (size, fit) => (await photo()).resized(size, fit),
  };
}

/** An indexed PNG's or BMP's palette, read without its pixels. Undefined for any other picture. */
export function readOwnPalette(bytes: Uint8Array, name: string): readonly Rgba[] | undefined {
  const kind = checkKind(bytes, name);
  const report = reporterFor(kind, name, () => {});
  if (kind === "PNG") return readPngHeader(bytes, report).palette;
  return kind === "BMP" ? readBmpHeader(bytes, report).palette : undefined;
}
