import { describe, expect, test } from "vitest";
import { readPalette, spriteAsset } from "../../src/index.js";
import {
  animationOf,
  blobs,
  COLOURS,
  drawIndices,
  imageOf,
  indexedImage,
  partsOf,
} from "./support.js";

function convert(picture, options) {
  const warnings = [];
  const sprite = spriteAsset(picture, { ...options, onWarning: (text) => warnings.push(text) });
  const frames = drawIndices(sprite, options);
  const { palettes } = partsOf(sprite);
  return { sprite, frames, indices: frames[0], palettes: palettes.toString("hex"), warnings };
}

/** The colour that each pixel of each frame shows. */
async function shown({ frames, palettes }, machine) {
  const colours = await readPalette(Buffer.from(palettes, "hex"), { machine });
  const hexOf = ({ r, g, b }) => Buffer.from([r >> 8, g >> 8, b >> 8]).toString("hex");
  return frames.map((frame) => frame.map((index) => (index ? hexOf(colours[index]) : undefined)));
}

const row = (indices, colours) => indexedImage(indices, indices.length, colours);
const [RED, GREEN, BLUE] = COLOURS;
const KEY = "ff00ff";

describe("a picture of colours", () => {
  test("gets transparency first, and then its colours by brightness", () => {
    const picture = imageOf([GREEN, undefined, BLUE, RED], 4);
    expect(convert(picture, { machine: "gbc" })).toMatchObject({
      indices: [1, 0, 3, 2],
      palettes: "ff7fe0031f00007c",
      warnings: [],
    });
    expect(convert(picture, { machine: "md" }).indices).toEqual([3, 0, 1, 2]);
  });

  test("on the Game Boy has the usual shades, unless it has white", () => {
    const greys = (...all) =>
      convert(imageOf([undefined, ...all], all.length + 1), { machine: "gb" });
    expect(greys("000000", "555555")).toMatchObject({ indices: [0, 3, 2], palettes: "e4" });
    expect(greys("000000", "ffffff", "aaaaaa")).toMatchObject({
      indices: [0, 3, 1, 2],
      palettes: "d0",
    });
    expect(greys("000000", "ffffff", "aaaaaa", "555555").sprite.constants.palette_count).toBe(2);
  });

  test.each([
    [5, 2],
    [7, 3],
    [8, 3],
  ])("with %i colours in one place is drawn in layers", async (count, layers) => {
    const colours = [undefined, ...COLOURS.slice(0, count)];
    const result = convert(imageOf(colours, colours.length), { machine: "gbc" });
    expect(await shown(result, "gbc")).toEqual([colours]);
    expect(result.sprite.records.frames[0].pieces).toHaveLength(layers);
  });

  test("has the colours that lie together in one sub-palette", async () => {
    // Three squares each have three colours, and a fourth has those of the first two.
    const squares = [
      [0, 3, 6],
      [1, 4, 7],
      [2, 5, 13],
      [0, 3, 6, 1, 4, 7],
    ];
    const colours = squares.flatMap((own) =>
      Array.from({ length: 16 }, (_, x) => (x < 8 ? COLOURS[own[x % own.length]] : undefined)),
    );
    const { sprite } = convert(imageOf(colours, 64), { machine: "gbc" });
    expect([sprite.constants.palette_count, sprite.records.frames[0].pieces.length]).toEqual([
      3, 5,
    ]);
  });

  test("of many colours shows them all, in every frame", async () => {
    const size = { width: 20, height: 20 };
    const frames = blobs(size, 4, [1, 2, 3, 4, 5, 6, 7, 8], 3).map((one) =>
      one.map((i) => COLOURS[i - 1]),
    );
    const result = convert(animationOf(frames.map((one) => imageOf(one, 20))), { machine: "gbc" });
    expect(await shown(result, "gbc")).toEqual(frames);
  });

  test("is refused if the machine has no room for its colours", () => {
    expect(() =>
      spriteAsset(imageOf(COLOURS.slice(0, 7), 7), { machine: "gbc", basePalette: 6 }),
    ).toThrow(
      "the frames have 7 colours, but a sprite for gbc has 2 sub-palettes of 3 from `basePalette` 6",
    );
  });

  test("that marks transparency by a colour gets a warning, and backdrop mends it", () => {
    const picture = imageOf([KEY, RED, KEY], 3);
    expect(convert(picture, { machine: "gbc" }).warnings).toEqual([
      "no pixel is transparent, so each frame is a solid box; if #ff00ff should be, add `backdrop` ff00ff",
    ]);
    expect(convert(picture, { machine: "gbc", backdrop: KEY })).toMatchObject({
      indices: [0, 1, 0],
      palettes: "1f7c1f0000000000",
      warnings: [],
    });
  });

  test("takes the user's sub-palettes, in layers too, but no entry 0", () => {
    const usePalette = [KEY, "000000", RED, "ffffff", KEY, BLUE, GREEN, GREEN];
    expect(convert(imageOf([RED, GREEN, BLUE], 3), { machine: "gbc", usePalette }).indices).toEqual(
      [2, 6, 5],
    );
    expect(() => spriteAsset(imageOf([RED, KEY], 2), { machine: "gbc", usePalette })).toThrow(
      "frame 0 has #ff00ff at 1,0, which no sub-palette given has after its entry 0",
    );
  });
});

describe("an indexed picture", () => {
  test("keeps its indices, its unused entries and its entry 0", () => {
    expect(convert(row([0, 3, 1], [KEY, BLUE, GREEN, RED]), { machine: "gbc" })).toMatchObject({
      indices: [0, 3, 1],
      palettes: "1f7c007ce0031f00",
      warnings: [],
    });
  });

  test("keeps equal colours apart, and so layers its sub-palettes", () => {
    const picture = row([0, 1, 5, 4], [KEY, RED, RED, RED, KEY, RED]);
    expect(convert(picture, { machine: "gbc" })).toMatchObject({
      indices: [0, 1, 5, 0],
      warnings: [],
    });
  });

  test("may have its one sub-palette anywhere", () => {
    const { indices, palettes } = convert(row([0, 17, 18]), { machine: "sms" });
    expect([indices, palettes.slice(2, 6)]).toEqual([[0, 1, 2], "0c30"]);
  });

  test("may have its transparency at any index", () => {
    expect(convert(row([3, 1, 2], [KEY, RED, GREEN, undefined]), { machine: "gbc" })).toMatchObject(
      { indices: [0, 1, 2], warnings: [] },
    );
  });

  test("loses no opaque pixel to an entry 0, unless the user insists", async () => {
    const picture = row([0, 1, 3], [RED, GREEN, BLUE, undefined]);
    const result = convert(picture, { machine: "gbc" });
    expect(await shown(result, "gbc")).toEqual([[RED, GREEN, undefined]]);
    expect(result.warnings).toEqual([expect.stringMatching("^index 0 is opaque, .* renumbered")]);
    expect(convert(picture, { machine: "gbc", indices: true })).toMatchObject({
      indices: [0, 1, 0],
      warnings: [],
    });
  });

  test("in an order that means nothing goes by its colours, with index 0 transparent", async () => {
    const result = convert(row([0, 1, 4, 6], [KEY, RED, RED, RED, GREEN, RED, BLUE]), {
      machine: "gbc",
    });
    expect(await shown(result, "gbc")).toEqual([[undefined, RED, GREEN, BLUE]]);
    expect([result.sprite.constants.palette_count, result.warnings]).toEqual([1, []]);
  });

  test("with a stray pixel past the last sub-palette gets a warning, or with indices an error", () => {
    const picture = row([0, ...Array(10).fill(1), 18]);
    const fault = "index 18 is in sub-palette 1, but a sprite for sgdk has only one";
    expect(convert(picture, { machine: "md", for: "sgdk" }).warnings[0]).toMatch(fault);
    expect(() => spriteAsset(picture, { machine: "md", for: "sgdk", indices: true })).toThrow(
      fault,
    );
  });

  test("goes by its colours if its frames give one index two colours", async () => {
    const frames = animationOf([RED, GREEN].map((colour) => row([0, 1], [undefined, colour])));
    expect(await shown(convert(frames, { machine: "gbc" }), "gbc")).toEqual([
      [undefined, RED],
      [undefined, GREEN],
    ]);
  });

  test("with no alpha keeps index 0 transparent though its frames have different palettes", async () => {
    const frames = animationOf([row([0, 1], [KEY, RED]), row([0, 1], [BLUE, GREEN])]);
    expect(await shown(convert(frames, { machine: "gbc" }), "gbc")).toEqual([
      [undefined, RED],
      [undefined, GREEN],
    ]);
  });

  test("with a transparent entry that no pixel has keeps all its pixels", async () => {
    const solid = row([4, 5], [undefined, RED, RED, RED, GREEN, BLUE]);
    expect(await shown(convert(solid, { machine: "gbc" }), "gbc")).toEqual([[GREEN, BLUE]]);
  });

  test("with alpha keeps its opaque index 0 beside a picture that has no alpha", async () => {
    const pictures = new Map([
      ["keyed", row([0, 1, 1], [BLUE, RED])],
      ["alpha", row([0, 1, 2], [BLUE, RED, undefined])],
    ]);
    expect(await shown(convert(pictures, { machine: "gbc" }), "gbc")).toEqual([
      [undefined, RED, RED],
      [BLUE, RED, undefined],
    ]);
  });

  test("with no alpha gets a warning if index 0 is in no corner", () => {
    const picture = row([2, 1, 0, 2], [BLUE, RED, KEY]);
    expect(convert(picture, { machine: "gbc" }).warnings).toEqual([
      expect.stringMatching("^#0000ff is an entry 0, so it leaves a hole at 2,0 of frame 0; "),
    ]);
    expect(convert(picture, { machine: "gbc", indices: true }).warnings).toEqual([]);
  });

  test("has the backdrop as entry 0, wherever its own palette has that colour", () => {
    const picture = row([2, 1], [BLUE, RED, KEY, GREEN]);
    expect(convert(picture, { machine: "gbc", backdrop: KEY })).toMatchObject({
      indices: [0, 1],
      palettes: "1f7c1f001f7ce003",
    });
  });

  test("with no alpha keeps an entry that only has the colour of index 0", async () => {
    const result = convert(row([0, 1, 4, 6], ["000000", "000000", RED, RED, GREEN, RED, BLUE]), {
      machine: "gbc",
    });
    expect(await shown(result, "gbc")).toEqual([[undefined, "000000", GREEN, BLUE]]);
  });
});
