import fc from "fast-check";
import { describe, expect, test } from "vitest";
import vectors from "../../fixtures/vectors.json";
import { bitByBit } from "../../src/codec/formats/bit-by-bit.js";
import { parsePlaneMap, planeMapPacker } from "../../src/codec/formats/plane-map.js";
import { decode, encode, registerFormat } from "../../src/index.js";
import { headerlessFormats } from "../../src/machines/find.js";
import { header, hex, indexed, picture, testPalette, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

describe.each(vectors)("$format, $colours colours, $width by $height", (vector) => {
  const { format, width, height, packed } = vector;
  const palette = testPalette(vector.colours);
  const farbfeld = indexed(unhex(vector.indices), palette, width);

  test("decodes to the known pixels", () => {
    expect(hex(decode(unhex(packed), { format, width, height, palette }))).toBe(hex(farbfeld));
  });

  test("encodes to the known bytes", () => {
    expect(hex(encode(farbfeld, { format, palette }))).toBe(packed);
  });
});

const INDEXED = headerlessFormats().flatMap(({ name, depths }) =>
  depths.map((depth) => [name, depth]),
);
const side = fc.integer({ min: 1, max: 40 });

test.each([...INDEXED, ["F3", 2], ["s5", 4]])(
  "%s at depth %i round-trips any picture",
  (format, depth) => {
    const palette = testPalette(2 ** depth);
    fc.assert(
      fc.property(side, side, fc.nat(), (width, height, seed) => {
        const farbfeld = indexed(randomBytes(width * height, seed, 2 ** depth), palette, width);
        const options = { format, palette, width, height, pad: true };
        return decode(encode(farbfeld, options), options).equals(farbfeld);
      }),
      { numRuns: 25 },
    );
  },
);

test("an empty picture is no bytes, in every format", () => {
  for (const { name: format } of headerlessFormats()) {
    for (const [width, height] of [
      [0, 0],
      [0, 16],
      [16, 0],
    ]) {
      expect(encode(header(width, height), { format })).toHaveLength(0);
      expect(decode(unhex(""), { format, width, height })).toEqual(header(width, height));
    }
  }
});

describe("letter formats", () => {
  const palette = testPalette(4);

  test("X keeps the low bits of each byte", () => {
    const farbfeld = decode(unhex("fc 41 06 ff"), { format: "X", width: 4, height: 1, palette });
    expect(farbfeld).toEqual(indexed([0, 1, 2, 3], palette));
  });

  test("padding bits are ignored when read", () => {
    const farbfeld = decode(unhex("1f 6f"), { format: "B", width: 2, height: 2, palette });
    expect(farbfeld).toEqual(indexed([0, 1, 1, 2], palette, 2));
  });

  test("the number after F is read as in C, and 0 or none is 1", () => {
    const farbfeld = indexed(randomBytes(64, 1, 4), palette, 8);
    const packed = (format) => hex(encode(farbfeld, { format, palette }));
    expect([packed("F010"), packed("F0x8")]).toEqual([packed("F8"), packed("F8")]);
    expect([packed("F"), packed("F0")]).toEqual([packed("F1"), packed("F1")]);
    expect(packed("F1")).not.toBe(packed("F8"));
  });
});

describe("plane maps", () => {
  const group = fc.stringMatching(/^[0-7]{1,2}$/);
  const anyMap = fc
    .tuple(
      fc.constantFrom("+", "-"),
      group,
      fc.array(fc.tuple(fc.constantFrom(",", ";", ":"), group), { maxLength: 5 }),
    )
    .map((parts) => parts.flat(2).join(""));
  const fastMap = fc.constantFrom(
    ..."+0 -0 +10 -01 +3210 -0123 +76543210 -01234567 +01 -10 +0,1 -1;0 +0,1;2,3 -2,0,1;5 +0,0 +0,1;2 -4,3;2;1,0 +0,1;2,3;4,5;6,7 -6,5,4,3,2,1,0".split(
      " ",
    ),
  );
  const tile = fc.record({
    width: fc.constantFrom(1, 2, 3, 4, 8, 16, 24),
    height: fc.constantFrom(1, 2, 3, 8),
  });

  test("every fast path equals the bit-by-bit definition", () => {
    fc.assert(
      fc.property(fc.oneof(fastMap, anyMap), tile, side, fc.nat(), (text, tile, count, seed) => {
        const map = parsePlaneMap(text);
        const pixels = tile.width * tile.height * count;
        const length = Math.ceil((pixels * map.bitsPerPixel) / 8);
        const [fast, general] = [planeMapPacker(map, tile, "stream"), bitByBit(map, tile)].map(
          (kernel) => {
            // A run may lie anywhere in its buffer, and the next one in another.
            const run = (size, start) => randomBytes(start + size + 3, seed).subarray(start, -3);
            const [bytes, indices] = [run(length, 1), run(pixels, 2)];
            kernel.pack(run(pixels, 0), run(length, 0));
            kernel.pack(run(pixels, 3), bytes);
            kernel.unpack(run(length, 5), indices);
            return [bytes, indices].map(({ buffer }) => hex(buffer));
          },
        );
        expect(fast).toEqual(general);
      }),
      { numRuns: 600 },
    );
  });

  test.each([
    ["+10", "1b e4"],
    ["+01", "27 d8"],
    ["-01", "e4 1b"],
    ["+0,1", "53 ac"],
    ["+0;1", "5a 3c"],
    ["+0:1", "5a 3c"],
    ["-1;0", "3c 5a"],
  ])("%s packs the rows 0123 and 3210 as %s", (format, packed) => {
    const palette = testPalette(4);
    const options = { format, palette, tile: { width: 4, height: 2 }, width: 4, height: 2 };
    const farbfeld = indexed([0, 1, 2, 3, 3, 2, 1, 0], palette, 4);
    expect(encode(farbfeld, options)).toEqual(unhex(packed));
    expect(decode(unhex(packed), options)).toEqual(farbfeld);
  });

  test.each(["+", "-", "+8", "+0,", "+,0", "+0,,1", "+0;;1", "+0x1", "+0 1", `+${"0".repeat(17)}`])(
    "%s is refused as malformed",
    (format) => {
      expect(() => encode(header(0, 0), { format })).toThrow(/is not a plane map/);
    },
  );
});

describe("direct colour", () => {
  test.each([
    ["rgb565", "001c36", "e600", "001c31"],
    ["rgb565be", "001c36", "00e6", "001c31"],
    ["bgr555", "ff8008", "1f06", "ff8408"],
    ["rgb332", "ff4080", "ea", "ff49aa"],
    ["rgb888", "123456", "123456", "123456"],
  ])("%s stores #%s as %s, which shows as #%s", (format, colour, packed, shown) => {
    expect(hex(encode(picture([colour]), { format }))).toBe(packed);
    expect(decode(unhex(packed), { format, width: 1, height: 1 })).toEqual(picture([shown]));
  });

  test.each(["rgb565", "rgb565be", "rgb332", "rgb888"])("%s gives any bytes back", (format) => {
    const packed = randomBytes(60_000);
    const farbfeld = decode(packed, { format, width: 100, height: "auto" });
    expect(encode(farbfeld, { format }).equals(packed)).toBe(true);
  });

  test("pixels are laid over the background, black by default", () => {
    const farbfeld = picture(["ffffff00", "ff000080", "123456"]);
    expect(hex(encode(farbfeld, { format: "rgb888" }))).toBe("000000800000123456");
    expect(hex(encode(farbfeld, { format: "rgb888", background: "0000ff" }))).toBe(
      "0000ff80007f123456",
    );
  });
});

describe("with no palette", () => {
  test.each([
    ["mono", "40", ["000000", "ffffff"]],
    ["xbm", "02", ["ffffff", "000000"]],
    ["F", "50 30", ["000000", "555555", "aaaaaa", "ffffff"]],
    ["NES", "50 00000000000000 30", ["000000", "555555", "aaaaaa", "ffffff"]],
    ["gb", "50 30", ["ffffff", "aaaaaa", "555555", "000000"]],
    ["Ws", "50 30", ["ffffff", "aaaaaa", "555555", "000000"]],
    ["Z", "00 01 ff", ["000000", "010101", "ffffff"]],
  ])("%s shows %s as %j", (format, packed, colours) => {
    const options = { format, width: colours.length, height: 1, pad: true };
    expect(decode(unhex(packed), options)).toEqual(picture(colours));
  });

  test("a depth of 3 has eight even greys", () => {
    const farbfeld = decode(unhex("5500 3300 0f00"), {
      format: "amiga",
      depth: 3,
      width: 8,
      height: 1,
    });
    expect(farbfeld).toEqual(picture("00 24 49 6d 92 b6 db ff".split(" ").map((v) => v.repeat(3))));
  });
});

describe("a format from outside", () => {
  const invert = (from, into) => into.set(from.map((value) => value ^ 15));
  const packer = () => ({
    takes: "indices",
    tile: { width: 2, height: 2 },
    tileBits: 32,
    layout: "sheet",
    pack: invert,
    unpack: invert,
  });

  test("works by name, with the palettes and sheet layout of ours", () => {
    registerFormat({ name: "Inverted", depths: [4], packer });
    const options = { format: "inverted", palette: testPalette(8), width: 4, height: "auto" };
    const farbfeld = indexed([0, 1, 2, 3, 4, 5, 6, 7], options.palette, 4);
    expect(hex(encode(farbfeld, options))).toBe("0f0e0b0a0d0c0908");
    expect(decode(unhex("0f0e0b0a0d0c0908"), options)).toEqual(farbfeld);
  });

  test.each(["F8", "z", "+0", ""])("may not be called %j", (name) => {
    expect(() => registerFormat({ name, depths: [4], packer })).toThrow(/cannot name a format/);
  });

  test("may not have indices wider than a byte", () => {
    expect(() => registerFormat({ name: "deep", depths: [9], packer })).toThrow(/give 1 to 8/);
  });
});
