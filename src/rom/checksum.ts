import type { Checksum } from "../machines/checksums.js";
import { copierBytes, placesOfMark, ROM_MACHINES, readRomHeader } from "./header.js";

export interface ChecksumOutcome {
  readonly repairedChecksum: boolean;
  /**
   * Why the ROM's checksum was left alone, though the patch changed some bytes: it had never been
   * filled in, or it was already wrong by every way of summing that we know.
   */
  readonly skippedChecksum?: "blank" | "wrong";
}

/** No header is longer, from its mark to its checksum. */
const HEADER_BYTES = 256;

function hasChecksum(rom: Uint8Array, { at, bytes }: Checksum): boolean {
  return bytes.every((byte, i) => rom[at + i] === byte);
}

/** Makes the reading numbered `which` right, and returns whether that changed anything. */
function mend(
  rom: Uint8Array,
  checksums: (rom: Uint8Array) => Checksum[],
  which: number,
  places: readonly number[],
): boolean {
  let isChanged = false;
  // If the patch wrote over the checksum, the first round's sum has those stray bytes in it.
  for (let round = 0; round < 2; round++) {
    const bytes = checksums(rom).at(which)?.bytes;
    if (!bytes || places.every((at) => hasChecksum(rom, { at, bytes }))) break;
    for (const at of places) rom.set(bytes, at);
    isChanged = true;
  }
  return isChanged;
}

/**
 * Corrects the checksum of `patched`, if it was right in `original` and is now wrong. One that was
 * already wrong is left alone: that may be on purpose, or it may be no checksum at all.
 */
export function repairChecksum(original: Uint8Array, patched: Uint8Array): ChecksumOutcome {
  const header = readRomHeader(original);
  const start = header?.start ?? copierBytes(original);
  const [before, after] = [original, patched].map((file) => file.subarray(start));
  for (const { machine, marks, checksums } of ROM_MACHINES) {
    if (!checksums || before.length === 0 || (header && machine !== header.machine)) continue;
    const readings = checksums(before);
    // Two bytes can match by chance, so they count only under a known header. Four always count.
    const which = readings.findIndex(
      (reading) => (header || reading.bytes.length > 2) && hasChecksum(before, reading),
    );
    if (which >= 0) {
      const { at, bytes, copies = [] } = readings[which];
      const places = [at, ...copies].filter((place) => hasChecksum(before, { at: place, bytes }));
      return { repairedChecksum: mend(after, checksums, which, places) };
    }
    const headers = marks.flatMap((mark) => placesOfMark(before, mark));
    const stored = readings.find(({ at }) =>
      headers.some((place) => at > place && at < place + HEADER_BYTES),
    );
    if (!stored) continue;
    const bytes = before.subarray(stored.at, stored.at + stored.bytes.length);
    const isBlank = bytes.every((byte) => byte === 0 || byte === 0xff);
    return { repairedChecksum: false, skippedChecksum: isBlank ? "blank" : "wrong" };
  }
  return { repairedChecksum: false };
}
