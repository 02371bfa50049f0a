import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { FarbkitError, readFarbfeld, readPalette, readPicture } from "../../src/index.js";
import { manifest, project } from "../build/support.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { folderWith } from "../support/folder.js";
import { testPalette } from "../support/pictures.js";
import { indexedRows } from "../support/png.js";
import { seededRandom } from "../support/random.js";
import { D, element, H, layer, tileset, tmx, V } from "../support/tiled.js";
import { testWith } from "../support/tools.js";

const COLOURS = ["00000000", ...testPalette(9).slice(1)];
/** Three tiles of 2x2. The last is transparent but for one corner. */
const TILES = indexedRows(COLOURS, [
  [1, 2, 5, 6, 8, 0],
  [3, 4, 7, 8, 0, 0],
]);
const SET = tileset("tiles.png", 2);
const ONE = tmx([1, 1, 2], SET, layer("a", [[1]]));

const { cwd, put, command, output } = folderWith({ "tiles.png": TILES });
const readFile = (path) => readFileSync(join(cwd, path));
const read = (map, options = {}) => readPicture(Buffer.from(map), { readFile, ...options });

/** The picture's indices, as a word for each row. */
async function rowsOf(map, options) {
  const { width, indices } = await read(map, options);
  return Array.from(indices, (index) => index.toString(32))
    .join("")
    .match(new RegExp(`.{${width}}`, "g"))
    .join(" ");
}

function refusal(map, flags = "") {
  put({ "bad.tmx": map });
  return command(`2ff -i bad.tmx${flags}`);
}

describe("cells", () => {
  const words = Buffer.from(Uint32Array.of(2, 1 + H).buffer);
  const base64 = (bytes) => `\n   ${bytes.toString("base64")}\n  `;
  const json = (own) =>
    JSON.stringify({
      height: 1,
      layers: [{ type: "tilelayer", name: "a", ...own }],
      tileheight: 2,
      tilesets: [{ firstgid: 1, image: "tiles.png", tilewidth: 2, tileheight: 2 }],
      tilewidth: 2,
      width: 2,
    });
  const xml = (attributes, ...data) =>
    tmx([2, 1, 2], SET, element("layer", {}, element("data", attributes, data)));

  test.each([
    ["CSV", xml({ encoding: "csv" }, `\n2,${1 + H}\n`)],
    ["elements", xml({}, element("tile", { gid: 2 }), element("tile", { gid: 1 + H }))],
    ["base64", xml({ encoding: "base64" }, base64(words))],
    ["gzip", xml({ encoding: "base64", compression: "gzip" }, base64(gzipSync(words)))],
    ["zlib", xml({ encoding: "base64", compression: "zlib" }, base64(deflateSync(words)))],
    ["JSON", json({ data: [2, 1 + H] })],
    [
      "JSON and zlib",
      json({ encoding: "base64", compression: "zlib", data: base64(deflateSync(words)) }),
    ],
  ])("are read from %s, however an editor saved it", async (_, map) => {
    const windows = `\ufeff\r\n${map.replaceAll("\n", "\r\n")}`;
    for (const file of [map, windows, Buffer.from(windows, "utf16le")])
      expect(await rowsOf(file)).toBe("5621 7843");
  });

  test("are read after a long comment", async () => {
    expect(await rowsOf(ONE.replace("<map", `<!-- ${"licence ".repeat(500)} --><map`))).toBe(
      "12 34",
    );
  });

  test("are flipped and turned in all eight ways", async () => {
    const cells = [0, H, V, H + V, D, D + H, D + V, D + H + V].map((bits) => 1 + bits);
    expect(await rowsOf(tmx([8, 1, 2], SET, layer("a", [cells])))).toBe(
      "1221344313312442 3443122124421331",
    );
  });
});

describe("layers", () => {
  const map = tmx(
    [2, 1, 2],
    SET,
    layer("back", [[1, 0]]),
    element(
      "group",
      { name: "front" },
      layer("dots", [[3, 3]]),
      layer("off", [[2, 2]], { visible: 0 }),
    ),
    element("group", { name: "old", visible: 0 }, layer("dots", [[0, 1]])),
  );

  test.each([
    [undefined, "8280 3400"],
    ["back", "1200 3400"],
    ["off", "5656 7878"],
    ["front", "8080 0000"],
    ["old/dots", "0012 0034"],
    [["old", "back"], "1212 3434"],
  ])("%j are drawn", async (layer, rows) => {
    expect(await rowsOf(map, { layer })).toBe(rows);
  });

  test("are moved by their groups too, and cut at the map's edge", async () => {
    const moved = element(
      "group",
      { offsetx: 2 },
      layer("a", [[1, 2]], { offsetx: -1, offsety: 1 }),
    );
    expect(await rowsOf(tmx([2, 1, 2], SET, moved))).toBe("0000 0125");
  });

  test("are blended by their opacity and tint", async () => {
    put({ "white.png": indexedRows(["ffffff", "000000"], [[0, 1]]) });
    const front = layer("b", [[1]], { opacity: 0.5, tintcolor: "#ff0000" });
    const { data, indices } = await read(
      tmx([1, 1, 1], tileset("white.png", 1), layer("a", [[2]]), front),
    );
    expect([[...data], indices]).toEqual([[32768, 0, 0, 65535], undefined]);
  });

  test("of an image get a warning, and those of objects need none of their files", () => {
    const image = element("imagelayer", { name: "sky" }, element("image", { source: "gone.png" }));
    const objects = element("objectgroup", {}, element("object", { template: "gone.tx", gid: 9 }));
    const unused = element("tileset", { firstgid: 9, source: "gone.tsx" });
    put({ "sky.tmx": tmx([1, 1, 2], SET, unused, image, layer("a", [[1]]), objects) });
    const { status, stderr } = command("ff-info -i sky.tmx");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/image layer "sky" .* not drawn/)]);
    output("ff-info --layer a -i sky.tmx");
  });
});

describe("tilesets", () => {
  test("have margins and spacing", async () => {
    const rows = [Array(5).fill(8), [8, 1, 8, 2, 8], Array(5).fill(8), [8, 3, 8, 4, 8]];
    put({ "gaps.png": indexedRows(COLOURS, rows) });
    const set = tileset("gaps.png", 1, { margin: 1, spacing: 1 });
    expect(await rowsOf(tmx([4, 1, 1], set, layer("a", [[4, 3, 2, 1]])))).toBe("4321");
  });

  test("are found from the map's folder, and their pictures from their own", () => {
    put({
      "maps/a.tmx": tmx(
        [2, 1, 2],
        element("tileset", { firstgid: 1, source: "..\\sets\\a.tsx" }),
        element("tileset", { firstgid: 4, source: "../sets/b.tsj" }),
        layer("a", [[2, 4]]),
      ),
      "sets/a.tsx": tileset("../tiles.png", 2),
      "sets/b.tsj": JSON.stringify({ image: "art/b.png", tilewidth: 2, tileheight: 2 }),
      "sets/art/b.png": TILES,
      "same.tmx": tmx([2, 1, 2], SET, layer("a", [[2, 1]])),
    });
    for (const line of [
      "2ff -i F",
      "png2ff -i F",
      "ff-add -i F -i F",
      "pal2ff -i F",
      "ff-quantize --palette F -i hero.png",
    ])
      expect(output(line.replaceAll("F", "maps/a.tmx"))).toEqual(
        output(line.replaceAll("F", "same.tmx")),
      );
    expectFailure(
      command("2ff", readFile("maps/a.tmx")),
      /needs \.\.\/sets\/a.tsx, .* with -i FILE/,
    );
  });

  test("may be collections, whose large tiles stand on their cells", async () => {
    const tile = (id, part) =>
      element("tile", { id, ...part }, element("image", { source: "tiles.png" }));
    const set = element(
      "tileset",
      { firstgid: 1 },
      tile(0, { x: 2, y: 1, width: 1, height: 1 }),
      tile(5, { width: 2 }),
    );
    const rows = [
      [0, 0, 1],
      [6, 0, 0],
    ];
    expect(await rowsOf(tmx([3, 2, 1], set, layer("a", rows)))).toBe("127 340");
  });

  test("may have a picture of any kind, and a map among them", async () => {
    put({ "one.tmx": ONE });
    for (const [file, side] of [
      ["blob.aseprite", 8],
      ["photo.jpg", 8],
      ["one.tmx", 2],
    ]) {
      put({ "any.tmx": tmx([1, 1, side], tileset(file, side), layer("a", [[1]])) });
      const visible = (bytes) => output("2ff --background ff00ff", bytes);
      expect(visible(command("2ff -i any.tmx").stdout)).toEqual(
        visible(command(`ff-crop 0 0 ${side} ${side} -i ${file}`).stdout),
      );
    }
  });

  test("lose their transparent colour", async () => {
    const set = tileset("tiles.png", 2, { trans: COLOURS[6] });
    expect(await rowsOf(tmx([1, 1, 2], set, layer("a", [[1]]), layer("b", [[2]])))).toBe("52 78");
  });

  test("keep their indices only if they agree on them", async () => {
    put({
      "other.png": indexedRows(["ffffff", "123456"], [[1]]),
      "same.png": indexedRows(COLOURS.slice(0, 3), [[2]]),
    });
    const map = (file) =>
      tmx(
        [2, 1, 1],
        tileset("tiles.png", 1),
        tileset(file, 1, { firstgid: 20 }),
        layer("a", [[1, 20]]),
      );
    expect(await rowsOf(map("same.png"))).toBe("12");
    const { indices, data } = await read(map("other.png"));
    expect([indices, [...data.subarray(4)]]).toEqual([undefined, [0x1212, 0x3434, 0x5656, 0xffff]]);
    expect(await readPalette(Buffer.from(map("same.png")), { readFile })).toHaveLength(9);
  });

  test("with no transparent entry get an entry 0 for empty cells", async () => {
    put({ "solid.png": indexedRows(["ffffff", "000000"], [[0, 1]]) });
    const map = (gid) => tmx([2, 1, 1], tileset("solid.png", 1), layer("a", [[gid, 0]]));
    expect([await rowsOf(map(1)), await rowsOf(map(2))]).toEqual(["0g", "10"]);
    expect((await read(map(1))).data[7]).toBe(0);
  });

  test("whose picture has changed its width get a warning", () => {
    put({ "wide.tmx": tmx([1, 1, 2], tileset("tiles.png", 2, { columns: 2 }), layer("a", [[1]])) });
    expect(command("ff-info -i wide.tmx").stderr).toMatch(/saved with 2 columns, .* now has 3/);
  });
});

test("each file that a map reads makes a build's job stale, and is no output", () => {
  const { build, write } = project({
    "farbkit.toml": manifest("2ff -i maps/a.tmx -o a.ff"),
    "maps/a.tmx": tmx(
      [1, 1, 2],
      element("tileset", { firstgid: 1, source: "a.tsx" }),
      layer("a", [[1]]),
    ),
    "maps/a.tsx": SET,
    "maps/tiles.png": TILES,
  });
  const changes = [
    {},
    {},
    { "maps/a.tsx": `${SET}\n` },
    {
      "maps/tiles.png": indexedRows(COLOURS, [
        [1, 1],
        [1, 1],
      ]),
    },
  ];
  const counts = changes.map((files) => {
    write(files);
    return build().counts[0];
  });
  expect(counts.join("")).toBe("1011");
  expectFailure(command("2ff -i town.tmx -o town.png"), /town.png, which is an input/);
});

test.each(["2ff", "pal2ff", "ff-invert", "ff2pal", "ff2map gb --pad --to-json"])(
  "in a build, %s finds the tilesets beside the job's source",
  (line) => {
    const { build } = project({
      "farbkit.toml": `[[rule]]\nfrom = "maps/*.tmx"\nrun = "${line} -o {name}.out"\n`,
      "maps/a.tmx": ONE,
      "maps/tiles.png": TILES,
    });
    expect(build().counts[0]).toBe("1");
  },
);

describe("what is refused", () => {
  test("a path to another computer, before anything is read", async () => {
    const map = tmx([1, 1, 2], tileset("\\\\host\\a.png", 2), layer("a", [[1]]));
    await expect(read(map, { readFile: () => TILES })).rejects.toThrow(/on another computer/);
  });

  test("layers, and the name of a class, that would multiply", () => {
    const layers = Array(1025).fill(layer("a", [[1]]));
    expectFailure(refusal(tmx([1, 1, 2], SET, layers)), /limit of 1024 tile layers/);
    const inside = (...list) => element("properties", {}, element("property", ...list));
    const nested = inside({ name: "n".repeat(255), type: "class" }, inside({ name: "a" }));
    const set = tileset("tiles.png", 2, {}, element("tile", { id: 0 }, nested));
    expectFailure(refusal(tmx([1, 1, 2], set, layer("a", [[1]]))), /name of over 256 characters/);
  });

  const withData = (attributes, text, size = [1, 1, 2]) =>
    tmx(size, SET, element("layer", { name: "a" }, element("data", attributes, text)));
  const withEntity = (definition) =>
    ONE.replace("<map", `<!DOCTYPE map [${definition}]><map`).replace(">1<", ">&x;<");
  const zeros = deflateSync(Buffer.alloc(1 << 20)).toString("base64");
  const nested = (start, end, times) => start.repeat(times) + end.repeat(times);

  // biome-ignore format: a row for each
  test.each([
    ["an isometric map", ONE.replace("orthogonal", "isometric"), /orientation is "isometric"/],
    ["a hexagonal map", ONE.replace("orthogonal", "hexagonal"), /orientation is "hexagonal"/],
    ["an infinite map", tmx([1, 1, 2, { infinite: 1 }]), /is an infinite Tiled map/],
    ["a tileset", SET, /is a Tiled tileset; give a map/],
    ["zstd", withData({ encoding: "base64", compression: "zstd" }, "AAAA"), /compressed with "zstd"; in Tiled/],
    ["a blend mode", tmx([1, 1, 2], SET, layer("a", [[1]], { mode: "add" })), /blend mode "add"/],
    ["scaled tiles", tmx([1, 1, 4], tileset("tiles.png", 2, { tilerendersize: "grid" }), layer("a", [[1]])), /scaled to the map's grid/],
    ["hidden layers alone", tmx([1, 1, 2], SET, layer("a", [[1]], { visible: 0 })), /no visible tile layer; name one with --layer, such as "a"/],
    ["a tile past the last", tmx([2, 1, 2], SET, layer("a", [[1, 4]])), /cell 1,0 of the layer "a" has tile 3, which is not among the 3 tiles/],
    ["too few cells", withData({ encoding: "csv" }, "1", [2, 1, 2]), /has 1 cell, and the map 2/],
    ["a cell that is no number", withData({ encoding: "csv" }, "-1"), /cell 0 of the layer "a" is no tile's number/],
    ["bad base64", withData({ encoding: "base64" }, "AQ!AAAA=="), /is not base64/],
    ["more cells than it states", withData({ encoding: "base64", compression: "zlib" }, zeros), /does not unpack to the map's size/],
    ["a truncated file", ONE.slice(0, -9), /damaged or truncated Tiled map \(line 3: /],
    ["bad JSON", '{"tilewidth": 8,\n"width" 1}', /line 2 is not valid JSON/],
    ["a width that is no number", ONE.replace('width="1"', 'width="one"'), /the map has the width "one"/],
    ["an entity that names a file", withEntity('<!ENTITY x SYSTEM "town.tsx">'), /entity isn't defined: &x;/],
    ["an entity that grows", withEntity('<!ENTITY y "1"><!ENTITY x "&y;&y;">'), /entity isn't defined: &x;/],
    ["a picture that is missing", ONE.replace("tiles.png", "gone.png"), /needs gone.png, which does not exist/],
    ["a folder for a picture", ONE.replace("tiles.png", "colours"), /needs colours, which is no file/],
    ["a map that is its own tileset", ONE.replace("tiles.png", "bad.tmx"), /more than 4 tilesets deep/],
    ["deep groups", tmx([1, 1, 2], nested("<group>", "</group>", 70)), /groups are nested too deeply/],
    ["deeper elements", tmx([1, 1, 2], nested("<a>", "</a>", 50000)), /elements are nested too deeply/],
    ["too many elements", tmx([1, 1, 2], "<a/>".repeat(2 ** 20)), /limit of 1048576 elements/],
    ["too many cells", withData({ encoding: "csv" }, "1", [8192, 8192, 1]), /limit of 33554432 cells/],
    ["too many pixels", tmx([1, 1, 20000], SET, layer("a", [[1]])), /limit of 134217728 pixels/],
    ["too many tiles", tmx([1, 1, 2], element("tileset", { firstgid: 1 }, element("tile", { id: 2 ** 30 }, element("image", { source: "tiles.png" }))), layer("a", [[1]])), /limit of 262144 tiles/],
  ])("%s", (_, map, message) => expectFailure(refusal(map), message));

  test("a layer that it lacks", () => {
    expectFailure(refusal(ONE, " --layer b"), /has no layer "b"; give "a"/);
  });

  test("any other file, in the library, without readFile", async () => {
    await expect(readPicture(Buffer.from(ONE))).rejects.toThrow(/"tiles.png"; give `readFile`/);
    await expect(read(ONE.replace("tiles.png", "gone.png"))).rejects.toThrow(
      /cannot be read \(ENOENT/,
    );
  });
});

test("a damaged map gives a picture or an error of ours", async () => {
  const random = seededRandom(28);
  const VALUES = [
    "0",
    "-1",
    "7",
    "1e9",
    "0.5",
    "4294967295",
    "null",
    "[]",
    "{}",
    '""',
    "true",
    "__proto__",
  ];
  const json = JSON.stringify({
    height: 1,
    layers: [
      {
        type: "group",
        opacity: 1,
        layers: [{ type: "tilelayer", name: "a", offsetx: 0, data: [1, 2] }],
      },
    ],
    tileheight: 2,
    tilesets: [
      {
        firstgid: 1,
        image: "tiles.png",
        margin: 0,
        spacing: 0,
        tilewidth: 2,
        tileheight: 2,
        tileoffset: { x: 0 },
        tiles: [{ id: 0, properties: [{ name: "p", type: "int", value: 1 }] }],
      },
    ],
    tilewidth: 2,
    width: 2,
  });
  const xml = tmx(
    [2, 1, 2],
    tileset("tiles.png", 2, { margin: 0, spacing: 0 }),
    layer("a", [[1, 2]], { offsety: 0 }),
  );
  const outcomes = new Set();
  for (let round = 0; round < 1500; round++) {
    const text = round % 2 ? json : xml;
    const words = [...text.matchAll(round % 3 ? /\d+|\[[^[\]]*\]|\{[^{}]*\}/g : /\w+|./g)];
    const { 0: word, index } = words[random(words.length)];
    const map =
      text.slice(0, index) + VALUES[random(VALUES.length)] + text.slice(index + word.length);
    const outcome = await read(map).then(
      () => "read",
      (error) => (error instanceof FarbkitError ? "refused" : `${error.stack}\n${map}`),
    );
    outcomes.add(outcome);
  }
  expect([...outcomes].sort()).toEqual(["read", "refused"]);
});

testWith("tmxrasterizer")("random maps are drawn as tmxrasterizer draws them", () => {
  const random = seededRandom(5);
  const grid = (width, height, value) =>
    Array.from({ length: height }, () => Array.from({ length: width }, value));
  put({
    "noise.png": indexedRows(
      COLOURS,
      grid(26, 26, () => random(COLOURS.length)),
    ),
  });
  for (const renderorder of ["right-down", "right-up", "left-down", "left-up"]) {
    const cell = () => (random(4) ? [1, 2, 5, 9, 20, 21][random(6)] + random(8) * D : 0);
    const offset = element("tileoffset", { x: random(5) - 2, y: random(5) - 2 });
    const map = tmx(
      [7, 5, 4, { renderorder }],
      tileset("noise.png", 4, { margin: 1, spacing: 2, trans: COLOURS[3] }),
      tileset("noise.png", 6, { firstgid: 20, tileheight: 10 }, offset),
      layer("a", grid(7, 5, cell)),
      element(
        "group",
        {},
        layer("b", grid(7, 5, cell)),
        layer("c", grid(7, 5, cell), { visible: 0 }),
      ),
    );
    put({ "random.tmx": map });
    const env = { QT_QPA_PLATFORM: "offscreen", XDG_RUNTIME_DIR: cwd };
    succeeded(sh("tmxrasterizer --no-smoothing random.tmx theirs.png 2> log", { cwd, env }));
    const [ours, theirs] = ["random.tmx", "theirs.png"].map((file) =>
      readFarbfeld(output(`2ff --background ff00ff -i ${file}`)),
    );
    expect(ours).toEqual(theirs);
  }
});
