// Levels from Tiled maps: their numbers, properties and objects.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  encodeScreen,
  levelAsset,
  levelAssets,
  readPicture,
  readTiledMap,
  writeAsset,
} from "../../src/index.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { D, element, H, layer, properties, tileset, tmx } from "../support/tiled.js";
import { testWith } from "../support/tools.js";
import { GREYS, levelFolder, sheet, words } from "./support.js";

/** Tiles 0 and 3 are the same, and 2 is dark on its left. */
const SET = sheet(8, [1, 3, (x) => (x < 4 ? 3 : 1), 1]);
const { cwd, put, command, output, level } = levelFolder({
  "set.png": SET,
  "other.png": sheet(8, [2, 0]),
  "clear.png": sheet(8, [2, 3, (x) => (x < 4 ? 1 : 0)], ["ffffff00", ...GREYS.slice(1)]),
});
const readFile = (path) => readFileSync(join(cwd, path));
const tile = (id, values, attributes = {}) =>
  element("tile", { id, ...attributes }, properties(values));
const row = (cells, ...inside) => tmx([cells.length, 1, 8], ...inside, layer("a", [cells]));
const set = (...tiles) => tileset("set.png", 8, {}, ...tiles);

/** The first row of each metatile's tile, for gb, as hex. */
function firstRows({ parts: { tiles, metatiles } }) {
  return metatiles.map((number) =>
    Buffer.from(tiles).toString("hex", number * 16, number * 16 + 2),
  );
}

describe("metatile n", () => {
  test("is tile n, even if it is unused or the same as another", () => {
    const made = level("gb", row([4, 2], set()));
    expect([made.parts.grid, firstRows(made)]).toEqual([
      [3, 1],
      ["ff00", "ffff", "fff0", "ff00"],
    ]);
  });

  test("is followed by flipped and empty cells, in their order", () => {
    const made = level("gb", row([3 + H, 0, 3, 3 + H, 3 + D, 0], set()));
    expect(made.parts.grid).toEqual([4, 5, 2, 4, 6, 5]);
    expect(firstRows(made).slice(4)).toEqual(["ff0f", "0000", "ffff"]);
    expect(words(level("md", row([3 + H], set())).parts.metatiles, "BE")).toEqual([
      0, 1, 2, 0, 0x802,
    ]);
  });

  test("counts on through the tilesets that are in use", () => {
    const sets = [
      tileset("gone.png", 8),
      tileset("set.png", 8, { firstgid: 10 }),
      tileset("other.png", 8, { firstgid: 50, name: "town hall" }),
    ];
    const { constants, parts } = level("gb", row([51, 11], ...sets));
    expect([parts.grid, constants.metatile_count, constants.first_of_town_hall]).toEqual([
      [5, 1],
      6,
      4,
    ]);
  });

  test("is a layer's own where that hides the others, and a further one where they show", () => {
    const solid = [tile(0, { solid: 1 }), tile(1, { solid: 2 })];
    const map = tmx(
      [4, 1, 8],
      tileset("clear.png", 8, {}, solid),
      layer("a", [[1, 1, 1, 0]]),
      layer("b", [[0, 2, 3, 3]]),
    );
    const made = level("gb --property solid", map);
    expect([made.parts.grid, made.parts.solid, firstRows(made)[3]]).toEqual([
      [0, 1, 3, 2],
      [1, 2, 0, 1],
      "f00f",
    ]);
    expect(level("gb --layer a", map).parts.grid).toEqual([0, 0, 0, 3]);
  });

  test("stays n where unused tiles are dropped", () => {
    const made = level("gb --drop-unused", row([2, 3 + H], set()));
    expect([made.parts.grid, firstRows(made)]).toEqual([
      [1, 2],
      ["0000", "ffff", "ff0f"],
    ]);
  });

  test("is still n under the bit that turns a hexagon", () => {
    expect(level("gb", row([3 + 2 ** 28], set())).parts.grid).toEqual([2]);
  });

  test("is never the padding, even if it is dropped", () => {
    const grid = (cells) =>
      level("gb --drop-unused --block 32x8 --pad", row(cells, set())).parts.grid;
    expect([grid([2]), grid([2, 0, 2 + H])]).toEqual([
      [1, 2, 2, 2],
      [1, 2, 3, 2],
    ]);
  });

  test("is given up for metatiles of another size", () => {
    const { parts } = level("gb --metatile 16x8", row([2, 1, 2, 4], set()));
    expect([parts.metatiles, parts.grid]).toEqual([
      [0, 1],
      [0, 0],
    ]);
    expect(level("gb --metatile 8x8", row([4], set())).parts.grid).toEqual([3]);
  });
});

test("an empty cell takes no entry from a tileset that needs them all", () => {
  const colours = ["155fd9", "b53120", "0c9300", "ffffff"];
  put({ "rgb.ff": output("2ff", sheet(16, [(x) => x & 3], colours)) });
  const { parts } = level("nes", tmx([2, 1, 16], tileset("rgb.ff", 16), layer("a", [[1, 0]])));
  expect([parts.metatiles, parts.tiles.slice(16)]).toEqual([
    [0, 0, 0, 0, 0, 1, 1, 1, 1, 0],
    Array(16).fill(0),
  ]);
});

test("an empty cell takes no sub-palette in a map that is cut up as a picture", () => {
  const { constants, parts } = level("md --metatile 24x8", row([1, 2, 0], tileset("other.png", 8)));
  expect([constants.palette_count, words(parts.metatiles, "BE")]).toEqual([1, [0, 1, 1]]);
});

test.each(["md", "gbc", "sms", "gba8", "md --pad --block 32x8", "md --lossy", "md --indices"])(
  "to ff2map %s, an empty cell of an indexed map is index 0",
  (flags) => {
    const screen = (cells) =>
      command(`ff2map ${flags} --to-json`, row(cells, tileset("other.png", 8)));
    expect(screen([1, 2, 0])).toMatchObject({
      status: 0,
      stderr: "",
      text: screen([1, 2, 2]).text,
    });
  },
);

test("so it is to the library", async () => {
  const picture = await readPicture(Buffer.from(row([1, 2, 0], tileset("other.png", 8))), {
    readFile,
  });
  const { map, palettes } = encodeScreen(picture, { machine: "md" });
  expect([words(map, "BE"), palettes.length]).toEqual([[0, 1, 1], 32]);
});

test("--priority-all includes the empty cells", () => {
  const { parts } = level("md --priority-all", row([1, 0], tileset("other.png", 8)));
  expect(words(parts.metatiles, "BE")).toEqual([0x8000, 0x8001, 0x8001]);
});

testWith("cc")("C declares words as words, so a game indexes them as it does bytes", () => {
  put({ "many.png": sheet(8, Array(300).fill(1)) });
  const things = element("objectgroup", {}, element("object", { x: 700 }));
  const map = row([1, 300], tileset("many.png", 8, {}, tile(299, { far: 1000 })), things);
  put({ "w/a.tmx": map.replace("many", "../many"), "w/b.tmx": map.replace("many", "../many") });
  const main = `#include <stdio.h>
    int main(void) { printf("%d %d %d", l[1].grid[1], l_far[l_a_grid[1]], l[0].objects[l_field_x]); }`;
  for (const machine of ["gb", "md"]) {
    put({ "words.c": output(`ff2level ${machine} --property far --to-c l -i w/*.tmx`) + main });
    const printed = succeeded(sh("cc -Werror words.c -o words && ./words", { cwd }));
    expect(printed.toString()).toBe("299 1000 700");
  }
});

test("a fault in a tile names the tile, and the way out if it is unused", () => {
  const colours = [...GREYS, "ff0000"];
  put({ "five.png": sheet(8, [1, (x) => x % 5], colours) });
  const map = row([1], tileset("five.png", 8));
  expectFailure(
    command("ff2level gbc --to-json", map),
    /at 0,0 in tile 1 of the tileset "set" has 5 colours.*--drop-unused/,
  );
  level("gbc --drop-unused", map);
});

describe("a property", () => {
  const map = row(
    [1, 2 + H],
    set(
      tile(0, { solid: false, hurt: -2, name: "sky", far: 300, code: "0010" }),
      tile(1, { solid: true, hurt: "5" }),
    ),
  );

  test("has a number for each metatile, in bytes or words", () => {
    const { constants, parts } = level("md --property solid --property hurt --property far", map);
    expect([parts.solid, parts.hurt]).toEqual([
      [0, 1, 0, 0, 1],
      [254, 5, 0, 0, 5],
    ]);
    expect([words(parts.far, "BE"), constants.far_entry_bytes]).toEqual([[300, 0, 0, 0, 0], 2]);
    expect([...output("ff2level gb --property solid --property hurt --properties -", map)]).toEqual(
      [...parts.solid, ...parts.hurt],
    );
  });

  test("is read from JSON, old and new, and from within a class", () => {
    const json = (own) =>
      JSON.stringify({
        tilesets: [{ firstgid: 1, image: "set.png", tilewidth: 8, tileheight: 8, ...own }],
        layers: [{ type: "tilelayer", data: [1] }],
        ...{ width: 1, height: 1, tilewidth: 8, tileheight: 8 },
      });
    const inClass = { name: "body", type: "class", value: { hard: true } };
    const modern = json({
      tiles: [{ id: 2, properties: [{ name: "p", type: "int", value: 7 }, inClass] }],
    });
    expect(level("gb --property p --property body.hard", modern).parts).toMatchObject({
      p: [0, 0, 7, 0],
      body_hard: [0, 0, 1, 0],
    });
    expect(level("gb --property p", json({ tileproperties: { 1: { p: 7 } } })).parts.p).toEqual([
      0, 7, 0, 0,
    ]);
  });

  test("that a tile may take from its class gets a warning", () => {
    const warning = (values) =>
      command(
        "ff2level gb --property solid --to-json",
        row([1], set(tile(0, { solid: true }), tile(2, values, { type: "wall" }))),
      ).stderr;
    expect(warning({})).toMatch(
      /tile 2 of the tileset "set" has a class, and no "solid" of its own/,
    );
    expect(warning({ solid: false })).toBe("");
  });

  test("that no tile has gets a warning", () => {
    expect(command("ff2level gb --property Solid --to-json", map).stderr).toMatch(
      /no tile has the property "Solid" \(nearest: "solid"\)/,
    );
  });

  test.each([
    ["name", /"name" of tile 0 of the tileset "set" is "sky"; give a boolean, or a whole number/],
    ["code", /is "0010"; give .* in decimal or after 0x/],
    ["grid", /two things would both be called "grid"/],
  ])("called %s is refused", (name, message) => {
    expectFailure(command(`ff2level gb --property ${name} --to-json`, map), message);
  });
});

describe("objects", () => {
  const object = (attributes, values = {}) => element("object", attributes, properties(values));
  const withObjects = (...inside) => row([1], set(tile(1, { hp: 3 }, { type: "bat" })), ...inside);
  const group = (...objects) => element("objectgroup", { name: "things" }, objects);

  test("are a table of words, with constants for types and fields", () => {
    const map = withObjects(
      group(
        object({ type: "door", x: 8.4, y: -3, width: 16, height: 32 }, { to: 2, label: "inn" }),
        object({ class: "chest", name: "c", x: 300, y: 1 }, { locked: true }),
        object({ name: "start", x: 1, y: 2 }),
        object({ type: "ghost", visible: 0 }),
      ),
    );
    const { constants, parts, objects } = level("gb", map);
    expect(words(parts.objects)).toEqual([
      2, 8, 65533, 16, 32, 0, 2, 1, 300, 1, 0, 0, 1, 0, 3, 1, 2, 0, 0, 0, 0, 0,
    ]);
    expect(constants).toMatchObject({
      object_count: 3,
      object_words: 7,
      type_chest: 1,
      type_door: 2,
      type_start: 3,
      field_x: 1,
      field_locked: 5,
      field_to: 6,
    });
    expect(objects[0]).toEqual({
      type: "door",
      name: "",
      x: 8,
      y: -3,
      width: 16,
      height: 32,
      properties: { to: 2, label: "inn" },
    });
    expect(words(level("md", map).parts.objects, "BE")).toEqual(words(parts.objects));
  });

  test("inherit from templates and tiles, and are placed by their top left corner", () => {
    const own = element("tileset", { firstgid: 5, source: "bats.tsx" });
    put({
      "t/bats.tsx": tileset(
        "unread.png",
        8,
        { objectalignment: "center" },
        tile(0, { hp: 1, speed: 4 }, { type: "owl" }),
      ),
      "t/big.tx": element(
        "template",
        {},
        own,
        object({ gid: 5, width: 16, height: 16 }, { hp: 9 }),
      ),
    });
    const objects = [
      object({ gid: 2 + H, x: 0, y: 8, width: 8, height: 8 }),
      object({ template: "t/big.tx", x: 40, y: 40 }, { speed: 2 }),
    ];
    const moved = element("group", { offsetx: 100 }, group(...objects));
    expect(level("gb", withObjects(moved)).objects).toMatchObject([
      { type: "bat", x: 100, y: 0, properties: { hp: 3 } },
      { type: "owl", x: 132, y: 32, width: 16, properties: { hp: 9, speed: 2 } },
    ]);
  });

  test.each([
    ["a turned box", { width: 16, height: 8, rotation: 90 }, "", [92, 50, 8, 16]],
    ["a turned tile", { gid: 1, width: 16, height: 8, rotation: -90 }, "", [92, 34, 8, 16]],
    ["a polygon", {}, element("polygon", { points: "0,0 16,-16 16,0" }), [100, 34, 16, 16]],
    ["a line", {}, element("polyline", { points: "0,0 -40.2,0" }), [60, 50, 40, 0]],
  ])("have the box around %s", (_, attributes, shape, box) => {
    const map = withObjects(group(element("object", { x: 100, y: 50, ...attributes }, shape)));
    expect(words(level("gb", map).parts.objects).slice(1, 5)).toEqual(box);
  });

  test("that are tiles with no class or name can still be told apart", () => {
    const { objects } = level("gb", withObjects(group(object({ gid: 1 }), object({ gid: 3 }))));
    expect(objects.map(({ type }) => type)).toEqual(["set_0", "set_2"]);
  });

  test("are those of the named object layers, or else of the visible ones", () => {
    const hidden = element("objectgroup", { name: "hard", visible: 0 }, object({ type: "boss" }));
    const types = (flags) =>
      level(`gb${flags}`, withObjects(group(object({})), hidden)).objects.map(({ type }) => type);
    expect(["", " --layer a", " --layer a --layer hard"].map(types)).toEqual([
      ["object"],
      ["object"],
      ["boss"],
    ]);
    expect(level("gb", withObjects())).toMatchObject({ objects: [] });
  });

  test("get a warning for a number that the table cannot hold, and for names that C confuses", () => {
    const map = withObjects(
      group(object({ type: "a b" }, { speed: 1.5 }), object({ type: "a-b" }, { speed: 1 })),
    );
    const { stderr, text } = command("ff2level gb --to-c l", map);
    expect(stderr).toMatch(
      /has "1.5" for "speed", so the table leaves.*\n.*"a-b" has the constant type_a_b_2/,
    );
    expect(text).toContain("#define l_type_a_b 1\n#define l_type_a_b_2 2\n");
    expectFailure(
      command("ff2level gb --to-json", withObjects(group(object({ x: 70000 })))),
      /at 70000,0 does not fit/,
    );
  });
});

describe("many maps", () => {
  const things = (type) => element("objectgroup", {}, element("object", { type }));
  const other = tileset("../other.png", 8, { firstgid: 9, name: "other" });
  const own = (...tiles) => tileset("../set.png", 8, {}, ...tiles);
  put({
    "m/a.tmx": row([2, 0], own(), things("key")),
    "m/b.tmx": row([10, 2, 0], own(), other, things("door")),
    "m/c.tmx": row([1], own()),
  });

  test("count each tileset once, and have the same types", () => {
    const { constants, parts } = level("gb -i m/*.tmx");
    expect(parts).toMatchObject({ a_grid: [1, 6], b_grid: [5, 1, 6], c_objects: [0, 0] });
    expect([parts.a_objects[0], parts.b_objects[0], constants.type_key]).toEqual([2, 1, 2]);
  });

  test("keep the order of their tilesets, whichever is used first", () => {
    put({ "o/a.tmx": row([10], own(), other), "o/b.tmx": row([2], own(), other) });
    const { constants, parts } = level("gb -i o/*.tmx");
    expect([parts.a_grid, parts.b_grid, constants.first_of_other]).toEqual([[5], [1], 4]);
  });

  test("come out of the library as they do out of the command", async () => {
    const read = (name) =>
      readTiledMap(readFile(`m/${name}.tmx`), { readFile: (path) => readFile(`m/${path}`) });
    const maps = new Map(
      await Promise.all(["a", "b", "c"].map(async (name) => [name, await read(name)])),
    );
    const { source } = writeAsset(levelAssets(maps, { machine: "sms", columns: true }), {
      toC: "all",
    });
    expect(source).toBe(output("ff2level sms --columns --to-c all -i m/*.tmx").toString());
    const town = await readTiledMap(readFile("town.tmx"), { readFile, layer: "ground" });
    for (const [input, name] of [
      [town, "town.tmx"],
      [await readPicture(readFile("screen.png")), "screen.png"],
    ]) {
      const { source } = writeAsset(levelAsset(input, { machine: "md" }), { toJson: true });
      expect(source).toBe(output(`ff2level md --to-json -i ${name}`).toString());
    }
    await expect(readTiledMap(SET)).rejects.toThrow(/no Tiled map; give a picture to readPicture/);
  });

  test("must agree on a tile's property, and be all maps", () => {
    put({ "n/d.tmx": row([1], own(tile(0, { solid: true }))) });
    expectFailure(
      command("ff2level gb --property solid --to-json -i m/a.tmx -i n/d.tmx"),
      /differs between the maps/,
    );
    expectFailure(
      command("ff2level gb --to-json -i m/a.tmx -i set.png"),
      /m\/a.tmx is a Tiled map .* set.png is not/,
    );
  });
});

test.each([
  [
    "an offset",
    tmx([1, 1, 8], set(), layer("a", [[1]], { offsetx: 4 })),
    /the layer "a" has an offset, so/,
  ],
  [
    "a large tile",
    row([1], tileset("set.png", 8, { tilewidth: 16 })),
    /tile 0 of the tileset "set" is 16x8 and not 8x8/,
  ],
  [
    "cells of 4 pixels",
    tmx(
      [2, 2, 4],
      tileset("set.png", 4),
      layer("a", [
        [1, 1],
        [1, 1],
      ]),
    ),
    /metatiles would be 4x4; for gb, add --metatile/,
  ],
  ["no tiles", row([0], set()), /layers are empty/],
])("a map with %s is refused", (_, map, message) => {
  expectFailure(command("ff2level gb --to-json", map), message);
});

test("a layer's opacity gets a warning, and changes nothing", () => {
  const { stderr, stdout } = command(
    "ff2level gb --to-json",
    tmx([1, 1, 8], set(), layer("a", [[1]], { opacity: 0.3 })),
  );
  expect(stderr).toMatch(/the layer "a" has an opacity or a tint/);
  expect(stdout).toEqual(output("ff2level gb --to-json", row([1], set())));
});
