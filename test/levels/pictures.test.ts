// Levels from pictures, and the ways in which a grid is stored.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeScreen, readFarbfeld, readPicture } from "../../src/index.js";
import { screenMachines } from "../../src/screens/index.js";
import { expectFailure } from "../support/commands.js";
import { indexedRows } from "../support/png.js";
import { seededRandom } from "../support/random.js";
import { GREYS, levelFolder, plainTiles, sheet, words } from "./support.js";

const { cwd, put, command, output, level } = levelFolder();
const file = (name) => readFileSync(join(cwd, name));

test("each different metatile is stored once, as its entries row by row", () => {
  const picture = plainTiles([
    [0, 1, 3, 3, 0, 1],
    [2, 3, 3, 3, 2, 3],
  ]);
  const { constants, parts } = level("gb", picture);
  expect(parts).toMatchObject({ metatiles: [0, 1, 3, 2, 2, 2, 2, 2], grid: [0, 1, 0] });
  expect(Object.keys(parts)).toEqual(["tiles", "palettes", "metatiles", "grid"]);
  expect(constants).toMatchObject({
    metatile_count: 2,
    metatile_bytes: 4,
    grid_width: 3,
    grid_height: 1,
    grid_entry_bytes: 1,
  });
  expect(level("gb --metatile 24x8", picture).parts.metatiles).toEqual([
    0, 1, 2, 2, 0, 1, 3, 2, 2, 2, 3, 2,
  ]);
});

test("attributes follow the tiles of their metatile", () => {
  const colours = ["000000", "b53120", "0c9300", "155fd9", "000000", "ea9e22", "48cdde", "ffffff"];
  const picture = plainTiles(
    [
      [1, 2, 5, 5],
      [3, 1, 6, 7],
      [5, 5, 1, 1],
      [5, 5, 1, 1],
    ],
    colours,
  );
  expect(level("nes", picture).parts.metatiles.slice(0, 10)).toEqual([
    0, 1, 2, 0, 0, 0, 0, 1, 2, 1,
  ]);
  expect(level("nes --metatile 32x32", picture).parts.metatiles.slice(16)).toEqual([0b00_01_01_00]);
  expect(level("gbc --metatile 32x8", picture).parts.metatiles.slice(0, 8)).toEqual([
    0, 1, 0, 0, 0, 0, 1, 1,
  ]);
});

test.each(screenMachines())("%s shows the same from a level as from ff2map's screen", (machine) => {
  const random = seededRandom(3);
  const patterns = [0, 1, (x) => x & 1, (x, y) => Number(x > y), (x, y) => Number(7 - x > y)];
  const cells = Array.from({ length: 6 }, () =>
    Array.from({ length: 12 }, () => patterns[random(5)]),
  );
  const rows = Array.from({ length: 48 }, (_, y) =>
    Array.from({ length: 96 }, (_, x) => {
      const pattern = cells[y >> 3][(x % 64) >> 3];
      return typeof pattern === "function" ? pattern(x & 7, y & 7) : pattern;
    }),
  );
  const picture = indexedRows(["ffffff", "000000"], rows);
  const { constants, parts } = level(machine, picture);
  const screen = JSON.parse(command(`ff2map ${machine} --to-json`, picture).text).parts;
  const files = Object.fromEntries(
    Object.entries(screen).map(([name, hex]) => [name, Buffer.from(hex, "hex")]),
  );
  const expected = decodeScreen(files, { machine, width: 96, height: 48 });

  // A metatile is a map of 16x16 pixels, so the level is its metatiles as blocks, in the grid's order.
  const size = constants.metatile_bytes;
  const stored = parts.grid.map((number) =>
    parts.metatiles.slice(number * size, (number + 1) * size),
  );
  const isApart = "attributes" in files;
  const map = Uint8Array.from(stored.flatMap((bytes) => (isApart ? bytes.slice(0, 4) : bytes)));
  const attributes = isApart
    ? Uint8Array.from(stored.flatMap((bytes) => bytes.slice(4)))
    : undefined;
  const [tiles, palettes] = [parts.tiles, parts.palettes].map((bytes) => Uint8Array.from(bytes));
  const block = { width: 16, height: 16 };
  const shown = decodeScreen(
    { tiles, palettes, map, attributes },
    { machine, width: 96, height: 48, block },
  );
  expect(shown.data).toEqual(expected.data);
  expect(constants.metatile_count).toBeLessThanOrEqual(12);
});

test("the grid is bytes for up to 256 metatiles, and then the machine's words", () => {
  const distinct = (count) =>
    sheet(
      8,
      Array.from(
        { length: count },
        (_, n) => (x, y) =>
          (y ? 2 : x ? (n >> (x - 1)) & 1 : 2 + ((n >> 7) & 1)) + (n > 255 && y === 1 ? 1 : 0),
      ),
    );
  const counting = (count) => Array.from({ length: count }, (_, n) => n);
  expect(level("md --metatile 8x8", distinct(256)).parts.grid).toEqual(counting(256));
  const { constants, parts } = level("md --metatile 8x8", distinct(257));
  expect([constants.grid_entry_bytes, words(parts.grid, "BE")]).toEqual([2, counting(257)]);
  expect(words(level("gba4 --metatile 8x8", distinct(257)).parts.grid)).toEqual(counting(257));
});

describe("a grid", () => {
  const picture = plainTiles([
    [1, 2, 3, 1],
    [3, 3, 2, 2],
  ]);
  const grid = (flags) => level(`gb --metatile 8x8${flags}`, picture).parts.grid.join("");

  test.each([
    ["", "01202211"],
    [" --columns", "02122101"],
    [" --block 16x16", "01222011"],
    [" --block 16x16 --columns", "02122101"],
    [" --block 16x8", "01202211"],
    [" --block 24x16 --pad", "012221033133"],
    [" --block 16x24 --pad --columns", "023123213013"],
  ])("with%s is %s", (flags, numbers) => expect(grid(flags)).toBe(numbers));

  test("is padded with a tile of entry 0, which is added if there is none", () => {
    const { constants, parts } = level("gb --metatile 24x16 --pad", picture);
    expect(parts.metatiles.slice(6)).toEqual([0, 3, 3, 1, 3, 3]);
    expect([constants.width, constants.grid_width, parts.tiles.slice(48)]).toEqual([
      32,
      2,
      Array(16).fill(0),
    ]);
  });

  test("is compressed with the tiles, or each part as it is told", () => {
    const plain = level("gb --metatile 8x8", picture).parts;
    const unpacked = (bytes, method) => [
      ...output(`bit-compress -d ${method}`, Buffer.from(bytes)),
    ];
    const { constants, parts } = level(
      "gb --metatile 8x8 --compress lz10 --compress metatiles=rl30",
      picture,
    );
    expect([
      unpacked(parts.tiles, "lz10"),
      unpacked(parts.grid, "lz10"),
      unpacked(parts.metatiles, "rl30"),
    ]).toEqual([plain.tiles, plain.grid, plain.metatiles]);
    expect([constants.grid_unpacked_size, parts.palettes]).toEqual([8, plain.palettes]);
  });

  test.each([
    ["gb --metatile 12x8", /--metatile is 12x8; for gb, give --metatile with multiples of 8/],
    ["nes --metatile 8x8", /multiples of 16/],
    ["gb --metatile 24x16", /32x16 pixels is not whole metatiles of 24x16; .* --pad/],
    ["gb --block 48x16", /not whole blocks of 48x16/],
    ["gb --block 2x1", /--block is 2x1; give it in pixels, as whole metatiles of 16x16/],
    ["gb --block 1048576x1048576 --pad", /padded grid of 65536x65536 is over the limit/],
    [
      "gb --property solid",
      /--property needs metatiles that are a tileset's tiles; give a Tiled map/,
    ],
    ["gb --drop-unused", /--drop-unused needs/],
    ["gb --layer a", /has no layers/],
    ["rgb565", /rgb565/],
  ])("is refused with %s", (flags, message) => {
    expectFailure(command(`ff2level ${flags} --to-json`, picture), message);
  });
});

test("many pictures share their tiles and metatiles", () => {
  put({ "l/a.png": plainTiles([[1, 2]]), "l/b.png": plainTiles([[3, 2, 1]]) });
  const { parts } = level("gb --metatile 8x8 -i l/*.png");
  expect(parts).toMatchObject({ metatiles: [0, 1, 2], a_grid: [0, 1], b_grid: [2, 1, 0] });
  output("ff2level gb --metatile 8x8 -i l/*.png --tiles t --metatiles m --grid %.grid");
  expect(["t", "m", "b.grid"].map((name) => [...file(name)])).toEqual([
    parts.tiles,
    parts.metatiles,
    parts.b_grid,
  ]);
  expectFailure(command("ff2level gb -i l/*.png --tiles %.chr --grid %.grid"), /share their tiles/);
});

test("the options of a screen reach a level", () => {
  const picture = plainTiles([
    [1, 2],
    [2, 1],
  ]);
  const entries = (flags) => words(level(flags, picture).parts.metatiles, "BE");
  put({
    "mask.png": plainTiles([
      [3, 3],
      [3, 0],
    ]),
    "given.bin": Buffer.alloc(32, 0x22),
  });
  expect(entries("md --base-tile 5 --base-palette 1 --priority mask.png")).toEqual([
    0x2005, 0x2006, 0x2006, 0xa005,
  ]);
  expect(entries("md --use-tiles given.bin --priority-all")).toEqual([
    0x8001, 0x8000, 0x8000, 0x8001,
  ]);
  expect(level("snes4 --tile 16x16", picture).constants.metatile_bytes).toBe(2);
  const shuffled = plainTiles(
    [
      [0, 1],
      [2, 3],
    ],
    GREYS.toReversed(),
  );
  expect(command("ff2level gb --tiles t --grid g", shuffled).stderr).toMatch(
    /not in the order of gb's shades/,
  );
});

test("a lossy level leaves room for the tile of its padding", () => {
  const photo = output("2ff --cover 40x32 -i photo.jpg");
  const { constants, parts } = level("md --lossy --max-tiles 6 --pad", photo);
  expect([constants.tile_count, parts.tiles.slice(-32)]).toEqual([6, Array(32).fill(0)]);
});

test("the statistics of many levels say once what they share", () => {
  put({ "s/a.png": plainTiles([[1, 2]]), "s/b.png": plainTiles([[2]]) });
  expect(output("ff2level gb --metatile 8x8 -i s/*.png --stats").toString().split("\n")).toEqual([
    "tiles: 2 of 256",
    "sub-palettes: 1 of 1",
    "metatiles: 2 of 8x8 pixels",
    "bytes: tiles 32, palettes 1, metatiles 2",
    ...["a: grid: 2x1", "a: bytes: grid 2", "b: grid: 1x1", "b: bytes: grid 1", ""],
  ]);
});

test("a preview is the level, with the edges of its metatiles tinted", async () => {
  output(
    "ff2level gb --preview p.png",
    plainTiles([
      [0, 3, 3, 3],
      [0, 0, 3, 3],
    ]),
  );
  const { width, height, data } = await readPicture(file("p.png"));
  const at = (x, y) =>
    [...data.subarray((y * width + x) * 4).subarray(0, 3)].map((value) => value / 257);
  expect([width, height, at(1, 1), at(9, 1), at(16, 5), at(1, 0)]).toEqual([
    32,
    16,
    [255, 255, 255],
    [0, 0, 0],
    [85, 0, 85],
    [255, 170, 255],
  ]);
  expect(readFarbfeld(output("ff2level gb --preview - -i town.tmx")).width).toBe(320);
});

test.each([
  ["", /nothing is to be written/],
  [" -o town.c", /-o names a C header/],
  [" --grid g --property solid", /--property has nowhere to go/],
  [" --grid g --properties p", /add --property NAME/],
])("raw output with%s is refused", (flags, message) => {
  expectFailure(command(`ff2level gb -i town.tmx${flags}`), message);
});
