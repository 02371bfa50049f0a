// Compiles each toolchain's C, and has a program print what a game would find in it.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeFarbfeld } from "../../src/index.js";
import { drawn, imageOf } from "../sprites/support.js";
import { aseprite } from "../support/aseprite.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { indexedPng } from "../support/png.js";
import { testWith } from "../support/tools.js";
import { project } from "./support.js";

const { cwd, put, command, output, file } = project();
const HEADERS = `-I${join(__dirname, "toolchains")}`;
const shell = (script) => succeeded(sh(script, { cwd })).toString();
const toC = (line) => output(`${line} --to-c a --header a.h -o a.c`);

/** Links a.c with a program that prints each of these expressions. */
function values(expressions, flags = "") {
  const prints = expressions.map((one) => `printf("%lld ", (long long)(${one}));`);
  put("main.c", `#include <stdio.h>\n#include "a.h"\nint main(void) { ${prints.join("\n")} }`);
  const warnings = "-Wall -Wcast-align -Werror -Wno-unknown-pragmas";
  return shell(`gcc ${warnings} ${HEADERS} ${flags} main.c a.c && ./a.out`)
    .trim()
    .split(" ")
    .map(Number);
}

function expectValues(expected, flags) {
  const names = Object.keys(expected);
  const found = values(names, flags);
  expect(Object.fromEntries(names.map((name, i) => [name, found[i]]))).toEqual(expected);
}

const bytesOf = (array, ...bytes) =>
  Object.fromEntries(bytes.map((byte, i) => [`${array}[${i}]`, byte]));

/** Frame 0 is a block with a notch at its top left. Frame 1 has it further in, and its mirror image. */
const NOTCHED = [[0, ...Array(7).fill(1)], ...Array(7).fill(Array(8).fill(1))];
const PAIR = NOTCHED.map((row) => [...row, ...Array(8).fill(0), ...row.toReversed()]);
const frames = [
  { duration: 100, cels: [{ pixels: NOTCHED }] },
  { duration: 250, cels: [{ x: 3, y: 5, pixels: PAIR }] },
];
const tags = [
  { name: "idle", first: 0, count: 1 },
  { name: "split", first: 1, count: 1 },
];
put(
  "block.aseprite",
  aseprite({ width: 32, height: 16, palette: ["000000", "ffffff"], frames, tags }),
);

describe("gbdk", () => {
  testWith("gcc")("a metasprite's offsets run from the pivot, and from item to item", () => {
    toC("ff2sprite gbc --for gbdk --bank 255 --base-tile 16 --base-palette 2 -i block.aseprite");
    expect(file("a.c").toString()).toContain("\n#pragma bank 255\n");
    const items = (frame) => `((const signed char *)a_metasprites[${frame}])`;
    expectValues({
      ...{ a_WIDTH: 32, a_HEIGHT: 16, a_TILE_COUNT: 1, a_TILE_ORIGIN: 16, a_PALETTE_COUNT: 1 },
      ...{ a_PIVOT_X: 16, a_PIVOT_Y: 8, a_PIVOT_W: 32, a_PIVOT_H: 16, bank_of_a: 0 },
      ...{ a_split_FIRST: 1, a_split_FRAMES: 1, "sizeof a_metasprites / sizeof *a_metasprites": 2 },
      ...bytesOf("a_durations", 6, 15),
      ...bytesOf("a_tiles", 0x7f, 0, 0xff, 0),
      ...bytesOf("a_palettes", 0, 0x7fff, 0, 0),
      ...bytesOf(items(0), -8, -16, 0, 2, -128),
      ...bytesOf(items(1), -3, -13, 0, 2, 0, 16, 0, 0x22, -128),
    });
  });

  test("a tall piece's tile is even on the NES once the game adds an odd base", () => {
    toC("ff2sprite nes --for gbdk --pieces 8x16 --base-tile 3 -i block.aseprite");
    expect(file("a.c").toString()).toContain("a_metasprite0[] = {\n  { -8, -16, 0x01, 0x00 },");
  });

  test.each(["ff2bit", "ff2map", "ff2sprite"])(
    "%s warns of shades that need the palette",
    (name) => {
      const warning = (colours, flags = "gb") => {
        put("shades.png", indexedPng(colours, [0, 0, 1, 1, 2, 2, 3, 3]));
        return String(command(`${name} ${flags} --for gbdk --to-c a -i shades.png`).stderr);
      };
      const colours = ["000000", "555555", "aaaaaa", "ffffff"];
      expect(warning(colours)).toMatch(/index \d is darker than index \d, so the shades are right/);
      expect(warning(colours, "gb --indices") + warning(colours, "gbc")).toBe("");
      expect(warning(colours.toReversed())).toBe("");
    },
  );

  test.each([
    ["ff2pal --as gbc --for gbdk", 32],
    ["ff2bit gbc --for gbdk", 32],
    ["ff2pal --as md --for sgdk", 64],
  ])("%s warns of a colour past entry %i", (line, most) => {
    const warning = (index) => {
      put("long.png", indexedPng([...Array(most).fill("000000"), "ff0000"], Array(8).fill(index)));
      return String(command(`${line} --to-c a -i long.png`).stderr);
    };
    expect(warning(most)).toMatch(`has ${most} entries, so #ff0000 is left out`);
    expect(warning(1)).toBe("");
  });

  testWith("gcc")("an item for the Master System has no flags", () => {
    toC("ff2sprite sms --for gbdk --pivot 0,0 -i block.aseprite");
    const items = bytesOf("((const signed char *)a_metasprite1)", 5, 3, 0, 0, 16, 1, -128);
    expectValues({ ...items, "a_palettes[1]": 0x3f, a_TOTAL_COLORS: 16 }, "-DSEGA");
  });

  testWith("gcc")("a Game Boy's palette is colour words, and its map has no attributes", () => {
    put(
      "two.ff",
      writeFarbfeld(
        imageOf(
          Array.from({ length: 128 }, (_, i) => (i & 8 ? "000000" : "ffffff")),
          16,
        ),
      ),
    );
    toC("ff2map gb --for gbdk --base-tile 128 -i two.ff");
    expectValues({
      ...{
        a_TILE_ORIGIN: 128,
        a_TILE_COUNT: 2,
        a_MAP_ATTRIBUTES: 0,
        "a_map_attributes == &a_map[0]": 1,
      },
      ...bytesOf("a_map", 128, 129),
      ...bytesOf("a_palettes", 0x7fff, 0x56b5, 0x294a, 0),
    });
  });

  testWith("gcc")("the NES's attributes start a new byte with each name table", () => {
    // Sixteen areas from top to bottom. Only the last, which starts a name table, has sub-palette 1.
    const colours = ["000000", "ffffff", "ffffff", "ffffff", "000000", "adadad"];
    const indices = Array.from({ length: 256 }, (_, y) => Array(16).fill(y < 240 ? 1 : 5));
    put(
      "tall.aseprite",
      aseprite({
        width: 16,
        height: 256,
        palette: colours,
        frames: [{ cels: [{ pixels: indices }] }],
      }),
    );
    toC("ff2map nes --for gbdk -i tall.aseprite");
    const attributes = bytesOf("a_map_attributes", 0, 0, 0, 0, 0, 0, 0, 0, 1);
    expectValues(
      { ...attributes, a_MAP_ATTRIBUTES_PACKED_WIDTH: 1, a_MAP_ATTRIBUTES_PACKED_HEIGHT: 16 },
      "-DNES",
    );
  });
});

describe("sgdk", () => {
  testWith("gcc")("a frame has its own tiles, and its pieces' places when it is flipped", () => {
    toC("ff2sprite md --for sgdk --prefer tiles -i block.aseprite");
    const frame = "a.animations[a_animation_split]->frames[0]";
    expectValues({
      ...{ "a.w": 32, "a.h": 16, "a.numAnimation": 2, "a.maxNumTile": 2, "a.maxNumSprite": 2 },
      ...{ "a.palette->length": 16, "a.palette->data[1]": 0xeee, "a.animations[1]->numFrame": 1 },
      ...{ [`${frame}->numSprite`]: 2, [`${frame}->timer`]: 15, [`${frame}->tileset->numTile`]: 2 },
      ...{
        [`${frame}->tileset->tiles[0]`]: 0x01111111,
        [`${frame}->tileset->tiles[8]`]: 0x11111110,
      },
      ...bytesOf(`((u8 *)${frame}->frameVDPSprites)`, 5, 3, 0, 3, 21, 1, 5, 3, 0, 19, 5, 1),
    });
  });

  testWith("gcc")("a sheet loses its blank rows, and keeps a blank frame inside a row", () => {
    const row = (...cells) =>
      Array(8)
        .fill(cells.map((cell) => cell.repeat(8)).join(""))
        .join(" ");
    put("sheet.ff", writeFarbfeld(drawn(`${row(..."....")} ${row(..."#.#.")}`)));
    toC("ff2sprite md --for sgdk --cell 8x8 --ticks 9/4,5 --compress lz4w -i sheet.ff");
    const frame = (i) => `a.animations[0]->frames[${i}]`;
    expectValues({
      ...{ "a.numAnimation": 1, "a.animations[0]->numFrame": 3 },
      ...{ [`${frame(0)}->timer`]: 4, [`${frame(0)}->tileset->compression`]: 2 },
      ...{ [`${frame(1)}->numSprite`]: 0, [`${frame(1)}->tileset->numTile`]: 0 },
      [`${frame(0)}->tileset == ${frame(2)}->tileset`]: 1,
    });
  });

  test("a level called NAME_map has the names that games give its tile set and palette", () => {
    const source = output("ff2level md --for sgdk --to-c hills_map -i hero.png").toString();
    for (const name of [
      "MapDefinition hills_map",
      "TileSet hills_tileset",
      "Palette hills_palette",
    ])
      expect(source).toContain(`extern const ${name};`);
  });

  testWith("gcc")("an Image takes its sub-palette and its priority from the indices", () => {
    put(
      "front.png",
      indexedPng(Array(256).fill("e00000"), [...Array(8).fill(0x11), ...Array(8).fill(0xa1)]),
    );
    toC("ff2map md --for sgdk -i front.png");
    expectValues({
      ...{ "a.tilemap->w": 2, "a.tilemap->h": 1, "a.tileset->numTile": 1, "a.palette->length": 64 },
      ...{ "a.tileset->tiles[0]": 0x11111111, "a.palette->data[17]": 0x00e },
      ...bytesOf("a.tilemap->tilemap", 0x2000, 0xc000),
    });
    toC("ff2pal --as md --for sgdk -i front.png");
    expectValues({ "a.length": 64 });
    toC("ff2bit md --for sgdk -i icons/sun.png");
    expectValues({ "a.numTile": 1, "a.tiles[7]": 0x01230123 });
  });
});

testWith("gcc")("neslib's lists have offsets from the pivot, and no tiles that have a file", () => {
  toC("ff2sprite nes --for neslib --pivot 4,0 --base-tile 2 --tiles a.chr -i block.aseprite");
  expect([file("a.chr").length, file("a.c").includes("a_tiles")]).toEqual([16, false]);
  expectValues({ ...bytesOf("a_list[1]", 255, 5, 2, 0, 15, 5, 2, 0x40, 128), "a_0_data[4]": 128 });
});

testWith("gcc")("devkitSMS's lists have three bytes an item", () => {
  toC("ff2sprite sms --for devkitsms -i block.aseprite");
  expectValues({ ...bytesOf("a_metasprites[1]", 3, 5, 0, 19, 5, 1, 128), "sizeof a_tiles": 64 });
});

testWith("gcc")("grit's arrays are words, with their lengths in bytes", () => {
  toC("ff2map gba4 --for grit -i icons/sun.png");
  expectValues({
    aTilesLen: 32,
    aMapLen: 2,
    aPalLen: 32,
    "aTiles[0]": 0x32103210,
    "aPal[1]": 0x1f,
    "sizeof *aMap": 2,
  });
  toC("ff2bit bgr555 --for grit -i icons/sun.png");
  expectValues({ aBitmapLen: 128, "aBitmap[0]": 0x001f0000 });
});

testWith(
  "sdcc",
  "cc65",
  "m68k-linux-gnu-gcc",
  "g++",
)("each machine's own compiler takes its C, and C++ the headers", () => {
  for (const [line, compiler] of [
    ["gbc --for gbdk --bank 1", "sdcc -msm83 --Werror -c"],
    ["sms --for devkitsms", "sdcc -mz80 --Werror -c"],
    ["nes --for neslib", "cc65 -W error"],
    ["md --for sgdk", "m68k-linux-gnu-gcc -ffreestanding -Wall -Wextra -Werror -c"],
  ]) {
    toC(`ff2sprite ${line} -i robot.aseprite`);
    shell(`${compiler} ${HEADERS} a.c; g++ -fsyntax-only -xc++ -include a.h ${HEADERS} /dev/null`);
  }
});

test.each([
  ["ff2bit gb --for gbdk -o a.bin", "--for belongs to C; add --to-c NAME"],
  ["ff2bit gb --for sgdk --to-c a", "sgdk is for md, not gb; give gbdk, or leave out --for"],
  ["ff2pal --as nes --for neslib --to-c a", 'ff2pal does not write for "neslib"; give gbdk'],
  ["ff2bit gb --frames --for gbdk --to-c a", "a toolchain's tile set has no frames"],
  ["ff2map md --for sgdk --vram --to-c a", "sgdk has no way to use --vram"],
  ["ff2pal --as nes --for gbdk --patch a.nes --offset 0", "--for"],
])("%s is refused before any input is read", (line, message) =>
  expectFailure(command(`${line} -i missing.png`), message),
);
