import { describe, expect, test } from "vitest";
import { picture, wide } from "../support/pictures.js";
import { distinct, painted, pixelsOf, quantized } from "./pixels.js";

const flat = (size, ...colour) => painted(size, size, () => colour);

/** The rows of a one-bit picture, with # for white. */
function dots(farbfeld, dither) {
  const result = quantized(farbfeld, { machine: "mono", dither });
  const text = pixelsOf(result).map((pixel) => (pixel === wide("ffffff") ? "#" : "."));
  return text.join("").match(new RegExp(`.{${result.readUInt32BE(8)}}`, "g"));
}

/** The mean of each channel, from 0 to 255. */
function mean(farbfeld) {
  const pixels = pixelsOf(farbfeld).map((pixel) => Buffer.from(pixel, "hex"));
  return [0, 2, 4].map((at) => pixels.reduce((sum, pixel) => sum + pixel[at], 0) / pixels.length);
}

test("floyd-steinberg passes 7/16 of the error ahead", () => {
  // 96, 138, 44.8, 115.6, 146.6
  expect(dots(picture(Array(5).fill("606060")), "floyd-steinberg")).toEqual([".#..#"]);
});

test("floyd-steinberg takes the second row from the right", () => {
  // 96, then 96 + 42
  const rows = picture(["000000", "000000", "606060", "606060"], 2);
  expect(dots(rows, "floyd-steinberg")).toEqual(["..", "#."]);
});

// One pixel of the top row has an error of 112, and its neighbour there ends with none. The pixel
// under test turns white at 128, so the grey that just gets it there shows the share.
test.each([
  ["3/16 behind", 107, (grey) => ["000000", "707070", grey, "dcdcdc"], "##", ".#"],
  ["5/16 down", 93, (grey) => ["000000", "707070", "000000", grey], ".#", ".."],
  ["1/16 ahead", 121, (grey) => ["707070", "cecece", "000000", grey], ".#", ".."],
])("floyd-steinberg passes %s to the next row", (_, level, pixels, enough, tooLittle) => {
  const lowerRow = (value) =>
    dots(picture(pixels(value.toString(16).repeat(3)), 2), "floyd-steinberg")[1];
  expect([lowerRow(level), lowerRow(level - 1)]).toEqual([enough, tooLittle]);
});

test("atkinson passes an eighth to each of the next two, along and down", () => {
  // 104, 117, 131.6, 103.2, 101.5, 129.6
  const greys = Array(6).fill("686868");
  expect(dots(picture(greys), "atkinson")).toEqual(["..#..#"]);
  expect(dots(picture(greys, 1), "atkinson").join("")).toBe("..#..#");
});

test("bayer turns a quarter and a half into regular grids", () => {
  expect(dots(flat(4, 64, 64, 64), "bayer")).toEqual(["....", "#.#.", "....", "#.#."]);
  expect(dots(flat(4, 128, 128, 128), "bayer")).toEqual([".#.#", "#.#.", ".#.#", "#.#."]);
});

test("bayer keeps equal tiles equal", () => {
  const tiles = painted(24, 8, (x, y) => [(x % 8) * 30, y * 30, x >> 3 === 1 ? 200 : 40]);
  const pixels = pixelsOf(quantized(tiles, { count: 5, dither: "bayer" }));
  const tile = (n) => pixels.filter((_, i) => (i % 24) >> 3 === n);
  expect(tile(2)).toEqual(tile(0));
  expect(tile(1)).not.toEqual(tile(0));
});

test("bayer gives a tile the same pattern after more colours than it remembers", () => {
  const many = painted(256, 272, (x, y) => [x, y % 264, y % 264 < 256 ? 0 : 255]);
  const result = quantized(many, { palette: ["000000", "ff0000", "00ffff"], dither: "bayer" });
  const band = 256 * 8 * 8;
  expect(result.subarray(-band).equals(result.subarray(16, 16 + band))).toBe(true);
});

describe.each(["floyd-steinberg", "bayer"])("%s keeps the mean", (dither) => {
  test.each([
    ["mono", [20, 20, 20]],
    ["mono", [235, 235, 235]],
    ["gb", [100, 100, 100]],
    ["sms", [200, 110, 20]],
    ["md", [200, 125, 20]],
    ["rgb332", [200, 125, 20]],
  ])("on %s of a flat %j", (machine, colour) => {
    const found = mean(quantized(flat(64, ...colour), { machine, dither }));
    for (const [i, value] of colour.entries()) expect(Math.abs(found[i] - value)).toBeLessThan(3);
  });
});

test.each(["floyd-steinberg", "atkinson", "bayer"])("%s leaves black padding black", (dither) => {
  const padded = painted(32, 32, (x) => Array(3).fill(x >= 8 && x < 24 ? 120 : 0));
  for (const row of dots(padded, dither)) expect(row).toMatch(/^\.{8}.*\.{8}$/);
});

test("a colour that the palette cannot reach does not bleed far", () => {
  const halves = painted(128, 1, (x) => (x < 64 ? [255, 255, 255] : [0, 0, 0]));
  const result = quantized(halves, { palette: ["000000", "808080"], dither: "floyd-steinberg" });
  expect(distinct(Buffer.concat([result.subarray(0, 16), result.subarray(-62 * 8)]))).toEqual([
    wide("000000"),
  ]);
});
