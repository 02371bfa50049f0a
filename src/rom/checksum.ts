import type { Checksum } from "../machines/checksums.js";
import { copierBytes, ROM_MACHINES, readRomHeader } from "./header.js";

function isIn(rom: Uint8Array, { at, bytes }: Checksum): boolean {
  return bytes.every((byte, i) => rom[at + i] === byte);
}

/**
 * Mends the checksum of `patched`, if it was right in `original` and is now wrong. A wrong one may
 * be wrong on purpose, or be no checksum at all. Returns whether it did.
 */
export function repairChecksum(original: Uint8Array, patched: Uint8Array): boolean {
  const header = readRomHeader(original);
  const start = header?.start ?? copierBytes(original);
  const [before, after] = [original, patched].map((file) => file.subarray(start));
  for (const { machine, checksums } of ROM_MACHINES) {
    if (!checksums || before.length === 0 || (header && machine !== header.machine)) continue;
    // Two bytes can be right by chance. Four prove themselves, even in a header that looks odd.
    const reading = checksums(before).findIndex(
      (checksum) => (header || checksum.bytes.length > 2) && isIn(before, checksum),
    );
    const wanted = reading < 0 ? undefined : checksums(after).at(reading);
    if (!wanted || isIn(after, wanted)) continue;
    after.set(wanted.bytes, wanted.at);
    return true;
  }
  return false;
}
