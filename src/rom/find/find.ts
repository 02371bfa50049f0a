import { settle } from "../../codec/options.js";
import { findFormat } from "../../machines/formats.js";
import { findRomMachine, ROM_MACHINES, readRomHeader } from "../header.js";
import type { Region } from "./region.js";

export interface FindOptions {
  /** Try only this machine's formats. By default the file's header tells. */
  readonly machine?: string;
  /** Is called now and then with the bytes that have been searched, and the number of them all. */
  readonly onProgress?: (done: number, total: number) => void;
}

const BLOCK = 512;

/** Blocks in which most pixels, but not all, repeat the one above. It does not look for a phase. */
export function findGraphics(bytes: Uint8Array, options: FindOptions = {}): Region[] {
  const name = options.machine ?? readRomHeader(bytes)?.machine;
  const format = findFormat((name === undefined ? ROM_MACHINES[0] : findRomMachine(name)).tiles[0]);
  const packer = format.packer({ ...settle({ format }), width: 8 });
  const pixels = new Uint8Array((BLOCK * 8) / format.depths[0]);
  const regions: Region[] = [];
  for (let end = bytes.length % BLOCK, start = end; end + BLOCK <= bytes.length; end += BLOCK) {
    packer.unpack(bytes.subarray(end, end + BLOCK), pixels);
    const score = pixels.filter((pixel, i) => pixel === pixels[i - 8]).length / pixels.length;
    if (score > 0.55 && score < 0.97) {
      if (start < end) regions.pop();
      const length = end + BLOCK - start;
      const tiles = length / 8 / format.depths[0];
      regions.push({ offset: start, length, format: format.name, width: 128, score, tiles });
    } else start = end + BLOCK;
    options.onProgress?.(end + BLOCK, bytes.length);
  }
  return regions;
}
