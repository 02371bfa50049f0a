import { describe, expect, test } from "vitest";
import { decode, encode, readPalette } from "../../src/index.js";
import { MACHINES } from "../../src/machines/table.js";
import { picture, wide } from "../support/pictures.js";
import { distinct, painted, quantized } from "./pixels.js";
import { psnr } from "./psnr.js";

const SIZE = { width: 32, height: 32 };
const rainbow = painted(32, 32, (x, y) => [x * 8, y * 8, ((x + y) * 13) % 256]);
const GREY = ["gb", "gb1", "vb", "ws", "mono", "xbm", "ssd1306"];

describe.each(MACHINES)("$name", ({ name, depths, words: makeWords }) => {
  test.each(["none", "atkinson"])("with %s, the result survives the format", async (dither) => {
    const result = quantized(rainbow, { machine: name, dither });
    const needsPalette = depths.length > 0 && !GREY.includes(name);
    const palette = needsPalette ? await readPalette(result) : undefined;
    const packed = encode(result, { format: name, palette });
    // Where there are palette words, the colours have to survive those too.
    const words = palette && makeWords?.();
    const shown = words ? words.read(words.write(palette)) : palette;
    expect(decode(packed, { format: name, palette: shown, ...SIZE })).toEqual(result);
  });
});

test.each([
  ["nes", 4],
  ["sms", 16],
  ["md", 16],
  ["gba8", 256],
  ["st", 16],
  ["amiga", 32],
  ["B", 16],
  ["+0,1,2", 8],
])("%s uses all of its %i entries", (machine, count) => {
  expect(distinct(quantized(rainbow, { machine }))).toHaveLength(count);
});

test.each([
  ["md", "1f6f90", "246d92"],
  ["st", "1f6f90", "246d92"],
  ["amiga", "1f6f90", "227788"],
  ["SNES4", "070e80", "081084"],
  ["rgb565", "070e80", "080c84"],
  ["rgb888", "12ff34ff5600", "133556"],
  ["nes", "b03020", "b53120"],
])("%s shows %s as its nearest, %s", (machine, colour, shown) => {
  expect(quantized(picture([colour]), { machine })).toEqual(picture([shown]));
});

test("an Amiga with more than 32 colours has 8 bits a channel", () => {
  const fine = picture(["1f6f90"]);
  expect(quantized(fine, { machine: "amiga", count: 33 })).toEqual(fine);
});

test("grey machines go by brightness, so green is light and blue dark", () => {
  const primaries = picture(["ff0000", "00ff00", "0000ff"]);
  expect(quantized(primaries, { machine: "gb" })).toEqual(picture(["555555", "aaaaaa", "000000"]));
  expect(quantized(primaries, { machine: "xbm" })).toEqual(picture(["000000", "ffffff", "000000"]));
});

test("transparency takes an entry, except on a one-bit display", () => {
  const sprite = picture(["00000000", "010101", "555555", "aaaaaa", "ffffff"]);
  expect(distinct(quantized(sprite, { machine: "gb" }))).toHaveLength(4);
  expect(distinct(quantized(sprite, { machine: "ssd1306" }))).toEqual(
    ["00000000", "000000", "ffffff"].map(wide),
  );
});

test("transparency takes white's place on a Game Boy, and an entry of a bare one-bit format", () => {
  const sprite = picture(["00000000", "010101", "ffffff", "ffffff", "555555"]);
  expect(quantized(sprite, { machine: "gb" })).toEqual(
    picture(["00000000", "000000", "aaaaaa", "aaaaaa", "555555"]),
  );
  expect(distinct(quantized(sprite, { machine: "W" }))).toHaveLength(2);
});

test("direct colour keeps alpha, for ff2bit to blend", () => {
  expect(quantized(picture(["070e8040", "12345600"]), { machine: "rgb565" })).toEqual(
    picture(["080c8440", "12345600"]),
  );
});

test("a palette's colours move to the machine's", () => {
  const options = { machine: "sms", palette: ["f01010", "101060"] };
  expect(quantized(picture(["ff8080", "0000ff"]), options)).toEqual(picture(["ff0000", "000055"]));
});

test.each(["nes", "sms", "md"])(
  "for %s, it beats choosing first and narrowing after",
  (machine) => {
    const count = machine === "nes" ? 4 : 16;
    const narrowed = quantized(quantized(rainbow, { count }), { machine });
    expect(psnr(rainbow, quantized(rainbow, { machine }))).toBeGreaterThan(psnr(rainbow, narrowed));
  },
);
