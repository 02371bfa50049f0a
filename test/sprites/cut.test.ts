import { describe, expect, test } from "vitest";
import { spriteAsset } from "../../src/index.js";
import {
  animationOf,
  blobs,
  drawIndices,
  drawn,
  imageOf,
  indexedImage,
  MACHINES,
} from "./support.js";

const piecesOf = ({ records }) => records.frames.flatMap(({ pieces }) => pieces);
const places = (asset) =>
  piecesOf(asset).map(({ x, y, width, height }) => `${width}x${height}@${x},${y}`);

/** A frame with these boxes filled, each as [x, y, width, height]. */
function boxes(width, height, ...all) {
  const has = (x, y) =>
    all.some(([left, top, w, h]) => x >= left && x < left + w && y >= top && y < top + h);
  const colours = Array.from({ length: width * height }, (_, at) =>
    has(at % width, Math.floor(at / width)) ? "000000" : undefined,
  );
  return imageOf(colours, width);
}

const CASES = [
  { machine: "nes" },
  { machine: "nes", pieces: "8x16", baseTile: 251, basePalette: 1, pivot: { x: 10, y: 30 } },
  { machine: "gb", pieces: "8x16", prefer: "pieces" },
  { machine: "gbc", baseTile: 250, basePalette: 5, prefer: "tiles" },
  { machine: "sms", pieces: "8x16", stream: true, baseTile: 3 },
  { machine: "gg" },
  { machine: "md", baseTile: 1500, basePalette: 2, pivot: { x: -300, y: 5 } },
  { machine: "md", prefer: "tiles" },
  { machine: "md", for: "sgdk" },
  { machine: "snes4", baseTile: 237 },
  { machine: "snes4", pieces: "16/32", stream: true, baseTile: 5 },
  { machine: "gba4", prefer: "pieces", flips: false },
  { machine: "gba8", baseTile: 300 },
];

describe("the raw tables draw every frame", () => {
  test.each(CASES)("with %j", (options) => {
    const { colours } = MACHINES[options.machine];
    const hasLayers = !["sms", "gg", "gba8"].includes(options.machine) && !options.for;
    const values = [1, 2, 3, hasLayers ? colours + 2 : 1];
    const seed = CASES.indexOf(options);
    for (const size of [
      { width: 21, height: 27 },
      { width: 5, height: 3 },
    ]) {
      const frames = blobs(size, 3, values, seed);
      const sprite = animationOf(frames.map((indices) => indexedImage(indices, size.width)));
      expect(drawIndices(spriteAsset(sprite, options), options)).toEqual(frames);
    }
  });
});

describe("pieces", () => {
  test.each(Object.keys(MACHINES))(
    "draw a small figure anywhere on a large canvas on %s",
    (machine) => {
      const corners = [0, 93, 45 * 100 + 50, 83 * 100, 83 * 100 + 93];
      const frames = corners.map((start, i) => {
        const indices = Array(100 * 90).fill(0);
        for (let y = 0; y < 7; y++) indices.fill(1, start + y * 100, start + y * 100 + 7);
        return indices.fill(2, start + 100, start + 101 + i);
      });
      const sprite = spriteAsset(animationOf(frames.map((one) => indexedImage(one, 100))), {
        machine,
      });
      expect(piecesOf(sprite)).toHaveLength(5);
      expect(drawIndices(sprite, { machine })).toEqual(frames);
    },
  );

  test("go at any pixel", () => {
    expect(places(spriteAsset(boxes(24, 24, [5, 3, 8, 8]), { machine: "gb" }))).toEqual([
      "8x8@5,3",
    ]);
  });

  test.each([
    ["md", [3, 5, 24, 16], ["24x16@3,5"]],
    ["gba4", [3, 5, 32, 16], ["32x16@3,5"]],
    ["snes4", [3, 5, 16, 16], ["16x16@3,5"]],
  ])("on %s have the size that fits", (machine, box, expected) => {
    expect(places(spriteAsset(boxes(40, 40, box), { machine }))).toEqual(expected);
  });

  test("weigh as much as two tiles on the Mega Drive, unless one is preferred", () => {
    const cut = (gap, prefer) =>
      places(
        spriteAsset(boxes(32, 32, [0, 0, 8, 8], [8 + gap, 8 + gap, 8, 8]), {
          machine: "md",
          prefer,
        }),
      );
    expect(cut(8)).toEqual(["8x8@0,0", "8x8@16,16"]);
    expect(cut(8, "pieces")).toEqual(["24x24@0,0"]);
    const corner = boxes(16, 16, [0, 0, 16, 8], [0, 8, 8, 8]);
    expect(places(spriteAsset(corner, { machine: "md" }))).toEqual(["16x16@0,0"]);
    expect(spriteAsset(corner, { machine: "md", prefer: "tiles" }).constants.tile_count).toBe(1);
  });

  test("lie in rows where overlapping ones would pass the limit on a line", () => {
    // Eight bars of 8x10, each a little lower than the last, can take 16 pieces with 8 on any line.
    const bars = Array.from({ length: 8 }, (_, i) => [i * 8, i % 3, 8, 10]);
    const warnings = [];
    const { usage } = spriteAsset(boxes(64, 16, ...bars), {
      machine: "nes",
      onWarning: (text) => warnings.push(text),
    });
    expect([usage.piecesOnLine.used, warnings]).toEqual([8, []]);
  });

  test("become fewer and larger to keep to SGDK's 16", () => {
    // Nine pairs of dots, each of which one larger piece could cover.
    const dots = Array.from({ length: 18 }, (_, i) => [
      (i % 3) * 56 + (i < 9 ? 0 : 16),
      (Math.floor(i / 3) % 3) * 56 + (i < 9 ? 0 : 16),
      1,
      1,
    ]);
    const count = (options) =>
      piecesOf(spriteAsset(boxes(144, 144, ...dots), { machine: "md", ...options })).length;
    expect([count({}), count({ for: "sgdk" })]).toEqual([18, 9]);
  });
});

describe("tiles", () => {
  const FLAG = [
    "#####...",
    "######..",
    "#.......",
    "#.......",
    "#.......",
    "#.......",
    "#.......",
    "##.....#",
  ];
  const mirror = (rows) => rows.map((row) => [...row].reverse().join(""));
  const pair = drawn(FLAG.map((row, y) => row + mirror(FLAG)[7 - y]).join(" "));

  test("that are mirrored are stored once, where the machine flips", () => {
    const { constants, records } = spriteAsset(pair, { machine: "nes" });
    expect(constants.tile_count).toBe(1);
    expect(records.frames[0].pieces.map(({ flipX, flipY }) => [flipX, flipY])).toEqual([
      [false, false],
      [true, true],
    ]);
    for (const options of [{ machine: "sms" }, { machine: "nes", flips: false }]) {
      const sprite = spriteAsset(pair, options);
      expect(sprite.constants.tile_count).toBe(2);
      expect(piecesOf(sprite).some(({ flipX, flipY }) => flipX || flipY)).toBe(false);
    }
  });

  test.each(Object.keys(MACHINES))("of a shape that moves are stored once on %s", (machine) => {
    const [shape] = blobs({ width: 14, height: 13 }, 1, [1, 2, 3], 4);
    const moved = (dx, dy) =>
      indexedImage(
        Array.from({ length: 32 * 32 }, (_, at) => {
          const [x, y] = [(at % 32) - dx, Math.floor(at / 32) - dy];
          return x >= 0 && x < 14 ? (shape[y * 14 + x] ?? 0) : 0;
        }),
        32,
      );
    const count = (...images) => spriteAsset(animationOf(images), { machine }).constants.tile_count;
    expect(count(moved(0, 0), moved(3, 1), moved(5, 7))).toBe(count(moved(0, 0)));
  });

  test("and pieces together are never more than on the grid", () => {
    for (let seed = 0; seed < 4; seed++) {
      const tiles = blobs({ width: 8, height: 8 }, 2, [1, 2, 3], seed).concat([Array(64).fill(0)]);
      const cells = blobs({ width: 3, height: 3 }, 5, [1, 2], seed + 9);
      const frames = cells.map((map) =>
        Array.from({ length: 576 }, (_, at) => {
          const [x, y] = [at % 24, Math.floor(at / 24)];
          return tiles[map[(y >> 3) * 3 + (x >> 3)]][(y & 7) * 8 + (x & 7)];
        }),
      );
      const sprite = spriteAsset(animationOf(frames.map((one) => indexedImage(one, 24))), {
        machine: "gb",
      });
      const used = cells.flat().filter((tile) => tile < 2);
      expect(sprite.constants.tile_count + piecesOf(sprite).length).toBeLessThanOrEqual(
        new Set(used).size + used.length,
      );
    }
  });
});

describe("limits", () => {
  const warned = (picture, options) => {
    const warnings = [];
    return {
      sprite: spriteAsset(picture, { ...options, onWarning: (text) => warnings.push(text) }),
      warnings,
    };
  };

  test("a full line gets a warning that names the frame", () => {
    const frames = animationOf([boxes(72, 8, [0, 0, 64, 8]), boxes(72, 8, [0, 0, 65, 8])]);
    expect(warned(frames, { machine: "nes" }).warnings).toEqual([
      "frame 1 has 9 pieces on one line, but nes shows only 8; make it narrower, or give it fewer colours",
    ]);
    expect(warned(frames, { machine: "gb" }).warnings).toEqual([]);
    expect(
      warned(boxes(288, 8, [0, 0, 288, 8]), { machine: "snes4", pieces: "16/32" }).warnings[0],
    ).toMatch("288 pixels of pieces on one line, but snes4 shows only 272");
  });

  test("a frame of too many pieces is refused by name", () => {
    const sheet = boxes(112, 48, [0, 0, 8, 8], [56, 0, 56, 48]);
    expect(() => spriteAsset(sheet, { machine: "gb", cell: { width: 56, height: 48 } })).toThrow(
      "frame 1 (the cell at 56,0) needs at least 42 pieces, but gb has 40; choose larger `pieces`",
    );
    const dots = Array.from({ length: 64 }, (_, i) => [(i % 8) * 8, (i >> 3) * 8, 1, 1]);
    expect(() => spriteAsset(boxes(64, 64, ...dots), { machine: "nes", for: "neslib" })).toThrow(
      "frame 0 needs at least 64 pieces, but neslib has 63",
    );
    // Only the search can tell that each of these needs two layers.
    const pairs = Array.from({ length: 40 * 8 }, (_, x) => [1, 5][x % 8] ?? 0);
    expect(() => spriteAsset(indexedImage(pairs, 320), { machine: "nes" })).toThrow(
      "frame 0 needs 80 pieces, but nes has 64",
    );
  });

  test("tiles that do not all fit are refused, or stream with a warning where that is the custom", () => {
    const size = { width: 16, height: 16 };
    const frames = blobs(size, 5, [1, 2, 3], 1);
    const sprite = animationOf(frames.map((indices) => indexedImage(indices, 16)));
    expect(() => spriteAsset(sprite, { machine: "sms", baseTile: 251 })).toThrow(
      /^the frames need \d+ tiles, but sprites for sms have 5 from `baseTile` 251; .*add `stream`/,
    );
    const options = { machine: "gba4", baseTile: 1019 };
    const { sprite: streamed, warnings } = warned(sprite, options);
    expect(warnings).toEqual([expect.stringMatching("gba4 have 5 .* so each frame has its own")]);
    expect(drawIndices(streamed, options)).toEqual(frames);
  });

  test.each([
    [boxes(8, 8), {}, "every pixel is transparent"],
    [boxes(328, 8, [0, 0, 1, 1]), {}, "a frame of 328x8 is over the limit of 320 pixels a side"],
    [
      boxes(128, 64, [0, 0, 1, 1]),
      { cell: { width: 1, height: 1 } },
      "8192 frames of 1x1 are over the limit",
    ],
    [
      boxes(200, 8, [0, 0, 1, 1], [190, 0, 1, 1]),
      { pivot: { x: 8, y: 0 } },
      "from -8 to 175 pixels from the pivot in x",
    ],
  ])("refuses case %#", (picture, options, message) => {
    expect(() => spriteAsset(picture, { machine: "nes", ...options })).toThrow(message);
  });
});
