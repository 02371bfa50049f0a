// Each ROM is zeros but for its header, so its sums can be worked out by hand.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { patch } from "../../src/index.js";
import { readRomHeader } from "../../src/rom/header.js";
import { expectFailure, run, scratch, succeeded } from "../support/commands.js";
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
  ["SNES, with its last part added once", rom(96, [...snes(0x7fc0, "c0fa3f05"), [0x17fff, "01"]]), 0x10000, 0x7fdc, "affa5005"],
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

test.each(ROMS)("a wrong checksum stays: %s", (name, file, offset, at) => {
  const wrong = Buffer.from(file);
  wrong[at] ^= 1;
  const { bytes, repairedChecksum, skippedChecksum } = write(wrong, offset);
  wrong[offset] = 0x11;
  expect([repairedChecksum, bytes.equals(wrong)]).toEqual([false, true]);
  expect(skippedChecksum).toBe(name.includes("no header") ? undefined : "wrong");
  expect(write(wrong, offset).skippedChecksum).toBeUndefined();
});

describe("an ExHiROM", () => {
  // Each header adds 0x553, and the last 2 of the 6 MiB count twice.
  const exHiRom = (copy, own) =>
    rom(6144, [...snes(0xffc0, copy), ...snes(0x40ffc0, own), [0xffd5, "35"], [0x40ffd5, "35"]]);
  const sums = ({ bytes }) => [0xffdc, 0x40ffdc].map((at) => hex(bytes.subarray(at, at + 4)));

  test("has both its header and the copy repaired", () => {
    expect(sums(write(exHiRom("06f0f90f", "06f0f90f"), 0x100))).toEqual(["f5ef0a10", "f5ef0a10"]);
  });

  test("keeps a copy that was never filled in", () => {
    expect(sums(write(exHiRom("ffff0000", "06f0f90f"), 0x100))).toEqual(["ffff0000", "f5ef0a10"]);
  });

  test("is not called repaired if only the copy was right", () => {
    expect(write(exHiRom("06f0f90f", "ffff0000"), 0x100)).toMatchObject({
      repairedChecksum: false,
      skippedChecksum: "blank",
    });
  });
});

test("a Mega Drive header with no end and no checksum is blank", () => {
  const file = rom(32, [
    [0x100, "53454741"],
    [0x200, "01"],
  ]);
  expect(write(file, 0x400).skippedChecksum).toBe("blank");
});

test("a SNES title may be in katakana", () => {
  const file = rom(32, [...snes(0x7fc0, "00000000"), [0x7fc0, "c4ded7badedd"]]);
  expect(readRomHeader(file)).toEqual({ machine: "snes", start: 0 });
});

test("a patch over a SNES checksum leaves it right", () => {
  const file = rom(32, snes(0x7fc0, "c1fa3e05"));
  expect(write(file, 0x7fdc).bytes.equals(file)).toBe(true);
});

test.each([
  ["0000", "it was never filled in\n"],
  ["1234", "it was already wrong; "],
])("the command says why it left %s alone, unless nothing was edited", (sum, why) => {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "a.gb"),
    rom(32, [
      [0x104, "ceed6666"],
      [0x14e, sum],
    ]),
  );
  const args = "l8 --patch a.gb --offset 0x4000 --length 1".split(" ");
  const patchWith = (...more) =>
    run("ff2bit", [...args, ...more], { input: picture(["111111"]), cwd });
  expectFailure(patchWith(), `left the checksum of a.gb alone, as ${why}`, 0);
  succeeded(patchWith());
  succeeded(patchWith("-o", "b.gb"));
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
