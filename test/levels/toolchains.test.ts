// Levels as SGDK, GBDK and neslib link them.

import { describe, expect, test } from "vitest";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { indexedRows } from "../support/png.js";
import { seededRandom } from "../support/random.js";
import { layer, tileset, tmx } from "../support/tiled.js";
import { testWith } from "../support/tools.js";
import { GREYS, levelFolder, plainTiles, sheet, words } from "./support.js";

const { cwd, put, command, output, level } = levelFolder();
const text = (line, input) => output(line, input).toString();

describe("sgdk", () => {
  /** The types that a level's C uses, as SGDK's manual describes them. */
  const GENESIS_H = `#pragma once
    typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32;
    typedef struct { u16 length, *data; } Palette;
    typedef struct { u16 compression, numTile; u32 *tiles; } TileSet;
    typedef struct { u16 w, h, hp, compression, numMetaTile, numBlock, *metaTiles;
      void *blocks, *blockIndexes; u16 *blockRowOffsets; } MapDefinition;`;
  /** Prints the map entry of each tile of the level NAME, which is W by H tiles. */
  const MAIN_C = `#include <stdio.h>
    #include <genesis.h>
    extern const MapDefinition NAME;
    static int at(const void *table, int i, int count) {
      return count > 256 ? ((const u16 *)table)[i] : ((const u8 *)table)[i];
    }
    int main(void) {
      for (int y = 0; y < H; y++) for (int x = 0; x < W; x++) {
        int block = at(NAME.blockIndexes, NAME.blockRowOffsets[y / 16] + x / 16, NAME.numBlock);
        int metatile = at(NAME.blocks, block * 64 + y / 2 % 8 * 8 + x / 2 % 8, NAME.numMetaTile);
        printf("%04x", NAME.metaTiles[metatile * 4 + y % 2 * 2 + x % 2]);
      }
    }`;
  const drawn = (sources, name, width, height) => {
    put({ "genesis.h": GENESIS_H, "main.c": MAIN_C });
    const macros = `-DNAME=${name} -DW=${width} -DH=${height}`;
    return succeeded(
      sh(`gcc -Wall -Werror -I. ${macros} main.c ${sources} && ./a.out`, { cwd }),
    ).toString();
  };
  const noise = (width, height) => {
    const random = seededRandom(width);
    return Array.from({ length: height }, () => Array.from({ length: width }, () => random(8)));
  };
  const EIGHT = ["000000", "ff0000", "00ff00", "ffff00", "0000ff", "ff00ff", "00ffff", "ffffff"];

  for (const [width, height] of [
    [19, 5],
    [64, 34],
    [16 * 129, 17],
  ]) {
    testWith("gcc")(
      `a MapDefinition of ${width}x${height} tiles has the entries of ff2map's map`,
      () => {
        const picture = plainTiles(noise(width, height), EIGHT);
        put({ "l.c": output("ff2level md --for sgdk --to-c l", picture) });
        const { map } = JSON.parse(command("ff2map md --to-json", picture).text).parts;
        expect(drawn("l.c", "l", width, height)).toBe(map);
      },
    );
  }

  testWith("gcc")("Tiled maps in files of their own link to the metatiles that they share", () => {
    const map = (cells) => tmx([2, 1, 16], tileset("../set.png", 16), layer("a", [cells]));
    put({ "set.png": sheet(16, [1, 2, 3]), "m/a.tmx": map([1, 2]), "m/b.tmx": map([3, 1]) });
    output("ff2level md --for sgdk --to-c % -i m/*.tmx -o m/%.c");
    expect(drawn("m/*.c", "b", 4, 1)).toBe("0002000200000000");
  });

  test("equal blocks and equal rows of them are stored once", () => {
    const blocks = [
      [0, 1, 0],
      [0, 1, 0],
      [2, 2, 1],
    ];
    const tiles = blocks.flatMap((row) =>
      Array(16).fill(row.flatMap((index) => Array(16).fill(index))),
    );
    const { constants, parts } = level("md --for sgdk", plainTiles(tiles));
    expect([parts.block_numbers, words(parts.block_rows, "BE")]).toEqual([
      [0, 1, 0, 2, 2, 1],
      [0, 0, 3],
    ]);
    expect([parts.blocks.length, constants.stored_rows]).toEqual([3 * 64, 2]);
  });

  test("padding is blank, unless the first tile makes the level smaller", () => {
    const first = (indices) =>
      level("md --for sgdk", plainTiles([indices, indices])).parts.blocks.slice(0, 3);
    expect([first([1, 1, 0, 0]), first([1, 1, 1, 0])]).toEqual([
      [0, 1, 1],
      [0, 1, 0],
    ]);
  });

  test("only the tables that shrink are compressed", () => {
    const source = text(
      "ff2level md --for sgdk --compress aplib --to-c l",
      indexedRows(GREYS, Array(16).fill(Array(16).fill(1))),
    );
    expect(source).toMatch(
      /MapDefinition l = \{ \.w = 1, \.h = 1, \.hp = 1, \.compression = (16|17),/,
    );
    expect(source).toMatch(/u8 l_block_numbers_data\[1\]/);
  });

  test("properties and objects keep their names", () => {
    const source = text("ff2level md --for sgdk --property solid --to-c l -i town.tmx");
    for (const line of [
      "extern const u8 l_solid[10];",
      "extern const u16 l_objects[13];",
      "#define l_type_chest 1",
      "extern const TileSet l_tileset;",
    ])
      expect(source).toContain(line);
  });

  test("a map with tiles of 8x8 is cut into metatiles of 16x16, which have no properties", () => {
    put({ "small.png": sheet(8, [1, 2]) });
    const map = tmx([2, 1, 8], tileset("small.png", 8), layer("a", [[2, 1]]));
    expect(level("md --for sgdk", map)).toEqual(level("md --for sgdk --metatile 16x16", map));
    expectFailure(
      command("ff2level md --for sgdk --property solid --to-c l", map),
      /give a Tiled map with tiles of 16x16/,
    );
  });

  test("compressed tables must fit in the machine's memory", () => {
    const tiles = noise(16 * 25, 16 * 16).map((row, y) =>
      row.map((index) => (y % 16 < 2 ? index : 0)),
    );
    const result = command(
      "ff2level md --for sgdk --compress grid=lz4w --to-c l",
      plainTiles(tiles, EIGHT),
    );
    expectFailure(
      result,
      /would take 5\d+ bytes of memory, over the 49152 .* leave them out of --compress/,
    );
  });
});

test.each(["gb", "gbc", "sms", "nes"])(
  "for gbdk, a level for %s has all that ff2map's screen has",
  (machine) => {
    const flags = `${machine} --for gbdk --bank 2 --to-c l -i ${machine === "nes" ? "screen.png" : "town.tmx"}`;
    const [screen, ours] = ["ff2map", "ff2level"].map((name) => command(`${name} ${flags}`).text);
    const macros = screen.match(/^#(define l_|pragma).*$/gm);
    expect(macros.length).toBeGreaterThan(9);
    for (const macro of macros) expect(ours).toContain(macro);
    for (const declaration of screen.match(/^extern const.*$/gm))
      expect(ours).toContain(declaration);
    // From a picture, the tiles are in the same order too.
    if (machine === "nes") expect(ours).toContain(screen.slice(screen.indexOf("\nBANKREF(")));
  },
);

test("for gbdk, the map is the metatiles put together, and a property brings the grid", () => {
  const own = level("gb -i town.tmx").parts;
  const { parts } = level("gb --for gbdk --property solid -i town.tmx");
  const entry = (_, i) =>
    own.metatiles[
      own.grid[Math.floor(i / 80) * 20 + ((i % 40) >> 1)] * 4 +
        (Math.floor(i / 40) % 2) * 2 +
        (i % 2)
    ];
  expect([parts.map, parts.grid]).toEqual([Array.from({ length: 720 }, entry), own.grid]);
  expect(Object.keys(level("gb --for gbdk -i town.tmx").parts)).toEqual([
    "tiles",
    "palettes",
    "map",
    "objects",
  ]);
});

describe("neslib", () => {
  const COLOURS = ["000000", "b53120", "0c9300", "155fd9", "000000", "ea9e22", "48cdde", "ffffff"];
  const map = (cells) => tmx([cells.length, 1, 16], tileset("nes.png", 16), layer("a", [cells]));
  const run = (flags, cells) => command(`ff2level nes --for neslib --to-c l${flags}`, map(cells));
  put({ "nes.png": sheet(16, [0, (x) => 5 + (x >> 3), ...Array(255).fill(1)], COLOURS) });

  testWith("cl65", "sim65")("a game finds five bytes for each metatile of a room", () => {
    const main = `#include <stdio.h>
      int main(void) {
        unsigned char i;
        for (i = 0; i < 5; i++) printf("%d ", l_metatiles[l_list[1][0] * 5 + i]);
        printf("%d", l_0[1]);
        return 0;
      }`;
    put({ "nes.c": succeeded(run(" --block 32x16 --drop-unused", [1, 3, 2, 1])) + main });
    const printed = succeeded(sh("cl65 -t sim6502 nes.c -o nes.sim && sim65 nes.sim", { cwd }));
    expect(printed.toString()).toBe("1 2 1 2 1 2");
  });

  test("a metatile that its code cannot reach gets a warning, and a grid of words is refused", () => {
    expect(run(" --drop-unused", [51]).stderr).toBe("");
    expect(run(" --drop-unused", [52]).stderr).toMatch(/has metatile 51, but .* only 0 to 50/);
    expectFailure(run("", [1]), /more than 256 metatiles.* --drop-unused/);
    expectFailure(run(" --drop-unused --block 16x16 --compress neslib", [1]), /leave the grid out/);
  });
});

test.each([
  [
    "md --for sgdk --metatile 32x32",
    /--metatile is 32x32, but those of sgdk are 16x16; leave it out/,
  ],
  ["md --for sgdk --columns", /sgdk has no way to use --columns/],
  ["md --for sgdk --compress lz10", /sgdk cannot unpack lz10/],
  ["md --for sgdk --grid g", /leave out --grid, or --for/],
  ["gb --for gbdk --metatiles m", /leave out --metatiles, or --for/],
  ["gb --for gbdk --block 160x144", /gbdk has no way to use --block/],
  ["gba4 --for grit", /ff2level does not write for "grit"/],
])("%s is refused", (flags, message) => {
  expectFailure(command(`ff2level ${flags} --to-c l -i town.tmx`), message);
});
