// A picture is read rightly or refused, whatever its samples are, and scaling keeps a flat colour.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readFarbfeld, readPicture, writeFarbfeld, writePng } from "../../src/index.js";
import { psnr } from "../quantize/psnr.js";
import { expectFailure, ROOT, run, sh, succeeded } from "../support/commands.js";
import { picture, unhex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

const FLOAT = "-define quantum:format=floating-point -depth 32";
const tiff = (options) => sh(`convert -size 4x4 xc:#c56433 ${options} tif:-`).stdout;

testWith("convert")("a TIFF in Lab, or in planes, comes out in its colour and opaque", () => {
  for (const options of [
    "-colorspace Lab -depth 8",
    "-colorspace Lab -depth 16",
    "-type TrueColor -interlace plane",
  ]) {
    for (const args of [[], ["--fit", "2x2"]]) {
      const { data } = readFarbfeld(succeeded(run("2ff", args, { input: tiff(options) })));
      const gaps = data.map((value, i) => Math.abs((value >> 8) - [0xc5, 0x64, 0x33, 0xff][i % 4]));
      expect(Math.max(...gaps), options).toBeLessThan(4);
    }
  }
});

testWith("convert")("samples that would come out wrong are refused, and a guess is said", () => {
  for (const options of [
    "-type TrueColor -depth 32",
    "-type TrueColor -define quantum:format=signed -depth 8",
    "-type TrueColor -define quantum:format=signed -depth 16",
    `-colorspace gray -type Grayscale ${FLOAT}`,
    "-alpha on -colorspace Lab -depth 8",
  ]) {
    expectFailure(run("2ff", [], { input: tiff(options) }), /export it as RGB of 8 or 16 bits/);
  }
  expect(run("2ff", [], { input: tiff(`-type TrueColor ${FLOAT}`) }).stderr).toMatch(
    /warning: .* linear light\n$/,
  );
});

test.each([[[]], [["--fit", "16x16"]]])(
  "a JPEG that lacks half its rows gets a warning (%j)",
  (args) => {
    const photo = readFileSync(join(ROOT, "fixtures/photo.jpg"));
    const input = Buffer.concat([photo.subarray(0, photo.length / 2), unhex("ffd9")]);
    expect(run("2ff", args, { input }).stderr).toMatch(/^2ff: warning: .*premature end.*\n$/);
  },
);

test.each([
  [640, 480],
  [800, 600],
  [4000, 8],
  [33, 17],
])("a GIF has the size of its screen, %ix%i", async (width, height) => {
  const gif = await sharp({ create: { width: 4, height: 4, channels: 3, background: "red" } })
    .gif()
    .toBuffer();
  gif.writeUInt16LE(width, 6);
  gif.writeUInt16LE(height, 8);
  const image = await readPicture(gif);
  expect([image.width, image.height]).toEqual([width, height]);
  expect([...image.data.subarray(12, 20)]).toEqual([65535, 0, 0, 65535, 0, 0, 0, 0]);
});

test("a flat colour stays that colour at any size, depth and alpha", async () => {
  const side = fc.integer({ min: 1, max: 70 });
  const colour = fc.constantFrom(
    "ffffff",
    "3003d4",
    "3003d40b",
    "fffffffffffe",
    "30390309d4317530",
  );
  await fc.assert(
    fc.asyncProperty(side, side, side, side, colour, async (w, h, width, height, flat) => {
      const farbfeld = picture(Array(w * h).fill(flat), w);
      const expected = picture(Array(width * height).fill(flat), width);
      for (const file of [farbfeld, await writePng(readFarbfeld(farbfeld))]) {
        const scaled = await readPicture(file, { cover: { width, height } });
        expect(writeFarbfeld(scaled).equals(expected)).toBe(true);
      }
    }),
  );
});

test.each(["100x100", "320x80", "500x400"])("16 bits scale to %s as 8 bits do", (box) => {
  const photo = succeeded(run("2ff", ["-i", "fixtures/photo.jpg"]));
  const deep = Buffer.from(photo);
  deep[17] ^= 1;
  const [plain, exact] = [photo, deep].map((input) =>
    succeeded(run("2ff", ["--cover", box], { input })),
  );
  expect(psnr(plain, exact)).toBeGreaterThan(30);
});
