import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  compress,
  decodeImage,
  decodeRomScreen,
  patch,
  patchScreen,
  writePng,
} from "../../src/index.js";
import { run, scratch } from "../support/commands.js";
import { hex, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

const HEADERS = {
  md: { 256: Buffer.from("SEGA") },
  gba4: { 0: unhex("2e0000ea 24ffae51") },
  sms: { 0: unhex("f3ed56") },
};

/** Data up to 0x800, with some pieces at their offsets, and then padding. */
function romOf(format, pieces, size = 0x1000) {
  const rom = Buffer.alloc(size, 0xff).fill(0x11, 0, 0x800);
  for (const [at, bytes] of Object.entries({ ...HEADERS[format], ...pieces })) rom.set(bytes, +at);
  return rom;
}

const NOISE = randomBytes(64, 5);
const sheetOf = (bytes, format) => decodeImage(bytes, { format, width: 16, height: 8 });
const POINTER = { md: unhex("00000400"), gba4: unhex("00040008") };

/** Two blank tiles at 0x400, which an edit turns into noise. */
function grow(format, method, options, pieces = { 768: POINTER[format] }, size = undefined) {
  const rom = romOf(format, { 1024: compress(Buffer.alloc(64), method), ...pieces }, size);
  const place = { format, compress: method, offset: 0x400 };
  return { rom, place, ...patch(rom, sheetOf(NOISE, format), { ...place, ...options }) };
}

describe("a stream that has grown", () => {
  test.each([
    ["md", "aplib", "auto", 0xc00, "00000c00"],
    ["md", "lz4w", 0x802, 0x802, "00000802"],
    ["gba4", "lz10", "auto", 0xc00, "000c0008"],
  ])(
    "on %s, as %s, moves to %s, and nothing else changes",
    (format, method, moveTo, to, pointer) => {
      const { rom, bytes, moves, place } = grow(format, method, { moveTo });
      const [{ length }] = moves;
      expect(moves).toEqual([{ from: 0x400, to, length, pointers: [0x300] }]);
      const expected = Buffer.from(rom).fill(unhex(pointer), 0x300, 0x304);
      expected.set(compress(NOISE, method).subarray(0, length), to);
      expect(hex(bytes)).toBe(hex(expected));
      const sheet = decodeImage(bytes, { ...place, offset: to, width: 16, height: 8 });
      expect(sheet.indices).toEqual(sheetOf(NOISE, format).indices);
    },
  );

  test("keeps 16 KiB clear of the game's data where the padding is long", () => {
    const { bytes } = grow("md", "aplib", { moveTo: "auto" }, undefined, 0x20000);
    expect(bytes.readUInt32BE(0x300)).toBe(0x4800);
  });

  test("with several pointers moves only if they are named", () => {
    const pieces = { 768: POINTER.md, 800: POINTER.md, 832: POINTER.md };
    expect(() => grow("md", "aplib", { moveTo: "auto" }, pieces)).toThrow(
      /3 places may be pointers to the graphics at 0x400 \(0x300, 0x320, 0x340\)/,
    );
    const { bytes } = grow("md", "aplib", { moveTo: "auto", pointerAt: [0x300, 0x340] }, pieces);
    expect([0x300, 0x320, 0x340].map((at) => bytes.readUInt32BE(at))).toEqual([
      0xc00, 0x400, 0xc00,
    ]);
  });

  test.each([
    ["md", {}, undefined, /has only \d+; simplify the picture, or add `moveTo` auto/],
    ["md", { moveTo: "auto" }, {}, /no pointer to the graphics at 0x400/],
    ["md", { moveTo: "auto", pointerAt: [0x302] }, undefined, /are no pointer to 0x400/],
    ["md", { moveTo: "auto", pointerAt: [0x9000] }, undefined, /are no pointer to 0x400/],
    ["md", { pointerAt: [0x300] }, undefined, /is for a stream that moves/],
    ["md", { moveTo: 0x7f0 }, undefined, /there is data at 0x7f0/],
    ["md", { moveTo: 0xff0 }, undefined, /would not lie between 0x0 and 0x1000/],
    ["gba4", { moveTo: 0x802 }, undefined, /give a multiple of 4/],
    ["md", { moveTo: "auto" }, { 768: POINTER.md, 3968: [1] }, /ends in 127 bytes of padding/],
    ["sms", { moveTo: "auto" }, {}, /needs a ROM with the header of gba or md/],
  ])("on %s with %j is refused", (format, options, pieces, message) => {
    expect(() => grow(format, "aplib", options, pieces)).toThrow(message);
  });

  test("is reported by the command", async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "g.gba"), grow("gba4", "lz10", { moveTo: "auto" }).rom);
    const args = "gba4 --patch g.gba --offset 0x400 --compress lz10 --move-to auto".split(" ");
    expect(run("ff2bit", args, { cwd, input: await writePng(sheetOf(NOISE, "gba4")) }).stderr).toBe(
      "ff2bit: moved the graphics from 0x400 to 0xc00 (76 bytes), and rewrote the pointer at 0x300\n",
    );
  });
});

test("a screen's streams move one after the other, and the checksum covers them all", () => {
  const tiles = Buffer.alloc(32 * 8);
  const rom = romOf("md", {
    768: unhex("00000400 00000500"),
    1024: compress(tiles, "aplib"),
    1280: compress(Buffer.alloc(16), "aplib"),
  });
  const sumOf = (bytes) => {
    let sum = 0;
    for (let at = 0x200; at < bytes.length; at += 2) sum += bytes.readUInt16BE(at);
    return sum & 0xffff;
  };
  rom.writeUInt16BE(sumOf(rom), 0x18e);
  const options = { machine: "md", compress: "aplib", tilesAt: 0x400, mapAt: 0x500 };
  const size = { width: 64, height: 8 };
  const picture = decodeImage(randomBytes(tiles.length), { format: "md", ...size });
  const more = { moveTo: "auto", freeTiles: "0-7" };
  const { bytes, repairedChecksum } = patchScreen(rom, picture, { ...options, ...more });
  const [tilesAt, mapAt] = [0x300, 0x304].map((at) => bytes.readUInt32BE(at));
  expect(decodeRomScreen(bytes, { ...options, ...size, tilesAt, mapAt }).data).toEqual(
    picture.data,
  );
  expect([repairedChecksum, bytes.readUInt16BE(0x18e)]).toEqual([true, sumOf(bytes)]);
});

test("a stream does not move onto blank tiles of its own screen", () => {
  const tiles = Buffer.alloc(32 * 16);
  const map = compress(Buffer.alloc(16), "aplib");
  const rom = romOf("md", { 768: unhex("00000700"), 1024: tiles, 1792: map });
  const picture = decodeImage(randomBytes(32 * 8), { format: "md", width: 64, height: 8 });
  const places = { tilesAt: 0x400, mapAt: 0x700, compress: { map: "aplib" } };
  const options = { machine: "md", ...places, freeTiles: "0-7" };
  expect(() => patchScreen(rom, picture, { ...options, moveTo: 0x420 })).toThrow(
    "a moved stream or its pointer would be written over the tiles at 0x420",
  );
  expect(patchScreen(rom, picture, { ...options, moveTo: 0x500 }).moves[0].to).toBe(0x500);
});

describe("an LZ4W stream that another copies from", () => {
  const first = compress(NOISE, "lz4w");
  const place = { format: "md", compress: "lz4w", offset: 0x400 };
  const blank = sheetOf(Buffer.alloc(64), "md");
  /** A stream for `at` that copies 16 words of the ROM from 0x402. */
  const copier = (at) => {
    const stream = unhex("000e 0000 0000 0000");
    stream.writeUInt16BE(0x8000 | ((1 - (at + 4 - 0x402) / 2) & 0x7fff), 2);
    return stream;
  };
  const next = 0x400 + first.length;

  test.each([
    ["comes next", { [next]: copier(next) }, next],
    ["has a pointer", { 1536: copier(0x600), 800: unhex("00000600") }, 0x600],
  ])("is never overwritten, if that one %s", (_, pieces, at) => {
    const rom = romOf("md", { 768: POINTER.md, 1024: first, ...pieces });
    expect(() => patch(rom, blank, place)).toThrow(
      `the stream at 0x${at.toString(16)} copies from the graphics at 0x400, which must stay as it is; add \`moveTo\` auto`,
    );
    const { bytes } = patch(rom, blank, { ...place, moveTo: "auto" });
    expect(hex(bytes.subarray(0x400, 0x800))).toBe(hex(rom.subarray(0x400, 0x800)));
    expect(bytes.readUInt32BE(0x300)).toBe(0xc00);
  });

  test("is not one that nothing copies from, which stays in its place", () => {
    const rom = romOf("md", { 768: POINTER.md, 1024: first, [next]: first });
    const { bytes, moves } = patch(rom, blank, { ...place, moveTo: "auto" });
    expect(moves).toBeUndefined();
    expect(decodeImage(bytes, { ...place, width: 16, height: 8 }).data).toEqual(blank.data);
  });
});
