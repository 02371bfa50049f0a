import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeImage, encode, writePng } from "../../src/index.js";
import { headerlessFormats } from "../../src/machines/find.js";
import { run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { hex, picture, testPalette, unhex } from "../support/pictures.js";
import { indexedPng, takeApart } from "../support/png.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

const cwd = scratchWithFixtures();
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
};

/** X drops bits and h has no index for each pixel, so their bytes are not all picture. */
const INDEXED = headerlessFormats()
  .filter(({ name }) => !["X", "h"].includes(name))
  .flatMap(({ name, depths }) => depths.map((depth) => [name, depth]));
const DISPLAYS = ["mono", "xbm", "ssd1306", "epd3", "epd6", "epd7"];

test.each(INDEXED)(
  "any bytes of %s at depth %i come back through PNG, under any palette",
  (format, depth) => {
    const colour = fc.constantFrom(
      "000000",
      "ffffff",
      "ff00ff00",
      "00000000",
      "12345680",
      "0102030405ff",
    );
    return fc.assert(
      fc.asyncProperty(
        fc.array(colour, { maxLength: 2 ** depth }),
        fc.nat(),
        async (palette, seed) => {
          const bytes = randomBytes(64 * depth, seed);
          const file = await writePng(
            decodeImage(bytes, { format, depth, palette, width: 32, height: 16 }),
          );
          expect(hex(encode(file, { format, indices: DISPLAYS.includes(format) }))).toBe(
            hex(bytes),
          );
          if (palette.length > 0)
            expect(hex(encode(file, { format, depth, palette }))).toBe(hex(bytes));
        },
      ),
      { numRuns: 12 },
    );
  },
);

testWith("/usr/bin/png2ff")(
  "a ROM's tiles survive a palette with two blacks, and Debian reads the sheet",
  () => {
    const script = `
    printf '\\x0f\\x0f\\x10\\x30' > game.pal
    bit2ff 128 auto nes --palette nes:game.pal --png < tiles.chr > sheet.png
    ff2bit nes < sheet.png | cmp - tiles.chr
    bit2ff 128 auto nes --palette nes:game.pal < tiles.chr 2> /dev/null | cmp - <(/usr/bin/png2ff < sheet.png)`;
    succeeded(sh(script, { cwd }));
  },
);

test("bit2ff --png has the palette as it was given, transparency too", () => {
  const palette = ["ff00ff00", "000000", "12345680", "000000"];
  const file = succeeded(command(`bit2ff 4 1 B ${palette.join(" ")} --png`, unhex("e4")));
  expect(takeApart(file)).toEqual({ palette, row: [3, 2, 1, 0] });
});

test("bit2ff --png warns of colours of 16 bits, and gives direct colour no palette", () => {
  expect(command("bit2ff 8 1 B 000100020003 ffffff --png", unhex("55")).stderr).toMatch(
    /warning: .*8 bits a channel/,
  );
  const file = succeeded(command("bit2ff 1 1 rgb565 --png", unhex("00f8")));
  expect([file[25], succeeded(command("png2ff", file))]).toEqual([2, picture(["ff0000"])]);
});

test("bit2ff --png warns if a display's colours would bring other bits back", () => {
  expect(command("bit2ff 8 1 mono ffffff 000000 --png", unhex("55")).stderr).toMatch(
    /warning: .*--indices/,
  );
  succeeded(command("bit2ff 8 1 mono 000000 ffffff --png", unhex("55")));
});

describe("ff-quantize --png", () => {
  const quantized = (args, input) =>
    takeApart(succeeded(command(`ff-quantize --png ${args}`.trim(), input)));
  const [WHITE, LIGHT, DARK, BLACK, CLEAR] = ["ffffff", "aaaaaa", "555555", "000000", "00000000"];
  writeFileSync(join(cwd, "five.hex"), ["ff0000", BLACK, WHITE, "00ff00", "0000ff"].join("\n"));

  test.each([
    ["4", [WHITE, CLEAR, DARK], [CLEAR, DARK, WHITE], [2, 0, 1]],
    ["--machine gb", ["010101", LIGHT], [WHITE, LIGHT, DARK, BLACK], [3, 1]],
    ["--machine gb", ["010101", CLEAR], [CLEAR, LIGHT, DARK, BLACK], [3, 0]],
    [
      "--palette five.hex",
      ["0000f0", "f0f0f0"],
      ["ff0000", BLACK, WHITE, "00ff00", "0000ff"],
      [4, 2],
    ],
    ["2 --palette five.hex", ["0000f0", "f0f0f0"], [WHITE, "0000ff"], [1, 0]],
    ["--palette five.hex", ["0000f0", CLEAR, "f00000"], [CLEAR, "ff0000", "0000ff"], [2, 0, 1]],
  ])("with %s, %j has the palette %j", (args, colours, palette, row) => {
    expect(quantized(args, picture(colours))).toEqual({ palette, row });
  });

  test("an indexed picture that fits keeps its indices, if those fit too", () => {
    const palette = [WHITE, BLACK, WHITE, "ff0000"];
    expect(quantized("4", indexedPng(palette, [2, 0, 3]))).toEqual({ palette, row: [2, 0, 3] });
    expect(quantized("2", indexedPng(palette, [2, 0, 3]))).toEqual({
      palette: ["ff0000", WHITE],
      row: [1, 1, 0],
    });
  });

  test("an indexed picture keeps its indices while its colours move to the machine's", () => {
    const input = indexedPng(["ff00ff00", WHITE, "f90000", WHITE], [0, 1, 2, 3]);
    expect(quantized("--machine gba4", input)).toEqual({
      palette: ["ff00ff00", WHITE, "f70000", WHITE],
      row: [0, 1, 2, 3],
    });
  });

  test("an indexed picture gets a grey machine's order of shades", () => {
    expect(quantized("--machine gb", indexedPng([BLACK, WHITE], [0, 1])).row).toEqual([3, 0]);
  });

  test("more than 256 colours are written with no palette", () => {
    const input = picture([...testPalette(256), "010203"]);
    const file = succeeded(command("ff-quantize --machine rgb888 --png", input));
    expect([file[25], succeeded(command("png2ff", file))]).toEqual([2, input]);
  });
});
