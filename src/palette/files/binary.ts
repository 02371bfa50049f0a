import { hasSignature, viewOf } from "../../io/bytes.js";
import { FarbkitError } from "../../io/error.js";
import { PNG_MAGIC } from "../../picture/files/farbfeld.js";
import { type Rgba, rgba8 } from "../../picture/rgba.js";

export const ACT_BYTES = 768;

function damaged(name: string, problem: string): FarbkitError {
  return new FarbkitError("read", `${name}: ${problem}; export it again`);
}

/** `count` colours, each the first three of `step` bytes. */
function rgbEntries(bytes: Uint8Array, count: number, step: number, alphas?: Uint8Array): Rgba[] {
  return Array.from({ length: count }, (_, i) =>
    rgba8(bytes[i * step], bytes[i * step + 1], bytes[i * step + 2], alphas?.[i]),
  );
}

/** Raw RGB has no signature, so its size is all that tells what it is. */
export function readRawPalette(bytes: Uint8Array): Rgba[] | undefined {
  switch (bytes.length) {
    // An NES emulator's, perhaps followed by seven tinted copies.
    case 192:
    case 1536:
      return rgbEntries(bytes, 64, 3);
    case ACT_BYTES:
      return rgbEntries(bytes, 256, 3);
    // The transparent index after the count is no use: Aseprite always writes 0.
    case ACT_BYTES + 4:
      return rgbEntries(bytes, Math.min(viewOf(bytes).getUint16(ACT_BYTES) || 256, 256), 3);
    default:
      return undefined;
  }
}

export function isRiffPalette(bytes: Uint8Array): boolean {
  return hasSignature(bytes, "RIFF") && hasSignature(bytes, "PAL ", 8);
}

export function readRiffPalette(bytes: Uint8Array, name: string): Rgba[] {
  const view = viewOf(bytes);
  for (let at = 12; at + 12 <= bytes.length; ) {
    if (hasSignature(bytes, "data", at)) {
      const count = view.getUint16(at + 10, true);
      const entries = bytes.subarray(at + 12);
      if (entries.length >= count * 4) return rgbEntries(entries, count, 4);
      throw damaged(name, `the RIFF palette ends before its ${count} colours do`);
    }
    const size = view.getUint32(at + 4, true);
    at += 8 + size + (size % 2);
  }
  throw damaged(name, "the RIFF palette has no data chunk");
}

/** An indexed PNG's own palette, which sharp does not give; undefined for any other PNG. */
export function readPngPalette(bytes: Uint8Array, name: string): Rgba[] | undefined {
  const COLOUR_TYPE_AT = 25;
  const INDEXED = 3;
  if (bytes[COLOUR_TYPE_AT] !== INDEXED) return undefined;
  // Loaded here, as a conversion that meets no PNG need not wait for it.
  const { crc32 } = require("node:zlib") as typeof import("node:zlib");
  const view = viewOf(bytes);
  let colours: Uint8Array | undefined;
  let alphas: Uint8Array | undefined;
  for (let at = PNG_MAGIC.length; !hasSignature(bytes, "IDAT", at + 4); ) {
    const end = at + 8 + (at + 4 <= bytes.length ? view.getUint32(at) : 0);
    if (end + 4 > bytes.length) throw damaged(name, "the PNG is truncated");
    const isColours = hasSignature(bytes, "PLTE", at + 4);
    if (isColours || hasSignature(bytes, "tRNS", at + 4)) {
      if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end)) {
        throw damaged(name, "the PNG's palette fails its checksum");
      }
      if (isColours) colours = bytes.subarray(at + 8, end);
      else alphas = bytes.subarray(at + 8, end);
    }
    at = end + 4;
  }
  if (!colours || colours.length % 3 !== 0 || colours.length > 256 * 3) {
    throw damaged(name, "the indexed PNG has no valid palette");
  }
  return rgbEntries(colours, colours.length / 3, 3, alphas);
}
