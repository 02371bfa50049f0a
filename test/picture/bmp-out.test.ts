import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFarbfeld, readPicture, writeBmp } from "../../src/index.js";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { folderWith } from "../support/folder.js";
import { hex, picture, unhex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

const bmpOf = (colours, width) => writeBmp(readFarbfeld(picture(colours, width)));
const HEADER =
  "424d 3e000000 00000000 36000000 28000000 01000000 02000000 0100 1800 00000000 08000000";

test("an opaque picture has 24 bits, the bottom row first, and each row padded", () => {
  expect(bmpOf(["ff8000", "010203"], 1)).toEqual(
    unhex(`${HEADER} ${"00".repeat(16)} 03020100 0080ff00`),
  );
});

test("a channel of 16 bits keeps its high byte, as in every other output of 8 bits", () => {
  const data = Uint16Array.of(0xf800, 0x80ff, 0x00ff, 0xff00);
  expect(hex(writeBmp({ width: 1, height: 1, data }).subarray(54))).toBe("0080f800");
});

const PICTURES = [
  ["ff8000ff", "010203ff", "ffffffff", "000000ff", "123456ff", "654321ff"],
  ["ff800080", "01020301", "ffffffff", "00000000", "123456fe", "654321ff"],
];

testWith("convert")("ImageMagick reads it back, with and without alpha", () => {
  for (const colours of PICTURES) {
    const input = bmpOf(colours, 3);
    expect(hex(succeeded(sh("convert bmp:- -depth 8 rgba:-", { input })))).toBe(colours.join(""));
  }
});

test.each([
  "2ff -i hero.png -o",
  "png2ff -i hero.png -o",
  "ff-invert -i hero.png -o",
  "ff-color 3 2 1 0 0 -o",
  "bit2ff 128 auto nes -i tiles.chr -o",
  "ff-quantize --machine epd7 -i logo.png -o",
  "font2bit adafruit -i pixel.ttf --size 8 --chars A --preview",
  "bit-guess --top 1 -i tiles.chr --sheet",
])("%s NAME.BMP has the pixels of NAME.png", async (line) => {
  const cwd = scratchWithFixtures();
  const [name, ...args] = line.split(" ");
  const [png, bmp] = ["out.png", "out.BMP"].map((file) => {
    succeeded(run(name, [...args, file], { cwd }));
    return readFileSync(join(cwd, file));
  });
  expect(bmp.toString("latin1", 0, 2)).toBe("BM");
  expect((await readPicture(bmp)).data).toEqual((await readPicture(png)).data);
});

test("a BMP may be changed in place, unless that would lose its indices", () => {
  const indexed = unhex(`${HEADER.replace("1800", "0800").replace("36", "3a")} ${"00".repeat(28)}`);
  const cwd = folderWith({ "a.bmp": bmpOf(["ff8000"]), "b.bmp": indexed }).cwd;
  succeeded(run("ff-invert", ["-i", "a.bmp", "-o", "a.bmp"], { cwd }));
  expect(readFileSync(join(cwd, "a.bmp"))).toEqual(bmpOf(["007fff"]));
  expectFailure(run("ff-invert", ["-i", "b.bmp", "-o", "b.bmp"], { cwd }), /lose its indices/);
});
