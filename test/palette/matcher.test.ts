import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decode, encode } from "../../src/index.js";
import { ColourTable } from "../../src/palette/colour-table.js";
import { NearestColour } from "../../src/palette/nearest.js";
import { header, picture, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

function match(pixels, palette, options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const indices = [...encode(picture(pixels), { format: "Z", palette, onWarning, ...options })];
  return { indices, warnings: warnings.length };
}

describe("a pixel's index", () => {
  test.each([
    ["the first of equal entries", ["ff0000"], ["000000", "ff0000", "ff0000"], {}, [1], 0],
    ["the last, on request", ["ff0000"], ["ff0000", "ff0000"], { preferLast: true }, [1], 0],
    [
      "by all 48 bits",
      ["000000000001", "000100000000"],
      ["000000", "000100000000", "000000000001"],
      {},
      [2, 1],
      0,
    ],
    [
      "the entry with its own alpha",
      ["ff000080", "ff0000", "ff0000c0"],
      ["ff0000", "ff000080"],
      {},
      [1, 0, 0],
      0,
    ],
    [
      "an opaque entry before a clear one",
      ["000000", "12345600"],
      ["00000000", "000000"],
      {},
      [1, 0],
      0,
    ],
    [
      "transparent under half alpha",
      ["ffff000000007fff", "ffff000000008000"],
      ["0000ff", "ff0000"],
      {},
      [0, 1],
      0,
    ],
    ["the first transparent entry", ["ffffff00"], ["ffffff", "11111100", "ffffff00"], {}, [1], 0],
    ["the transparent index asked for", ["ffffff00"], ["00000000"], { transparent: 9 }, [9], 0],
    [
      "shared, with one warning",
      ["000000", "00000000", "11111100", "000000"],
      ["000000"],
      {},
      [0, 0, 0, 0],
      1,
    ],
    ["0 with no warning if nothing is transparent", ["000000"], ["000000"], {}, [0], 0],
    [
      "the nearest opaque entry",
      ["101010"],
      ["10101100", "ffffff", "000000"],
      { nearest: true },
      [2],
      0,
    ],
    [
      "the fallback, quietly",
      ["123456", "000000", "00000000"],
      ["000000"],
      { fallback: 7 },
      [7, 0, 0],
      0,
    ],
  ])("is %s", (_, pixels, palette, options, indices, warnings) => {
    expect(match(pixels, palette, options)).toEqual({ indices, warnings });
  });

  test("is an error with the position, the value and the nearest entry", () => {
    const colours = Array(300 * 300)
      .fill("ffffff")
      .with(250 * 300 + 17, "010000");
    expect(() =>
      encode(picture(colours, 300), { format: "B", palette: ["ffffff", "000000"] }),
    ).toThrow(
      "pixel 17,250 is #010000, which is not in the palette (nearest: 1, #000000); add it, or use `nearest`",
    );
  });

  test("stays right with more colours than are remembered", () => {
    const pixels = randomBytes(8 * 100_000).map((byte, i) => (i % 8 < 6 ? byte : 255));
    const farbfeld = Buffer.concat([header(1000, 100), pixels]);
    const indices = encode(farbfeld, { format: "Z", palette: ["000000", "ff0000"], nearest: true });
    expect(indices.every((index, i) => index === pixels[i * 8] >> 7)).toBe(true);
  });
});

test("a colour whose bits look like NaN is decoded unchanged", () => {
  const palette = ["7ff0000000000001", "010000000000f07f", "fffffffffffffff4"];
  expect(decode(unhex("000102"), { format: "Z", palette, width: 3, height: 1 })).toEqual(
    picture(palette),
  );
});

test("the nearest entry is the one that a full search finds", () => {
  const channel = fc.oneof(fc.nat(65535), fc.constantFrom(0, 2047, 2048, 65535));
  const colour = fc.record({ r: channel, g: channel, b: channel, a: fc.constant(65535) });
  const colours = fc.array(colour, { minLength: 1, maxLength: 256, size: "max" });
  fc.assert(
    fc.property(colours, colours, (palette, pixels) => {
      const search = new NearestColour(palette);
      return pixels.every(({ r, g, b }) => {
        const distances = palette.map((c) => (c.r - r) ** 2 + (c.g - g) ** 2 + (c.b - b) ** 2);
        return search.find(r, g, b) === distances.indexOf(Math.min(...distances));
      });
    }),
  );
});

test("a colour table behaves as a Map does", () => {
  const word = fc.oneof(fc.integer(), fc.integer({ min: -2, max: 2 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(word, word), { maxLength: 500, size: "max" }), (keys) => {
      const [table, map] = [new ColourTable(), new Map()];
      return keys.every(([a, b], i) => {
        const agreed = table.get(a, b) === (map.get(`${a},${b}`) ?? -1);
        table.set(a, b, i);
        map.set(`${a},${b}`, i);
        return agreed && table.size === map.size;
      });
    }),
  );
});
