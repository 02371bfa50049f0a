import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import type { Checksum } from "../machines/checksums.js";
import type { RomMark, RomTraits } from "../machines/machine.js";
import { MACHINES } from "../machines/table.js";

/** A machine whose ROMs we know. */
export interface RomMachine extends RomTraits {
  readonly machine: string;
}

/** What a file's header says about it. */
export interface RomHeader {
  /** A name that `findGraphics` takes. */
  readonly machine: string;
  /** Where the ROM starts in the file: after a copier's header, if there is one. */
  readonly start: number;
}

const MARK_BYTES = 64;
const COPIER_BYTES = 512;

export const ROM_MACHINES: readonly RomMachine[] = MACHINES.flatMap(({ name, rom }) =>
  rom ? { machine: name, ...rom } : [],
);

export function findRomMachine(text: string): RomMachine {
  const found = ROM_MACHINES.find(({ machine }) => machine === String(text).toLowerCase());
  if (found) return found;
  const names = ROM_MACHINES.map(({ machine }) => machine);
  const nearest = alternatives(nearestNames(String(text), names));
  fail(
    "usage",
    `${quote(String(text))} is not a machine whose ROMs we know (nearest: ${nearest}); use ${alternatives(names)}`,
  );
}

function hasMark(rom: Uint8Array, { at, hex, base }: RomMark): boolean {
  return at.some((place) => {
    const start = base === undefined ? place : rom[place] + rom[place + 1] * 256 - base;
    const bytes = start >= 0 ? rom.subarray(start, start + MARK_BYTES) : [];
    return hex.test(Array.from(bytes, (byte) => `${byte.toString(16).padStart(2, "0")} `).join(""));
  });
}

/** A ROM's size is a whole number of KiB, so 512 extra bytes are a header that a copier added. */
function copierBytes({ length }: Uint8Array): number {
  return length % (2 * COPIER_BYTES) === COPIER_BYTES ? COPIER_BYTES : 0;
}

/** The machine that a ROM is for, or nothing if the file has no header that we know. */
export function readRomHeader(bytes: Uint8Array): RomHeader | undefined {
  const found = [copierBytes(bytes), 0].flatMap((start) =>
    ROM_MACHINES.flatMap(({ machine, marks }) => {
      const rank = marks.findIndex((mark) => hasMark(bytes.subarray(start), mark));
      return rank < 0 ? [] : { rank, header: { machine, start } };
    }),
  );
  return found.sort((a, b) => a.rank - b.rank)[0]?.header;
}

function hasChecksum(rom: Uint8Array, { at, bytes }: Checksum): boolean {
  return bytes.every((byte, i) => rom[at + i] === byte);
}

/**
 * Corrects the checksum of `patched`, if it was right in `original` and is now wrong. One that was
 * already wrong is left alone: that may be on purpose, or it may be no checksum at all. Returns
 * whether it changed anything.
 */
export function repairChecksum(original: Uint8Array, patched: Uint8Array): boolean {
  const header = readRomHeader(original);
  const start = header?.start ?? copierBytes(original);
  const [before, after] = [original, patched].map((file) => file.subarray(start));
  for (const { machine, checksums } of ROM_MACHINES) {
    if (!checksums || before.length === 0 || (header && machine !== header.machine)) continue;
    // Two bytes can match by chance, so they count only under a known header. Four always count.
    const which = checksums(before).findIndex(
      (checksum) => (header || checksum.bytes.length > 2) && hasChecksum(before, checksum),
    );
    const wanted = which < 0 ? undefined : checksums(after).at(which);
    if (!wanted || hasChecksum(after, wanted)) continue;
    after.set(wanted.bytes, wanted.at);
    return true;
  }
  return false;
}
