// The sums over a whole ROM that its header holds. Each function takes a ROM with no copier's
// header, and gives every reading of it, since not all headers say where they are or what they cover.

import { viewOf } from "../io/bytes.js";

/** The bytes that should stand at a place. */
export interface Checksum {
  readonly at: number;
  readonly bytes: readonly number[];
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
    const end = SEGA_SIZES[rom[header + 15] & 15] * 1024;
    if (rom[header] !== "T".charCodeAt(0) || end === 0 || end > rom.length) return [];
    const total = sum(rom.subarray(0, Math.min(end, 0x8000) - 16)) + sum(rom.subarray(0x8000, end));
    return { at: header + 10, bytes: lowFirst(total) };
  });
}

/** The words after the header, up to the end that it states, or to that of the file. */
export function megaDriveChecksum(rom: Uint8Array): Checksum[] {
  const START = 0x200;
  if (rom.length <= START) return [];
  return [viewOf(rom).getUint32(0x1a4) + 1, rom.length].map((end) => {
    const words = rom.subarray(START, end);
    let total = 0;
    for (let i = 0; i < words.length; i++)
      total = (total + (i & 1 ? words[i] : words[i] << 8)) & 0xffff;
    return { at: 0x18e, bytes: lowFirst(total).reverse() };
  });
}

/** A ROM's last part is repeated, as the console sees it, until they fill `size`. */
function mirroredSum(rom: Uint8Array, size: number): number {
  const half = size / 2;
  if (rom.length === size) return sum(rom);
  if (rom.length <= half) return 2 * mirroredSum(rom, half);
  return sum(rom.subarray(0, half)) + mirroredSum(rom.subarray(half), half);
}

/** All bytes, after their complement. Together those four always add the same, so they may stay in. */
export function snesChecksum(rom: Uint8Array): Checksum[] {
  const total = mirroredSum(rom, 2 ** Math.ceil(Math.log2(rom.length))) % 0x10000;
  const bytes = [...lowFirst(~total), ...lowFirst(total)];
  return SNES_HEADERS.map((header) => ({ at: header + 0x1c, bytes }));
}
