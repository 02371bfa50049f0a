// What PNG needs of Node. The page of bit-browse is bundled with its own file in the place of this.

import { promisify } from "node:util";

const WINDOW_BYTES = 1 << 15;
const MAX_WAITING = 4;
/** Flat art shrinks by more than this. There a longer search saves much, and takes little time. */
const FLAT_RATIO = 32;
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
/** A last block with nothing in it. */
const LAST_BLOCK = [0x03, 0x00];

/** Loaded on use, since a conversion that meets no PNG need not wait for it. */
export function zlib(): typeof import("node:zlib") {
  return require("node:zlib") as typeof import("node:zlib");
}

export function crc32(bytes: Uint8Array): number {
  return zlib().crc32(bytes);
}

/** Carries zlib's checksum on over more bytes. It starts at 1. */
function adler32(before: number, bytes: Uint8Array): number {
  const MODULUS = 65521;
  /** The most bytes that keep both sums under 2^31. */
  const RUN = 3800;
  let low = before & 0xffff;
  let high = before >>> 16;
  for (let start = 0; start < bytes.length; start += RUN) {
    for (let i = start, end = Math.min(start + RUN, bytes.length); i < end; i++) {
      low = (low + bytes[i]) | 0;
      high = (high + low) | 0;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return (high << 16) | low;
}

async function pack(piece: Uint8Array, dictionary?: Uint8Array): Promise<Uint8Array> {
  const { deflateRaw, constants } = zlib();
  const options = {
    dictionary,
    finishFlush: constants.Z_SYNC_FLUSH,
    chunkSize: piece.length + 1024,
  };
  const usual = await promisify(deflateRaw)(piece, options);
  if (usual.length * FLAT_RATIO > piece.length) return usual;
  const thorough = await promisify(deflateRaw)(piece, { ...options, level: 8 });
  return thorough.length < usual.length ? thorough : usual;
}

/**
 * The zlib stream of all the pieces. They are packed side by side, on Node's threads, as pigz does.
 * Each may refer back into the one before, so the stream is hardly longer for it.
 */
export async function deflate(pieces: Iterable<Uint8Array>): Promise<Uint8Array> {
  const packed: Promise<Uint8Array>[] = [];
  let dictionary: Uint8Array | undefined;
  let checksum = 1;
  for (const piece of pieces) {
    await packed.at(-MAX_WAITING);
    packed.push(pack(piece, dictionary));
    dictionary = piece.subarray(-WINDOW_BYTES);
    checksum = adler32(checksum, piece);
  }
  const end = Uint8Array.of(...LAST_BLOCK, checksum >> 24, checksum >> 16, checksum >> 8, checksum);
  return Buffer.concat([ZLIB_HEADER, ...(await Promise.all(packed)), end]);
}
