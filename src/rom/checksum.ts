import type { Checksum } from "../machines/checksums.js";
import { ROM_MACHINES, readRomHeader } from "./header.js";

/**
 * Mends the checksum of `patched`, if it was right in `original` and is now wrong. A wrong one may
 * be wrong on purpose, or be no checksum at all. Returns whether it did.
 */
export function repairChecksum(original: Uint8Array, patched: Uint8Array): boolean {
  const header = readRomHeader(original);
  const checksums = ROM_MACHINES.find(({ machine }) => machine === header?.machine)?.checksums;
  if (!header || !checksums) return false;
  const [before, after] = [original, patched].map((file) => file.subarray(header.start));
  const isIn = (rom: Uint8Array, { at, bytes }: Checksum): boolean =>
    bytes.every((byte, i) => rom[at + i] === byte);

  const reading = checksums(before).findIndex((checksum) => isIn(before, checksum));
  const wanted: Checksum | undefined = checksums(after)[reading];
  if (!wanted || isIn(after, wanted)) return false;
  after.set(wanted.bytes, wanted.at);
  return true;
}
