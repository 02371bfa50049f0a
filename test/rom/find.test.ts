import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { rolldown } from "rolldown";
import { describe, expect, test, vi } from "vitest";
import { compress } from "../../src/compress/index.js";
import { Method } from "../../src/compress/method.js";
import { inkOf } from "../../src/guess/font.js";
import { TileLayout } from "../../src/rom/find/layout.js";
import { bitsFor } from "../../src/rom/find/probability.js";
import { Segmenter } from "../../src/rom/find/segmenter.js";
import { decodeRegion, drawRegions, findGraphics, ROM_MACHINES } from "../../src/rom/index.js";
import { pack, scatter } from "../guess/scenes.js";
import { ROOT, scratch } from "../support/commands.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { compare } from "./find-score.js";

const GAME = readFileSync(join(ROOT, "fixtures/game.gba"));

/** A sheet of 96 x 48 pixels, so 72 tiles of 8x8. */
function sheet(format, depth, seed = 1) {
  return pack(scatter(96, 48, Math.min(2 ** depth, 40), seed), format, depth);
}

/** Noise, with `bytes` at `offset`. */
function hide(bytes, offset) {
  return Buffer.concat([randomBytes(offset, 2), bytes, randomBytes(700, 3)]);
}

function shareRight(rom, machine, truth) {
  const { raw, right, listed, graphics } = compare(rom, findGraphics(rom, { machine }), [truth]);
  return Math.min(right / raw, graphics / listed);
}

const FORMATS = [
  ["nes", "nes", 2],
  ["gb", "gb", 2],
  ["snes", "snes2", 2],
  ["snes", "snes4", 4],
  ["snes", "snes8", 8],
  ["snes", "mode7", 8],
  ["gba", "gba4", 4],
  ["gba", "gba8", 8],
  ["md", "md", 4],
  ["sms", "sms", 4],
  ["pce", "pce", 4],
  ["pce", "pce-sprite", 4],
];

describe("raw tiles", () => {
  test.each(FORMATS)("on %s, %s is found at any phase", (machine, format, depth) => {
    const { align = 1 } = ROM_MACHINES.find((known) => known.machine === machine);
    const tiles = sheet(format, depth);
    const property = fc.property(fc.integer({ min: 100, max: 400 }), (steps) => {
      const truth = { offset: steps * align, length: tiles.length, format };
      expect(shareRight(hide(tiles, truth.offset), machine, truth)).toBeGreaterThan(0.9);
    });
    fc.assert(property, { seed: 20, numRuns: 6 });
  });

  const USUAL = FORMATS.filter(([, format]) => format !== "pce-sprite");
  test.each(USUAL)("with no machine, %s's %s is told from the rest", (_, format, depth) => {
    const tiles = sheet(format, depth, 2);
    const truth = { offset: 333, length: tiles.length, format };
    expect(shareRight(hide(tiles, 333), undefined, truth)).toBeGreaterThan(0.9);
  });

  test("sets that touch are parted where the format or the phase changes", () => {
    const sets = [
      sheet("snes4", 4),
      sheet("snes2", 2, 4),
      Buffer.of(1, 2, 3, 4, 5, 6),
      sheet("snes2", 2, 5),
    ];
    const found = findGraphics(hide(Buffer.concat(sets), 101), { machine: "snes" });
    expect(found.map(({ format, offset }) => [format, offset % 16])).toEqual([
      ["snes4", 5],
      ["snes2", 5],
      ["snes2", 11],
    ]);
  });

  test("a set is whole across the pieces of the search, and at both ends of the file", () => {
    const tiles = pack(scatter(256, 320, 16), "md", 4);
    expect(findGraphics(tiles, { machine: "md" })).toMatchObject([
      { offset: 0, length: 40960, format: "md", width: 256, tiles: 1280 },
    ]);
  });

  test("one blank tile before a set belongs to it, and padding does not", () => {
    const tiles = GAME.subarray(0x62c, 0xe2c);
    const starts = [32, 640].map(
      (blank) =>
        findGraphics(hide(Buffer.concat([Buffer.alloc(blank), tiles]), 100), { machine: "gba" })[0]
          .offset,
    );
    expect(starts).toEqual([100, 740]);
  });

  test("blank rows at the end of a set are not also the first tile of the next", () => {
    // Half of an 8-bit tile is as long as a whole 4-bit one.
    const first = Buffer.from(sheet("gba8", 8)).fill(0, 4608 - 32);
    const rom = hide(Buffer.concat([first, sheet("gba4", 4, 4)]), 100);
    expect(findGraphics(rom, { machine: "gba" })).toMatchObject([
      { offset: 100, length: 4608, format: "gba8" },
      { offset: 4708, length: 2304, format: "gba4" },
    ]);
  });

  test.each(["+0", "-0"])("a font of one bit in %s is found from its space on", (format) => {
    const text = " .-0123456789BZabcdefhiklmnorstuvwxz0123456789BZabcdefhk";
    const indices = new Array(64 * text.length).fill(0);
    for (const [i, character] of [...text].entries()) {
      for (const [x, y] of inkOf(character)) indices[64 * i + 8 * y + x + 1] = 1;
    }
    const font = pack({ width: 8, height: 8 * text.length, indices }, format, 1);
    expect(findGraphics(hide(font, 202), { machine: "gba" })).toMatchObject([
      { offset: 202, length: 448, format },
    ]);
  });
});

describe("compressed tiles", () => {
  test.each([
    ["lz10", "gba", "gba4", 4, 400],
    ["lz10", "gba", "gba8", 8, 400],
    ["lz10", "snes", "snes4", 4, 401],
    ["rl30", "gba", "gba8", 8, 400],
    ["aplib", "md", "md", 4, 402],
    ["lz4w", "md", "md", 4, 402],
    ["psgaiden", "sms", "sms", 4, 403],
    ["psgaiden", undefined, "sms", 4, 403],
    ["aplib", undefined, "sms", 4, 403],
  ])("%s for %s is found, as %s", (compression, machine, format, depth, offset) => {
    const stream = compress(sheet(format, depth), compression);
    const [found, ...others] = findGraphics(hide(stream, offset), { machine });
    expect(found).toMatchObject({ offset, format, compression, width: 96, tiles: 72 });
    expect([0, 1, 2, 3]).toContain(stream.length - found.length);
    expect(others).toEqual([]);
  });

  test("a stream is found between stretches of padding", () => {
    const stream = compress(sheet("md", 4), "aplib");
    const rom = Buffer.concat([Buffer.alloc(5002), stream, Buffer.alloc(5000)]);
    expect(findGraphics(rom, { machine: "md" })).toMatchObject([
      { offset: 5002, length: stream.length },
    ]);
  });

  test("a stream of over 128 KiB is not listed", () => {
    const packed = (bytes) => hide(compress(Buffer.alloc(bytes, sheet("gba4", 4)), "lz10"), 400);
    const streams = (bytes) =>
      findGraphics(packed(bytes), { machine: "gba" }).filter(({ compression }) => compression);
    expect([streams(131072).length, streams(131104).length]).toEqual([1, 0]);
  });

  test("of two streams with one end, the later is taken", () => {
    const layout = new TileLayout("md");
    const path = new Segmenter([layout]);
    const stream = { layout, score: 1, compression: "aplib", startsVaguely: true };
    path.expectStreams([
      { ...stream, offset: 0, length: 50, gain: 900 },
      { ...stream, offset: 2, length: 48, gain: 800 },
    ]);
    expect(path.finish()).toMatchObject([{ offset: 2 }]);
  });

  test("data that unpacks from every offset is not read again from each", () => {
    const { measure } = Method.prototype;
    let read = 0;
    const spy = vi.spyOn(Method.prototype, "measure").mockImplementation(function (...args) {
      const sizes = measure.apply(this, args);
      read += sizes.used;
      return sizes;
    });
    findGraphics(Buffer.from("pqrstuvwxyz".repeat(4000)), { machine: "sms" });
    spy.mockRestore();
    expect(read).toBeLessThan(44000 ** 2 / 20);
  });

  test("a table of false headers does not hide a stream well after it", () => {
    const table = Buffer.alloc(4096, Buffer.of(0x10, 0, 0, 2));
    const rom = Buffer.concat([table, hide(compress(sheet("gba4", 4), "lz10"), 12000)]);
    expect(findGraphics(rom, { machine: "gba" })).toMatchObject([
      { offset: 16096, compression: "lz10" },
    ]);
  });
});

describe("what is not tiles", () => {
  const random = seededRandom(5);
  const words = (word) => Buffer.from(Uint16Array.from({ length: 4096 }, (_, i) => word(i)).buffer);
  const map = words((i) => (random(4) ? 0x1000 + (i % 700) : 0));
  /** An entry of an x86-64 procedure linkage table: jmp *address(%rip), push index, jmp start. */
  function linkageEntry(index) {
    const entry = Buffer.from("ff25000000006800000000e900000000", "hex");
    entry.writeInt32LE(0x2fca - 8 * index, 2);
    entry.writeInt32LE(index, 7);
    entry.writeInt32LE(-32 - 16 * index, 12);
    return entry;
  }
  test.each(
    Object.entries({
      nothing: Buffer.alloc(0),
      "three bytes": Buffer.of(0x10, 0, 1),
      noise: randomBytes(1 << 16),
      padding: Buffer.concat([Buffer.alloc(5000), Buffer.alloc(5000, 255)]),
      text: readFileSync(join(ROOT, "LICENSE")),
      source: readFileSync(join(ROOT, "fixtures/embed/ivmfs-posix.c")),
      "a map": map,
      "a compressed map": hide(compress(map, "lz10"), 400),
      pointers: words((i) => (i % 2 ? 0x0802 : i * 12 + random(8))),
      sound: Uint8Array.from({ length: 8192 }, (_, i) => 90 * Math.sin(i / 9) + random(9)),
      "stubs of code": Buffer.alloc(2048, Buffer.from("66904889f8c3662e0f1f840000000000", "hex")),
      "a table of jumps": Buffer.concat(Array.from({ length: 128 }, (_, i) => linkageEntry(i))),
      "a bitmap": pack(scatter(240, 80, 40), "Z", 8),
    }),
  )("%s gives no region", (_, bytes) => {
    expect(findGraphics(bytes)).toEqual([]);
  });
});

test("regions are in order, inside the file, apart, and can be decoded", () => {
  const parts = [
    sheet("gba4", 4),
    sheet("nes", 2),
    compress(sheet("md", 4), "aplib"),
    Buffer.alloc(300),
    randomBytes(300),
  ];
  const piece = fc.tuple(fc.constantFrom(...parts), fc.nat(40), fc.nat(3000));
  const property = fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
    const rom = Buffer.concat(
      pieces.map(([part, from, to]) => part.subarray(from % 2 ? from : 0, to)),
    );
    let end = 0;
    for (const region of findGraphics(rom)) {
      expect(region.offset).toBeGreaterThanOrEqual(end);
      end = region.offset + region.length;
      expect(decodeRegion(rom, region).width).toBe(region.width);
    }
    expect(end).toBeLessThanOrEqual(rom.length);
  });
  fc.assert(property, { seed: 20, numRuns: 25 });
});

test("progress rises to the file's size", () => {
  const calls = [];
  findGraphics(Buffer.alloc(70000), { machine: "nes", onProgress: (...call) => calls.push(call) });
  expect(calls).toEqual([
    [32768, 70000],
    [65536, 70000],
    [70000, 70000],
  ]);
});

test("wrong arguments are refused", () => {
  expect(() => findGraphics("game.gba")).toThrow(/the ROM must be bytes/);
  expect(() => findGraphics(GAME, { machine: "gbb" })).toThrow(
    /"gbb" is not a machine.*nearest: gb/,
  );
  expect(() => findGraphics(new Uint8Array(2 ** 26 + 1))).toThrow(/over the limit of 64 MiB/);
  const region = { offset: 8000, length: 320, format: "gba4", width: 16 };
  expect(() => decodeRegion(GAME, region)).toThrow(
    /length is 320; give a whole number, from 1 to 192/,
  );
});

test("a sheet cuts a tall region into columns, and starts a new row when one is full", () => {
  const region = { offset: 0, length: 65536, format: "gba4", width: 128, tiles: 2048 };
  const { width, height } = drawRegions(randomBytes(65536), [region, region]);
  // Four columns of 256 rows, doubled, with 8 pixels between them, a label of 44 and gaps of 16.
  expect([width, height]).toEqual([1080, 1160]);
});

test("the quick logarithm is right to a thousandth of a bit", () => {
  for (const odds of [1, 0.999, 0.5, 0.3, 1e-9, 3e-70]) {
    expect(Math.abs(bitsFor(odds) + Math.log2(odds))).toBeLessThan(0.001);
  }
});

test("the search runs where there is nothing of Node's", async () => {
  const input = join(scratch(), "page.js");
  writeFileSync(
    input,
    `import { findGraphics } from "${ROOT}/src/rom/find/find.ts";
    globalThis.find = (bytes) => findGraphics(Uint8Array.from(bytes)).map(({ offset }) => offset).join();`,
  );
  const bundle = await rolldown({ input, platform: "browser", treeshake: false });
  const [{ code, imports }] = (await bundle.generate({ format: "iife" })).output;
  expect(imports).toEqual([]);
  const page = {};
  runInNewContext(code, page);
  expect(page.find([...GAME])).toBe("1580,6656");
});
