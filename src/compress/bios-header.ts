// The streams of the GBA's and the DS's BIOS start alike: a byte for the method, then the unpacked
// size in three, the lowest first (GBATEK, "BIOS Decompression Functions").

import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";

/** The BIOS wants a stream on a word's boundary, so each is padded for the one after it. */
export const BIOS_STREAM = { alignment: 4, capacity: 0xffffff } as const;

export function writeHeader(encoder: Encoder, type: number, size: number): void {
  encoder.byte(type);
  encoder.littleEndian(size, 3);
}

/** Returns the unpacked size. */
export function readHeader(decoder: Decoder, type: number): number {
  if (decoder.byte() !== type) decoder.refuse(`does not start with 0x${type.toString(16)}`);
  const size = decoder.littleEndian(3);
  return decoder.hasRoom(size) ? size : 0;
}
