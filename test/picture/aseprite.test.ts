import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import * as core from "../../src/core.js";
import {
  createEncodeStream,
  encode,
  patch,
  readAnimation,
  readPalette,
  readPicture,
} from "../../src/index.js";
import { aseprite, asepriteChunk, TILE_FLIP } from "../support/aseprite.js";
import { expectFailure, ROOT, run, succeeded } from "../support/commands.js";
import { coloursIn, entriesOf, hex, picture, unhex } from "../support/pictures.js";

const PALETTE = ["ff00ff", "ff0000", "00ff00", "ff0000"];
const [R, G, B, CLEAR] = ["ff0000", "00ff00", "0000ff", "00000000"];

/** One frame, of one row unless it says otherwise. */
const still = (width, cels, more = {}) =>
  aseprite({ width, height: 1, frames: [{ cels }], ...more });
const named = (...names) => names.map((name) => ({ name }));
const colours = async (file, options) => coloursIn(await readPicture(file, options));
const indices = async (file, options) => (await readPicture(file, options)).indices.join("");

describe("an indexed file", () => {
  const CELS = [{ pixels: [[0, 1, 2, 3]] }];

  test("keeps its indices, and its palette in order", async () => {
    const file = still(4, CELS, { palette: PALETTE });
    expect(await indices(file)).toBe("0123");
    expect(entriesOf(await readPalette(file))).toEqual(["ff00ff00", R, G, R]);
    expect(hex(encode(file, { format: "Z" }))).toBe("00010203");
  });

  test("may have any index as the transparent one", async () => {
    const more = { palette: PALETTE, transparentIndex: 2, layers: named("a", "b") };
    const file = still(4, [{ pixels: [[1, 1]] }, { layer: 1, pixels: [[2, 0, 2]] }], more);
    expect(await indices(file)).toBe("1022");
    expect(await colours(file)).toEqual([R, "ff00ff", "00ff0000", "00ff0000"]);
  });

  test("shows that index where its background layer is drawn", async () => {
    const first = async (background, options) => {
      const layers = [{ name: "back", background: true, ...background }, { name: "front" }];
      return (await colours(still(4, CELS, { palette: PALETTE, layers }), options))[0];
    };
    expect(await first({})).toBe("ff00ff");
    expect(await first({ hidden: true })).toBe("ff00ff00");
    expect(await first({}, { layer: "front" })).toBe("ff00ff00");
  });

  test.each([{ paletteStyle: "old" }, { paletteStyle: "six-bit" }, { oldChunkCount: true }])(
    "is read in the old form %o",
    async (form) => {
      const file = still(4, CELS, { palette: ["000000", "ff8200", "4104c3", R], ...form });
      expect(await colours(file)).toEqual([CLEAR, "ff8200", "4104c3", R]);
    },
  );

  test("takes the new palette chunk over the old, and skips a chunk that it does not know", async () => {
    const chunks = [
      asepriteChunk(4, unhex("0100 0101 123456")),
      asepriteChunk(0x7777, unhex("01")),
    ];
    const sprite = { width: 4, height: 1, palette: PALETTE, frames: [{ cels: CELS, chunks }] };
    expect((await colours(aseprite(sprite)))[1]).toBe(R);
    expect((await colours(aseprite({ ...sprite, paletteStyle: "old" })))[1]).toBe("123456");
  });

  test("may change its palette from one frame on", async () => {
    const cels = [{ pixels: [[1]] }];
    const frames = [{ cels }, { cels, palette: [R, B] }, { cels }];
    const file = aseprite({ width: 1, height: 1, palette: PALETTE, frames });
    expect(await colours(file, { frames: true })).toEqual([R, B, B]);
  });

  test("does not draw an index that is past its palette", async () => {
    const cels = [{ pixels: [[1]] }, { layer: 1, pixels: [[9]] }];
    expect(await indices(still(1, cels, { palette: PALETTE, layers: named("a", "b") }))).toBe("1");
  });

  test("has no opacity, and says so once", () => {
    const frames = Array(2).fill({ cels: [{ pixels: [[1]], opacity: 100 }] });
    const input = aseprite({ width: 1, height: 1, palette: [B, R], frames });
    const { stdout, stderr } = run("2ff", ["--frames"], { input });
    expect(stdout).toEqual(picture([R, R], 1));
    expect(stderr).toMatch(/^2ff: warning: .* opacity of the layer "Layer 1" is ignored.*\n$/);
  });
});

describe("flattening", () => {
  const pair = (back, front, layer = {}, cel = {}, more = {}) =>
    still(1, [{ pixels: [[back]] }, { layer: 1, pixels: [[front]], ...cel }], {
      layers: [{ name: "back" }, { name: "front", ...layer }],
      ...more,
    });

  test.each([
    [R, B, {}, {}, B],
    [R, "0000ff80", {}, {}, "7f0080"],
    [R, B, { opacity: 128 }, {}, "7f0080"],
    [R, B, { opacity: 128 }, { opacity: 128 }, "bf0040"],
    ["ff000080", "0000ff80", {}, {}, "5500aac0"],
    [CLEAR, B, { opacity: 51 }, {}, "0000ff33"],
    [R, B, { hidden: true }, {}, R],
    [R, B, { reference: true }, {}, R],
    [R, B, {}, { raw: true }, B],
    [R, B, {}, { zIndex: -1 }, R],
  ])("%s under %s, on a layer %o in a cel %o, gives %s", async (back, front, layer, cel, want) => {
    expect(await colours(pair(back, front, layer, cel))).toEqual([want]);
  });

  test("greys have alpha too", async () => {
    expect(await colours(pair("20ff", "e080", {}, {}, { depth: 16 }))).toEqual(["808080"]);
  });

  test("a layer's opacity counts only if the header says so", async () => {
    expect(await colours(pair(R, B, { opacity: 0 }, {}, { flags: 0 }))).toEqual([B]);
  });

  test("the background stays behind a cel that is sent further back", async () => {
    const layers = [{ name: "back", background: true }, { name: "front" }];
    expect(await colours(pair(R, B, {}, { zIndex: -5 }, { layers }))).toEqual([B]);
  });

  test("a cel may lie off the canvas, on any side", async () => {
    // biome-ignore format: a picture
    const pixels = [[1, 2], [3, 1]];
    // biome-ignore format: pairs
    const places = [[-1, -1], [1, -1], [-1, 1], [1, 1], [-2, 0], [2, 0], [0, -300], [0, 300]];
    const frames = places.map(([x, y]) => ({ cels: [{ x, y, pixels }] }));
    const file = aseprite({ width: 2, height: 2, palette: PALETTE, frames });
    const found = (await readAnimation(file)).frames.map(({ image }) => image.indices.join(""));
    expect(found).toEqual(["1000", "0300", "0020", "0001", "0000", "0000", "0000", "0000"]);
  });

  test("a group has an opacity only if the header says that groups are drawn by themselves", async () => {
    const layers = [
      { name: "group", group: true, opacity: 128 },
      { name: "a", level: 1 },
      { name: "b", level: 1 },
    ];
    const cels = [
      { layer: "a", pixels: [[R, R]] },
      { layer: "b", pixels: [[B]] },
    ];
    expect(await colours(still(2, cels, { layers }))).toEqual([B, R]);
    expect(await colours(still(2, cels, { layers, flags: 3 }))).toEqual(["0000ff80", "ff000080"]);
  });

  test("a tilemap's tiles are flipped and turned", async () => {
    const { x, y, diagonal } = TILE_FLIP;
    // biome-ignore format: a blank tile, and another
    const tilesets = [{ tiles: [[[0, 0], [0, 0]], [[1, 2], [3, 0]]] }];
    const cels = [{ x: 1, tiles: [[1, 0, 1 + x, 1 + y, 1 + diagonal, 1 + diagonal + x, 99]] }];
    const more = { height: 2, palette: PALETTE, tilesets, layers: [{ name: "map", tileset: 0 }] };
    expect(await indices(still(15, cels, more))).toBe("012002130133100" + "030000312200200");
  });

  test("0 is an empty place in a tilemap, whatever tile 0 has, except in an old file", async () => {
    const layers = [{ name: "map", tileset: 0 }];
    const file = (old) =>
      still(3, [{ tiles: [[0, 1, -1]] }], { layers, tilesets: [{ tiles: [[[R]], [[B]]], old }] });
    expect(await colours(file(false))).toEqual([CLEAR, B, CLEAR]);
    expect(await colours(file(true))).toEqual([R, B, CLEAR]);
  });

  test("another blend mode is refused by name, but only where it is drawn", async () => {
    const input = pair(R, B, { blendMode: 1 });
    expectFailure(run("2ff", [], { input }), /blend mode Multiply on the layer "front".*--layer/);
    expect(await colours(input, { layer: "back" })).toEqual([R]);
    expect(await colours(pair(R, B, { blendMode: 1, hidden: true }))).toEqual([R]);
  });

  test("a tileset from another file is refused", async () => {
    const tilesets = [{ tiles: [[[R]]], external: true }];
    const file = still(1, [{ tiles: [[0]] }], { tilesets, layers: [{ name: "a", tileset: 0 }] });
    await expect(readPicture(file)).rejects.toThrow(/a tileset from another file on the layer "a"/);
  });
});

describe("choosing layers", () => {
  const layers = [
    { name: "sky" },
    { name: "hero", group: true },
    { name: "arm", level: 1 },
    { name: "hat", level: 1, hidden: true },
    { name: "foe", group: true, hidden: true },
    { name: "arm", level: 1 },
    { name: "tête", level: 1 },
    { name: "sketch", reference: true },
  ];
  const cels = [0, 2, 3, 5, 6].map((layer, x) => ({ layer, x, pixels: [[1]] }));
  const FILE = still(5, cels, { palette: PALETTE, layers });

  test.each([
    [undefined, "11000"],
    ["sky", "10000"],
    ["hero", "01000"],
    ["hat", "00100"],
    ["foe", "00011"],
    ["foe/arm", "00010"],
    [["tête", "hero", "hero/hat"], "01101"],
  ])("%j", async (layer, want) => {
    expect(await indices(FILE, { layer })).toBe(want);
  });

  test.each([
    ["Sky", /has no layer "Sky"; give "sky", "hero", "hero\/arm", /],
    ["arm", /several layers "arm"; give a path, such as "hero\/arm" or "foe\/arm"/],
    ["sketch", /reference layer/],
    [[], /must be a name/],
  ])("%j is refused", async (layer, message) => {
    await expect(readPicture(FILE, { layer })).rejects.toThrow(message);
  });
});

describe("frames and tags", () => {
  const tags = [
    { name: "idle", first: 0, count: 1 },
    { name: "walk", first: 1, count: 2, direction: "pingpong" },
  ];
  const frames = [
    { duration: 500, cels: [{ pixels: [[1]] }] },
    { duration: 80, cels: [{ pixels: [[2]] }] },
    { duration: 0, cels: [{ link: 0, x: 1 }] },
  ];
  const FILE = aseprite({ width: 2, height: 1, palette: PALETTE, frames, tags });
  const summary = async (file, options) => {
    const { frames, tags } = await readAnimation(file, options);
    return [frames.map(({ image, duration }) => `${image.indices.join("")} ${duration}`), tags];
  };

  test("come with their durations, and a linked cel has its own place", async () => {
    expect(await summary(FILE)).toEqual([
      ["10 500", "20 80", "01 100"],
      [{ ...tags[0], direction: "forward" }, tags[1]],
    ]);
  });

  test("a tag leaves its own frames, from 0", async () => {
    const walk = { tag: "walk" };
    expect(await summary(FILE, walk)).toEqual([["20 80", "01 100"], [{ ...tags[1], first: 0 }]]);
    expect(await indices(FILE, walk)).toBe("20");
    expect(await indices(FILE, { ...walk, frame: 1 })).toBe("01");
    await expect(readPicture(FILE, { tag: "run" })).rejects.toThrow(/give "idle" or "walk"$/);
    await expect(readPicture(still(1, []), walk)).rejects.toThrow(/has no tags; leave out `tag`/);
  });

  test("there is a warning if only the first of a tag's frames is read, and none was chosen", () => {
    const stderr = (name, ...args) => run(name, args, { input: FILE }).stderr;
    const warning =
      /^\S+ warning: the tag "walk" of the input has several frames, and only the first.*\n$/;
    expect(stderr("ff-invert", "--tag", "walk")).toMatch(warning);
    expect(stderr("2ff", "--tag", "walk")).toMatch(warning);
    expect(stderr("2ff", "--tag", "walk", "--fit", "4x4")).toMatch(warning);
    for (const flags of ["--tag idle", "--tag walk --frame 0", "--tag walk --frames"])
      expect(stderr("2ff", ...flags.split(" ")), flags).toBe("");
  });

  test("a still picture is one frame, with no duration", async () => {
    const image = await readPicture(picture([R]));
    expect(await readAnimation(picture([R]))).toStrictEqual({ frames: [{ image }], tags: [] });
  });

  test("every call that takes a file's bytes can choose from them, and none from an image", async () => {
    const options = { format: "Z", tag: "walk", layer: "Layer 1" };
    const streamed = (file) => buffer(createEncodeStream(options).end(file));
    expect(hex(encode(FILE, options))).toBe("0200");
    expect(hex(await streamed(FILE))).toBe("0200");
    expect(hex(patch(unhex("ffff"), FILE, { ...options, offset: 0, length: 2 }).bytes)).toBe(
      "0200",
    );
    const image = await readPicture(FILE);
    for (const call of [encode, core.encode])
      expect(() => call(image, options)).toThrow(/an image, which has no layers/);
    await expect(streamed(picture([R]))).rejects.toThrow(/farbfeld, which has no layers/);
  });
});

describe.each([
  ...["2ff", "png2ff", "ff2png", "ff-crop 0 0 8 8", "ff-enlarge", "ff-strip 4 4 1", "ff-uniq 4"],
  ...["ff-rotate 90", "ff-invert", "ff-gamma", "ff-chuffle b g r a", "ff-quantize 2", "ff-view"],
  ...["ff2pal", "ff2bit gb", "ff2bit gb --to-json", "ff2lvgl I2", "ff2map gbc --to-json"],
  ...["ff-info", "ff-add", "ff-sub", "ff-mul"],
])("%s", (line) => {
  const [name, ...args] = line.split(" ");
  const BLOB = join(ROOT, "fixtures/blob.aseprite");
  const attempt = (input, ...flags) => run(name, [...args, ...flags], { input });
  const part = ["--layer", "body", "--layer", "hitbox", "--tag", "walk"];
  const takesTwo = /add|sub|mul/.test(name);

  test("takes --layer and --tag", () => {
    const png = succeeded(
      run("2ff", [...part, "--frame", "0", "--png"], { input: readFileSync(BLOB) }),
    );
    const inputs = takesTwo ? ["-i", BLOB, "-i", "-"] : [];
    const { stdout: chosen, stderr } = attempt(readFileSync(BLOB), ...inputs, ...part);
    expect(stderr).toMatch(/^(.* warning: the tag "walk" .* has several frames.*\n)+$/);
    const input = takesTwo ? Buffer.concat([succeeded(run("2ff", [], { input: png })), png]) : png;
    expect(chosen).toEqual(succeeded(attempt(input)));
  });

  test("refuses them for a file that has no such thing", () => {
    expect(attempt(picture([R]), "--layer", "a").stderr).toMatch(/farbfeld, which has no layers/);
    const png = readFileSync(join(ROOT, "fixtures/hero.png"));
    expect(attempt(png, "--tag", "a").stderr).toMatch(/PNG, which has no tags; leave out --tag/);
  });
});

test("a few bytes cannot ask for a huge canvas, or for one again and again", async () => {
  await expect(readPicture(still(8000, [], { height: 8000 }))).rejects.toThrow(
    /8000x8000 pixels, over the limit of 16777216 for a file of \d+ bytes/,
  );
  const long = aseprite({ width: 1000, height: 1000, frames: Array(100).fill({}) });
  await expect(readAnimation(long)).rejects.toThrow(/100 frames of 1000x1000/);
  const groups = Array.from({ length: 31 }, (_, level) => ({ name: "g", group: true, level }));
  const more = {
    height: 4096,
    flags: 3,
    palette: [R],
    layers: [...groups, { name: "a", level: 31 }],
  };
  const deep = still(4096, [{ layer: "a", pixels: [[0]] }], more);
  await expect(readPicture(deep)).rejects.toThrow(/32 nested layers of 4096x4096/);
});
