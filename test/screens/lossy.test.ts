import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFarbfeld } from "../../src/index.js";
import { psnr } from "../quantize/psnr.js";
import { expectFailure, ROOT, run, scratch, succeeded } from "../support/commands.js";
import { seededRandom } from "../support/random.js";
import { HARDWARE, legalScreen, paint } from "./generate.js";
import { decodeScreen, encodeScreen } from "./in-memory.js";
import { hex, MAGENTA } from "./support.js";

const MACHINES = Object.keys(HARDWARE);

function photo(width, height) {
  const input = readFileSync(join(ROOT, "fixtures/photo.jpg"));
  return succeeded(run("2ff", ["--cover", `${width}x${height}`], { input }));
}

/** The files, and what the machine shows of them. */
function shown(picture, options, more = {}) {
  const files = encodeScreen(picture, {
    attributes: options.machine === "gbc",
    lossy: true,
    ...options,
  });
  const { width, height } = readFarbfeld(picture);
  return {
    ...files,
    picture: decodeScreen(files, { machine: options.machine, width, height, ...more }),
  };
}

describe.each(MACHINES)("%s", (machine) => {
  test("a picture that fits gives the files that it gives without --lossy", () => {
    const picture = legalScreen(machine, { columns: 8, rows: 6, tiles: 20, palettes: 1 });
    const options = { machine, attributes: machine === "gbc" };
    expect(encodeScreen(picture, { ...options, lossy: true, dither: "bayer" })).toEqual({
      ...encodeScreen(picture, options),
      psnr: expect.any(Number),
    });
  });

  test("noise with holes in it fits, keeps its holes, and gives the same bytes again", () => {
    const random = seededRandom(2);
    const isHole = (x, y) => (x >> 2) % 3 === 0 && y % 8 < 5;
    const picture = paint(48, 24, (x, y) => (isHole(x, y) ? undefined : random(1 << 24)));
    for (const dither of ["none", "floyd-steinberg"]) {
      const options = { machine, dither, maxTiles: 9 };
      const result = shown(picture, options, { clear: true });
      expect(result.usage.tiles.used).toBeLessThanOrEqual(9);
      const alphas = (file) => readFarbfeld(file).data.filter((_, i) => i % 4 === 3);
      expect(alphas(result.picture)).toEqual(alphas(picture));
      expect(shown(picture, options, { clear: true })).toEqual(result);
    }
  });
});

test("no mix of options has it refuse a picture", () => {
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const options = fc.record({
    machine: fc.constantFrom(...MACHINES),
    dither: fc.constantFrom("none", "bayer", "atkinson"),
    maxTiles: optional(fc.integer({ min: 1, max: 6 })),
    backdrop: optional(fc.constantFrom("00000000", "876543", "ffffff")),
    usePalette: optional(
      fc
        .integer({ min: 2, max: 20 })
        .map((n) => Array.from({ length: n }, (_, i) => hex([i * 12, 255 - i * 9, i * 77]))),
    ),
    flips: fc.boolean(),
  });
  const side = fc.integer({ min: 1, max: 40 });
  const holes = fc.constantFrom(0, 0, 3, 99, 100);
  fc.assert(
    fc.property(
      options,
      side,
      side,
      holes,
      fc.constantFrom(2, 5, 1 << 24),
      (chosen, width, height, percent, colours) => {
        const random = seededRandom(width);
        const picture = paint(width, height, () =>
          random(100) < percent ? undefined : (random(colours) * 0x3f1f71) % (1 << 24),
        );
        const { usage } = encodeScreen(picture, { ...chosen, lossy: true, pad: true });
        expect(usage.tiles.used).toBeLessThanOrEqual(chosen.maxTiles ?? 25);
      },
    ),
    { numRuns: 250 },
  );
});

test.each([
  ["gbc", 160, 144, 2.5],
  ["gba4", 120, 80, 2.5],
])("on %s, several sub-palettes beat ff-quantize's one", (machine, width, height, decibels) => {
  const picture = photo(width, height);
  const plain = succeeded(run("ff-quantize", ["--machine", machine], { input: picture }));
  const result = shown(picture, { machine });
  expect(result.psnr).toBeCloseTo(psnr(picture, result.picture), 6);
  expect(result.psnr).toBeGreaterThan(psnr(picture, plain) + decibels);
});

test.each([
  ["md", 4, 28],
  ["snes4", 8, 34],
  ["gba4", 16, 36],
])(
  "on %s, a photograph in a flat border still gets %d sub-palettes",
  (machine, count, decibels) => {
    const { data } = readFarbfeld(photo(96, 64));
    const picture = paint(112, 80, (x, y) => {
      if (x < 8 || x >= 104 || y < 8 || y >= 72) return MAGENTA;
      const [r, g, b] = data.subarray(((y - 8) * 96 + x - 8) * 4);
      return ((r >> 8) << 16) | ((g >> 8) << 8) | (b >> 8);
    });
    const result = shown(picture, { machine });
    expect(result.usage.palettes.used).toBe(count);
    expect(psnr(picture, result.picture)).toBeGreaterThan(decibels);
  },
);

test("merging tiles keeps the most alike together", () => {
  // Two patterns, each in eight copies that differ by one pixel.
  const picture = paint(128, 8, (x, y) => {
    const isOn = x < 64 ? y < 4 : (x & 7) < 4;
    return isOn !== (y === 0 && (x & 7) === (x >> 3) % 8) ? 0xffffff : 0;
  });
  const { map, tiles } = shown(picture, { machine: "gb", maxTiles: 2 });
  expect(hex(map)).toBe("00".repeat(8) + "01".repeat(8));
  expect(hex(tiles)).toBe("00".repeat(8) + "ff".repeat(8) + "0f".repeat(16));
});

test("dithering mixes a grey that the machine lacks, also in tiles that are shared", () => {
  const random = seededRandom(1);
  const picture = paint(64, 64, () => (0x7c + random(8)) * 0x010101);
  const { data } = readFarbfeld(
    shown(picture, { machine: "gb", dither: "bayer", maxTiles: 3 }).picture,
  );
  const mean = data
    .filter((_, i) => i % 4 === 0)
    .reduce((sum, value) => sum + value / 257 / 4096, 0);
  expect(Math.abs(mean - 0x7f)).toBeLessThan(4);
});

test("given sub-palettes and a backdrop stay as they are", () => {
  const picture = photo(64, 48);
  const usePalette = Buffer.from("1d2012371d161a28", "hex");
  expect(hex(shown(picture, { machine: "nes", usePalette }).palettes)).toBe(hex(usePalette));
  const { palettes } = shown(picture, { machine: "snes4", backdrop: "ff00ff" });
  expect(
    hex(palettes)
      .match(/.{64}/g)
      .map((one) => one.slice(0, 4)),
  ).toEqual(Array(8).fill("1f7c"));
});

test("art that lacks only a tile keeps its sub-palettes", () => {
  const picture = legalScreen("nes", { columns: 16, rows: 8, tiles: 30 });
  const whole = encodeScreen(picture, { machine: "nes" });
  const { palettes } = shown(picture, { machine: "nes", maxTiles: whole.usage.tiles.used - 1 });
  expect(hex(palettes)).toBe(hex(whole.palettes));
});

test("a flat colour stays itself among others that are near it", () => {
  const random = seededRandom(5);
  const picture = paint(128, 64, (x, y) =>
    y % 8 < 5 ? 0xffffff : random(1 << 24) | (x % 3 ? 0 : 0xe0e0e0),
  );
  const { data } = readFarbfeld(shown(picture, { machine: "gbc" }).picture);
  expect(new Set(data.subarray(0, 128 * 5 * 4))).toEqual(new Set([0xffff]));
});

test("known tiles are used, even when there is room for no others", () => {
  const picture = photo(160, 144);
  const first = shown(picture, { machine: "gb", maxTiles: 100 });
  for (const more of [{ maxTiles: 100 }, { addTiles: false, dither: "bayer" }]) {
    const again = shown(picture, { machine: "gb", useTiles: first.tiles, ...more });
    expect(again.tiles).toEqual(first.tiles);
    expect(again.psnr).toBeGreaterThan(first.psnr - 0.1);
  }
});

test("it leaves room for the map, and writes only the sub-palettes in use", () => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  expect(
    shown(photo(256, 192), { machine: "sms", dither: "bayer", onWarning }).usage.tiles.used,
  ).toBe(448);
  expect(warnings).toEqual([]);
  expect(shown(photo(16, 8), { machine: "gba4", maxTiles: 1 }).palettes.length).toBeLessThanOrEqual(
    64,
  );
});

test("a rare outline keeps its tile in a picture of many", () => {
  const random = seededRandom(1);
  const isHole = (x, y) => Math.hypot(x - 100, y - 100) < 20;
  const picture = paint(512, 240, (x, y) => (isHole(x, y) ? undefined : random(1 << 24)));
  const { data } = readFarbfeld(shown(picture, { machine: "nes" }, { clear: true }).picture);
  const wrong = data.filter(
    (alpha, i) => i % 4 === 3 && (alpha === 0) !== isHole((i >> 2) % 512, i >> 11),
  );
  expect(wrong.length).toBe(0);
});

describe("the command", () => {
  const ff2map = (line) =>
    run("ff2map", `sms --tiles t --map m ${line}`.trim().split(" "), {
      input: photo(64, 48),
      cwd: scratch(),
    });

  test("--stats adds the PSNR", () => {
    expect(succeeded(ff2map("--lossy --max-tiles 10 --stats")).toString()).toMatch(
      /^tiles: 10 of 10\nsub-palettes: \d of 2\nPSNR: \d\d\.\d\d dB\n$/,
    );
  });

  test.each([
    ["--dither bayer", /--dither changes the picture; add --lossy/],
    ["--max-tiles 3", /--max-tiles changes the picture; add --lossy/],
  ])("%s is refused", (line, message) => expectFailure(ff2map(line), message));

  test("a photograph that does not fit is pointed to it", () => {
    expectFailure(run("ff2map", ["gbc", "--to-c", "a"], { input: photo(64, 48) }), /--lossy/);
  });
});
