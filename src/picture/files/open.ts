// The one way into a picture file, of whatever kind.

import { copy, type Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { LimitedSink, MemorySource } from "../../io/memory.js";
import { alternatives } from "../../io/text.js";
import { type Warn, worded } from "../../io/wording.js";
import type { Animation, Frame } from "../animation.js";
import { HEADER_BYTES, isFarbfeld, parseHeader, readHeaderBytes } from "../farbfeld.js";
import { checkFitsMemory, type ImageInput } from "../image.js";
import { indexedReaderOf } from "../in-memory.js";
import { type Raster, rasterReader } from "../raster.js";
import { PixelReader } from "../reader.js";
import { checkSelectable, type Selection } from "../selection.js";
import { isAseprite } from "./aseprite/parse.js";
import { bmp } from "./bmp.js";
import { openBmp } from "./bmp-profile.js";
import {
  asepritePalette,
  ilbmPalette,
  loadTiled,
  openAseprite,
  openGif,
  openSvg,
  readAseprite,
  readGif,
  readIlbm,
  readPcx,
  readQoi,
  readTga,
  readXbm,
} from "./decoders.js";
import { isGif } from "./gif/read.js";
import { isIlbm } from "./ilbm.js";
import {
  framesOf,
  IF_RAW_DUMP,
  type Kind,
  type PictureFile,
  type Reading,
  type Reporter,
  reporterFor,
  SIGNATURE_BYTES,
} from "./kind.js";
import { checkedPixels, checkNotMangled, checkSignature } from "./mangled.js";
import { netpbm } from "./netpbm.js";
import { isPcx } from "./pcx.js";
import { jpeg, tiff, webp } from "./photo.js";
import { png } from "./png/read.js";
import { isQoi } from "./qoi.js";
import { openImage } from "./sharp.js";
import { isSvg } from "./svg.js";
import { isTga } from "./tga.js";
import { isTiledFile, TILED_MAP } from "./tiled/index.js";
import { isXbm } from "./xbm.js";

/** The largest picture file that is read, farbfeld aside. */
export const MAX_FILE_MIB = 1024;

const INPUT = "the input";

/** A reader of the farbfeld picture that is next in `source`, or that starts with `header`. */
export function openFarbfeld(
  source: Source,
  name = INPUT,
  header = readHeaderBytes(source),
): PixelReader {
  if (!isFarbfeld(header)) checkNoMangledPicture(header, name);
  const size = parseHeader(header, name);
  return new PixelReader(checkedPixels(source, header, name), { ...size, name });
}

const farbfeld: Kind = {
  name: "farbfeld",
  matches: isFarbfeld,
  mayBeText: () => true,
  read: (bytes, { name }) => openFarbfeld(new MemorySource(bytes), name),
};

function fromRaster(decode: (bytes: Uint8Array, report: Reporter) => Raster): Kind["read"] {
  return (bytes, report) => rasterReader(decode(bytes, report));
}

/** Every command and option that takes a picture reads these. The first that matches is used. */
const KINDS: readonly Kind[] = [
  farbfeld,
  png,
  { ...bmp, open: openBmp },
  netpbm,
  jpeg,
  { name: "GIF", matches: isGif, read: readGif, open: openGif },
  webp,
  tiff,
  // Before SVG, which takes any XML for its own.
  {
    ...TILED_MAP,
    matches: (_, known) => isTiledFile(known),
    mayBeText: () => true,
    selects: ["layer"],
    load: (bytes, report, reading) => loadTiled(bytes, report, reading, openBytes),
  },
  { name: "SVG", matches: isSvg, mayBeText: () => true, open: openSvg },
  {
    name: "Aseprite",
    noun: "Aseprite file",
    matches: isAseprite,
    selects: ["layer", "tag"],
    read: readAseprite,
    open: openAseprite,
    palette: asepritePalette,
  },
  { name: "ILBM", matches: isIlbm, read: readIlbm, palette: ilbmPalette },
  { name: "QOI", matches: isQoi, read: fromRaster(readQoi) },
  // These have weak signatures, so they come last.
  { name: "PCX", matches: isPcx, hasWeakSignature: true, read: fromRaster(readPcx) },
  { name: "TGA", matches: isTga, hasWeakSignature: true, read: fromRaster(readTga) },
  {
    name: "XBM",
    noun: "XBM file",
    matches: isXbm,
    hasWeakSignature: true,
    mayBeText: () => true,
    read: fromRaster(readXbm),
  },
];

export function kindOf(bytes: Uint8Array): Kind | undefined {
  const start = bytes.subarray(0, SIGNATURE_BYTES);
  return KINDS.find(({ matches }) => matches(start, bytes));
}

/** Refuses a file of no known kind that was a picture until a shell passed it through text. */
export function checkNoMangledPicture(bytes: Uint8Array, name: string): void {
  checkSignature(bytes.subarray(0, SIGNATURE_BYTES), name, (start) => kindOf(start) !== undefined);
}

/** As `kindOf`, but anything else is an error that calls the file `name`. */
export function checkKind(bytes: Uint8Array, name = INPUT): Kind {
  const kind = kindOf(bytes);
  if (kind) return kind;
  checkNoMangledPicture(bytes, name);
  const how = name === INPUT ? worded("", " with -i FILE, or on standard input") : "";
  if (bytes.length === 0) fail("read", `${name} is empty; give a picture${how}`);
  fail(
    "read",
    `${name} is not ${alternatives(KINDS.map((known) => known.name))}; convert it to one of those or, ${IF_RAW_DUMP}`,
  );
}

function checkSelection(kind: Kind, name: string, selection: Selection): void {
  checkSelectable(selection, `${name} is ${kind.name}`, kind.selects);
}

/** As `checkKind`, for a whole file, and for what is to be taken from it. */
function checkFile(bytes: Uint8Array, name: string, selection: Selection): Kind {
  const kind = checkKind(bytes, name);
  checkSelection(kind, name, selection);
  if (!kind.mayBeText?.(bytes)) checkNotMangled(bytes, name);
  return kind;
}

/** A reader of an image, or of a file in memory if its kind can be decoded without a promise. */
export function readerFor(
  picture: ImageInput | Uint8Array,
  warn: Warn,
  selection: Selection = {},
): PixelReader {
  if (!ArrayBuffer.isView(picture)) {
    checkSelectable(selection, "the input is an image");
    return indexedReaderOf(picture);
  }
  const kind = checkFile(picture, INPUT, selection);
  if (kind.read) return kind.read(picture, reporterFor(kind, INPUT, warn), selection);
  fail(
    "read",
    `the input is ${kind.name}, which takes a promise to read; give it to readPicture, and its image to encode`,
  );
}

/** A reader of a file in memory. */
export async function openBytes(
  bytes: Uint8Array,
  warn: Warn,
  name = INPUT,
  reading: Reading = {},
): Promise<PixelReader> {
  const kind = checkFile(bytes, name, reading);
  if (kind.read) return kind.read(bytes, reporterFor(kind, name, warn), reading);
  if (kind.load) return kind.load(bytes, reporterFor(kind, name, warn), reading);
  return indexedReaderOf(await (await openFile(bytes, true, warn, name, reading)).pixels());
}

/** A reader of the picture in `source`. Farbfeld streams, and any other file is read whole. */
export async function openPicture(
  source: Source,
  warn: Warn,
  name = INPUT,
  reading: Reading = {},
): Promise<PixelReader> {
  const header = readHeaderBytes(source);
  if (!isFarbfeld(header)) return openBytes(readFile(source, name, header), warn, name, reading);
  checkSelection(farbfeld, name, reading);
  return openFarbfeld(source, name, header);
}

/** The whole of the picture file that is in `source`, or that starts with `header`. */
export function readFile(
  source: Source,
  name = INPUT,
  header = readHeaderBytes(source),
): Uint8Array {
  const file = new LimitedSink(name, MAX_FILE_MIB);
  const more = new Uint8Array(header.length === HEADER_BYTES ? SIGNATURE_BYTES - HEADER_BYTES : 0);
  file.write(header);
  file.write(more.subarray(0, source.read(more)));
  // Refuse what is no picture before waiting for the rest of it.
  const start = file.bytes();
  checkKind(start, name);
  if (start.length === SIGNATURE_BYTES) copy(source, file);
  return file.bytes();
}

/** Opens a file to be scaled, or for its frames. `upright` applies an orientation tag. */
export async function openFile(
  bytes: Uint8Array,
  upright: boolean,
  warn: Warn,
  name = INPUT,
  reading: Reading = {},
): Promise<PictureFile> {
  const kind = checkFile(bytes, name, reading);
  if (kind.open) return kind.open(bytes, reporterFor(kind, name, warn), upright, reading);
  return openImage((await openBytes(bytes, warn, name, reading)).readImage());
}

/** Every frame of a file in memory, with its tags. */
export async function openAnimation(
  bytes: Uint8Array,
  warn: Warn,
  name = INPUT,
  reading: Reading = {},
): Promise<Animation> {
  const file = await openFile(bytes, true, warn, name, reading);
  const { count, tags = [], read } = framesOf(file);
  checkFitsMemory({ width: file.width, height: file.height * count });
  const frames: Frame[] = [];
  let pixels = 0;
  for await (const frame of read(0, count)) {
    // The pages of a TIFF may be larger than its first.
    pixels += frame.width * frame.height;
    checkFitsMemory({ width: frame.width, height: Math.floor(pixels / frame.width) || 0 });
    const { duration } = frame;
    frames.push({ image: await frame.pixels(), ...(duration ? { duration } : {}) });
  }
  return { frames, tags };
}
