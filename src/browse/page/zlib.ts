// Takes the place of picture/files/png/zlib.ts in the page's bundle.

import { concatBytes } from "../../io/bytes.js";

const CRC_POLYNOMIAL = 0xedb88320;

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (CRC_POLYNOMIAL & -(crc & 1));
  return crc;
});

export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_OF_BYTE[(crc ^ bytes[i]) & 0xff];
  return ~crc >>> 0;
}

/** The zlib stream of all the pieces. */
export async function deflate(pieces: Iterable<Uint8Array<ArrayBuffer>>): Promise<Uint8Array> {
  const stream = new Blob([...pieces]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Nothing if the stream is damaged, or gives more than `length` bytes. */
export async function inflate(
  packed: Uint8Array,
  format: CompressionFormat,
  length: number,
): Promise<Uint8Array | undefined> {
  const stream = new Blob([packed.slice()]).stream().pipeThrough(new DecompressionStream(format));
  const reader = stream.getReader();
  const pieces: Uint8Array[] = [];
  for (let total = 0; total <= length; ) {
    const next = await reader.read().catch(() => undefined);
    if (!next) return undefined;
    if (next.done) return concatBytes(pieces);
    pieces.push(next.value);
    total += next.value.length;
  }
  return undefined;
}
