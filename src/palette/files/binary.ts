import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type Rgba, rgbEntries } from "../../picture/rgba.js";

export const ACT_BYTES = 768;

function damaged(name: string, problem: string): never {
  fail("read", `${name}: ${problem}; export it again`);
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
      damaged(name, `the RIFF palette ends before its ${count} colours do`);
    }
    const size = view.getUint32(at + 4, true);
    at += 8 + size + (size % 2);
  }
  damaged(name, "the RIFF palette has no data chunk");
}
