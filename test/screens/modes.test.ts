// Large tiles, a base colour, tiles of one plane, priority, and a method for each part.

import { describe, expect, test } from "vitest";
import * as farbkit from "../../src/index.js";
import { project } from "../output/support.js";
import { indexedPng } from "../support/png.js";
import { seededRandom } from "../support/random.js";
import { legalScreen, paint } from "./generate.js";
import { decodeScreen, encodeScreen } from "./in-memory.js";
import { BLACK, BLUE, GREEN, hex, numbered, RED, row, stripes, WHITE } from "./support.js";

const words = (bytes) => [...new Uint16Array(bytes.slice().buffer)];

async function encodeIndexed(palette, indices, options) {
  const warnings = [];
  const image = await farbkit.readPicture(indexedPng(palette, indices));
  const screen = farbkit.encodeScreen(image, {
    ...options,
    onWarning: (text) => warnings.push(text),
  });
  return { ...screen, warnings };
}

function noise(width, height) {
  const random = seededRandom(9);
  return paint(width, height, () => random(1 << 24));
}

describe("tiles of 16x16", () => {
  const LARGE = { machine: "snes8", tile: { width: 16, height: 16 } };
  /** Large tiles side by side, of which each quarter is another tile. */
  const large = (count) =>
    paint(count * 16, 16, (x, y) => numbered((x >> 3) * 2 + (y >> 3))(x & 7, y & 7));
  const smallTile = (number) =>
    hex(encodeScreen(row(numbered(number)), { machine: "snes8" }).tiles);

  test("lie on a sheet 16 wide, which ends with the last of them", () => {
    const { tiles, map, usage } = encodeScreen(large(9), { ...LARGE, baseTile: 3 });
    expect(words(map)).toEqual([3, 5, 7, 9, 11, 13, 15, 17, 35]);
    const tile = (n) => hex(tiles.subarray(n * 64, n * 64 + 64));
    expect([32, 33, 48, 49].map(tile)).toEqual([32, 34, 33, 35].map(smallTile));
    expect([tile(34), tiles.length / 64, usage.tiles]).toEqual([
      "00".repeat(64),
      50,
      { used: 9, limit: 254 },
    ]);
  });

  test("are flipped as one", () => {
    const picture = paint(32, 32, (x, y) => {
      const [u, v] = [x < 16 ? x : 31 - x, y < 16 ? y : 31 - y];
      return u > v * 2 ? RED : BLUE;
    });
    const files = encodeScreen(picture, LARGE);
    expect(words(files.map)).toEqual([0, 0x4000, 0x8000, 0xc000]);
    expect(decodeScreen(files, { ...LARGE, width: 32, height: "auto" })).toEqual(picture);
  });

  test("256 fit, or 248 of snes8 beside a map", () => {
    expect(encodeScreen(large(256), LARGE).tiles).toHaveLength(65536);
    expect(() => encodeScreen(large(257), LARGE)).toThrow(
      "257 different tiles, but snes8 holds 256",
    );
    const { usage, map } = encodeScreen(large(32), { ...LARGE, vram: true });
    expect([usage.tiles.limit, map.length]).toEqual([248, 2048]);
  });

  test("a set to start from keeps its numbers, and loses no pixel", () => {
    const { tiles } = encodeScreen(large(3), LARGE);
    expect(encodeScreen(large(4), { ...LARGE, useTiles: tiles })).toEqual(
      encodeScreen(large(4), LARGE),
    );
    const font = new Uint8Array(64 * 3).fill(1);
    const grown = encodeScreen(large(1), { ...LARGE, useTiles: font });
    expect([words(grown.map), hex(grown.tiles.subarray(0, 192))]).toEqual([[4], hex(font)]);
  });

  test("map2ff follows an entry to any tile, and checks all four", () => {
    const tiles = Uint8Array.from({ length: 19 * 64 }, (_, i) => (i >> 6) + 1);
    const packed = farbkit.encode(
      farbkit.decodeImage(tiles, { format: "gba8", width: 8, height: "auto" }),
      { format: "snes8" },
    );
    const draw = (entry) =>
      farbkit.decodeScreen(
        { tiles: packed, map: Uint8Array.of(entry, 0) },
        { ...LARGE, width: 16, height: 16 },
      );
    expect([0, 8, 128, 136].map((at) => draw(1).indices[at])).toEqual([2, 3, 18, 19]);
    expect(() => draw(2)).toThrow("is for tile 19, but the tile file has 19 tiles");
  });

  test("lossy gives each one sub-palette", () => {
    const options = { ...LARGE, machine: "snes2" };
    expect(
      encodeScreen(noise(32, 20), { ...options, lossy: true, pad: true }).usage.tiles.used,
    ).toBe(4);
  });

  test.each([
    [
      { machine: "md" },
      "a map of md has no tiles of 16x16; give `tile` 8x8, as 16x16 is for snes2, snes4 or snes8",
    ],
    [{ tile: { width: 16, height: 8 } }, "give `tile` 8x8 or 16x16"],
    [{ baseTile: 1007 }, "leaves no room for a large tile"],
    [{ lossy: true, maxTiles: 9 }, "large tiles are not merged"],
    [{}, "a screen of 8x8 pixels is not one or more whole tiles of 16x16"],
  ])("%j is refused", (options, message) => {
    expect(() => encodeScreen(row(numbered(0)), { ...LARGE, ...options })).toThrow(message);
  });
});

describe("a base colour", () => {
  const BASE = { machine: "gba8", baseColour: 0x40 };

  test("moves every index but that of transparent pixels", () => {
    const picture = row(stripes(undefined, BLUE, RED));
    const files = encodeScreen(picture, BASE);
    expect([hex(files.tiles.subarray(0, 4)), hex(files.palettes)]).toEqual([
      "00414242",
      "0000007c1f00",
    ]);
    expect(decodeScreen(files, { ...BASE, width: 8, height: 8, clear: true })).toEqual(picture);
    expect(() => decodeScreen(files, { ...BASE, baseColour: 0x50, width: 8, height: 8 })).toThrow(
      "shows entry 66, but the palette file has colours for 81 to 82",
    );
  });

  test("leaves no hole in an opaque picture, even with lossy", () => {
    expect(hex(encodeScreen(row(stripes(BLUE, RED)), BASE).tiles.subarray(0, 3))).toBe("414242");
    const { tiles, palettes } = encodeScreen(noise(16, 16), {
      ...BASE,
      baseColour: 240,
      lossy: true,
    });
    expect([Math.min(...tiles), palettes.length]).toEqual([241, 32]);
  });

  test("keeps the order of an indexed picture, if that fits", async () => {
    const palette = Array.from({ length: 200 }, (_, i) => `${hex([(i & 31) * 8, (i >> 5) * 8])}00`);
    const { tiles } = await encodeIndexed(palette, [0, 9, 191, 1, 1, 1, 1, 1], BASE);
    expect(hex(tiles.subarray(0, 4))).toBe("0049ff41");
    const beyond = [0, 9, 193, 1, 1, 1, 1, 1];
    const message = "has index 193, which `baseColour` 64 moves past the last entry";
    expect((await encodeIndexed(palette, beyond, BASE)).warnings).toEqual([
      expect.stringContaining(message),
    ]);
    await expect(encodeIndexed(palette, beyond, { ...BASE, indices: true })).rejects.toThrow(
      message,
    );
  });

  test("keeps the tiles of another layer as they are", () => {
    const useTiles = Uint8Array.from({ length: 256 }, (_, i) => i);
    const { tiles } = encodeScreen(row(stripes(RED)), { ...BASE, useTiles });
    expect(hex(tiles)).toBe(hex(useTiles) + "41".repeat(64));
  });

  test("lowers the limit, and needs 256 colours", () => {
    const three = row(stripes(RED, GREEN, BLUE));
    expect(() => encodeScreen(three, { ...BASE, baseColour: 253 })).toThrow("gba8 allows 2");
    expect(() => encodeScreen(three, { ...BASE, machine: "gba4" })).toThrow(
      "`baseColour` is for snes8, mode7 or gba8, not gba4",
    );
  });
});

describe("tiles of one plane", () => {
  const files = (picture, options) => {
    const { tiles, map, palettes } = encodeScreen(picture, options);
    return [tiles.subarray(0, 1), map, palettes].map(hex);
  };

  test.each([
    ["black on white", stripes(BLACK, WHITE), "80", "fc"],
    ["all black", stripes(BLACK), "ff", "fc"],
    ["all white", stripes(WHITE), "00", "fc"],
    ["two greys", stripes(0x555555, 0xaaaaaa), "80", "a9"],
  ])("on gb1, %s has its ink in the last three entries", (_, tile, first, palette) => {
    expect(files(row(tile), { machine: "gb1" })).toEqual([first, "00", palette]);
  });

  test("on nes1, sub-palettes take four codes, and given ones come back whole", () => {
    const picture = paint(32, 8, (x) => (x % 8 > 0 ? BLACK : x < 16 ? WHITE : 0x666666));
    const options = { machine: "nes1", backdrop: "000000" };
    expect(files(picture, options)).toEqual(["80", "0000000004", "0f3030300f000000"]);
    const usePalette = Buffer.from("0f0011120f302122", "hex");
    expect(files(picture, { ...options, usePalette })).toEqual([
      "80",
      "0000000001",
      hex(usePalette),
    ]);
  });
});

describe("priority", () => {
  test("is set for every tile of the picture, and none outside it", () => {
    const { map } = encodeScreen(row(numbered(0), numbered(1)), {
      machine: "snes4",
      priorityAll: true,
      vram: true,
    });
    expect(words(map).slice(0, 3)).toEqual([0x2000, 0x2001, 0]);
    expect(() => encodeScreen(row(numbered(0)), { machine: "gba4", priorityAll: true })).toThrow(
      "leave out `priorityAll`",
    );
  });

  const TINTED = Array.from({ length: 256 }, (_, i) =>
    hex([(i & 7) << 5, ((i >> 3) & 7) << 5, i & 0xc0]),
  );
  const tiles = (...indices) => indices.flatMap((index) => [0, ...Array(7).fill(index)]);

  test.each([{}, { lossy: true, maxTiles: 1 }])(
    "for sgdk comes from bit 7, and bit 6 is ignored (%j)",
    async (more) => {
      const options = { machine: "md", for: "sgdk", ...more };
      const { map, palettes, warnings } = await encodeIndexed(
        TINTED,
        tiles(0x01, 0x51, 0xa1, 0xf1),
        options,
      );
      expect([hex(map), palettes.length, warnings]).toEqual(["00002000c000e000", 128, []]);
    },
  );

  test("for sgdk survives the merging of tiles", async () => {
    const options = { machine: "md", for: "sgdk", lossy: true, maxTiles: 1 };
    expect(hex((await encodeIndexed(TINTED, tiles(0x01, 0x82), options)).map)).toBe("00008000");
  });

  test("for sgdk is not taken from a picture that mixes it within a tile", async () => {
    const { map, warnings } = await encodeIndexed(TINTED, [1, 1, 1, 1, 1, 1, 1, 0x81], {
      machine: "md",
      for: "sgdk",
    });
    expect([hex(map), warnings[0]]).toEqual([
      "0000",
      expect.stringContaining("the tile at 0,0 mixes sub-palettes or priorities"),
    ]);
  });
});

describe("a method for each part", () => {
  const PICTURE = legalScreen("gbc", { columns: 4, rows: 4, tiles: 5 });
  const FILES = "gbc --tiles t --map m --attributes a --palettes p";
  const plain = encodeScreen(PICTURE, { machine: "gbc", attributes: true });

  test.each([
    ["--compress map=rl30", [undefined, "rl30"]],
    ["--compress map=rl30,lz10", ["lz10", "rl30"]],
    [
      "--compress lz11 --compress lz10 --compress Attributes=ZX0,palettes=aplib",
      ["lz10", "lz10", "zx0", "aplib"],
    ],
  ])("%s goes both ways", (flags, methods) => {
    const { output, file } = project();
    output(`ff2map ${FILES} ${flags}`, PICTURE);
    const expected = [plain.tiles, plain.map, plain.attributes, plain.palettes].map((bytes, i) =>
      methods[i] ? farbkit.compress(bytes, methods[i]) : bytes,
    );
    expect([..."tmap"].map(file).map(hex)).toEqual(expected.map(hex));
    expect(output(`map2ff 32 auto ${FILES} ${flags}`)).toEqual(PICTURE);
  });

  test("the library takes an object, and the constants give each size", () => {
    const options = { machine: "gbc", compress: { attributes: "rl30", tiles: undefined } };
    const { constants } = farbkit.screenAsset(farbkit.readFarbfeld(PICTURE), options);
    expect(Object.entries(constants).filter(([name]) => name.endsWith("size"))).toEqual([
      ["attributes_unpacked_size", 16],
    ]);
  });

  test.each([
    [
      { compress: "grid=lz10" },
      '`compress` names the part "grid"; give tiles, map, attributes or palettes',
    ],
    [{ compress: "map=" }, '"" is not a method'],
    [{ compress: "attributes=lz10" }, "which have no file of their own; add `attributes`"],
    [{ compress: "palettes=lz10", for: "gbdk" }, "a toolchain links the palettes as they are"],
  ])("%j is refused", (options, message) => {
    expect(() => encodeScreen(PICTURE, { machine: "gbc", ...options })).toThrow(message);
  });
});
