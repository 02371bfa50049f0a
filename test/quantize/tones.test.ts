import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeScreen, encodeScreen } from "../screens/in-memory.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { folderWith } from "../support/folder.js";
import { picture, wide } from "../support/pictures.js";
import { distinct, mean, painted, photograph, pixelsOf, quantized } from "./pixels.js";
import { light, lightsIn, toneError } from "./tone-error.js";

const METHODS = ["floyd-steinberg", "atkinson", "bayer", "blue-noise"];
const flat = (level) => painted(64, 64, () => [level, level, level]);
const lit = (farbfeld) => mean(lightsIn(farbfeld, 1));
const ramp = painted(64, 32, (x, y) => [x * 4, x * 2 + y * 4, 255 - x * 4]);
const CORNERS = ["000000", "0000ff", "00ff00", "00ffff", "ff0000", "ff00ff", "ffff00", "ffffff"];

describe.each(METHODS)("%s", (dither) => {
  test("mid-grey lights half the pixels in sRGB, and 21.6% in linear light", () => {
    expect(lit(quantized(flat(128), { machine: "mono", dither }))).toBeCloseTo(0.5, 1);
    for (const target of [{ machine: "mono" }, { palette: CORNERS }]) {
      const share = lit(quantized(flat(128), { ...target, dither, linear: true }));
      expect(Math.abs(share - 0.216)).toBeLessThan(0.012);
    }
  });

  test("direct colour mixes its two nearest levels in linear light", () => {
    const result = quantized(flat(50), { machine: "rgb332", dither, linear: true });
    expect(Math.abs(mean(lightsIn(result, 2)) - light(50))).toBeLessThan(0.004);
  });

  test("ff2map --lossy mixes in linear light too", () => {
    const options = { machine: "gb1", lossy: true, dither, linear: true };
    const files = encodeScreen(flat(128), { ...options, usePalette: ["ffffff", "000000"] });
    const shown = decodeScreen(files, { machine: "gb1", width: 64, height: 64 });
    expect(Math.abs(lit(shown) - 0.216)).toBeLessThan(0.012);
  });

  test.each([{ machine: "rgb332" }, { palette: CORNERS }, { machine: "epd6" }])(
    "on %o, a strength of 0 is no dithering, and 1 is the default",
    (target) => {
      const at = (ditherStrength) => quantized(ramp, { ...target, dither, ditherStrength });
      expect(at(0)).toEqual(quantized(ramp, { ...target, dither: "none" }));
      expect(at(1)).toEqual(at(undefined));
    },
  );

  test.each([
    [{ machine: "mono" }, 0, 0],
    [{ machine: "mono" }, 2, 1],
    [{ machine: "epd6" }, 1, 3],
    [{ palette: CORNERS, alpha: true }, 0, 0],
  ])("on %o, each cell is dithered as it would be alone (gap %i, margin %i)", (to, gap, margin) => {
    const cell = { width: 11, height: 7 };
    const colourAt = (x, y) => [x * 20, 90 + y * 9, 140];
    const placeIn = (at, side) => (at - margin + side + gap) % (side + gap);
    const width = 22 + gap + 2 * margin;
    const sheet = painted(width, 14 + gap + 2 * margin, (x, y) =>
      colourAt(placeIn(x, 11), placeIn(y, 7)),
    );
    const result = pixelsOf(quantized(sheet, { ...to, dither, cell, gap, margin }));
    const alone = pixelsOf(quantized(painted(11, 7, colourAt), { ...to, dither }));
    for (const [column, row] of [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ]) {
      const start = (margin + row * (7 + gap)) * width + margin + column * (11 + gap);
      expect(alone.map((_, i) => result[start + Math.floor(i / 11) * width + (i % 11)])).toEqual(
        alone,
      );
    }
  });

  test.each([{ machine: "mono" }, { machine: "mono", linear: true }, { machine: "epd6" }])(
    "on %o, less strength clears the shadows but still mixes the middle",
    (target) => {
      const colours = (level, ditherStrength) =>
        distinct(quantized(flat(level), { ...target, dither, ditherStrength })).length;
      expect([colours(85, 1) > 1, colours(40, 0.4), colours(128, 0.4) > 1]).toEqual([
        true,
        1,
        true,
      ]);
    },
  );
});

test.each([16, 64, 200, 240])(
  "blue noise in linear light gives grey %i its exact share",
  (level) => {
    const result = quantized(flat(level), { machine: "mono", dither: "blue-noise", linear: true });
    expect(lit(result)).toBeCloseTo(light(level), 3);
  },
);

test("linear light brings a photograph in few colours closer to its tones", async () => {
  const photo = await photograph(96, 64);
  const error = (linear) =>
    toneError(photo, quantized(photo, { palette: CORNERS, dither: "floyd-steinberg", linear }));
  expect(error(true)).toBeLessThan(error(false) / 2);
});

test("in linear light, a colour that is out of reach does not bleed into a dark one", () => {
  const input = painted(32, 32, (_, y) => (y < 16 ? [255, 255, 0] : [40, 40, 40]));
  const palette = ["282828", "382828", "283828", "282838", "807840"];
  const result = quantized(input, { palette, dither: "floyd-steinberg", linear: true });
  expect(new Set(pixelsOf(result).slice(16 * 32))).not.toContain(wide("807840"));
});

test("in linear light a grey machine goes by luminance: pure blue has 7.2%", () => {
  const blue = painted(64, 64, () => [0, 0, 255]);
  const result = quantized(blue, { machine: "mono", dither: "blue-noise", linear: true });
  expect(lit(result)).toBeCloseTo(0.0722, 3);
});

describe("blue noise", () => {
  const options = { machine: "mono", dither: "blue-noise" };

  test("has no two sparse dots side by side, and no period of 8", () => {
    const dots = lightsIn(quantized(flat(16), options), 0);
    const pairs = (step) => dots.filter((dot, i) => dot && dots[(i + step) % 4096]).length;
    expect([pairs(0), pairs(1), pairs(64)]).toEqual([256, 0, 0]);
    expect(pairs(8)).toBeLessThan(40);
  });

  test.each(["mono", "epd6"])("on %s, what moves changes no pixel outside it", (machine) => {
    const isBall = (x, y) => x >= 8 && x < 16 && y >= 8 && y < 16;
    const [before, after] = [false, true].map((hasBall) => {
      const frame = painted(32, 32, (x, y) =>
        hasBall && isBall(x, y) ? [250, 9, 9] : [x * 8, 99, y],
      );
      return pixelsOf(quantized(frame, { ...options, machine })).filter(
        (_, i) => !isBall(i % 32, i >> 5),
      );
    });
    expect(after).toEqual(before);
  });
});

test("the second row goes from the right, unless the order is not serpentine", () => {
  const input = picture([...Array(3).fill("000000"), "000000", "646464", "646464"], 3);
  const row = (serpentine) => [
    ...lightsIn(
      quantized(input, { machine: "mono", dither: "floyd-steinberg", serpentine }),
      0,
    ).slice(3),
  ];
  expect([row(true), row(false)]).toEqual([
    [0, 1, 0],
    [0, 0, 1],
  ]);
});

test("screens that share their tiles are each dithered alone", () => {
  const screen = painted(16, 8, (x) => [x * 16, x * 16, x * 16]);
  const { cwd } = folderWith({ "a.ff": screen, "b.ff": screen });
  const line = "gb --lossy --dither blue-noise -i a.ff -i b.ff --tiles all.chr --map %.map";
  succeeded(run("ff2map", line.split(" "), { cwd }));
  const [a, b] = ["a.map", "b.map"].map((name) => [...readFileSync(join(cwd, name))]);
  expect([a, b]).toEqual([
    [0, 1],
    [0, 1],
  ]);
});

test.each(["ff-quantize --machine mono", "ff2map gb --lossy --to-c x"])(
  "%s --linear says, once, that it needs a method",
  (line) => {
    const [name, ...args] = line.split(" ");
    const warnings = (...more) =>
      run(name, [...args, "--linear", ...more], { input: flat(128) }).stderr.match(/add --dither/g);
    expect([warnings()?.length, warnings("--dither", "none")]).toEqual([1, null]);
  },
);

test.each([
  ["ff-quantize --dither bayer --cell 48x32", /a sheet of 64x32 is not whole cells of 48x32/],
  ["ff-quantize --dither bayer --gap 1", /--gap describes a sheet; add --cell/],
  ["ff-quantize --dither none --dither-strength 0.5", /needs a method; add --dither/],
  ["ff-quantize --dither bayer --dither-strength 80", /is "80"; give a number from 0 to 1/],
  ["ff-quantize --dither bayer --dither-strength x", /is "x"; give a number/],
  ["ff-quantize --dither-strength 0.5", /needs a method; add --dither/],
  ["ff-quantize --dither bayer --no-serpentine", /--no-serpentine is for error diffusion/],
  ["ff2map gb --to-c x --linear", /--linear changes the picture; add --lossy/],
])("%s is refused", (line, message) => {
  const [name, ...args] = line.split(" ");
  expectFailure(run(name, args, { input: ramp }), message);
});
