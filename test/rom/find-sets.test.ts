// Where the regions of sets start and end: by what a ROM declares, by pointers, and across gaps.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compress } from "../../src/compress/index.js";
import { inkOf } from "../../src/guess/font.js";
import { decodeRegion, findGraphics } from "../../src/rom/index.js";
import { pack, scatter } from "../guess/scenes.js";
import { ROOT } from "../support/commands.js";
import { randomBytes } from "../support/random.js";

const sheet = (format, depth, seed = 1) => pack(scatter(96, 48, 2 ** depth, seed), format, depth);
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const placesIn = (rom, machine) =>
  findGraphics(rom, { machine }).map(({ offset, length, compression }) =>
    compression ? [offset, compression] : [offset, length],
  );

/** Noise, with each part at its offset. */
function romWith(parts, size = 0x4000) {
  const rom = Buffer.from(randomBytes(size, 7));
  for (const [offset, part] of Object.entries(parts)) rom.set(part, Number(offset));
  return rom;
}

describe("SGDK's structures", () => {
  const tiles = sheet("md", 4);
  const first = compress(tiles.subarray(320, 352), "lz4w");
  // A long copy of 16 words from the file, 0x802 bytes before the end of its distance.
  const copier = hex("000e fc00 0000 0000");
  const rom = romWith({
    // Two palettes, and their colours.
    512: hex("0004 00000240  0004 00000260"),
    576: hex("0000 0eee 0246 0468"),
    608: hex("0000 0e00 00e0 000e"),
    // Tile sets: noise that only an image vouches for, two frames, and two streams.
    768: hex("0000 0002 00001000  0000 0003 00001400  0000 0002 00001460"),
    800: hex("0002 0001 00002000  0002 0001 00001bfe"),
    5120: tiles.subarray(0, 160),
    7166: copier,
    8192: first,
    // An image.
    1024: hex("00000200 00000300 00003000"),
    // A sprite, its list of animations, the one animation, its list of frames, and the frames.
    1280: hex("0010 0010 00000206 0001 00000520"),
    1312: hex("00000530"),
    1328: hex("02 00 00000540"),
    1344: hex("00000550 00000560"),
    1360: hex("01 05 00000308"),
    1376: hex("01 05 00000310"),
  });
  const found = findGraphics(rom, { machine: "md" });

  test("give exact regions, with one for all of a sprite's raw frames", () => {
    expect(found).toMatchObject([
      { offset: 0x1000, length: 64, palettes: [0x240] },
      { offset: 0x1400, length: 160, palettes: [0x260] },
      { offset: 0x1bfe, length: 8, compression: "lz4w", tiles: 1 },
      { offset: 0x2000, length: first.length, compression: "lz4w", tiles: 1 },
    ]);
  });

  test("find a stream that copies from the ROM", () => {
    const [raw, copied] = [found[1], found[2]].map(
      (region) => decodeRegion(rom, { ...region, width: 8 }).indices,
    );
    expect(copied).toEqual(raw.subarray(0, 64));
  });

  test("are not believed if the count of tiles is wrong", () => {
    const wrong = Buffer.from(rom).fill(2, 0x323, 0x324);
    expect(placesIn(wrong, "md")).not.toContainEqual([0x2000, "lz4w"]);
  });

  test("are read once, though many sprites lead to the same frames", () => {
    const lists = Buffer.alloc(0x20000).fill(hex("00000200 00ff 00000800"), 0x2000);
    lists.set(hex("0001 00000300"), 0x200);
    lists.fill(hex("00001000"), 0x800, 0x1000).set(hex("ff00 00000c00"), 0x1000);
    expect(placesIn(lists, "md")).toEqual([]);
  });

  test("leave regions in order, apart and inside the file, however they are damaged", () => {
    const changes = fc.array(fc.tuple(fc.integer({ min: 0x200, max: 0x570 }), fc.nat(0x40)), {
      minLength: 30,
      maxLength: 90,
    });
    const property = fc.property(changes, (all) => {
      const damaged = Buffer.from(rom.subarray(0, 0x2100));
      for (const [at, byte] of all) damaged[at] = byte;
      let end = 0;
      for (const region of findGraphics(damaged, { machine: "md" })) {
        expect(region.offset).toBeGreaterThanOrEqual(end);
        end = region.offset + region.length;
        expect(decodeRegion(damaged, region).width).toBe(region.width);
      }
    });
    fc.assert(property, { seed: 31, numRuns: 20 });
  });
});

test("an iNES header gives each CHR bank whole, but for one that is blank or noise", () => {
  const chr = readFileSync(join(ROOT, "fixtures/tiles.chr"));
  const bank = Buffer.concat([Buffer.alloc(4096), chr], 8192);
  const header = Buffer.concat([Buffer.from("NES\x1a\x01\x03", "latin1")], 16);
  const rom = Buffer.concat([
    header,
    randomBytes(0x4000),
    Buffer.alloc(8192),
    bank,
    Buffer.alloc(8192),
  ]);
  expect(placesIn(rom)).toEqual([[0x6010, 8192]]);
});

describe("a set", () => {
  const [one, other] = [sheet("gba4", 4), sheet("gba4", 4, 2)];
  const parts = { 1024: one, 3328: Buffer.alloc(6144), 9472: other };

  test("is one region across its blank tiles", () => {
    expect(placesIn(romWith(parts), "gba")).toEqual([[0x400, 10752]]);
  });

  test("ends where a pointer shows the next, which then has its blank first tiles", () => {
    const rom = romWith({ ...parts, 256: hex("00240008") });
    expect(placesIn(rom, "gba")).toEqual([
      [0x400, 2304],
      [0x2400, 2560],
    ]);
  });

  test("takes in a photograph's busy tiles, up to the pointer to them", () => {
    // A tenth of the pixels repeat the one above, and a tenth the one at the left.
    const busy = Buffer.from(randomBytes(4096, 3));
    for (const [at, chance] of randomBytes(4096, 4).entries()) {
      if (at >= 8 && chance < 50) busy[at] = busy[at - (chance < 25 ? 8 : 1)];
    }
    const rom = romWith({ 256: hex("80040008"), 1024: busy, 5120: sheet("gba8", 8) });
    expect(placesIn(rom, "gba")).toEqual([[0x480, 8576]]);
  });

  test("is not joined to the next across a map", () => {
    const map = Buffer.alloc(6144, hex("0100"));
    expect(placesIn(romWith({ ...parts, 3328: map }), "gba")).toHaveLength(2);
  });

  test("is whole across the sections of the search, and so is a stream", () => {
    const stream = compress(pack(scatter(256, 256, 16), "gba4", 4), "lz10");
    const rom = Buffer.alloc(0x110000);
    rom.set(one, 0x7fc0c);
    rom.set(stream, 0xfff00);
    expect(placesIn(rom, "gba")).toEqual([
      [0x7fc0c, 2304],
      [0xfff00, "lz10"],
    ]);
  });
});

test.each([
  ["gba", "gba4", 4],
  ["gba", "gba8", 8],
  ["md", "md", 4],
  ["sms", "sms", 4],
  ["gb", "gb", 2],
])("on %s, a font of one thin ink in %s is found, in phase", (machine, format, depth) => {
  const text = "0123456789BZabcdefhiklmnorstuvwxz";
  const indices = new Array(64 * text.length).fill(0);
  for (const [i, character] of [...text].entries()) {
    for (const [x, y] of inkOf(character)) indices[64 * i + 8 * y + x + 1] = 1;
  }
  const font = pack({ width: 8, height: 8 * text.length, indices }, format, depth);
  expect(findGraphics(romWith({ 1034: font }), { machine })).toMatchObject([
    { offset: 0x40a, length: font.length, format },
  ]);
});

test("psgaiden streams that touch are told apart, and no piece of one is listed", () => {
  const streams = [1, 2, 3].map((seed) => compress(sheet("sms", 4, seed), "psgaiden"));
  const rom = romWith({ 1025: Buffer.concat(streams) });
  const starts = [0, streams[0].length, streams[0].length + streams[1].length];
  expect(placesIn(rom, "sms")).toEqual(starts.map((start) => [0x401 + start, "psgaiden"]));
});
