import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ROOT, run, sh, succeeded } from "../support/commands.js";
import { header, picture, testPalette, wide } from "../support/pictures.js";
import { seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { distinct, painted, pixelsOf, quantized } from "./pixels.js";
import { psnr } from "./psnr.js";

const DITHERS = ["none", "floyd-steinberg", "atkinson", "bayer", "blue-noise"];
const input = readFileSync(join(ROOT, "fixtures", "photo.jpg"));

describe("choosing colours", () => {
  test("each group of pixels gets its mean, weighted by how many there are", () => {
    const before = picture(["000000", "000000", "000000", "080400", "f0f0f0", "f2f4f6"]);
    const after = picture(["020100", "020100", "020100", "020100", "f1f2f3", "f1f2f3"]);
    expect(quantized(before, { count: 2 })).toEqual(after);
  });

  test("a count of 1 gives the mean colour", () => {
    const mean = quantized(picture(["000000", "204060"]), { count: 1 });
    expect(mean).toEqual(picture(["102030", "102030"]));
  });

  test("more colours than the histogram has cells still give the true means", () => {
    const random = seededRandom(1);
    const noise = painted(400, 200, (x) => [0, 1, 2].map(() => (x < 200 ? 10 : 200) + random(41)));
    expect(distinct(noise).length).toBeGreaterThan(1 << 15);
    expect(distinct(quantized(noise, { count: 2 }))).toEqual([wide("1e1e1e"), wide("dcdcdc")]);
  });

  testWith("pngquant")("at 4, 16 and 256 colours a photograph is no worse than pngquant's", () => {
    const photo = succeeded(run("2ff", [], { input }));
    for (const count of [4, 16, 256]) {
      const script = `ff2png | pngquant --nofs --speed 1 ${count} - | png2ff`;
      const ours = quantized(photo, { count });
      expect(distinct(ours)).toHaveLength(count);
      const theirs = succeeded(sh(script, { input: photo }));
      expect(psnr(photo, ours)).toBeGreaterThanOrEqual(psnr(photo, theirs));
    }
  });
});

describe("a given palette", () => {
  test("each pixel takes the nearest opaque entry", () => {
    const palette = ["10101000", "ff0000", "123456789abc", "ffffff"];
    expect(quantized(picture(["c01010", "101010", "e0e0c0"]), { palette })).toEqual(
      picture(["ff0000", "123456789abc", "ffffff"]),
    );
  });

  test("with no count, more than 256 of its entries are used", () => {
    const palette = testPalette(200).flatMap((colour) => [colour, `${colour.slice(0, 4)}00`]);
    const result = quantized(picture([...palette, "808080"]), { palette });
    expect(pixelsOf(result).slice(0, -1)).toEqual(palette.map(wide));
  });

  test("with a count, the entries that serve best are chosen", () => {
    const palette = ["ffffff", "00ff00", "ff0000", "000000", "0000ff"];
    const before = picture(["e00000", "f01010", "0000e0", "1010f0", "000060"]);
    expect(quantized(before, { palette, count: 2 })).toEqual(
      picture(["ff0000", "ff0000", "0000ff", "0000ff", "0000ff"]),
    );
  });
});

describe("a picture that fits", () => {
  test.each(DITHERS)("is unchanged under %s, to its 16 bits and hidden colours", (dither) => {
    const fitting = picture(["123456789abc", "123456789abd", "ff000080", "11111100", "22222200"]);
    expect(quantized(fitting, { count: 4, dither })).toEqual(fitting);
  });

  test("may have no pixels", () => {
    expect(quantized(header(0, 7), { machine: "nes" })).toEqual(header(0, 7));
  });
});

describe("transparency", () => {
  const sprite = picture(["ff00007f", "00ff0000", "10101080", "121212", "f0f0f0"]);

  test("splits at half alpha, takes one of the colours, and has no say in the others", () => {
    expect(quantized(sprite, { count: 3 })).toEqual(
      picture(["00000000", "00000000", "111111", "111111", "f0f0f0"]),
    );
  });

  test("may be all there is", () => {
    const ghost = quantized(picture(["ff000001", "00ff0002"]), { count: 1 });
    expect(ghost).toEqual(picture(["00000000", "00000000"]));
  });

  test("is refused if it would leave no colour for the rest", () => {
    expect(() => quantized(sprite, { count: 1 })).toThrow(/give 2 or more/);
  });
});

test("any picture keeps to the count and its outline, and a second pass changes nothing", () => {
  const pixel = fc.uint8Array({ minLength: 8, maxLength: 8 });
  const row = fc.array(pixel, { minLength: 6, maxLength: 6 });
  const options = fc.record({
    count: fc.integer({ min: 2, max: 16 }),
    dither: fc.constantFrom(...DITHERS),
    machine: fc.constantFrom(undefined, "sms", "md", "rgb332", "amiga"),
  });
  const outline = (farbfeld) => pixelsOf(farbfeld).map((hex) => hex[12] < "8");
  fc.assert(
    fc.property(fc.array(row, { minLength: 3, maxLength: 9 }), options, (rows, chosen) => {
      const before = Buffer.concat([header(6, rows.length), ...rows.flat()]);
      const after = quantized(before, chosen);
      expect(distinct(after).length).toBeLessThanOrEqual(chosen.count);
      expect(outline(after)).toEqual(outline(before));
      expect(quantized(after, chosen)).toEqual(after);
    }),
  );
});
