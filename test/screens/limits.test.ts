import { describe, expect, test } from "vitest";
import { MemorySource } from "../../src/io/memory.js";
import { formatHeader } from "../../src/picture/farbfeld.js";
import { PixelReader } from "../../src/picture/reader.js";
import { screenEncoding } from "../../src/screens/asset.js";
import { HARDWARE, paint } from "./generate.js";
import { decodeScreen, encodeScreen } from "./in-memory.js";
import {
  BLACK,
  BLUE,
  CYAN,
  GREEN,
  MAGENTA,
  numbered,
  RED,
  row,
  stripes,
  WHITE,
  YELLOW,
} from "./support.js";

const different = (count) => row(...Array.from({ length: count }, (_, i) => numbered(i)));
/** Tiles of four colours that no other has. */
const gaudy = (count) =>
  row(
    ...Array.from({ length: count }, (_, i) =>
      stripes(...[0, 1, 2, 3].map((j) => ((i >> 5) << 19) | ((i & 31) << 11) | (j << 3))),
    ),
  );

describe("ff2map", () => {
  test.each(Object.entries(HARDWARE))(
    "%s takes all its tiles, and not one more",
    (machine, { tiles }) => {
      const options = { machine, attributes: machine === "gbc" };
      expect(encodeScreen(different(tiles), options).usage.tiles.used).toBe(tiles);
      expect(() => encodeScreen(different(tiles + 1), options)).toThrow(
        `the screen has ${tiles + 1} different tiles, but ${machine} holds ${tiles};`,
      );
    },
  );

  const nesArea = paint(32, 16, (x, y) =>
    x < 16
      ? BLACK
      : [WHITE, 0x666666, 0xadadad, 0xb53120, BLACK][y === 15 ? 4 : (y >> 3) * 2 + (x >> 3) - 2],
  );
  const four = stripes(RED, GREEN, BLUE, WHITE);

  // biome-ignore format: a case on each line
  test.each([
    ["a base tile too low to wrap", different(130), { machine: "gb", baseTile: 127 }, "130 different tiles, but gb holds 129 from `baseTile` 127"],
    ["a second bank with no second map", different(257), { machine: "gbc" }, "a gbc map alone holds 256; add `attributes`"],
    ["too many tiles without flips", different(513), { machine: "sms", flips: false }, "leave out `flips: false`"],
    ["a tile of five colours", row(four, stripes(RED, GREEN, BLUE, WHITE, 0x123456)), { machine: "gbc" }, "the tile at 8,0 has 5 colours (#ff0000 #00ff00 #0000ff #ffffff #123456), but gbc allows 4"],
    ["an NES area of five colours", nesArea, { machine: "nes" }, "the 16x16 area at 16,0 has 5 colours (#ffffff #666666 #adadad #000000 #b53120), but nes allows 4"],
    ["four colours and transparent pixels elsewhere", row(stripes(undefined), four), { machine: "gbc" }, /at 8,0 .* allows 3, as entry 0 is for transparent pixels/],
    ["full tiles with no colour in common", row(four, stripes(CYAN, MAGENTA, YELLOW, BLACK)), { machine: "snes2" }, /at 8,0 .* allows 3 besides the backdrop, #ffffff/],
    ["a full tile without the chosen backdrop", row(four), { machine: "snes2", backdrop: "000000" }, /at 0,0 .* besides the backdrop, #000000/],
    ["nine sub-palettes", gaudy(9), { machine: "gbc", attributes: true }, "the screen's 36 colours need 9 sub-palettes of 4, but gbc has 8"],
    ["a base sub-palette that would wrap", gaudy(3), { machine: "gbc", attributes: true, basePalette: 6 }, "need 3 sub-palettes of 4, but gbc has 2 from `basePalette` 6"],
    ["two sub-palettes with no second map", gaudy(2), { machine: "gbc" }, "a gbc map alone has 1; add `attributes`"],
    ["sub-palettes past counting", gaudy(101), { machine: "gbc", attributes: true }, "need more than 100 sub-palettes"],
    ["260 colours for 256", gaudy(65), { machine: "gba8" }, "260 colours need 2 sub-palettes of 256, but gba8 has 1"],
    ["a partial tile", paint(12, 8, () => RED), { machine: "gb" }, "12x8 pixels is not one or more whole tiles of 8x8"],
    ["no pixels", paint(0, 0, () => RED), { machine: "gb" }, "0x0 pixels is not one or more whole tiles"],
    ["a partial block", different(3), { machine: "gb", block: { width: 16, height: 8 } }, "whole blocks of 16x8"],
    ["a block that splits NES areas", different(1), { machine: "nes", block: { width: 8, height: 8 } }, "give multiples of 16"],
    ["a side past the limit", formatHeader({ width: 32776, height: 8 }), { machine: "gb" }, "limit of 32768 pixels"],
    ["an area past the limit", formatHeader({ width: 32768, height: 32768 }), { machine: "gb" }, "limit of 134217728 pixels"],
    ["a truncated picture", different(1).subarray(0, 100), { machine: "gb" }, "truncated"],
    ["a machine with no map", different(1), { machine: "ws" }, '"ws" is not a machine with a tile map (nearest: wsc)'],
    ["attributes where there are none", different(1), { machine: "md", attributes: true }, "`attributes` is for gbc, nes or nes1"],
    ["a base past the last tile", different(1), { machine: "gb", baseTile: 256 }, "`baseTile` for gb is 256"],
    ["a base past the last sub-palette", different(1), { machine: "md", basePalette: 4 }, "`basePalette` for md is 4"],
    ["a base that needs a second map", different(1), { machine: "gbc", basePalette: 1 }, "add `attributes`"],
    ["an empty palette to use", different(1), { machine: "md", usePalette: [] }, "has no colours"],
  ])("refuses %s", (_, picture, options, message) => {
    const open = () => new PixelReader(new MemorySource(picture));
    expect(() => screenEncoding(options).one(open())).toThrow(message);
  });

  test("stops reading a picture once it has more tiles than fit any machine", () => {
    const header = formatHeader({ width: 2048, height: 32768 });
    let tiles = 0;
    const read = (into) => {
      if (into.length === header.length) into.set(header);
      // The first 18 pixels of each tile spell its number, in black and transparent.
      else {
        for (let left = 0; left < 2048; left += 8, tiles++) {
          for (let bit = 0; bit < 18; bit++) {
            into[((bit >> 3) * 2048 + left + (bit & 7)) * 8 + 6] = -((tiles >> bit) & 1);
          }
        }
      }
      return into.length;
    };
    expect(() => screenEncoding({ machine: "pce" }).one(new PixelReader({ read }))).toThrow(
      "more than 131072 different",
    );
    expect(tiles).toBe(131072 + 256);
  });
});

describe("map2ff", () => {
  const bytes = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
  const good = { tiles: Buffer.alloc(32, 0xff), map: Buffer.alloc(8), palettes: Buffer.alloc(8) };
  const draw = (files, options) =>
    decodeScreen({ ...good, ...files }, { machine: "snes2", width: 16, height: 16, ...options });

  // biome-ignore format: a case on each line
  test.each([
    ["an entry past the tiles", { map: bytes("0000 0100 0100 0200") }, {}, "map entry 3, at 8,8, is for tile 2, but the tile file has 2 tiles, from 0 to 1"],
    ["an entry before the base tile", {}, { baseTile: 1 }, "map entry 0, at 0,0, is for tile 0, but the tile file has 2 tiles, from 1 to 2"],
    ["an entry past the sub-palettes", { map: bytes("0000 0004 0000 0000") }, {}, "at 8,0, is for sub-palette 1, but the palette file has 1 sub-palette"],
    ["an entry before the base sub-palette", {}, { basePalette: 2 }, "is for sub-palette 0, but the palette file has 1 sub-palette, from 2 to 2"],
    ["a pixel past the end of the palettes", { palettes: Buffer.alloc(6) }, {}, "shows entry 3 of sub-palette 0, but the palette file ends after entry 2"],
    ["a short map", { map: Buffer.alloc(6) }, {}, "the map file has 6 bytes, but 16x16 pixels of snes2 take 8"],
    ["a map that ends within a row", { map: Buffer.alloc(10) }, { height: "auto" }, "10 bytes, but 16x24 pixels"],
    ["an empty map", { map: Buffer.alloc(0) }, { height: "auto" }, "the map file has 0 bytes"],
    ["short attributes", { map: Buffer.alloc(4), attributes: Buffer.alloc(3) }, { machine: "gbc" }, "the attribute file has 3 bytes"],
    ["a nametable of another size", { map: Buffer.alloc(1024) }, { machine: "nes", width: 256, height: 224 }, "1024 bytes, but 256x224 pixels of nes take 952"],
    ["a partial tile", { tiles: Buffer.alloc(20) }, {}, "the tile file has 20 bytes, but snes2 tiles take 16 each"],
    ["half a colour", { palettes: Buffer.alloc(7) }, {}, "the palette file has 7 bytes, but snes2 colours take 2 each"],
    ["a paint program's palette", { palettes: Buffer.from("JASC-PAL\r\n0100\r\n1\r\n0 0 0\r\n") }, {}, "convert it with readPalette and writePalette"],
  ])("refuses %s", (_, files, options, message) => {
    expect(() => draw(files, options)).toThrow(message);
  });

  test("takes a short palette file that has every colour in use", () => {
    const files = { tiles: Buffer.alloc(16), palettes: bytes("1f00") };
    expect(draw(files)).toEqual(paint(16, 16, () => RED));
  });

  test.each([
    ["a long map", { map: Buffer.alloc(12) }, {}, /12 bytes, but .* take 8; the rest is not shown/],
    [
      "a nametable without attributes",
      { map: Buffer.alloc(4) },
      { machine: "nes" },
      /no attribute bytes/,
    ],
  ])("warns of %s, and draws it", (_, files, options, message) => {
    const warnings = [];
    expect(draw(files, { ...options, onWarning: (text) => warnings.push(text) })).toHaveLength(
      16 + 256 * 8,
    );
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});
