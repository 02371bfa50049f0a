import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { hex, picture, testPalette } from "../support/pictures.js";
import { indexedPng, png } from "../support/png.js";

const cwd = scratchWithFixtures();
const file = (name) => readFileSync(join(cwd, name));
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
};
const packed = (args, input) => hex(succeeded(command(`ff2bit ${args}`, input)));
const pairs = (...items) => items.flatMap((item) => [item, item]);
/** A tile of upright stripes, two pixels wide. */
const stripes = (...colours) =>
  picture(
    Array(8)
      .fill(pairs(...colours))
      .flat(),
    8,
  );

const [WHITE, LIGHT, DARK, BLACK, CLEAR] = ["ffffff", "aaaaaa", "555555", "000000", "00000000"];
const TWO_BLACKS = indexedPng([BLACK, "ff0000", WHITE, BLACK], pairs(0, 1, 2, 3));
const TWO_PALETTES = [WHITE, "ff0000", "00ff00", BLACK, WHITE, BLACK, "0000ff", "ff0000"];
const SHUFFLED_GREYS = indexedPng([DARK, WHITE, BLACK, LIGHT], pairs(1, 3, 0, 2));

describe("an indexed picture with no colours given", () => {
  test("keeps indices that share a colour", () => {
    expect(packed("gba4", TWO_BLACKS)).toBe("00112233".repeat(8));
  });

  test("loses the high bits of each tile's sub-palette, and may use any entry 0", () => {
    const sheet = indexedPng(TWO_PALETTES, pairs(4, 1, 2, 3, 0, 5, 5, 7));
    expect(packed("gbc", sheet)).toBe("330f".repeat(8) + "3f03".repeat(8));
  });

  test("is refused where a tile mixes sub-palettes, unless --indices is given", () => {
    const sheet = indexedPng(TWO_PALETTES, pairs(0, 1, 2, 3, 4, 5, 2, 7));
    expectFailure(
      command("ff2bit gbc", sheet),
      /the tile at 8,0 mixes sub-palettes: pixel 12,0 has index 2 and another has 5.*--indices/,
    );
    expect(packed("gbc --indices", sheet)).toBe("330f".repeat(16));
  });

  test("is one tile in a format of rows", () => {
    const row = indexedPng(TWO_PALETTES, pairs(1, 1, 1, 1, 5, 5, 5, 5), 1);
    expectFailure(command("ff2bit B --depth 2", row), /the picture mixes sub-palettes: pixel 8,0/);
  });

  test.each([
    ["B", 2, "40"],
    ["B", 3, "10"],
    ["B", 16, "01"],
    ["B", 256, "01"],
    ["B --depth 4", 2, "01"],
    ["amiga", 5, "400000000000"],
  ])("in %s, a palette of %i picks the depth", (args, count, bytes) => {
    expect(packed(args, indexedPng(testPalette(count), [0, 1], 1))).toBe(bytes);
  });

  test.each([
    ["mono", "7f"],
    ["xbm", "01"],
    ["ssd1306", "0001010101010101"],
    ["mono --indices", "80"],
    ["rgb332", "00ffffffffffffff"],
    ["h", "0100000000000000"],
  ])("in %s, gives %s for a black pixel of index 1 before white ones", (args, bytes) => {
    expect(packed(args, indexedPng([WHITE, BLACK], [1, 0, 0, 0, 0, 0, 0, 0], 1))).toBe(bytes);
  });

  test("keeps a transparent entry's index, unless --transparent moves it", () => {
    const row = indexedPng([BLACK, WHITE, CLEAR, LIGHT], [0, 1, 2, 3], 1);
    const { stdout, stderr } = command("ff2bit B --transparent 3", row);
    expect([packed("B", row), hex(stdout)]).toEqual(["1b", "1f"]);
    expect(stderr).toMatch(/opaque pixels share index 3/);
  });

  test.each(["gb", "ws"])("on %s, warns of the four greys in another order", (format) => {
    const { stdout, stderr } = command(`ff2bit ${format}`, SHUFFLED_GREYS);
    expect(stderr).toMatch(/^ff2bit: warning: .*greys.*another order.*--indices.*--shades.*\n$/);
    expect(hex(stdout)).toBe("f033".repeat(8));
    expect(packed(`${format} --indices`, SHUFFLED_GREYS)).toBe("f033".repeat(8));
    expect(packed(`${format} --shades`, SHUFFLED_GREYS)).toBe("330f".repeat(8));
    expect(packed(format, indexedPng([WHITE, LIGHT, DARK, BLACK], pairs(0, 1, 2, 3)))).toBe(
      "330f".repeat(8),
    );
  });

  test.each([
    ["padded with black", [BLACK, DARK, LIGHT, WHITE, ...Array(12).fill(BLACK)], [0, 1, 2, 3]],
    ["of 256 greys", Array.from({ length: 256 }, (_, i) => hex([i, i, i])), [0, 0, 128, 128]],
  ])("on gb, warns of a grey palette that is %s", (_, palette, indices) => {
    expect(command("ff2bit gb", indexedPng(palette, pairs(...indices))).stderr).toMatch(
      /warning: .*--shades/,
    );
  });

  test("warns of one colour too many, which would become index 0", () => {
    const sheet = indexedPng([BLACK, DARK, LIGHT, "ff0000", WHITE], pairs(1, 2, 3, 4));
    expect(command("ff2bit nes", sheet).stderr).toMatch(
      /^ff2bit: warning: index 4, #ffffff, becomes index 0.*\n$/,
    );
  });

  test("says that --nearest does nothing", () => {
    expect(command("ff2bit nes --nearest", TWO_BLACKS).stderr).toMatch(
      /warning: .*--nearest does nothing/,
    );
  });
});

describe("an indexed picture with colours given", () => {
  test("matches by colour, and a pixel whose own index has that colour keeps it", () => {
    expect(packed(`gba4 ${BLACK} ${WHITE} ff0000 ${BLACK}`, TWO_BLACKS)).toBe("00221133".repeat(8));
  });

  test("does not keep an opaque pixel on a transparent entry", () => {
    expect(packed(`B ${CLEAR} ff0000 ${BLACK}`, indexedPng([BLACK], [0], 1))).toBe("80");
  });

  test("is refused at the first pixel of a colour that is not there", () => {
    expectFailure(
      command(`ff2bit gba4 ${BLACK} ff0000`, TWO_BLACKS),
      /pixel 4,0 is #ffffff, which is not in/,
    );
  });
});

describe("--shades", () => {
  test.each([
    ["uneven greys", "gb", stripes(WHITE, "c0c0c0", "808080", BLACK), "330f"],
    [
      "greens, two of them near one shade",
      "gb",
      stripes("9bbc0f", "8bac0f", "306230", "0f380f"),
      "330f",
    ],
    ["transparency before white", "gb", stripes(CLEAR, WHITE, LIGHT, BLACK), "330f"],
    ["transparency that comes last", "gb", stripes(WHITE, LIGHT, BLACK, CLEAR), "cc3c"],
    ["two colours, at their own shades", "gb", stripes(WHITE, WHITE, DARK, DARK), "000f"],
    ["a format that starts at black", "gbc", stripes(BLACK, "101010", "202020", WHITE), "330f"],
  ])("keeps %s apart", (_, format, input, row) => {
    expect(packed(`${format} --shades`, input)).toBe(row.repeat(8));
  });

  test.each([
    ["mono", ["00ff00"], "80"],
    ["mono", ["7f7f7f", "808080", "0000ff", "00ff00"], "50"],
    ["B --depth 2", ["3f3f3f", "404040", "bfbfbf", "c0c0c0", BLACK], "1b00"],
    ["B --depth 2", [BLACK, "545454", "565656", WHITE, CLEAR], "5b00"],
  ])("in %s, narrows %j by brightness", (args, colours, bytes) => {
    expect(packed(`${args} --shades`, picture(colours))).toBe(bytes);
  });

  test("warns when transparency leaves one index for several colours", () => {
    const { stdout, stderr } = command("ff2bit mono --shades", picture([CLEAR, BLACK, WHITE]));
    expect([hex(stdout), stderr]).toEqual([
      "60",
      expect.stringMatching(/warning: .*--background COLOUR/),
    ]);
  });
});

test.each([
  ["gb", [0, 85, 170, 255], "ccf0"],
  ["gb1", [0, 255, 255, 255], "c0"],
])("a grey PNG that is not indexed goes by colour, in %s", (format, levels, row) => {
  const grey = png({
    width: 8,
    height: 8,
    type: 0,
    rows: Array(8)
      .fill([0, ...pairs(...levels)])
      .flat(),
  });
  expect(packed(format, grey)).toBe(row.repeat(8));
});

test.each(["ff2bit rgb565", "ff2pal", "ff-quantize 4", "ff-view", "ff-info"])(
  "%s gives for a JPEG what it gives after 2ff",
  (line) => {
    const expected = succeeded(command(line, succeeded(command("2ff -i photo.jpg"))));
    expect(succeeded(command(`${line} -i photo.jpg`)).equals(expected)).toBe(true);
  },
);

test("ff2pal gives an indexed picture's whole palette, in its order", () => {
  expect(command("ff2pal", indexedPng(TWO_PALETTES, [7])).text).toBe(
    `${TWO_PALETTES.join("\n")}\n`,
  );
});

test.each([
  ["bit2ff 8 auto nes", "tiles.chr"],
  ["bit-guess --top 1", "tiles.chr"],
  ["png2ff", "hero.png"],
  ["pal2ff", "tiles.gpl"],
  ["ff2map snes4 --tiles - --map /dev/null", "screen.png"],
])("%s reads -i %s as it does standard input", (line, name) => {
  const expected = succeeded(command(line, file(name)));
  expect(succeeded(command(`${line} -i ${name}`, "not this")).equals(expected)).toBe(true);
  expect(succeeded(command(`${line} -i -`, file(name))).equals(expected)).toBe(true);
});

writeFileSync(join(cwd, "plain"), "");

test.each([
  ["ff2bit nes hero.png", /"hero.png" looks like a file's name; use -i FILE to read it, --palette/],
  ["ff2bit hero.png nes", /"hero.png" looks like a file's name; use -i/],
  ["bit2ff 8 8 nes gfx/absent", /"gfx\/absent" looks like a file's name; use -i/],
  [
    "ff2map gb --tiles t --map m absent.png",
    /"absent.png" looks like a file's name; use -i FILE to read it\n/,
  ],
  ["ff-quantize photo.jpg", /use -i FILE/],
  ["ff-info plain", /use -i FILE/],
  ["2ff plain", /use -i FILE/],
  ["bit2ff 1.5 8 nes", /the width is "1.5"/],
  ["ff2bit nes -i absent.png", /cannot read absent.png: no such file/],
  ["ff2bit nes --indices -i photo.jpg", /--indices needs an indexed picture/],
  ["ff2bit nes --indices --shades", /give --shades or --indices, not both/],
  ["ff2bit nes --shades --palette tiles.gpl", /give --shades or colours, not both/],
  ["ff2bit rgb565 --shades", /direct colour, so it has no indices/],
  ["ff2bit h --shades -i hero.png", /h stores more than indices/],
])("%s is refused", (line, message) => {
  expectFailure(command(line), message);
});

describe("the farbfeld pipe warns once of what it loses", () => {
  const warning = (pattern) =>
    expect.stringMatching(new RegExp(`^[\\w-]+: warning: .*${pattern}.*\n$`));

  test.each(["png2ff", "2ff"])("%s, of two indices that share a colour", (name) => {
    const { stdout, stderr } = command(name, TWO_BLACKS);
    expect(stderr).toEqual(warning("indices 0 and 3 are both #000000.*ff2bit"));
    expect(stdout).toEqual(stripes(BLACK, "ff0000", WHITE, BLACK));
    succeeded(command(name, indexedPng([BLACK, WHITE, BLACK], [0, 1])));
  });

  test("ff-quantize, of the same", () => {
    expect(command("ff-quantize 16", TWO_BLACKS).stderr).toEqual(
      warning("indices 0 and 3 .*--png"),
    );
  });

  test("bit2ff, only if both indices are in use", () => {
    const line = `bit2ff 4 2 B ${BLACK} ${BLACK} ${WHITE} ${WHITE}`;
    expect(command(line, Buffer.of(0x1b, 0x1b)).stderr).toEqual(warning("indices 0 and 1 .*--png"));
    succeeded(command(line, Buffer.of(0x22, 0x22)));
  });

  test("a picture as the palette, if it scrambles a grey machine's shades", () => {
    const [scrambled, right] = [
      stripes(BLACK, DARK, LIGHT, WHITE),
      stripes(WHITE, LIGHT, DARK, BLACK),
    ];
    writeFileSync(join(cwd, "scrambled.ff"), scrambled);
    writeFileSync(join(cwd, "right.ff"), right);
    const { stdout, stderr } = command("ff2bit gb --palette scrambled.ff", scrambled);
    expect([hex(stdout), stderr]).toEqual([
      "330f".repeat(8),
      warning("scrambles the shades of gb.*--shades"),
    ]);
    succeeded(command("ff2bit gb --palette right.ff", right));
    succeeded(command("ff2bit gbc --palette scrambled.ff", scrambled));
  });

  test("--nearest, if it merges colours while shades go unused", () => {
    const { stderr } = command("ff2bit gb --nearest", stripes(WHITE, "f0f0f0", DARK, BLACK));
    expect(stderr).toEqual(
      warning("#ffffff and #f0f0f0 one shade, and left 1 shade unused; use --shades"),
    );
    succeeded(command("ff2bit gb --nearest", stripes("f0f0f0", "f0f0f0", DARK, BLACK)));
    succeeded(command("ff2bit mono --nearest", stripes(WHITE, "f0f0f0", DARK, BLACK)));
  });

  test("a colour past the format's depth is said to be there", () => {
    writeFileSync(join(cwd, "long.hex"), TWO_PALETTES.join("\n"));
    expectFailure(
      command("ff2bit gbc --palette long.hex", stripes(WHITE, WHITE, WHITE, "0000ff")),
      "pixel 6,0 is #0000ff, which is entry 6 of the palette, but the format holds only entries 0 to 3",
    );
  });
});
