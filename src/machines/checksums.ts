// The sums over a whole ROM that its header holds. Each function takes a ROM with no copier's
// header, and gives every reading of it, since not all headers say where they are or what they cover.

import { viewOf } from "../io/bytes.js";

/** The bytes that should stand at a place. */
export interface Checksum {
  readonly at: number;
  readonly bytes: readonly number[];
  /** Other places where a ROM may repeat them. */
  readonly copies?: readonly number[];
}

export const SEGA_HEADERS = [0x7ff0, 0x3ff0, 0x1ff0];
export const SNES_HEADERS = [0x7fc0, 0xffc0, 0x40ffc0];

function sum(bytes: Uint8Array): number {
  let total = 0;
  for (let i = 0; i < bytes.length; i++) total = (total + bytes[i]) & 0xffff;
  return total;
}

function lowFirst(word: number): number[] {
  return [word & 0xff, (word >> 8) & 0xff];
}

/** All bytes but its own. */
export function gameBoyChecksum(rom: Uint8Array): Checksum[] {
  const at = 0x14e;
  return [{ at, bytes: lowFirst(sum(rom) - sum(rom.subarray(at, at + 2))).reverse() }];
}

/** The KiB that the last digit of a Master System's header stands for. */
const SEGA_SIZES = [256, 512, 1024, 0, 0, 0, 0, 0, 0, 0, 8, 16, 32, 48, 64, 128];

/** As many bytes as the header states, less the 16 where the header of such a ROM belongs. */
export function masterSystemChecksum(rom: Uint8Array): Checksum[] {
  return SEGA_HEADERS.flatMap((header) => {
    if (rom[header] !== "T".charCodeAt(0)) return [];
    const end = SEGA_SIZES[rom[header + 15] & 15] * 1024 || rom.length;
    const total = sum(rom.subarray(0, Math.min(end, 0x8000) - 16)) + sum(rom.subarray(0x8000, end));
    return { at: header + 10, bytes: lowFirst(total) };
  });
}

/**
 * The sum of the words after the header, up to the end that it states, or to that of the file. Or,
 * as SGDK has it, the exclusive or of all words but its own.
 */
export function megaDriveChecksum(rom: Uint8Array): Checksum[] {
  const [AT, START] = [0x18e, 0x200];
  if (rom.length <= START) return [];
  // An end that was never filled in would give the sum 0, and so match a blank checksum.
  const ends = [viewOf(rom).getUint32(0x1a4) + 1, rom.length].filter((end) => end > START);
  const sums = ends.map((end) => {
    const words = rom.subarray(START, end);
    let total = 0;
    for (let i = 0; i < words.length; i++)
      total = (total + (i & 1 ? words[i] : words[i] << 8)) & 0xffff;
    return lowFirst(total).reverse();
  });
  const xor = [rom[AT], rom[AT + 1]];
  for (let i = 0; i < rom.length; i++) xor[i & 1] ^= rom[i];
  return [...sums, xor].map((bytes) => ({ at: AT, bytes }));
}

/** A ROM's last part is repeated, as the console sees it, until they fill `size`. */
function mirroredSum(rom: Uint8Array, size: number): number {
  const half = size / 2;
  if (rom.length === size) return sum(rom);
  if (rom.length <= half) return 2 * mirroredSum(rom, half);
  return sum(rom.subarray(0, half)) + mirroredSum(rom.subarray(half), half);
}

/**
 * All bytes, after their complement. Together those four always add the same, so they may stay in.
 * Where the size is not a power of two, some tools repeat the last part and others add it once.
 */
export function snesChecksum(rom: Uint8Array): Checksum[] {
  const totals = [mirroredSum(rom, 2 ** Math.ceil(Math.log2(rom.length))) % 0x10000, sum(rom)];
  const places = SNES_HEADERS.map((header) => header + 0x1c);
  // The console sees only the last header of an ExHiROM, so an earlier one is just a copy.
  const isExHiRom =
    (rom[SNES_HEADERS[2] + 0x15] & 0xef) === 0x25 && rom[SNES_HEADERS[2] + 0x3d] >= 0x80;
  return totals.flatMap((total) => {
    const bytes = [...lowFirst(~total), ...lowFirst(total)];
    return places.slice(isExHiRom ? 2 : 0).map((at) => ({ at, bytes, copies: places }));
  });
}
