import { describe, expect, test } from "vitest";
import * as farbkit from "../../src/index.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";
import { MOON, MOON_HEX, project, SUN, SUN_HEX } from "./support.js";

const { cwd, put, command, output, file } = project();
const json = (line, input) => JSON.parse(output(`${line} --to-json`, input));
const shell = (script) => succeeded(sh(script, { cwd })).toString();

describe("JSON", () => {
  test.each([
    ["ff2bit gb", { width: 8, height: 8, tile_count: 1, colour_count: 4 }, SUN_HEX],
    ["ff2bit rgb332", { width: 8, height: 8 }, "00e01c03".repeat(16)],
    ["ff2bit B", { width: 8, height: 8, colour_count: 4 }, "1b".repeat(16)],
    ["ff2pal --as md", { colour_count: 4 }, "0000000e00e00e00"],
    [
      "ff2lvgl I2",
      { width: 8, height: 8, stride: 2, format: 8, colour_count: 4 },
      `190800000800080002000000000000ff0000ffff00ff00ffff0000ff${"1b".repeat(16)}`,
    ],
  ])("of %s has its constants, and its raw output as data", (line, constants, data) => {
    expect(json(line, SUN)).toEqual({ constants, parts: { data } });
    expect(hex(output(line, SUN))).toBe(data);
  });

  test("of a compressed part has its unpacked size", () => {
    expect(json("bit-compress rl30", "aaaaa")).toEqual({
      constants: { unpacked_size: 5 },
      parts: { data: "3005000082610000" },
    });
    expect(json("ff2bit gb --compress lz10", MOON).constants).toMatchObject({
      tile_count: 2,
      unpacked_size: 32,
    });
  });

  test("of a screen has the bytes of each raw file", () => {
    const files = "--tiles t --map m --attributes a --palettes p";
    output(`ff2map gbc --compress rl30 -i screen.png ${files}`);
    const [tiles, map, attributes, palettes] = [..."tmap"].map((name) => hex(file(name)));
    expect(json("ff2map gbc --compress rl30 -i screen.png")).toEqual({
      constants: {
        width: 256,
        height: 240,
        tile_count: 35,
        palette_count: 4,
        colour_count: 16,
        tiles_unpacked_size: 560,
        map_unpacked_size: 960,
      },
      parts: { tiles, map, attributes, palettes },
    });
  });
});

const ENCODERS = ["ff2bit md", "ff2pal --as md", "ff2map md", "bit-compress lz10"];

describe.each(ENCODERS)("%s", (line) => {
  testWith("python3")("gives Python the same names and bytes as JSON", () => {
    const { constants, parts } = json(`${line} -i icons/*.png`);
    output(`${line} -i icons/*.png --to-python art -o art.py`);
    const dump = `import art, json
print(json.dumps({k: v.hex() if isinstance(v, bytearray) else v for k, v in vars(art).items() if k.startswith("art_")}))`;
    const expected = Object.entries({ ...constants, ...parts }).map(([name, value]) => [
      `art_${name.replace("-", "_")}`,
      value,
    ]);
    expect(JSON.parse(shell(`python3 -B -c '${dump}'`))).toEqual(Object.fromEntries(expected));
  });

  test("gives C that reads back as the same bytes, in words too", () => {
    const [[part, bytes]] = Object.entries(json(line, MOON).parts);
    const array = part === "data" ? "art" : `art_${part}`;
    for (const more of ["", " --c-type uint16_t", " --c-type uint32_t --header art.h"]) {
      const source = output(`${line} --to-c art${more}`, MOON);
      const shown = output(`bit2ff 1 auto l8 --from-c ${array}`, source);
      expect(hex(output("ff2bit l8", shown)), more).toBe(bytes);
    }
  });
});

describe("C with a header", () => {
  const PRINT = `#include <stdio.h>
#include "art.h"
#include "art.h"
const void *other(void);
int main(void) {
  for (int i = 0; i < art_count; i++) {
    printf("%dx%d ", art[i].width, art[i].height);
    for (int at = 0; at < art[i].size; at++) printf("%02x", art[i].data[at]);
    puts("");
  }
  printf("%d %d %d\\n", other() == art_sun, (int)sizeof art_sun, art_half_moon_tile_count);
}
`;
  const OTHER = '#include "art.h"\nconst void *other(void) { return art_sun; }\n';
  const STRICT = "-Wall -Wextra -pedantic -Werror";

  testWith("cc", "c++")("links one copy into C and C++, whichever compiles the source", () => {
    output("ff2bit gb -i icons/*.png --to-c art --attribute PROGMEM --header art.h -o art.c");
    put("main.c", PRINT);
    put("other.c", OTHER);
    const [c, cpp] = [`cc -std=c99 ${STRICT}`, `c++ -x c++ ${STRICT}`];
    for (const [data, user] of [
      [c, c],
      [c, cpp],
      [cpp, c],
    ]) {
      const printed = shell(
        `${data} -c art.c; ${user} -c main.c other.c; c++ art.o main.o other.o; ./a.out`,
      );
      expect(printed).toBe(`8x16 ${MOON_HEX}\n8x8 ${SUN_HEX}\n1 16 2\n`);
    }
  });

  testWith("cc")("takes its attribute from --include, and the table has every part", () => {
    put("mine.h", '#define IN_ROM __attribute__((section(".art")))\n');
    output(
      "ff2map md -i icons/*.png --to-c art --c-type uint16_t --attribute IN_ROM --include mine.h --header art.h -o art.c",
    );
    put(
      "main.c",
      `#include <stdio.h>
#include "art.h"
int main(void) { printf("%04x %d %04x", art[1].tiles[0], art[0].map_size, art[1].palettes[1]); }
`,
    );
    expect(shell(`cc ${STRICT} art.c main.c && ./a.out && grep -c '\\.art' a.out`)).toBe(
      "0123 4 000e1\n",
    );
  });

  testWith("cc65")("compiles for an 8-bit machine", () => {
    output("ff2map nes -i screen.p?g --to-c art --header art.h -o art.c");
    expect(shell("cc65 -t nes art.c && grep -c export art.s")).toBe("4\n");
  });

  test("for LVGL declares descriptors, and a table of pointers to them", () => {
    output("ff2lvgl I2 -i icons/*.png --to-c art --header art.h -o art.c");
    expect(String(file("art.h"))).toContain(`LV_IMAGE_DECLARE(art_half_moon);
LV_IMAGE_DECLARE(art_sun);
extern const lv_image_dsc_t *const art[2];`);
    expect(String(file("art.c"))).toContain("art[2] = {\n  &art_half_moon,\n  &art_sun,\n};");
    expect(output("lvgl2ff --from-c art_sun -i art.c")).toEqual(output("png2ff", SUN));
  });
});

test("a lone picture's C and Python have only its size, and a header has the counts too", () => {
  const names = (text) => String(text).match(/\bart_[a-z_]+(?= =? ?\d)/g);
  for (const line of ["ff2bit gb --to-c art", "ff2bit gb --to-python art", "ff2map md --to-c art"])
    expect(names(output(line, SUN))).toEqual(["art_width", "art_height"]);
  const header = output("ff2bit gb --to-c art --header - -o art.c", SUN);
  expect(names(header)).toEqual(["art_width", "art_height", "art_tile_count", "art_colour_count"]);
});

test.each([
  ["ff2bit gb --header a.h", /--header belongs to a C array; add --to-c NAME/],
  ["ff2bit gb --to-json --to-python a", /give --to-python or --to-json, not both/],
  ["ff2bit gb --to-c a --header -", /--to-c and --header both write to standard output/],
  ["ff2bit gb --to-c a --header a.h -o a.h", /a.h is named twice/],
  ['ff2bit gb --to-c a --include a"b', /--include takes the names of headers/],
  ["ff2bit gb --to-c a_%", /"a_%" is not a C identifier/],
  ["ff2pal --to-c a", /a hex palette is text, and no array; name a machine/],
  ["ff2pal --as sms --count 3 --to-c a --c-type uint16_t", /a takes 3 bytes/],
  ["ff2lvgl I2 --to-c a --c-type uint16_t", /unknown option '--c-type'/],
])("%s is refused", (line, message) => {
  expectFailure(command(line, SUN), message);
});

test.each([
  "ff2bit gb -o a.h",
  "ff2bit gb --compress rl30 -o a.C",
  "ff2pal -o a.py",
  "ff2lvgl I2 -o a.c",
  "bit-compress rl30 -o a.png",
  "ff2map md --tiles a.png --map m --palettes p",
])("%s warns that the bytes are raw", (line) => {
  const { status, stderr } = command(line, SUN);
  expect(stderr).toMatch(/^[\w-]+: warning: a\.\w+ gets raw bytes[^\n]*\n$/);
  expect(status).toBe(0);
});

describe("palettes", () => {
  test.each([
    ["md --count 2", "0000000e"],
    ["md --count 6", "0000000e00e00e0000000000"],
  ])("ff2pal --as %s cuts or pads", (line, expected) => {
    expect(hex(output(`ff2pal --as ${line}`, SUN))).toBe(expected);
  });

  test.each([
    ["md --save-palette p.pal", "p.pal", "0000000e00e00e00"],
    ["md --save-palette p.pal --count 5", "p.pal", "0000000e00e00e000000"],
    ["B --save-palette SMS:p.pal", "p.pal", "00030c30"],
    ["B --save-palette p.hex", "p.hex", hex(Buffer.from("000000\nff0000\n00ff00\n0000ff\n"))],
    ["gbc 0000ff 00ff00 ff0000 000000 --save-palette p.pal", "p.pal", "007ce0031f000000"],
    ["gb --shades --save-palette p.pal", "p.pal", "e4"],
  ])("ff2bit %s writes the palette that the tiles' indices stand for", (line, name, expected) => {
    const tiles = output(`ff2bit ${line}`, SUN);
    expect(hex(file(name))).toBe(expected);
    expect(tiles).toEqual(output(`ff2bit ${line.replace(/ --save.*/, "")}`, SUN));
  });

  test.each([
    ["rgb565 --save-palette p", /direct colour, so it has no palette/],
    ["B --save-palette p", /B has no palette words of its own; name a kind/],
    ["md --count 4", /add --save-palette/],
    ["md --save-palette snes:p", /"snes" has no palette layout \(nearest: snes2/],
  ])("ff2bit %s is refused", (line, message) => {
    expectFailure(command(`ff2bit ${line}`, SUN), message);
  });
});

describe("the library", async () => {
  const [moon, sun] = await Promise.all([MOON, SUN].map((bytes) => farbkit.readPicture(bytes)));

  test.each([
    [
      "ff2bit md --compress lz10",
      (image) => farbkit.pixelAsset(image, { format: "md", compress: "lz10" }),
    ],
    ["ff2pal --as md --count 16", (image) => farbkit.paletteAsset(image, { as: "md", count: 16 })],
    ["ff2map gbc", (image) => farbkit.screenAsset(image, { machine: "gbc" })],
    ["ff2lvgl I4", (image) => farbkit.lvglAsset(image, { format: "I4" })],
    ["bit-compress zx0", (image) => farbkit.dataAsset(image === sun ? SUN : MOON, "zx0")],
  ])("writes what %s does, for one picture and for many", (line, assetOf) => {
    expect(farbkit.writeAsset(assetOf(sun), { toJson: true })).toEqual({
      source: String(output(`${line} --to-json`, SUN)),
    });
    const source = String(output(`${line} -i icons/*.png --to-c art --header art.h`));
    const assets = new Map([
      ["half-moon", assetOf(moon)],
      ["sun", assetOf(sun)],
    ]);
    expect(farbkit.writeAsset(assets, { toC: "art", header: true })).toEqual({
      source,
      header: String(file("art.h")),
    });
  });

  test("keeps every constant of a lone asset, a caller's own too", () => {
    const asset = farbkit.pixelAsset(sun, { format: "gb" });
    const constants = { ...asset.constants, "frame count": 4 };
    const { source } = farbkit.writeAsset({ ...asset, constants }, { toPython: "a" });
    expect(source).toContain("a_tile_count = 1\na_colour_count = 4\na_frame_count = 4\n");
  });

  test("refuses what it cannot write", () => {
    const asset = farbkit.pixelAsset(sun, { format: "gb" });
    const mixed = new Map([
      ["a", asset],
      ["b", farbkit.dataAsset(SUN)],
    ]);
    expect(() => farbkit.writeAsset(asset, {})).toThrow("add `toC`, `toPython` or `toJson`");
    for (const wrong of [new Map(), "a", { parts: [] }, { ...asset, constants: { a: "b" } }])
      expect(() => farbkit.writeAsset(wrong, { toC: "a" })).toThrow("no asset to write");
    expect(() => farbkit.writeAsset(mixed, { toC: "a" })).toThrow("differ in their parts");
  });
});
