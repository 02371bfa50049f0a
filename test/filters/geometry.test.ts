// Each filter against a model that works out one pixel at a time.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  cropStream as crop,
  dropRepeatedTiles,
  enlargeStream as enlarge,
  restrip,
} from "../../src/filters/move-pixels.js";
import { header, hex, sizeOf, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";
import { draw, noise, pixelOf, through } from "./support.js";

const between = (min, max) => fc.integer({ min, max });

/** `examples` are cases that span several buffers, which the small random ones do not. */
function holds(arbitraries, examples, actualAndExpected) {
  const check = (...values) => {
    const [actual, expected] = actualAndExpected(...values);
    expect(sizeOf(actual)).toEqual(sizeOf(expected));
    expect(actual.equals(expected)).toBe(true);
  };
  fc.assert(fc.property(...arbitraries, check), { examples, numRuns: 200 });
}

test("crop gives the picture's pixels inside it, and the border outside", () => {
  const offset = between(-15, 15);
  const side = between(0, 12);
  const large = [
    [9000, 3, 700, 1, 8250, 2],
    [3, 9000, -1, 4000, 3, 5500],
    [2, 2, -9000, -1, 18_000, 4],
  ];
  holds([side, side, offset, offset, side, side], large, (w, h, x, y, width, height) => {
    const input = noise(w, h);
    const inside = (u, v) => u >= 0 && v >= 0 && u < w && v < h;
    return [
      through(crop, input, { x, y, width, height }, { r: 0x0102, g: 0x0304, b: 5, a: 0xff00 }),
      draw(width, height, (u, v) =>
        inside(u + x, v + y) ? pixelOf(input, u + x, v + y) : unhex("0102 0304 0005 ff00"),
      ),
    ];
  });
});

test("enlarge repeats each pixel across and down", () => {
  const large = [
    [9000, 2, 2, 2],
    [7, 2000, 3, 1],
    [1, 2, 10_000, 2],
  ];
  holds([between(0, 9), between(0, 9), between(1, 5), between(1, 5)], large, (w, h, x, y) => {
    const input = noise(w, h);
    return [
      through(enlarge, input, x, y),
      draw(w * x, h * y, (u, v) => pixelOf(input, Math.floor(u / x), Math.floor(v / y))),
    ];
  });
});

test("restrip keeps the tiles in reading order", () => {
  const count = between(1, 6);
  const large = [
    [8, 8, 1, 200, 2],
    [8, 8, 200, 1, 2],
    [3, 5, 7, 11, 20],
  ];
  holds([count, count, count, count, between(0, 2)], large, (width, height, from, to, times) => {
    const input = noise(width * from, height * to * times);
    const expected = draw(width * to, height * from * times, (x, y) => {
      const tile = Math.floor(y / height) * to + Math.floor(x / width);
      const [left, top] = [(tile % from) * width, Math.floor(tile / from) * height];
      return pixelOf(input, left + (x % width), top + (y % height));
    });
    return [through(restrip, input, { width, height }, to), expected];
  });
});

describe("dropRepeatedTiles", () => {
  test("keeps the first of each tile, though they differ in a single byte", () => {
    const large = [
      [8, 8, [...randomBytes(2000)]],
      [100, 90, [1, 2, 1, 3, 2]],
    ];
    holds([between(1, 4), between(1, 4), fc.array(between(0, 20))], large, (w, h, ids) => {
      const tile = (id) => {
        const bytes = Buffer.alloc(w * h * 8);
        bytes[(id * 7) % bytes.length] = id;
        return bytes;
      };
      const strip = (list) => Buffer.concat([header(w, h * list.length), ...list.map(tile)]);
      return [through(dropRepeatedTiles, strip(ids), h), strip([...new Set(ids)])];
    });
  });

  test("keeps all of a million different tiles, which comparing in pairs could not finish", () => {
    const counting = Uint32Array.from({ length: 2e6 }, (_, i) => (i % 2) * i);
    const input = Buffer.concat([header(1, 1e6), Buffer.from(counting.buffer)]);
    expect(through(dropRepeatedTiles, input, 1).equals(input)).toBe(true);
  });
});

test.each([
  [
    "crop",
    crop,
    [
      { x: 0, y: 0, width: 0, height: 4e9 },
      { r: 0, g: 0, b: 0, a: 0 },
    ],
    [0, 4e9],
  ],
  ["enlarge", enlarge, [2, 1], [0, 4e9]],
  ["restrip", restrip, [{ width: 1, height: 1 }, 5], [5, 0]],
  ["dropRepeatedTiles", dropRepeatedTiles, [2], [0, 2]],
])("%s does not walk the rows of a tall picture of no width", (_, filter, args, size) => {
  expect(hex(through(filter, header(0, 4e9), ...args))).toBe(hex(header(...size)));
});
