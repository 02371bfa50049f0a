// Each ROM is zeros but for its header, so its sums can be worked out by hand.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { patch } from "../../src/index.js";
import { run, scratch } from "../support/commands.js";
import { hex, picture, unhex } from "../support/pictures.js";

function rom(kib, parts) {
  const bytes = Buffer.alloc(kib * 1024);
  for (const [at, text] of parts) bytes.set(unhex(text), at);
  return bytes;
}

const SEGA = "544d5220534547410000";
/** A title of blanks, a memory map, and a reset vector: 0x2a0 + 0x20 + 0x80, and 0x1fe for the sums. */
const snes = (at, sums) => [
  [at, `${"20".repeat(21)}20`],
  [at + 0x1c, sums],
  [at + 0x3d, "80"],
];
const GAME_BOY = rom(32, [
  [0x104, "ceed6666"],
  [0x14e, "0287"],
]);

// biome-ignore format: the ROM, where 0x11 is written, where its checksum is, and what that becomes
const ROMS = [
  ["Game Boy", GAME_BOY, 0x4000, 0x14e, "0298"],
  ["Game Boy Color", rom(32, [[0x104, "ceed6666"], [0x143, "80"], [0x14e, "0307"]]), 0x4000, 0x14e, "0318"],
  ["Game Gear of 16 KiB", rom(32, [[0, "05"], [0x3ff0, `${SEGA}05000000006b`], [0x4000, "09"]]), 0x100, 0x3ffa, "1600"],
  ["Master System of 8 KiB", rom(8, [[0, "05"], [0x1ff0, `${SEGA}05000000004a`]]), 0x100, 0x1ffa, "1600"],
  ["Master System of 256 KiB", rom(256, [[0, "05"], [0x7ff0, `${SEGA}050000000040`]]), 0x3ffff, 0x7ffa, "1600"],
  ["Master System", rom(32, [[0, "05"], [0x7ff0, `${SEGA}05000000004c`]]), 0x100, 0x7ffa, "1600"],
  ["Master System of 48 KiB", rom(64, [[0, "05"], [0x7ff0, `${SEGA}05000000004d`], [0xc000, "09"]]), 0xbfff, 0x7ffa, "1600"],
  ["Master System of 64 KiB", rom(128, [[0, "05"], [0x7ff0, `${SEGA}05000000004e`], [0x10000, "09"]]), 0xffff, 0x7ffa, "1600"],
  ["Master System of 512 KiB", rom(1024, [[0, "05"], [0x7ff0, `${SEGA}050000000041`], [0x80000, "09"]]), 0x7ffff, 0x7ffa, "1600"],
  ["Master System of 1 MiB", rom(1024, [[0, "05"], [0x7ff0, `${SEGA}050000000042`]]), 0xfffff, 0x7ffa, "1600"],
  ["Master System of 128 KiB", rom(128, [[0, "05"], [0x7ff0, `${SEGA}05000000004f`]]), 0x1ffff, 0x7ffa, "1600"],
  ["Mega Drive", rom(32, [[0x100, "53454741"], [0x18e, "ff01"], [0x1a4, "00007fff"], [0x200, "ff01"]]), 0x400, 0x18e, "1001"],
  ["Mega Drive, with more after its end", rom(32, [[0x100, "53454741"], [0x18e, "ff01"], [0x1a4, "00003fff"], [0x200, "ff01"], [0x4000, "09"]]), 0x400, 0x18e, "1001"],
  ["Mega Drive, by SGDK", rom(32, [[0x100, "53454741"], [0x18e, "1404"]]), 0x401, 0x18e, "1415"],
  ["SNES, with no header that we know", rom(32, [[0x7fdc, "01fefe01"]]), 0x100, 0x7fdc, "f0fd0f02"],
  ["SNES of 8 MiB", rom(8192, snes(0x40ffc0, "c1fa3e05")), 0x100, 0x40ffdc, "b0fa4f05"],
  ["SNES", rom(32, snes(0x7fc0, "c1fa3e05")), 0x100, 0x7fdc, "b0fa4f05"],
  ["SNES, high ROM", rom(64, snes(0xffc0, "c1fa3e05")), 0x100, 0xffdc, "b0fa4f05"],
  ["SNES, in the part that counts four times", rom(160, snes(0x7fc0, "c1fa3e05")), 0x20000, 0x7fdc, "7dfa8205"],
  ["SNES, after a copier's header", Buffer.concat([Buffer.alloc(512, 7), rom(32, snes(0x7fc0, "c1fa3e05"))]), 0x300, 0x81dc, "b0fa4f05"],
];

const write = (file, offset) =>
  patch(file, picture(["111111"]), { format: "l8", offset, length: 1 });

test.each(ROMS)("a right checksum is repaired: %s", (_, file, offset, at, sums) => {
  const { bytes, repairedChecksum } = write(file, offset);
  const expected = Buffer.from(file);
  expected[offset] = 0x11;
  expected.set(unhex(sums), at);
  expect([repairedChecksum, hex(bytes.subarray(at, at + sums.length / 2))]).toEqual([true, sums]);
  expect(bytes.equals(expected)).toBe(true);
});

test.each(ROMS)("a wrong checksum stays: %s", (_, file, offset, at) => {
  const wrong = Buffer.from(file);
  wrong[at] ^= 1;
  const { bytes, repairedChecksum } = write(wrong, offset);
  wrong[offset] = 0x11;
  expect([repairedChecksum, bytes.equals(wrong)]).toEqual([false, true]);
});

test("a file of zeros has no checksum, though its sum is 0", () => {
  expect(write(rom(32, []), 0x4000).repairedChecksum).toBe(false);
});

test("the command says that it repaired one", () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "a.gb"), GAME_BOY);
  const args = "l8 --patch a.gb --offset 0x4000 --length 1".split(" ");
  expect(run("ff2bit", args, { input: picture(["111111"]), cwd })).toMatchObject({
    status: 0,
    stderr: "ff2bit: repaired the checksum of a.gb\n",
  });
});
