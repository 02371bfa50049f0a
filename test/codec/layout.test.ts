import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decode, encode } from "../../src/index.js";
import { header, hex, indexed, sizeOf, testPalette, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

const palette = testPalette(256);
const size = (width, height) => ({ width, height });

describe("a sheet of 4 by 4 numbered tiles", () => {
  const tileAt = (i) => (i >> 8) * 4 + ((i >> 3) & 3);
  const farbfeld = indexed(
    Array.from({ length: 1024 }, (_, i) => tileAt(i)),
    palette,
    32,
  );

  test.each([
    [{}, "0123456789abcdef"],
    [{ columns: true }, "048c159d26ae37bf"],
    [{ block: size(8, 16) }, "041526378c9daebf"],
    [{ block: size(16, 16) }, "0145236789cdabef"],
    [{ block: size(16, 16), columns: true }, "041526378c9daebf"],
    [{ block: size(16, 32), columns: true }, "048c159d26ae37bf"],
  ])("with %j is stored in the order %s, and comes back", (order, expected) => {
    const options = { format: "mode7", palette, width: 32, height: "auto", ...order };
    const packed = encode(farbfeld, options);
    expect(hex(packed)).toBe([...expected].map((digit) => `0${digit}`.repeat(64)).join(""));
    expect(decode(packed, options).equals(farbfeld)).toBe(true);
  });
});

/** Tiles one pixel at a time, with none of the codec's bands. */
function storedIndices(indices, width, height, tile, block, columns) {
  const corners = (outer, step) => {
    const list = [];
    for (let y = 0; y < outer.height; y += step.height) {
      for (let x = 0; x < outer.width; x += step.width) list.push([x, y]);
    }
    return list;
  };
  const inBlock = corners(block, tile).sort((a, b) => (columns ? a[0] - b[0] : 0));
  const inTile = corners(tile, size(1, 1));
  const stored = [];
  for (const [left, top] of corners(size(width, height), block)) {
    for (const [tileX, tileY] of inBlock) {
      for (const [dx, dy] of inTile) {
        const [x, y] = [left + tileX + dx, top + tileY + dy];
        stored.push(x < width && y < height ? indices[y * width + x] : 0);
      }
    }
  }
  return stored;
}

test("any tile, block and size agrees with a pixel-by-pixel model, across bands too", () => {
  const small = fc.integer({ min: 1, max: 3 });
  const tile = fc.record({ width: fc.constantFrom(1, 3, 4, 8), height: fc.constantFrom(1, 3, 8) });
  const shape = fc.oneof(
    {
      weight: 12,
      arbitrary: fc.tuple(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 50 })),
    },
    { weight: 1, arbitrary: fc.constantFrom([301, 299], [66_001, 2], [1, 70_001]) },
  );
  fc.assert(
    fc.property(
      shape,
      tile,
      small,
      small,
      fc.boolean(),
      ([width, height], tile, across, down, columns) => {
        const block = size(tile.width * across, tile.height * down);
        const indices = randomBytes(width * height, width, 8);
        const bits = storedIndices(indices, width, height, tile, block, columns)
          .map((index) => index.toString(2).padStart(3, "0"))
          .join("");
        const expected = Buffer.from(
          bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)),
        );
        const options = {
          format: "+210",
          palette: palette.slice(0, 8),
          tile,
          block,
          columns,
          width,
          height,
          pad: true,
        };
        const farbfeld = indexed(indices, palette, width);
        return (
          encode(farbfeld, options).equals(expected) && decode(expected, options).equals(farbfeld)
        );
      },
    ),
    { numRuns: 80 },
  );
});

test.each([
  ["B", 8751 * 3],
  ["W", 8752 * 3],
  ["P", 26251],
  ["ssd1306", 70_001],
  ["amiga", 8752 * 3],
])("%s takes rows wider than a band, in %i bytes", (format, length) => {
  const options = { format, palette: testPalette(2), width: 70_001, height: 3 };
  const farbfeld = indexed(randomBytes(70_001 * 3, 1, 2), options.palette, 70_001);
  const packed = encode(farbfeld, options);
  expect(packed.length).toBe(length);
  expect(decode(packed, options).equals(farbfeld)).toBe(true);
});

describe("a height of auto", () => {
  test.each([
    ["B", 17, 39, 13],
    ["B", 17, 40, 14],
    ["P", 5, 2, 3],
    ["F8", 8, 32, 16],
    ["F8", 8, 33, 24],
    ["F8", 24, 4096, 683],
    ["nes", 128, 8192, 256],
    ["nes", 128, 16, 8],
    ["ssd1306", 128, 1024, 64],
    ["rgb888", 2, 12, 2],
  ])("makes %s, %i wide, from %i bytes %i high", (format, width, length, height) => {
    expect(sizeOf(decode(randomBytes(length), { format, width, height: "auto" }))).toEqual([
      width,
      height,
    ]);
  });

  test("fills a partial row of tiles with index 0", () => {
    const farbfeld = decode(Buffer.alloc(64, 7), {
      format: "mode7",
      palette,
      width: 16,
      height: "auto",
    });
    expect(farbfeld).toEqual(
      indexed(
        Array.from({ length: 128 }, (_, i) => (i & 8 ? 0 : 7)),
        palette,
        16,
      ),
    );
  });
});

describe("a size that does not fit", () => {
  const farbfeld = indexed(Buffer.alloc(12 * 9), ["000000"], 12);

  test("names the next whole number of tiles or blocks", () => {
    const message = "12x9 is not a whole number of 8x8 tiles; make it 16x16, or use `pad`";
    expect(() => encode(farbfeld, { format: "nes" })).toThrow(message);
    expect(() => decode(Buffer.alloc(64), { format: "nes", width: 12, height: 9 })).toThrow(
      message,
    );
    expect(() => encode(farbfeld, { format: "nes", block: size(24, 8) })).toThrow(
      /24x8 blocks; make it 24x16/,
    );
  });

  test("short input names the bytes needed and found, and a height that fits", () => {
    expect(() => decode(Buffer.alloc(100), { format: "nes", width: 16, height: 32 })).toThrow(
      "the input is short: 16x32 pixels need 128 bytes, found 100; use a height of 24, or `pad`",
    );
  });

  test("short input is filled with zero bytes on request, and long input is cut", () => {
    const options = { format: "Z", palette, width: 3, height: 1 };
    expect(decode(unhex("05"), { ...options, pad: true })).toEqual(indexed([5, 0, 0], palette));
    expect(decode(unhex("0102030405"), { ...options, offset: 1 })).toEqual(
      indexed([2, 3, 4], palette),
    );
  });

  test("what is past a limit is refused before it is allocated", () => {
    const huge = { width: 65536, height: 65536, pad: true };
    expect(() => decode(unhex(""), { format: "B", ...huge })).toThrow(/limit of 134217728 pixels/);
    const start = Buffer.concat([header(4096, 4096), Buffer.alloc(1 << 19)]);
    expect(() => encode(start, { format: "nes", columns: true })).toThrow(/limit of 8388608/);
    expect(() => encode(start, { format: "F99999999" })).toThrow(/limit of 4194304/);
  });
});
