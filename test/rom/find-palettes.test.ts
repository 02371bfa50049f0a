import { describe, expect, test } from "vitest";
import { compress } from "../../src/compress/index.js";
import { findGraphics, PaletteFinder } from "../../src/rom/index.js";
import { pack, scatter } from "../guess/scenes.js";
import { randomBytes } from "../support/random.js";

/** Black, and five ramps of three shades, as levels from 0 to 7. */
const COLOURS = "000 211 422 644 121 242 464 113 225 447 331 552 774 222 555 777".split(" ");
const OTHERS = "000 700 510 300 070 051 030 226 114 002 660 440 220 666 444 111".split(" ");

function wordsOf(colours, word, write = "writeUInt16LE") {
  const bytes = Buffer.alloc(2 * colours.length);
  for (const [i, levels] of colours.entries())
    bytes[write](word(...[...levels].map(Number)), 2 * i);
  return bytes;
}

const bgr555 = (colours) => wordsOf(colours, (r, g, b) => (b << 12) | (g << 7) | (r << 2));
const tilesIn = (format, depth = 4) => pack(scatter(96, 48, 2 ** depth, 1), format, depth);

/** Noise, with each part at its offset. */
function romWith(parts) {
  const rom = Buffer.from(randomBytes(0x4000, 7));
  for (const [offset, part] of Object.entries(parts)) rom.set(part, Number(offset));
  return rom;
}

describe("the palette is listed first", () => {
  test.each([
    ["snes", "snes4", 4, bgr555(COLOURS)],
    ["gba", "gba4", 4, bgr555(COLOURS)],
    ["md", "md", 4, wordsOf(COLOURS, (r, g, b) => (b << 9) | (g << 5) | (r << 1), "writeUInt16BE")],
    ["pce", "pce", 4, wordsOf(COLOURS, (r, g, b) => (g << 6) | (r << 3) | b)],
    ["sms", "sms", 4, Buffer.from("00010217040819103035050a2f152a3f", "hex")],
    ["nes", "nes", 2, Buffer.from("220616302209192922011121220f1727", "hex")],
  ])("on %s", (machine, format, depth, palette) => {
    const rom = romWith({ 1024: tilesIn(format, depth), 12582: palette });
    const [region] = findGraphics(rom, { machine });
    expect(region.palettes[0]).toBe(0x3126);
  });

  test("for a stream", () => {
    const rom = romWith({ 1024: compress(tilesIn("gba4"), "lz10"), 12288: bgr555(COLOURS) });
    expect(findGraphics(rom, { machine: "gba" })[0].palettes[0]).toBe(0x3000);
  });
});

const PLACE = { offset: 0x400, length: 2304, format: "gba4" };
const TWO = { 1024: tilesIn("gba4"), 3584: bgr555(OTHERS), 12288: bgr555(COLOURS) };

test("the nearer of two comes first, unless the other's pointer is beside that to the tiles", () => {
  expect(new PaletteFinder(romWith(TWO)).likeliest(PLACE, 2)).toEqual([0xe00, 0x3000]);
  const pointers = Buffer.from("0004000800300008", "hex");
  const rom = romWith({ ...TWO, 512: pointers });
  expect(new PaletteFinder(rom).likeliest(PLACE, 2)).toEqual([0x3000, 0xe00]);
});

test("a copy of a palette is not listed again", () => {
  const rom = romWith({ ...TWO, 3584: bgr555(COLOURS) });
  expect(new PaletteFinder(rom).likeliest(PLACE, 3)).not.toContain(0x3000);
});

test("there is none in noise, for greys, or for one ink", () => {
  expect(new PaletteFinder(romWith({ 1024: tilesIn("gba4") })).likeliest(PLACE, 3)).toEqual([]);
  const finder = new PaletteFinder(romWith(TWO));
  for (const format of ["gb", "+0", "nes1"]) {
    expect(finder.likeliest({ ...PLACE, format }, 3)).toEqual([]);
  }
});
