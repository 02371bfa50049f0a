import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decode, encode, quantize, readFarbfeld, readPicture } from "../../src/index.js";
import { expectFailure, ROOT, run, scratch, sh, succeeded } from "../support/commands.js";
import { header, hex, indexed, picture, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input });
};
const output = (line, input) => succeeded(command(line, input));
const photo = () => readPicture(readFileSync(join(ROOT, "fixtures/photo.jpg")));
const RED_BLUE = picture(["ff0000", "0000ff"]);

describe("direct colour by name", () => {
  test.each([
    ["bgr565", "ff0000", "1f00"],
    ["BGR565BE", "0000ff", "f800"],
    ["rgba5551be", "ff000080", "f801"],
    ["rgba5551", "00ff007f", "c007"],
    ["argb4444", "12345678", "3571"],
    ["rgb444", "123456", "3501"],
    ["xrgb1555", "ffffff", "ff7f"],
    ["rgb666", "ff0004", "01f003"],
    ["rgb666be", "ff0004", "03f001"],
    ["argb8565", "ff000012", "00f812"],
    ["bgr888", "123456", "563412"],
    ["bgra8888", "12345678", "56341278"],
    ["xrgb8888", "123456", "00123456"],
    ["argb2101010", "ffff00000040ffff", "0100f0ff"],
    ["l8", "ff0000", "4c"],
    ["l8", "ffffff80", "80"],
    ["l4", "ffffff", "0f"],
    ["l16be", "123412341234", "1234"],
    ["la44", "99999920", "92"],
    ["a8", "12345678", "78"],
  ])("%s stores %s as %s", (format, colour, bytes) => {
    expect(hex(output(`ff2bit ${format}`, picture([colour])))).toBe(bytes);
  });

  test.each([
    ["argb4444", "3571", "11335577"],
    ["rgba5551be", "f800", "ff000000"],
    ["xrgb8888", "99123456", "123456"],
    ["la44", "92", "99999922"],
    ["a8", "78", "00000078"],
  ])("%s reads %s as %s", (format, bytes, colour) => {
    expect(output(`bit2ff 1 1 ${format}`, unhex(bytes))).toEqual(picture([colour]));
  });

  test("any bytes come back, in a format with no spare bits", () => {
    const names = "rgba8888 argb2101010be rgba6666 rgba6666be abgr1555 la1616 al17 a16 rgba2222";
    for (const format of names.split(" ")) {
      const bytes = randomBytes(12 * 7001);
      const farbfeld = decode(bytes, { format, width: 7001, height: "auto" });
      expect(encode(farbfeld, { format }).equals(bytes), format).toBe(true);
    }
  });

  test.each(["rgb56", "rg88", "rgbl4444", "rrgb4444", "rgb565le", "rgb161616", "la116", "rgb505"])(
    "%s is refused",
    (name) => expectFailure(command(`ff2bit ${name}`, RED_BLUE), /a width for each/),
  );

  test("a background is refused where only alpha is kept", () => {
    expectFailure(command("ff2bit a8 --background ffffff", RED_BLUE), /holds only alpha/);
  });

  test("the quantiser keeps to a grey format's levels", async () => {
    const { palette } = quantize(await photo(), { machine: "l2", dither: "bayer" });
    expect(palette.map(({ r, g, b }) => [r, g, b].join())).toEqual(
      [0, 0x5555, 0xaaaa, 0xffff].map((level) => [level, level, level].join()),
    );
  });
});

describe("epd3", () => {
  const [W, B, R] = ["ffffff", "000000", "ff0000"];
  const BWR = picture([B, R, W, W, W, W, W, W]);

  test("has a whole plane of black and then one of red, padded with white", () => {
    expect(hex(output("ff2bit epd3", BWR))).toBe("7fbf");
    const small = picture([B, R, W, W, B, R], 3);
    expect(hex(output("ff2bit epd3", small))).toBe("7fbfbfdf");
    expect(output("bit2ff 3 auto epd3", unhex("7fbfbfdf"))).toEqual(small);
  });

  test("keeps its planes whole in a picture of many bands", () => {
    const black = indexed(new Uint8Array(800 * 480), [B], 800);
    expect(hex(encode(black, { format: "epd3" }))).toBe("00".repeat(48000) + "ff".repeat(48000));
  });

  test("gives 1 for red with the recipe's palette", () => {
    expect(hex(output(`ff2bit epd3 ${R} ${R} ${W} ${B}`, BWR))).toBe("7f40");
  });

  test("shows both inks as red, and says that they would not come back", () => {
    expect(output("bit2ff 1 1 epd3", unhex("0000"))).toEqual(picture([R]));
    expect(command("bit2ff 1 1 epd3 --png", unhex("0000")).stderr).toMatch(/--indices/);
  });

  test("refuses a part of a plane, too many pixels, and shades", () => {
    expectFailure(command("bit2ff 8 auto epd3", unhex("ffffff")), /not whole planes/);
    expectFailure(command("bit2ff 2048 2049 epd3 --pad", ""), /limit of 4194304/);
    expectFailure(command("ff2bit epd3 --shades", BWR), /ff-quantize --machine epd3/);
  });

  test("the quantiser dithers to its three colours", async () => {
    const image = quantize(await photo(), { machine: "epd3", dither: "floyd-steinberg" });
    expect([...new Set(image.indices)].sort()).toEqual([0, 1, 2]);
    const back = decode(encode(image, { format: "epd3" }), { ...image, format: "epd3" });
    expect(readFarbfeld(back).data).toEqual(image.data);
  });
});

describe("blocks that are not whole tiles", () => {
  test("each starts a page of its own", () => {
    const glyphs = output("bit2ff 10 10 mono", Buffer.alloc(20, 0xff));
    expect(hex(output("ff2bit ssd1306 --block 5x5 --pad", glyphs))).toBe("1f".repeat(20));
    expectFailure(command("ff2bit ssd1306 --block 5x5", glyphs), /--pad to pad each block/);
  });

  test("are packed as if each were a picture, and come back", () => {
    const side = (max) => fc.integer({ min: 1, max });
    const size = (max) => fc.record({ width: side(max), height: side(max) });
    const formats = fc.constantFrom("ssd1306", "nes1");
    fc.assert(
      fc.property(formats, size(19), size(40), fc.boolean(), (format, block, all, columns) => {
        const { width, height } = all;
        const bits = randomBytes(width * height).map((byte) => byte & 1);
        const draw = (values, across) => indexed(values, ["000000", "ffffff"], across);
        const parts = [];
        for (let top = 0; top < height; top += block.height) {
          for (let left = 0; left < width; left += block.width) {
            const values = Array.from({ length: block.width * block.height }, (_, i) => {
              const [x, y] = [left + (i % block.width), top + Math.floor(i / block.width)];
              return x < width && y < height ? bits[y * width + x] : 0;
            });
            parts.push(encode(draw(values, block.width), { format, columns, pad: true }));
          }
        }
        const options = { format, block, columns, pad: true };
        const packed = encode(draw(bits, width), options);
        expect(hex(packed)).toBe(hex(Buffer.concat(parts)));
        expect(decode(packed, { ...options, ...all })).toEqual(draw(bits, width));
      }),
    );
  });
});

describe("--c-type", () => {
  const values = (line, input) => /\{([^}]*)\}/.exec(output(line, input))[1].trim();
  const TILE = output("bit2ff 8 8 md", unhex("01234567".repeat(8)));

  test.each([
    ["rgb565 --c-type uint16_t", RED_BLUE, "0xf800, 0x001f,"],
    ["rgb565be --c-type uint16_t", RED_BLUE, "0xf800, 0x001f,"],
    ["rgb565be --c-type uint8_t", RED_BLUE, "0xf8, 0x00, 0x00, 0x1f,"],
    ["argb8888 --c-type uint32_t", RED_BLUE, "0xffff0000, 0xff0000ff,"],
    ["md --c-type uint32_t", TILE, "0x01234567,"],
    ["gba4 --c-type uint32_t", TILE, "0x76543210,"],
  ])("%s gives words in its own order, and --from-c reads them", (options, input, start) => {
    expect(values(`ff2bit ${options} --to-c a`, input).startsWith(start)).toBe(true);
    const size = `${input.readUInt32BE(8)} auto ${options.split(" ")[0]}`;
    expect(
      output(`bit2ff ${size} --from-c a`, output(`ff2bit ${options} --to-c a`, input)),
    ).toEqual(input);
  });

  test("words are read low byte first unless told, with a warning for a Mega Drive's", () => {
    const source = `const u32 a[] = {${"0x01234567,".repeat(8)}};`;
    const { stdout, stderr } = command("bit2ff 8 8 md --from-c a", source);
    expect(stderr).toMatch(/warning: .* --define a_big_endian=1/);
    expect(hex(output("ff2bit md --depth 4", stdout))).toBe("67452301".repeat(8));
    expect(output("bit2ff 8 8 md --from-c a --define a_big_endian=0", source)).toEqual(stdout);
    expect(output("bit2ff 8 8 md --from-c a --define a_big_endian", source)).toEqual(TILE);
    const swapped = "const uint16_t a[] = {0x00f8, 0x1f00};";
    expect(output("bit2ff 2 1 rgb565be --from-c a --define a_big_endian=0", swapped)).toEqual(
      RED_BLUE,
    );
  });

  testWith("cc")("a compiler gets the packed bytes, also where a band ends inside a word", () => {
    const cwd = scratch();
    const bytes = randomBytes(333 * 400);
    const farbfeld = decode(bytes, { format: "mono", width: 333 * 8, height: 400 });
    writeFileSync(
      join(cwd, "a.h"),
      encode(farbfeld, { format: "mono", toC: "a", cType: "uint32_t" }),
    );
    const input =
      '#include "a.h"\n#include <stdio.h>\nint main(void) { fwrite(a, sizeof a, 1, stdout); }';
    const printed = sh("cc -std=c99 -Wall -Werror -I. -xc - && ./a.out", { cwd, input });
    expect(succeeded(printed).equals(bytes)).toBe(true);
  });

  test.each([
    ["mono --shades --to-c a --c-type uint16_t", /1 byte, which is not a whole number of uint16_t/],
    ["rgb888 --to-c a --c-type uint16_t", /has 3 bytes/],
    ["rgb565 --to-c a --c-type int", /give uint8_t, uint16_t or uint32_t/],
    ["rgb565 --c-type uint16_t", /add --to-c/],
    ["rgb565 --to-c a --to-python a", /not both/],
    ["rgb565 --to-python lambda", /not a Python identifier/],
  ])("%s is refused", (options, message) => {
    expectFailure(command(`ff2bit ${options}`, RED_BLUE), message);
  });
});

testWith("python3")("--to-python gives a module with the bytes and the size", () => {
  const bytes = randomBytes(33 * 3);
  for (const farbfeld of [decode(bytes, { format: "l8", width: 33, height: 3 }), header(0, 0)]) {
    const module = output("ff2bit l8 --to-python a", farbfeld);
    const input = `${module}print(a_width, a_height, type(a).__name__, a.hex())`;
    const expected = farbfeld.length > 16 ? `33 3 bytearray ${hex(bytes)}` : "0 0 bytearray ";
    expect(sh("python3", { input }).text).toBe(`${expected}\n`);
  }
  const module = output("ff2bit rgb565 --to-python a", RED_BLUE);
  expect(output("bit2ff 2 1 rgb565 --from-c a", module)).toEqual(RED_BLUE);
});
