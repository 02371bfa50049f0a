import fc from "fast-check";
import { expect, test } from "vitest";
import { quantize, readFarbfeld, readPicture, writePng } from "../../src/index.js";
import { expectFailure, run, sh, succeeded } from "../support/commands.js";
import { coloursIn, entriesOf, hex, picture } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

const imageOf = (colours, width) => readFarbfeld(picture(colours, width));
const FADE = ["00", "24", "49", "6d", "92", "b6", "db", "ff"].map((alpha) => `000000${alpha}`);

/** A shaded ball with a soft edge, over its shadow. */
const ball = imageOf(
  Array.from({ length: 48 * 48 }, (_, i) => {
    const [x, y] = [i % 48, Math.floor(i / 48)];
    const clamp = (value) => Math.max(0, Math.min(value, 1));
    const body = clamp((18 - Math.hypot(x - 22, y - 21)) / 2);
    const alpha = body + (1 - body) * 0.6 * clamp((21 - Math.hypot(x - 25, y - 26)) / 8);
    const colour = [255 - y * 3, 40 + x * 4, 60].map((value) => (value * body) / (alpha || 1));
    return hex([...colour, alpha * 255].map(Math.round));
  }),
  48,
);

/** In decibels, of the two pictures laid over black and over white. */
function psnrOverBoth(one, other) {
  const over = ({ data }, at, behind) =>
    behind + ((data[at] / 65535 - behind) * data[at | 3]) / 65535;
  let sum = 0;
  for (let at = 0; at < one.data.length; at++) {
    if (at % 4 === 3) continue;
    for (const behind of [0, 1]) sum += (over(one, at, behind) - over(other, at, behind)) ** 2;
  }
  return 10 * Math.log10((one.data.length * 1.5) / sum);
}

test("a fade gets four levels, from wholly transparent to opaque", () => {
  const { palette, indices } = quantize(imageOf(FADE), { count: 4, alpha: true });
  const alphas = palette.map(({ a }) => a / 257);
  expect([alphas.length, alphas[0], alphas[3]]).toEqual([4, 0, 255]);
  expect([...indices]).toEqual([...indices].sort());
  expect(new Set(indices).size).toBe(4);
});

test("a palette's entries keep their alpha and their order", () => {
  const palette = ["000000", "00000080", "00000000"];
  const result = quantize(imageOf(FADE), { palette, alpha: true });
  expect(entriesOf(result.palette)).toEqual(palette);
  expect([...result.indices]).toEqual([2, 2, 1, 1, 1, 1, 0, 0]);
});

test("a picture that fits is unchanged", () => {
  expect(quantize(imageOf(FADE), { count: 8, alpha: true }).data).toEqual(imageOf(FADE).data);
});

test("the count holds, transparent stays transparent, and opaque stays opaque", () => {
  const options = fc.record({
    count: fc.integer({ min: 2, max: 12 }),
    dither: fc.constantFrom("none", "floyd-steinberg"),
    palette: fc.constantFrom(undefined, ["ff0000", "00ff0080", "0000ff40", "ffffff", "000000c0"]),
  });
  fc.assert(
    fc.property(options, fc.nat(), (more, seed) => {
      const bytes = randomBytes(60 * 4, seed);
      for (let at = 3; at < 80; at += 4) bytes[at] = at < 40 ? 0 : 255;
      const result = quantize(imageOf(hex(bytes).match(/.{8}/g)), { ...more, alpha: true });
      const colours = coloursIn(result);
      expect(new Set(colours).size).toBeLessThanOrEqual(more.count);
      expect(new Set(colours.slice(0, 10))).toEqual(new Set(["00000000"]));
      expect(colours.slice(10, 20).map(({ length }) => length)).toEqual(Array(10).fill(6));
      if (more.palette)
        expect([...more.palette, "00000000"]).toEqual(expect.arrayContaining(colours));
    }),
    { numRuns: 40 },
  );
});

test.each([
  [["00000000", "00000024", "ff000024"], ""],
  [["00000000", "ff000000"], expect.stringMatching(/0 and 1 are both transparent, so farbfeld/)],
  [["00000024", "00000024"], expect.stringMatching(/0 and 1 are both #00000024, so farbfeld/)],
])("entries %s are told apart by their alpha, where they can be", async (colours, warning) => {
  const image = imageOf(colours);
  const palette = colours.map((_, i) => {
    const [r, g, b, a] = image.data.subarray(i * 4);
    return { r, g, b, a };
  });
  const input = await writePng({ ...image, palette, indices: Uint8Array.from(colours.keys()) });
  expect(run("png2ff", [], { input }).stderr).toEqual(warning);
});

testWith("pngquant")("an icon in 16 colours is as good as pngquant's", async () => {
  const input = await writePng(ball);
  const theirs = await readPicture(succeeded(sh("pngquant --nofs --speed 1 16 -", { input })));
  const ours = quantize(ball, { count: 16, alpha: true });
  expect(psnrOverBoth(ball, ours)).toBeGreaterThan(psnrOverBoth(ball, theirs));
});

test.each([
  ["--alpha --machine snes4", /the colours of snes4 have no alpha; leave out --alpha/],
  ["--alpha --machine rgb565", /have no alpha/],
  [
    "4 --alpha --machine rgba5551be",
    /rgba5551be has no palette.*leave out --machine, or the count/,
  ],
  ["1 --alpha", /transparency takes the one colour/],
])("%s is refused", (line, message) => {
  expectFailure(run("ff-quantize", line.split(" "), { input: picture(FADE) }), message);
});
