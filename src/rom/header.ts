import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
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
export const COPIER_BYTES = 512;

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

/** The places at which `rom` has the mark. */
export function placesOfMark(rom: Uint8Array, { at, hex, base }: RomMark): number[] {
  return at.filter((place) => {
    const start = base === undefined ? place : rom[place] + rom[place + 1] * 256 - base;
    const bytes = start >= 0 ? rom.subarray(start, start + MARK_BYTES) : [];
    return hex.test(Array.from(bytes, (byte) => `${byte.toString(16).padStart(2, "0")} `).join(""));
  });
}

/** A ROM's size is a whole number of KiB, so 512 extra bytes are a header that a copier added. */
export function copierBytes({ length }: Uint8Array): number {
  return length % (2 * COPIER_BYTES) === COPIER_BYTES ? COPIER_BYTES : 0;
}

/** The machine that a ROM is for, or nothing if the file has no header that we know. */
export function readRomHeader(bytes: Uint8Array): RomHeader | undefined {
  const found = [copierBytes(bytes), 0].flatMap((start) =>
    ROM_MACHINES.flatMap(({ machine, marks }) => {
      const rank = marks.findIndex((mark) => placesOfMark(bytes.subarray(start), mark).length > 0);
      return rank < 0 ? [] : { rank, header: { machine, start } };
    }),
  );
  return found.sort((a, b) => a.rank - b.rank)[0]?.header;
}
