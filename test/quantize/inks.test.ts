import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  decode,
  drawInks,
  encode,
  readFarbfeld,
  readPicture,
  writeFarbfeld,
} from "../../src/index.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { folderWith } from "../support/folder.js";
import { coloursIn, hex, picture, unhex, wide } from "../support/pictures.js";
import { distinct, mean, painted, photograph, pixelsOf, quantized } from "./pixels.js";
import { light, lightsIn, toneError } from "./tone-error.js";

const SIX = ["000000", "ffffff", "ffff00", "ff0000", "0000ff", "00ff00"];
const SIX_INKS = ["020202", "bec8c8", "cdca00", "871300", "05409e", "27663c"];
const SEVEN = ["000000", "ffffff", "00ff00", "0000ff", "ff0000", "ffff00", "ff8000"];
const METHODS = ["floyd-steinberg", "atkinson", "bayer", "blue-noise"];
const dither = "floyd-steinberg";
const onPanel = (farbfeld, options) => writeFarbfeld(drawInks(readFarbfeld(farbfeld), options));
const grey = (level) => painted(64, 64, () => [level, level, level]);

test.each([
  ["epd6", SIX, 6, "012356"],
  ["epd6", SIX, 3, "01203560"],
  ["epd7", SEVEN, 7, "01234560"],
])("%s packs %s, %i to a row, as %s and back", (format, colours, width, bytes) => {
  const input = picture(colours, width);
  expect(hex(encode(input, { format }))).toBe(bytes);
  expect(decode(unhex(bytes), { format, width, height: "auto" })).toEqual(input);
});

describe.each([
  ["epd6", SIX, "bec8c8"],
  ["epd7", SEVEN, "d9f2ff"],
])("%s", (machine, pures, white) => {
  test("a photograph has only pure colours, and an error under 8 on the panel", async () => {
    const photo = await photograph(120, 80);
    const result = quantized(photo, { machine });
    expect(result).toEqual(quantized(photo, { machine, dither }));
    expect(pures.map(wide)).toEqual(expect.arrayContaining(distinct(result)));
    expect(toneError(photo, onPanel(result, { machine }), white)).toBeLessThan(8);
  });

  test.each(METHODS)("under %s, pure colours stay solid beside others", (method) => {
    const colours = Array.from({ length: 400 }, (_, i) =>
      i % 2 ? "7090a0" : pures[i % pures.length],
    );
    const result = pixelsOf(quantized(picture(colours, 20), { machine, dither: method }));
    const even = (list) => list.filter((_, i) => i % 2 === 0);
    expect(even(result)).toEqual(even(colours).map(wide));
  });
});

test("with no dithering, a colour gets the ink that it is meant as, and a grey no coloured one", () => {
  const input = picture([...SIX_INKS, "10e010", "e01010", "606060", "909090"]);
  expect(quantized(input, { machine: "epd6", dither: "none" })).toEqual(
    picture([...SIX, "00ff00", "ff0000", "000000", "ffffff"]),
  );
});

test("a colour that the inks cannot reach does not bleed into its neighbour", () => {
  const input = painted(64, 64, (_, y) => (y < 48 ? [0, 250, 250] : [253, 253, 253]));
  const below = pixelsOf(quantized(input, { machine: "epd6", dither })).slice(49 * 64);
  expect(mean(below.map((pixel) => Number(pixel === wide("ffffff"))))).toBeGreaterThan(0.9);
});

test("a palette limits the inks", async () => {
  const palette = ["000000", "ffffff", "ff0000"];
  const result = quantized(await photograph(32, 32), { machine: "epd6", dither, palette });
  expect(distinct(result).sort()).toEqual(palette.map(wide).sort());
});

describe("the user's inks", () => {
  test("on epd3, grey has no red, and the red ink's own colour is all red", () => {
    const options = { machine: "epd3", dither, inks: ["ffffff", "000000", "992d1e"] };
    const neutral = quantized(grey(128), options);
    expect(distinct(neutral).sort()).toEqual(["000000", "ffffff"].map(wide));
    expect(mean(lightsIn(neutral, 1))).toBeCloseTo(0.216, 2);
    const red = painted(16, 16, () => [0x99, 0x2d, 0x1e]);
    const isRed = pixelsOf(quantized(red, options)).map((pixel) =>
      Number(pixel === wide("ff0000")),
    );
    expect(mean(isRed)).toBeGreaterThan(0.95);
  });

  test.each([40, 85, 128, 220])(
    "on a grey panel, tone %i lies truly between its black and white",
    (level) => {
      const panel = { machine: "gb", inks: ["c8c8c8", "b0b0b0", "484848", "303030"] };
      const shown = onPanel(quantized(grey(level), { ...panel, dither: "blue-noise" }), panel);
      const share = (mean(lightsIn(shown, 1)) - light(0x30)) / (light(0xc8) - light(0x30));
      expect(share).toBeCloseTo(light(level), 2);
    },
  );

  test("a list may have a colour for the code that is not used", () => {
    const inks = SIX_INKS.toSpliced(4, 0, "123456");
    expect(onPanel(picture(SIX), { machine: "epd6", inks })).toEqual(picture(SIX_INKS));
  });

  test("whatever they are, black stays black and every pixel gets a pure colour", () => {
    const input = painted(8, 8, (x, y) => [x * 36, y * 36, (x * y * 5) % 256]);
    const ink = fc.constantFrom(...SIX_INKS, ...SIX, "808080");
    fc.assert(
      fc.property(fc.array(ink, { minLength: 4, maxLength: 4 }), (others) => {
        const inks = ["202020", "c0c0c0", ...others];
        const result = quantized(input, { machine: "epd6", inks, dither, onWarning() {} });
        expect(SIX.map(wide)).toEqual(expect.arrayContaining(distinct(result)));
        expect(pixelsOf(result)[0]).toBe(wide("000000"));
        expect(distinct(result).length).toBeGreaterThan(1);
      }),
      { numRuns: 8 },
    );
  });
});

describe("the command", () => {
  const files = {
    "three.hex": "c0c0c0\n101010\n902020\n",
    "swapped.hex": "020202\nbec8c8\ncdca00\n871300\n27663c\n05409e\n",
    "backwards.hex": "101010\nc0c0c0\n902020\n",
    "uneven.hex": "ffffff\n404040\n808080\n000000\n",
  };
  const command = (line, cwd = folderWith(files).cwd) =>
    run("ff-quantize", line.split(" "), { input: picture(SIX), cwd });

  test("writes the pure colours, and a preview in the inks", async () => {
    const cwd = folderWith(files).cwd;
    expect(succeeded(command("--machine epd6 --preview p.png", cwd))).toEqual(picture(SIX));
    expect(coloursIn(await readPicture(readFileSync(join(cwd, "p.png"))))).toEqual(SIX_INKS);
    const shown = succeeded(command("--machine epd3 --inks three.hex --preview - -o a.ff", cwd));
    expect(distinct(shown).sort()).toEqual(["101010", "902020", "c0c0c0"].map(wide));
  });

  test("writes neither file if it cannot write both", () => {
    const cwd = folderWith(files).cwd;
    expectFailure(command("--machine epd6 -o a.png --preview no/p.png", cwd), /no\/p.png/);
    expect(existsSync(join(cwd, "a.png"))).toBe(false);
  });

  test("warns if transparency makes a BMP that no photo frame reads", () => {
    const { cwd } = folderWith({});
    const stderrOf = (colour, machine) =>
      run("ff-quantize", ["--machine", machine, "-o", "a.bmp"], { input: picture([colour]), cwd })
        .stderr;
    expect(stderrOf("00000000", "epd7")).toMatch(/photo frames read only 24; put 2ff --background/);
    expect([stderrOf("000000", "epd7"), stderrOf("00000000", "snes4")]).toEqual(["", ""]);
  });

  test("warns, once, of inks that look swapped", () => {
    const { stderr } = command("--machine epd6 --inks swapped.hex --preview p.png");
    expect(stderr).toMatch(/^.*#27663c and #05409e of --inks look swapped.*\n$/);
  });

  test.each([
    [
      "--machine epd6 --inks three.hex",
      /has 3 colours, and epd6 has 6 inks.*#000000 #ffffff #ffff00/,
    ],
    ["--machine epd3 --inks backwards.hex", /white of --inks is not lighter/],
    [
      "--machine gb --inks uneven.hex",
      /look swapped; give them in the order from #ffffff to #000000/,
    ],
    ["--machine snes4 --inks three.hex", /colours or greys are fixed/],
    ["--inks three.hex", /name one with --machine/],
    ["--machine epd6 --preview -", /both write to standard output/],
  ])("refuses %s", (line, message) => expectFailure(command(line), message));
});

test("drawInks refuses a picture that is not quantised", () => {
  expect(() => onPanel(grey(9), { machine: "epd6" })).toThrow(/pixel 0,0 is none of the panel's/);
});
