import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { hex, picture } from "../support/pictures.js";
import { indexedPng, takeApart } from "../support/png.js";

const cwd = join(scratchWithFixtures(), "colours");
const file = (name) => readFileSync(join(cwd, name));
const SCREEN = "--tiles tiles --palettes saved.pal --map -";

/** Runs a pipeline, and gives the last command's result with the warnings of all. */
function pipe(line, input = Buffer.alloc(0)) {
  let result = { status: 0, stdout: input, stderr: "" };
  for (const [name, ...args] of line.split(" | ").map((command) => command.split(" "))) {
    const next = run(name, args, { cwd, input: result.stdout });
    result = { ...next, stderr: result.stderr + next.stderr };
  }
  return result;
}

/** Checks how the output starts, and that there is one warning or none. */
function check(line, start, warning?, input?) {
  const { status, stdout, stderr } = pipe(line, input);
  expect(stderr).toMatch(warning ?? /^$/);
  expect([status, stderr.split("\n").length]).toEqual([0, warning ? 2 : 1]);
  expect(hex(stdout).slice(0, start.length)).toBe(start);
}

/** One tile, each of whose rows repeats these colours. */
function tile(...colours) {
  const pixels = Array.from({ length: 64 }, (_, i) => colours[(i % 8) % colours.length]);
  return picture(pixels, 8);
}

const SOLID = /transparent pixels have index 3, which gba4 shows as a solid colour/;

// biome-ignore format: a case on each line
test.each([
  ["ff2bit gba4 --palette opaque-first.png -i opaque-first.png", "01002222"],
  ["ff2pal --as gba4 -i opaque-first.png", "00001f00e003"],
  ["ff2bit Z --palette opaque-first.png -i opaque-first.png", "0001010102"],
  ["ff2bit gba4 -i clear-index3.png", "33100233", SOLID],
  ["ff2bit gba4 --palette clear-index3.png -i clear-index3.png", "33100233", SOLID],
  ["png2ff -i clear-index3.png | ff2bit gba4 --palette clear-index3.png", "33100233", SOLID],
  ["ff2pal --as gba4 -i clear-index3.png", "42081a199e631f7c", SOLID],
  ["pal2ff -i clear-index3.png | ff2pal --all --as gba4", "42081a199e631f7c", SOLID],
  ["ff-quantize --machine gba4 --png -i clear-index3.png", "89504e47", SOLID],
  ["ff2bit gba4 --indices -i clear-index3.png", "33100233"],
  ["ff2bit Z -i clear-index3.png", "03030001"],
  ["ff2bit gba4 --transparent 0 -i clear-index3.png", "00100200", /opaque pixels share index 0/],
  ["ff2bit gbc --palette gbc:rgbgfx.pal -i black-sprite.png", "6655"],
  ["pal2ff --from gbc -i rgbgfx.pal | ff2pal", hex(Buffer.from("00000000\n00ff00\nff0000\n000000\n"))],
  ["ff2bit gbc 000000 00ff00 ff0000 000000 -i black-sprite.png", "6655"],
  ["ff2bit gbc --nearest 080808 00ff00 ff0000 080808 -i black-sprite.png", "6655"],
  ["ff2bit gba4 --palette near.png -i near.png", "000000001111111132547698badcfe32"],
  ["png2ff -i pink.png | ff2bit sms 000000 ffffff", "", /sms cannot tell #ffffff from #ffc0c0/],
  ["ff2bit gba4 000000 ffffff ff0000 -i gba-white.png", "11112222"],
  ["ff-quantize --machine md --png -i md-greys.png | ff2pal --as md", "000002220444066608880aaa0ccc0eee"],
  ["ff-quantize --machine gba4 --png -i gba-white.png | ff2pal --as gba4", "1f00ff7f"],
  ["ff-quantize --machine gba4 --palette gba-white.png --png -i gba-white.png | ff2pal --as gba4", "ff7f1f00"],
  ["ff-quantize --machine bgr555 -i gba-white.png | ff2bit bgr555", "ff7f"],
  ["ff-quantize --machine l4 --png -i light-greys.png | ff2bit B --depth 4", "acef"],
  ["ff2pal --as sms -i pink.png", "003f3f", /sms cannot tell #ffffff from #ffc0c0/],
  ["ff2bit sms --save-palette saved.pal -i pink.png", "", /sms cannot tell #ffffff from #ffc0c0/],
  [`ff2map gba4 ${SCREEN} -i stray.png`, "", /the tile at 8,0 mixes sub-palettes, with indices 3 and 17/],
  [`ff2map gba4 ${SCREEN} -i stray-clean.png`, "00000100"],
  [`ff2map gba4 ${SCREEN} -i clear-index3.png`, "", /the tile at 0,0 has transparent pixels at index 3/],
  [`ff2map md --indices ${SCREEN} -i md-priority.png`, "2000a001"],
  [`ff2map md ${SCREEN} -i md-priority.png`, "", /the tile at 8,0 .* priority, use --indices/],
  ["ff2bit mono --shades -i black-icon.png", "f0", /comes out as a negative.*--background/],
  ["ff2bit mono --shades --invert -i black-icon.png", "0f"],
  ["ff2bit gb1 --shades --pad -i aa-white-clear.png", "0f"],
  ["ff2bit B --depth 4 --shades -i black-icon.png", "11110000", /can hardly be seen/],
  ["ff2bit mono --nearest --background ffffff -i black-icon.png", "0f"],
  ["ff2bit B --depth 4 --nearest --background 000000 -i aa-white-clear.png", "02469bdf"],
  ["ff2bit rgba8888 --background 102030 -i black-sprite.png", "102030ff000000ff"],
  ["ff2bit Z --background 101010 101010 d04030 f0e0c0 -i clear-index3.png", "0000000102"],
  ["ff2bit mono --shades -i near-white.png", "fe", /#ffffff and #fefefe look alike.*--threshold/],
  ["ff2bit Z --shades -i near-white.png", "fffffffffffffffe"],
  ["ff2lvgl RGB565 -i black-icon.png", "1912", /vanishes against its background, #000000/],
  ["ff2lvgl RGB565 --background ffffff -i black-icon.png", "1912"],
  ["ff2lvgl I1 --background ff0000 -i black-icon.png", "190700000800010001000000000000ff0000ffff0f"],
  ["ff2bit mono --shades --background ffffff -i aa-white-clear.png", "ff", /vanishes against/],
  ["ff2bit rgb565 -i zero-alpha.bmp", "00000000", /every pixel has an alpha of 0/],
  ["ff-quantize --machine mono --png -i zero-alpha.bmp", "89504e47", /every pixel has an alpha of 0/],
  ["ff2lvgl RGB565A8 -i zero-alpha.bmp", "1914", /every pixel has an alpha of 0/],
  ["ff2lvgl ARGB8888 -i zero-alpha.bmp", "1910", /every pixel has an alpha of 0/],
  ["ff2lvgl XRGB8888 -i zero-alpha.bmp", "1911", /every pixel has an alpha of 0/],
  ["ff2bit mono -i zero-alpha.bmp", "00", /every pixel has an alpha of 0/],
  ["ff2bit B --depth 4 --nearest -i paper.png", "0000eeef"],
  ["ff2bit B --depth 2 --nearest -i paper.png", "00ff"],
  ["ff2bit mono --threshold 244 -i paper.png", "03"],
  ["ff2bit mono --threshold 245 -i paper.png", "01"],
  ["ff2bit xbm --threshold 244 -i paper.png", "3f"],
  ["ff2bit mono --nearest --invert -i three.png", "80"],
])("%s", (line, start, warning) => check(line, start, warning));

// biome-ignore format: a case on each line
test.each([
  ["ff2lvgl I1 -i three.png", /has 3 colours, but I1 holds 2/],
  ["ff2bit nes --invert -i three.png", /--invert is for one bit a pixel, which nes is not/],
  ["ff2bit B --depth 2 --threshold 9 -i three.png", /which B at depth 2 is not/],
  ["ff2bit mono --threshold 256 -i three.png", /--threshold/],
  ["ff2bit mono --threshold 9 --nearest -i three.png", /give --threshold or --nearest/],
  ["ff2bit mono --threshold 9 --shades -i three.png", /give --threshold or --shades/],
  ["ff2bit gba4 --indices --background ffffff -i pink.png", /give --background or --indices/],
  ["ff2bit a8 --background ffffff -i pink.png", /holds only alpha/],
  [`ff2map md --indices ${SCREEN} -i near.png`, /--indices needs an indexed picture/],
  [`ff2map md --indices --lossy ${SCREEN} -i pink.png`, /give --indices or --lossy/],
  [`ff2map gba4 --indices --base-palette 15 ${SCREEN} -i md-priority.png`, /tile at 0,0 uses sub-palette 1/],
])("%s is refused", (line, message) => expectFailure(pipe(line), message));

test("a picture that fits once narrowed has 16 entries, from either command", () => {
  const stdout = succeeded(pipe("ff2pal --as gba4 -i near.png"));
  expect(stdout).toHaveLength(32);
  check("ff2bit gba4 --palette near.png -i near.png --save-palette saved.pal", "");
  expect(hex(file("saved.pal"))).toBe(hex(stdout));
});

test("an opaque picture keeps the first of two equal entries", () => {
  check("ff2bit gba4 000000 ffffff 000000", "10101010", undefined, tile("000000", "ffffff"));
});

test("black does not vanish if the only transparent pixel is the last of many", () => {
  const pixels = Array(256 * 256)
    .fill("000000")
    .with(-1, "00000000");
  const { stdout, stderr } = pipe("ff2bit gba4 000000 ffffff 000000", picture(pixels, 256));
  expect([stderr, hex(stdout)]).toEqual(["", `${"22".repeat(32767)}02`]);
});

describe("the word 0x8000", () => {
  test("is black in a palette whose other words have that bit too", () => {
    const words = Buffer.from("0080e0831f80ffff", "hex");
    check("pal2ff --from gbc | ff2pal", hex(Buffer.from("000000\n00ff00")), undefined, words);
  });

  test("keeps the index 0 of a sheet that shows it as black", () => {
    const input = indexedPng(["000000", "00ff00", "ff0000", "000000"], [0, 3, 1, 2, 0, 3, 1, 2]);
    check("ff2bit gbc --palette gbc:rgbgfx.pal", "6655", /share index 0/, input);
  });

  test("is avoided by the black of an opaque frame", () => {
    check("ff2bit gbc --palette gbc:rgbgfx.pal", "ffff", undefined, tile("000000"));
  });
});

test("black does not vanish where it shares an entry with a colour that came first", () => {
  const input = tile("00000000", "010101", "000000", "ff0000", "00ff00");
  writeFileSync(join(cwd, "art.ff"), input);
  check("ff2bit gbc --palette art.ff", "6b18", undefined, input);
});

test("entries that no pixel has may narrow alike in silence", () => {
  const input = indexedPng(["000000", "ffffff", "ffc0c0"], [0, 1, 0, 1, 0, 1, 0, 1]);
  check("ff2pal --as sms", "003f3f", undefined, input);
  check("ff2bit sms --save-palette saved.pal", "55", undefined, input);
});

test("ff2pal keeps the Game Boy's four greens apart, as ff2map does", () => {
  const input = indexedPng(["9bbc0f", "8bac0f", "306230", "0f380f"], [0, 1, 2, 3, 0, 1, 2, 3]);
  check("ff2pal --as gb", "e4", undefined, input);
  check(`ff2map gb ${SCREEN}`, "00", undefined, input);
  expect(hex(file("saved.pal"))).toBe("e4");
  check(`ff2map gb ${SCREEN}`, "00", /look alike/, tile("f8f8f8", "f7f7f7"));
});

test("--invert swaps the saved entries, so they still fit the tiles", () => {
  const line = "ff2bit nes1 000000 ffffff --invert --save-palette saved.pal";
  check(line, "aa", undefined, tile("000000", "ffffff"));
  expect(hex(file("saved.pal"))).toBe("300f");
});

test("a blank picture and a flat one have nothing to lose", () => {
  check("ff2bit rgb565", "0000", undefined, tile("00000000"));
  check("ff2bit rgb565", "ffff", undefined, tile("ffffff", "fefefe"));
});

describe("ff2map", () => {
  test("--indices gives the tiles of ff2bit, and the picture's palette", () => {
    succeeded(pipe(`ff2map gba4 --indices ${SCREEN} -i stray.png`));
    const tiles = pipe("ff2bit gba4 --indices -i stray.png").stdout;
    expect(hex(file("tiles"))).toBe(hex(tiles));
    expect(hex(file("saved.pal"))).toBe(hex(pipe("ff2pal --as gba4 -i stray.png").stdout));
  });

  test("--lossy takes e0e0e0 for the Mega Drive's white", () => {
    const greys = ["e0e0e0", "c0c0c0", "000000"];
    const pixels = Array.from({ length: 128 }, (_, i) => (i === 9 ? "000000" : greys[(i % 8) % 2]));
    const line = "ff2map md --lossy --max-tiles 1 --tiles - --map map --palettes saved.pal";
    const [byte] = succeeded(pipe(line, picture(pixels, 16)));
    expect(file("saved.pal").readUInt16BE((byte >> 4) * 2)).toBe(0x0eee);
  });
});

describe("ff-quantize", () => {
  test("leaves the pixels of art that fits", () => {
    const { stdout } = pipe("png2ff -i md-greys.png");
    expect(hex(pipe("ff-quantize --machine md --dither bayer", stdout).stdout)).toBe(hex(stdout));
  });

  test("keeps a sprite in the order of a palette of words", () => {
    writeFileSync(join(cwd, "words.pal"), Buffer.from("1f7c1f00e003007c", "hex"));
    const line = "ff-quantize --machine gba4 --palette gba4:words.pal --png | ff2bit gba4";
    check(line, "3030", undefined, tile("00000000", "0000f0"));
    check(line, "1010", /#ff00ff, so the palette is renumbered/, tile("00000000", "ff00ff"));
  });

  test("keeps the Game Boy's four greens apart, as ff2bit --shades does", () => {
    const input = tile("9bbc0f", "8bac0f", "306230", "0f380f");
    check("ff2bit gb --shades", "5533", undefined, input);
    check("ff-quantize --machine gb | ff2bit gb", "5533", undefined, input);
  });

  test("gives a console one transparent entry", () => {
    const input = tile("ff000000", "ff000040", "ff0000");
    const { row } = takeApart(succeeded(pipe("ff-quantize --machine gba4 --png", input)));
    expect(row.slice(0, 3)).toEqual([0, 0, 1]);
  });

  test("gives soft greys no indices, which would be other shades", () => {
    const line = "ff-quantize --machine l4 --png | ff2bit B --depth 4";
    check(line, "0acf", undefined, tile("00000000", "aaaaaa", "ccccccc0", "ffffff"));
  });
});
