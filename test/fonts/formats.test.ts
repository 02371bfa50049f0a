import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { NO_PIXELS, trimmed } from "../../src/fonts/font.js";
import { adafruit } from "../../src/fonts/formats/adafruit.js";
import { lvgl } from "../../src/fonts/formats/lvgl.js";
import { plain } from "../../src/fonts/formats/plain.js";
import { u8g2 } from "../../src/fonts/formats/u8g2.js";
import { fontAsset } from "../../src/index.js";
import { fixture, warningsOf } from "./support.js";

const hex = ({ bytes }) => Buffer.from(bytes).toString("hex");
const assetOf = (format, options) =>
  fontAsset(fixture("pixel.ttf"), { format, size: 8, chars: "LT", ...options });

function fontOf(glyphs, others) {
  const metrics = {
    size: 8,
    lineHeight: 9,
    ascent: 7,
    underlinePosition: -1,
    underlineThickness: 1,
  };
  const sorted = new Map([...glyphs].sort(([a], [b]) => a - b));
  return { ...metrics, isScalable: true, depth: 1, kerning: [], glyphs: sorted, ...others };
}

function block(width, height, others) {
  const coverage = new Uint8Array(width * height).fill(255);
  return { width, height, left: 0, top: height, advance: 1, coverage, ...others };
}

describe("an L of 4x7 and a T of 5x7, one pixel closer than their advances", () => {
  test("adafruit runs the rows together, and has records for the codes between", () => {
    const { parts, records, constants } = assetOf("adafruit");
    expect(hex(parts[0])).toBe("888888f0" + "f908421080");
    expect(hex(parts[1])).toBe(`000004070500fa${"04000000000001".repeat(7)}040005070600fa`);
    expect(constants).toEqual({ first: 76, last: 84, line_height: 9 });
    expect([0, 1, 8].map((i) => Object.values(records.glyphs[i]))).toEqual([
      [76, 0, 4, 7, 5, 0, -6],
      [77, 4, 0, 0, 0, 0, 1],
      [84, 4, 5, 7, 6, 0, -6],
    ]);
  });

  test("plain starts each row on a byte", () => {
    expect(assetOf("plain").parts.map(hex)).toEqual([
      "808080808080f0" + "f8202020202020",
      "4c0000000000000004000700000007000500" + "540000000700000005000700000007000600",
      "00000100ffff",
    ]);
  });

  // U8g2 and LVGL themselves draw these two answers as the L and the T.
  test("u8g2", () => {
    expect(hex(assetOf("u8g2").parts[0])).toBe(
      [
        "02000301030301010405070000070007000000000e0010",
        "4c07fc8df6c301",
        "5407fd8e4ff113",
        "00000004ffff0000",
      ].join(""),
    );
  });

  test("lvgl", () => {
    const { parts, records } = assetOf("lvgl");
    expect(records.glyphs.map(({ advance }) => advance)).toEqual([80, 96]);
    expect(records.kerning).toEqual([{ scale: 16, ids: [1, 2], values: [-16] }]);
    expect(parts.map(hex)).toEqual([
      [
        "3000000068656164010000000400080007000000070000000000000007000000100000000101010307000000ffff0100",
        "20000000636d6170010000001c0000004c000000090001000200030000000800",
        "140000006c6f636103000000080008000e000000",
        "18000000676c7966a04f111111e0c05ff210842100000000",
        "140000006b65726e00000000010000000102f000",
      ].join(""),
      "888888f0" + "f908421080",
    ]);
  });
});

describe("what is packed can be read back", () => {
  const between = (min, max) => fc.integer({ min, max });
  const glyphOf = (depth) =>
    fc
      .record({
        width: between(1, 12),
        height: between(1, 12),
        left: between(-128, 100),
        top: between(-100, 127),
      })
      .chain((box) =>
        fc.record({
          box: fc.constant(box),
          advance: between(1, 127),
          levels: fc.array(fc.nat(2 ** depth - 1), { minLength: 1, maxLength: 30, size: "max" }),
        }),
      )
      .map(({ box, advance, levels }) => {
        const coverage = new Uint8Array(box.width * box.height).map(
          (_, i) => (levels[i % levels.length] * 255) / (2 ** depth - 1),
        );
        return { ...box, advance, coverage };
      });

  test.each([
    ["adafruit", adafruit, [1], 255],
    ["u8g2", u8g2, [1], 0xfffd],
    ["lvgl", lvgl, [1, 2, 4, 8], 0x10ffff],
    ["plain", plain, [1, 2, 4, 8], 0x10ffff],
  ])("%s", (_, format, depths, lastCode) => {
    const fonts = fc.constantFrom(...depths).chain((depth) =>
      fc.record({
        depth: fc.constant(depth),
        shapes: fc.array(glyphOf(depth), { minLength: 1, maxLength: 5 }),
        runs: fc.array(fc.tuple(fc.nat(lastCode), between(1, 150)), { minLength: 1, maxLength: 5 }),
        pairs: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom(-7, -1, 2))),
      }),
    );
    fc.assert(
      fc.property(fonts, ({ depth, shapes, runs, pairs }) => {
        // U8g2 also holds the box around all glyphs in signed bytes.
        const near = (glyph) => trimmed({ ...glyph, left: glyph.left >> 2, top: glyph.top >> 2 });
        const glyphs = format === u8g2 ? shapes.map(near) : shapes;
        const all = runs.flatMap(([first, length]) => Array.from({ length }, (_, i) => first + i));
        const codes = [...new Set(all)].filter((code) => code <= lastCode);
        const codeAt = (n) => codes[n % codes.length];
        const byKey = new Map(
          pairs.map(([left, right, amount]) => [
            codeAt(left) * 2 ** 21 + codeAt(right),
            { left: codeAt(left), right: codeAt(right), amount },
          ]),
        );
        const kerning = [...byKey].sort(([a], [b]) => a - b).map(([, pair]) => pair);
        const font = fontOf(
          codes.map((code) => [code, glyphs[code % glyphs.length]]),
          { depth, kerning },
        );
        const read = format.unpack(format.pack(font, false, () => {}));
        const spelled = ({ glyphs }) =>
          Array.from(glyphs, ([code, { width, left, top, advance, coverage }]) =>
            [code, width, left, top, advance, coverage].join(),
          );
        expect(spelled(read)).toEqual(spelled(font));
        expect(read.kerning).toEqual(format.hasKerning ? kerning : []);
      }),
      { seed: 1, numRuns: 25 },
    );
  });
});

describe("lvgl", () => {
  const packed = (codes, others) =>
    lvgl.pack(
      fontOf(
        codes.map((code) => [code, block(1, 1)]),
        others,
      ),
      false,
    );
  const run = (first, length) => Array.from({ length }, (_, i) => first + i);

  test("long runs get ranges, and the codes between them lists that span under 65536", () => {
    expect(
      packed([...run(32, 95), 176, 181, 182, ...run(1040, 64), 8364, 128512]).records.ranges,
    ).toEqual([
      { start: 32, length: 95, glyph: 1, list: [] },
      { start: 176, length: 7, glyph: 96, list: [0, 5, 6] },
      { start: 1040, length: 64, glyph: 99, list: [] },
      { start: 8364, length: 1, glyph: 163, list: [] },
      { start: 128512, length: 1, glyph: 164, list: [] },
    ]);
  });

  test("there are never more ranges than its 9 bits count", () => {
    const { ranges } = packed(run(0, 520).flatMap((i) => run(i * 30, 20))).records;
    expect(ranges).toHaveLength(1);
  });

  test("glyphs that kern alike share a class, and large amounts raise the scale", () => {
    const kerning = run(1, 3).flatMap((left) =>
      run(4, 3).map((right) => ({ left, right, amount: -15 })),
    );
    const font = packed(run(1, 6), { kerning });
    const [left, right] = [
      [0, 1, 1, 1, 0, 0, 0],
      [0, 0, 0, 0, 1, 1, 1],
    ];
    expect(font.records.kerning).toEqual([
      { scale: 32, values: [-120], rows: 1, columns: 1, left, right },
    ]);
    expect(lvgl.unpack(font).kerning).toEqual(kerning);
  });

  test("a font of bitmaps keeps the height of its lines", () => {
    expect(packed([65]).constants.line_height).toBe(1);
    expect(packed([65], { isScalable: false }).constants.line_height).toBe(9);
  });
});

describe("a value that does not fit its field", () => {
  const noise = new Uint8Array(64 * 64).map((_, i) =>
    (Math.imul(i, i * 40503) >> 13) & 1 ? 255 : 0,
  );
  const many = (count, side) =>
    Array.from({ length: count }, (_, i) => [i + 1, block(side, side, { top: 100 })]);

  // biome-ignore format: a case on each line
  test.each([
    [adafruit, [[65, block(256, 1)]], "the width of U+0041 (A) is 256, but Adafruit GFX holds 0 to 255"],
    [adafruit, [[65, block(1, 130)]], "the y offset of U+0041 (A) is -129"],
    [adafruit, [[65, block(1, 1, { advance: 256 })]], "the advance of U+0041 (A) is 256"],
    [adafruit, many(33, 128), "the offset of the last byte of U+0021 (!) is 67583"],
    [adafruit, [[0x1f600, block(1, 1)]], "the code of U+1F600 (😀) is 128512"],
    [u8g2, [[65, block(128, 1)]], "the width of U+0041 (A) is 128, but U8g2 holds 0 to 127"],
    [u8g2, [[65, block(64, 64, { coverage: noise })]], /U\+0041 \(A\) takes \d+ bytes, but U8g2 holds 255/],
    [u8g2, [[65, block(1, 100)], [66, block(1, 28, { top: 0 })]], "with U+0042 (B), the glyphs together span 1x128"],
    [u8g2, [[65, block(1, 9, { top: 128 })]], "the top of U+0041 (A) is 128"],
    [u8g2, [[0xfffe, block(1, 1)]], "the code of U+FFFE"],
    [lvgl, [[65, block(1, 256)]], /the height of U\+0041 \(A\) is 256.* LV_FONT_FMT_TXT_LARGE/],
    [lvgl, [[65, { ...NO_PIXELS, advance: 256 }]], "of U+0041 (A) is 4096, but LVGL holds 0 to 4095"],
    [plain, [[65, { ...NO_PIXELS, advance: 32768 }]], "the advance of U+0041 (A) is 32768"],
  ])("is an error that names the glyph (%#)", (format, glyphs, message) => {
    expect(() => format.pack(fontOf(glyphs), false, () => {})).toThrow(message);
  });

  test("LVGL's megabyte is lifted by its large form", () => {
    const font = fontOf(many(66, 128), { depth: 8 });
    expect(() => lvgl.pack(font, false)).toThrow("the offset in the bitmap of U+0041 (A)");
    expect(lvgl.pack(font, true).parts[1].bytes).toHaveLength(66 * 128 * 128);
  });

  test("a code that Adafruit GFX cannot print gets a warning", () => {
    const [warning] = warningsOf((options) =>
      assetOf("adafruit", { range: "69=0x20ac", ...options }),
    );
    expect(warning).toMatch(/up to 255, and U\+20AC \(€\) makes the table 8289 records long/);
  });
});
