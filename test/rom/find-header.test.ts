import { expect, test } from "vitest";
import { readRomHeader } from "../../src/rom/index.js";
import { unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

/** A blank ROM of 64 KiB, with some hex or text at each offset. */
function romWith(parts) {
  const rom = Buffer.alloc(0x10000);
  for (const [offset, part] of parts)
    rom.set(/[A-Z]/.test(part) ? Buffer.from(part) : unhex(part), offset);
  return rom;
}

// biome-ignore format: a ROM to a line
const ROMS = [
  ["nes", [[0, "NES\x1a"]]],
  ["gb", [[0x104, "ce ed 66 66"]]],
  ["gbc", [[0x104, "ce ed 66 66"], [0x143, "c0"]]],
  ["gba", [[0, "2e 00 00 ea 24 ff ae 51"]]],
  ["gba", [[0, "2e 00 00 ea"]]],
  ["md", [[0x100, "SEGA MEGA DRIVE"]]],
  ["md", [[0x100, " SEGA GENESIS"]]],
  ["snes", [[0x7fc0, "A GAME               "], [0x7fd5, "20"], [0x7ffc, "00 80"]]],
  ["snes", [[0xffc0, "A GAME"], [0xffd5, "31"], [0xfffc, "00 ff"]]],
  ["sms", [[0x7ff0, "TMR SEGA"], [0x7fff, "4c"]]],
  ["sms", [[0, "f3 ed 56"]]],
  ["gg", [[0, "f3 ed 56"], [0x3ff0, "TMR SEGA"], [0x3fff, "6b"]]],
  ["pce", [[0x1ffe, "10 e0"], [0x10, "78 d4 d8"]]],
];

test.each(ROMS)("%s is told by its header, also after a copier's", (machine, parts) => {
  const rom = romWith(parts);
  expect(readRomHeader(rom)).toEqual({ machine, start: 0 });
  expect(readRomHeader(Buffer.concat([Buffer.alloc(512), rom]))).toEqual({ machine, start: 512 });
});

test("other files have no header", () => {
  const lowVector = romWith([
    [0x7fc0, "A GAME"],
    [0x7fd5, "20"],
    [0x7ffc, "00 70"],
  ]);
  const others = [
    Buffer.alloc(0),
    Buffer.from("NES"),
    romWith([]),
    randomBytes(0x10000),
    lowVector,
  ];
  expect(others.map((bytes) => readRomHeader(bytes))).toEqual(others.map(() => undefined));
});
