import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../src/index.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { hex, indexed, sizeOf, testPalette } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";
import { randomBytes } from "../support/random.js";

const PALETTE = testPalette(16);
const SHEET = ["gba4", "--block", "16x16", "--sheet-width", "128"];

test("each lower pair of tiles lies 16 tiles after the upper", () => {
  // Tile n of the picture, in reading order, is all of index n + 1.
  const indices = Array.from({ length: 512 }, (_, i) => 1 + ((i >> 8) * 4 + ((i & 31) >> 3)));
  const picture = indexed(indices, PALETTE, 32);
  const packed = succeeded(run("ff2bit", [...SHEET, ...PALETTE], { input: picture }));
  const firstDigits = hex(packed).replace(/(.).{63}/g, "$1");
  expect(firstDigits).toBe("1234000000000000" + "5678000000000000");
  for (const input of [packed, packed.subarray(0, 20 * 32)]) {
    expect(succeeded(run("bit2ff", [32, 16, ...SHEET, ...PALETTE], { input }))).toEqual(picture);
  }
  expectFailure(
    run("bit2ff", [32, 16, ...SHEET], { input: packed.subarray(0, 639) }),
    /input is short/,
  );
  expect(sizeOf(succeeded(run("bit2ff", [32, "auto", ...SHEET], { input: packed })))).toEqual([
    32, 64,
  ]);
});

test("an indexed picture's C array has the sheet's length", () => {
  const header = run("ff2bit", [...SHEET, "--to-c", "a"], {
    input: indexedPng(PALETTE, Array(16).fill(1), 16),
  }).text;
  expect([header.includes("a[1024]"), header.match(/0x/g).length]).toEqual([true, 1024]);
});

test("it gives what the blocks would give if they were drawn on such a sheet", () => {
  const count = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(
      count,
      count,
      count,
      count,
      fc.integer({ min: 0, max: 9 }),
      (w, h, across, down, spare) => {
        const block = { width: 8 * w, height: 8 * h };
        const [width, height, sheetWidth] = [
          across * block.width,
          down * block.height,
          block.width + 8 * spare,
        ];
        const indices = randomBytes(width * height, spare, 16);
        const perRow = Math.floor(sheetWidth / block.width);
        const sheet = Buffer.alloc(sheetWidth * Math.ceil((across * down) / perRow) * block.height);
        for (const [i, index] of indices.entries()) {
          const [x, y] = [i % width, Math.floor(i / width)];
          const n = Math.floor(y / block.height) * across + Math.floor(x / block.width);
          const top = Math.floor(n / perRow) * block.height + (y % block.height);
          sheet[top * sheetWidth + (n % perRow) * block.width + (x % block.width)] = index;
        }
        const [picture, plain] = [
          indexed(indices, PALETTE, width),
          { format: "snes4", palette: PALETTE },
        ];
        const packed = encode(picture, { ...plain, block, sheetWidth });
        expect(packed.equals(encode(indexed(sheet, PALETTE, sheetWidth), plain))).toBe(true);
        expect(decode(packed, { ...plain, block, sheetWidth, width, height }).equals(picture)).toBe(
          true,
        );
      },
    ),
  );
});

test.each([
  ["snes4 --sheet-width 128", /add --block WxH/],
  ["snes4 --block 16x16 --sheet-width 8", /--sheet-width is 8/],
  ["snes4 --block 16x16 --sheet-width 20", /multiple of 8/],
  ["snes4 --block 16x16 --sheet-width 99999999", /--sheet-width is 99999999/],
  ["md --block 16x16 --columns --sheet-width 128", /or --columns, not both/],
  ["ssd1306 --block 16x16 --sheet-width 128", /is for tiles/],
])("%s is refused", (line, message) => {
  expectFailure(run("bit2ff", [16, 16, ...line.split(" ")]), message);
});
