// Every command and option reads every kind of picture, and every command can write PNG.

import { describe, expect, test } from "vitest";
import { encode, filters, pixelView, readPicture } from "../../src/index.js";
import { project, SUN } from "../output/support.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { hex, picture } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";
import { testWith } from "../support/tools.js";

const { cwd, put, command, output, file } = project();
const FARBFELD = output("png2ff", SUN);
put("sun.ff", FARBFELD);

const FILTERS = [
  "png2ff",
  "2ff",
  "ff-crop 1 1 4 4",
  "ff-enlarge",
  "ff-strip 4 4 1",
  "ff-uniq 4",
  "ff-rotate 90",
  "ff-invert",
  "ff-gamma",
  "ff-chuffle b g r a",
  "ff-quantize 2",
];
const READERS = [
  ...[
    ...FILTERS,
    "ff-info",
    "ff-view",
    "pal2ff",
    "ff2pal",
    "ff2bit rgb565",
    "ff2lvgl RGB565",
    "ff2map md --to-json",
  ].map((line) => `${line} -i FILE`),
  ...["ff-add", "ff-sub", "ff-mul"].map((name) => `${name} -i FILE -i FILE`),
  "ff2bit gbc --palette FILE -i sun.ff",
  "bit2ff 8 8 nes --palette FILE -i tiles.chr",
  "ff-quantize --palette FILE -i hero.png",
  "ff2map md --use-palette FILE -i sun.ff --to-json",
  "ff2map md --priority FILE -i sun.ff --to-json",
];

for (const [kind, flags] of [
  ["bmp", "-type TrueColor"],
  ["ppm"],
  ["tga", "-type TrueColor -orient top-left"],
  ["tiff", "-type TrueColor"],
  ["webp", "-define webp:lossless=true"],
]) {
  testWith("convert")(
    `ImageMagick's ${kind} gives what farbfeld does, wherever a picture is taken`,
    () => {
      succeeded(sh(`convert icons/sun.png -strip ${flags ?? ""} sun.${kind}`, { cwd }));
      expectFailure(command(`pal2ff --from md -i sun.${kind}`), /not md words/);
      for (const line of READERS)
        expect(output(line.replaceAll("FILE", `sun.${kind}`)), line).toEqual(
          output(line.replaceAll("FILE", "sun.ff")),
        );
    },
  );
}

test.each([...FILTERS, "ff2png"])("%s reads a PNG and a JPEG from standard input", (line) => {
  const jpeg = output("2ff -i photo.jpg");
  const same = (a, b) =>
    expect(output("png2ff", output(line, a))).toEqual(output("png2ff", output(line, b)));
  same(SUN, FARBFELD);
  same(file("photo.jpg"), jpeg);
});

test.each([
  ...FILTERS.map((line) => `${line} -i sun.ff`),
  "ff-add -i sun.ff -i icons/sun.png",
  "ff-color 2 2 1 0 0",
  "ff-glow 4",
  "ff-singen 4 4 1",
  "ff-cosgen 4 4 1",
  "pal2ff -i tiles.gpl",
  "bit2ff 8 8 nes -i tiles.chr",
  "map2ff 8 8 gb --tiles tiles.chr --map zero",
  "lvgl2ff -i sun.bin",
])("%s writes PNG for --png, and for a name that ends in .png", (line) => {
  put("zero", "\0");
  output("ff2lvgl I2 -i sun.ff -o sun.bin");
  const png = output(`${line} --png`);
  expect(png.toString("latin1", 1, 4)).toBe("PNG");
  expect(output("png2ff", png)).toEqual(output(line));
  output(`${line} -o a.PNG`);
  expect(file("a.PNG")).toEqual(png);
});

test.each(FILTERS)("%s may write over the PNG that it reads", (line) => {
  put("own.png", SUN);
  output(`${line} -i own.png -o own.png`);
  expect(file("own.png")).toEqual(output(`${line} --png`, SUN));
});

test("an option's bad picture is named, in the words of the command line", () => {
  const line = "ff2map md --to-c a -i sun.ff --priority";
  expectFailure(
    command(`${line} tiles.chr`),
    /^ff2map: tiles.chr is not farbfeld, PNG.*use bit2ff\n/,
  );
  put("short.ff", FARBFELD.subarray(0, 40));
  expectFailure(command(`${line} short.ff`), /^ff2map: short.ff is truncated/);
});

test("raw colours that start like a JPEG are still a palette", () => {
  put("a.act", Buffer.concat([Buffer.from("ffd8ff", "hex"), Buffer.alloc(765)]));
  expect(output("bit2ff 1 1 Z --palette a.act", "\0")).toEqual(picture(["ffd8ff"]));
});

test("two pictures come from two -i, or from one input, of which only the last may be no farbfeld", () => {
  const sum = output("ff-add -i sun.ff -i sun.ff");
  expect(output("ff-add", Buffer.concat([FARBFELD, SUN]))).toEqual(sum);
  expect(output("ff-add -i - -i sun.ff", SUN)).toEqual(sum);
  expect(output("ff-add -i sun.ff -i -", SUN)).toEqual(sum);
  expectFailure(command("ff-add", Buffer.concat([SUN, SUN])), /give -i twice/, 2);
});

describe("filters that move pixels keep indices", () => {
  const PALETTE = ["000000", "ff0000", "000000", "00ff0000"];
  const ART = indexedPng(PALETTE, [0, 1, 2, 3], 2);

  test.each([
    [
      "ff-crop 1 0 2 1",
      (image) => filters.crop(image, { x: 1, y: 0, width: 2, height: 1 }),
      "0102",
      4,
    ],
    [
      "ff-crop -1 0 2 1",
      (image) => filters.crop(image, { x: -1, y: 0, width: 2, height: 1 }),
      "0300",
      4,
    ],
    [
      "ff-crop -1 0 2 1 ff0000",
      (image) => filters.crop(image, { x: -1, y: 0, width: 2, height: 1 }, "ff0000"),
      "0100",
      4,
    ],
    [
      "ff-crop -1 0 2 1 0000ff",
      (image) => filters.crop(image, { x: -1, y: 0, width: 2, height: 1 }, "0000ff"),
      "0400",
      5,
    ],
    ["ff-enlarge 2 1", (image) => filters.enlarge(image, 2, 1), "0000010102020303".repeat(2), 4],
    [
      "ff-strip 2 2 1",
      (image) => filters.strip(image, { width: 2, height: 2 }, 1),
      "0001000102030203",
      4,
    ],
    ["ff-uniq 1", (image) => filters.uniq(image, 1), "00010203", 4],
    ["ff-rotate 180", (image) => filters.rotate(image, 180), "0302010003020100", 4],
  ])("%s, and its call", async (line, call, indices, entries) => {
    for (const image of [
      await readPicture(output(`${line} --png`, ART)),
      call(await readPicture(ART)),
    ])
      expect([hex(image.indices), image.palette.length]).toEqual([indices, entries]);
  });

  test("tiles of one colour but other indices are different tiles", async () => {
    const strip = output("ff-rotate 90 --png", indexedPng(PALETTE, [0, 2, 0], 1));
    expect(hex((await readPicture(output("ff-uniq 1 --png", strip))).indices)).toBe("0002");
  });

  test("a border that a full palette lacks costs the indices, with a warning", async () => {
    const greys = Array.from({ length: 256 }, (_, i) => hex([i, i, i]));
    const { stdout, stderr } = command("ff-crop -1 0 2 1 ff0000 --png", indexedPng(greys, [7], 1));
    expect(stderr).toMatch(/warning: the palette is full/);
    expect(output("png2ff", stdout)).toEqual(picture(["ff0000", "070707"]));
  });

  test("a result that is painted on goes by its colours", async () => {
    const part = filters.crop(await readPicture(ART), { x: 0, y: 0, width: 1, height: 1 });
    part.data.fill(65535);
    expect(hex(encode(part, { format: "Z" }))).toBe("ff");
  });

  test("an image whose colours were edited goes by its colours", async () => {
    const image = await readPicture(ART);
    pixelView(image, { x: 0, y: 0 }).set([1, 2, 3, 65535]);
    const { data, indices } = filters.crop(image, { x: 0, y: 0, width: 1, height: 1 });
    expect([[...data], indices]).toEqual([[1, 2, 3, 65535], undefined]);
  });
});
