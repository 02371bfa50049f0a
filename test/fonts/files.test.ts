import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawFont, FarbkitError, fontAsset, previewFont } from "../../src/index.js";
import { fixture, pictureOf, pixelTables, rowsOf, warningsOf } from "./support.js";
import {
  collection,
  kernTable,
  linked,
  long,
  nameTable,
  SQUARE,
  tablesOf,
  trueType,
  woff,
  words,
} from "./truetype.js";

const TABLES = tablesOf(new Map(Object.entries({ A: ["#"], B: ["##"], C: ["###"], D: ["####"] })));
const BDF = fixture("icons.bdf").toString();
const DEGREE = [".#..", "#.#.", ".#.."];

const topRow = (file, options) => rowsOf(drawFont(file, { size: 8, text: "BC", ...options }))[0];
const plainFont = (font, options) => fontAsset(font, { format: "plain", ...options });

test("fixtures/pixel.ttf is the font of fixtures/letters.png", async () => {
  expect(fixture("pixel.ttf")).toEqual(trueType(await pixelTables()));
});

describe("TrueType", () => {
  test.each([
    ["as it is", trueType(TABLES)],
    ["as WOFF", woff(TABLES)],
    ["gzipped", gzipSync(trueType(TABLES))],
    ["with no table of names", trueType({ ...TABLES, name: undefined })],
    ["as WOFF with no family", woff({ ...TABLES, name: nameTable({ 0: "Mine" }) })],
  ])("%s", (_, file) => {
    expect(topRow(file)).toBe("##.###.");
  });

  test("a symbol font keeps its own codes", () => {
    const file = trueType(tablesOf(new Map([["\uf042", ["####"]]]), 0));
    expect(topRow(file, { text: "B", range: "0xf042=0x42" })).toBe("####.");
  });

  test("a collection gives the face that is asked for, or else the first and a warning", () => {
    const file = collection(TABLES, tablesOf(new Map(Object.entries({ B: ["#.#"], C: [".#"] }))));
    expect(topRow(file, { face: 1 })).toBe("#.#..#.");
    expect(warningsOf((options) => topRow(file, options))).toEqual([
      "the file has 2 faces, and Pixel is taken; choose with `face`",
    ]);
    expect(() => topRow(file, { face: 2 })).toThrow("the file has 2; give 0 to 1");
    expect(() => topRow(trueType(TABLES), { face: 1 })).toThrow("is for a collection");
  });

  test("a glyph that should have ink and has none gets a warning", () => {
    const file = trueType(
      tablesOf(new Map(Object.entries({ " ": [], A: [], B: ["#"], "\u2800": [] }))),
    );
    expect(warningsOf((options) => topRow(file, { text: " AB\u2800", ...options }))).toEqual([
      "there is no ink in U+0041 (A)",
    ]);
  });

  test("a variable font gets a warning if its default is not the regular weight", () => {
    const warnings = [100, 400].flatMap((weight) => {
      const axis = [Buffer.from("wght"), 100, 0, weight, 0, 900, 0, 0, 256];
      const file = trueType({ ...TABLES, fvar: words(1, 0, 16, 2, 1, 20, 0, 8, axis) });
      return warningsOf((options) => topRow(file, options));
    });
    expect(warnings).toEqual([expect.stringContaining("its default weight of 100 is taken")]);
  });

  test("bitmaps beside the outlines serve one bit, and not grey", () => {
    // At 8 pixels, B is a bitmap of 3x1 with a gap in the middle.
    const EBDT = words(2, 0, Buffer.of(1, 3, 0, 7, 4, 0b10100000));
    const lineMetrics = Buffer.of(7, -1, 8, ...Array(9).fill(0));
    const strike = [
      [56, 24, 1, 0].map(long),
      lineMetrics,
      lineMetrics,
      2,
      2,
      Buffer.of(8, 8, 1, 1),
    ];
    const EBLC = words(2, 0, long(1), strike, 2, 2, long(8), 1, 1, [4, 0, 6].map(long));
    const file = trueType({ ...TABLES, EBDT, EBLC });
    expect([1, 4].map((depth) => topRow(file, { text: "B", depth }))).toEqual(["#.#.", "##."]);
  });

  test("points are at 141 dots an inch", () => {
    const { records } = plainFont(trueType(TABLES), { size: "49pt", chars: "D" });
    expect(records.glyphs[0]).toMatchObject({ width: 48, height: 12, advance: 60 });
  });
});

describe("kerning", () => {
  const [A, B, C, D] = [1, 2, 3, 4];
  const ADVANCE = 4;
  const tag = (text) => Buffer.from(text);
  const listed = (left, right, squares) =>
    linked(1, { to: words(1, 1, left) }, ADVANCE, 0, 1, { to: words(1, right, squares * SQUARE) });
  /** A and B before C and D. Each value has a placement before its advance, and a second record. */
  const byClasses = linked(
    [2, { to: words(2, 1, A, B, 0) }, 1 | ADVANCE, 1],
    [{ to: words(1, B, 1, 1) }, { to: words(2, 1, C, D, 1) }, 2, 2],
    [0, -1, 0, -2].map((squares) => [99, squares * SQUARE, 99]),
  );
  const lookup = (...subtables) =>
    linked(
      2,
      0,
      subtables.length,
      subtables.map((to) => ({ to })),
    );
  const extension = (subtable) => linked(9, 0, 1, { to: words(1, 2, long(8), subtable) });

  /** `scripts` has the lookups of each script's one feature. */
  function gpos(lookups, scripts = { latn: [...lookups.keys()] }, feature = "kern") {
    const all = Object.entries(scripts);
    const script = (i) => linked({ to: words(0, 0xffff, 1, i) }, 0);
    return linked(
      [
        1,
        0,
        {
          to: linked(
            all.length,
            all.map(([name], i) => [tag(name), { to: script(i) }]),
          ),
        },
      ],
      {
        to: linked(
          all.length,
          all.map(([, own]) => [tag(feature), { to: words(0, own.length, own) }]),
        ),
      },
      {
        to: linked(
          lookups.length,
          lookups.map((to) => ({ to })),
        ),
      },
    );
  }

  const pairsOf = (tables, options) =>
    plainFont(trueType({ ...TABLES, ...tables }), { size: 8, chars: "ABCD", ...options })
      .records.kerning.map(({ left, right, amount }) => `${"ABCD"[left]}${"ABCD"[right]}${amount}`)
      .join(" ");
  const [one, two] = [lookup(listed(A, B, -1)), lookup(listed(A, B, -2))];
  const kern = kernTable([[D, A, -3]]);

  // biome-ignore format: a case on each line
  test.each([
    ["the old table", { kern }, "DA-3"],
    ["a list of pairs", { GPOS: gpos([one]) }, "AB-1"],
    ["classes", { GPOS: gpos([lookup(byClasses)]) }, "AC-1 AD-1 BC-2 BD-2"],
    ["an extension", { GPOS: gpos([extension(listed(C, A, 2))]) }, "CA2"],
    ["an exception before its class", { GPOS: gpos([lookup(listed(A, C, 0), byClasses)]) }, "AD-1 BC-2 BD-2"],
    ["a pair that classes have decided", { GPOS: gpos([lookup(byClasses, listed(A, B, -3))]) }, "AC-1 AD-1 BC-2 BD-2"],
    ["two lookups, which add up", { GPOS: gpos([one, two]) }, "AB-3"],
    ["two scripts, which do not", { GPOS: gpos([one, two], { DFLT: [0], latn: [1] }) }, "AB-2"],
    ["GPOS in the place of the old table", { GPOS: gpos([one]), kern }, "AB-1"],
    ["the old table, if GPOS has no kerning", { GPOS: gpos([one], undefined, "mark"), kern }, "DA-3"],
  ])("%s", (_, tables, expected) => {
    expect(pairsOf(tables)).toBe(expected);
  });

  test("an amount that would overflow a field is refused", () => {
    const huge = { kern: kernTable([[A, B, 255]]) };
    expect(() => pairsOf(huge, { size: 1024 })).toThrow("a pair is moved by over 4096 pixels");
  });

  test("a damaged table is refused, unless no kerning is wanted", () => {
    const GPOS = gpos([lookup(byClasses)]).subarray(0, -20);
    expect(() => pairsOf({ GPOS })).toThrow(/kerning is damaged .*; use `kerning` false/);
    expect(pairsOf({ GPOS }, { kerning: false })).toBe("");
  });
});

describe("BDF", () => {
  const degreeIn = (file, options) =>
    rowsOf(drawFont(Buffer.from(file), { text: "°", ...options })).slice(1, 4);

  test.each([
    ["as it is", BDF],
    ["with a byte-order mark and CRLF", `\ufeff${BDF.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\ufeff${BDF}`, "utf16le")],
    ["with blank lines and indents", `\n${BDF.replaceAll("\n", " \n\n  ")}`],
    ["with a long run of blanks", BDF.replace("SIZE 8", `COMMENT a${" ".repeat(2 ** 18)}b\n$&`)],
    [
      "with one advance for all",
      BDF.replace("DWIDTH 4 0\n", "").replace("CHARS 3", "DWIDTH 4 0\n$&"),
    ],
    ["with a blank row too many", BDF.replace("40\nENDCHAR", "40\n00\nENDCHAR")],
    ["with no last line end", BDF.trimEnd()],
    ["with no family or encoding", BDF.replace(/^(FAMILY|CHARSET).*\n/gm, "")],
  ])("%s", (_, file) => {
    expect(degreeIn(file)).toEqual(DEGREE);
  });

  test.each([
    ["A0\n", "", "it has 2 rows, but its BBX has 3"],
    ["BBX 3 3", "BBX 3 2", "it has 3 rows, but its BBX has 2"],
    ["BBX 3 3", "BBX 9 3", 'its row "40" is not 9 pixels in hex'],
    ["A0\n", "AO\n", 'its row "AO" is not 3 pixels in hex'],
    ["DWIDTH 4 0\n", "", "its DWIDTH is missing or negative"],
    ["DWIDTH 4", "DWIDTH -4", "its DWIDTH is missing or negative"],
    ["ENCODING 61444", "ENCODING 176", "the file has its code twice"],
  ])("with %j as %j, only that glyph is refused", (good, bad, flaw) => {
    const file = Buffer.from(BDF.replace(good, bad));
    expect(() => degreeIn(file)).toThrow(`the glyph for U+00B0 (°) is damaged (${flaw})`);
    expect(plainFont(file, { range: "0xf240" }).constants.glyph_count).toBe(1);
  });

  test("a licence in its comments is kept, and so is a copyright with no quotes", () => {
    const file = BDF.replace(/^COPYRIGHT.*/m, "COPYRIGHT Mine\nCOMMENT License:\nCOMMENT MIT");
    expect(plainFont(Buffer.from(file), { chars: "°" }).notice).toBe("Icons\nMine\nLicense:\nMIT");
  });

  test("in another encoding, a code gives its glyph, but a character does not", () => {
    const file = Buffer.from(BDF.replace('"ISO10646"', '"KOI8"').replace('"1"', '"R"'));
    expect(warningsOf((options) => plainFont(file, { range: "176", ...options }))).toEqual([
      "the font's codes are those of KOI8-R, and not Unicode's; past ASCII, only `range` reaches them",
    ]);
    expect(() => degreeIn(file)).toThrow("the font lacks U+00B0 (°)");
  });

  test("it has only its own size", () => {
    expect(degreeIn(BDF, { size: 8 })).toEqual(DEGREE);
    expect(() => degreeIn(BDF, { size: 9 })).toThrow("bitmaps of size 8; leave out `size`");
  });
});

describe("a picture of cells", () => {
  const ROWS = [".....#...##.", ".....#...#..", ".........#.."];
  const cell = { width: 4, height: 3 };
  const drawn = (picture, options, text = "i ri") =>
    rowsOf(previewFont(plainFont(picture, { cell, chars: " ir", ...options }), { text }));

  test.each([
    ["black on white", undefined],
    ["white on black", { "#": Array(4).fill(65535), ".": [0, 0, 0, 65535] }],
    ["black on nothing", { "#": [0, 0, 0, 65535], ".": [0, 0, 0, 0] }],
    ["dark green on magenta", { "#": [0, 9000, 0, 65535], ".": [65535, 0, 65535, 65535] }],
  ])("%s gives glyphs as wide as their ink", (_, colours) => {
    expect(drawn(pictureOf(ROWS, colours))).toEqual(["#...##.#.", "#...#..#.", "....#...."]);
  });

  const [BLACK, WHITE, CLEAR] = [[0, 0, 0, 65535], Array(4).fill(65535), [0, 0, 0, 0]];

  test("transparent cells at the end of an opaque sheet do not make its paper ink", () => {
    const rows = ROWS.map((row) => `${row}____`);
    const picture = pictureOf(rows, { "#": BLACK, ".": WHITE, _: CLEAR });
    expect(drawn(picture)).toEqual(drawn(pictureOf(ROWS)));
  });

  describe("of glyphs that are mostly ink", () => {
    const TIGHT = ["#####.", "#.#.#.", "######"];
    const read = (rows, colours, chars = "01") => {
      const cell = { width: rows[0].length / chars.length, height: 3 };
      const warnings = [];
      const options = { cell, chars, monospace: true, onWarning: (text) => warnings.push(text) };
      return [drawn(pictureOf(rows, colours), options, chars), warnings];
    };
    const onBlack = { "#": WHITE, ".": BLACK };

    test.each([
      ["a space", TIGHT.map((row) => `${row}...`), onBlack, "01 "],
      ["a blank side", ["###.##..", "#.#..#..", "###.###."], onBlack],
      ["transparency", TIGHT, { "#": WHITE, ".": CLEAR }],
    ])("%s shows the paper", (_, rows, ...more) => {
      expect(read(rows, ...more)).toEqual([rows, []]);
    });

    test("with none of those, the paper is the lightest colour, and there is a warning", () => {
      const rows = ["#####.", "#.#.#.", "###.##"];
      expect(read(rows)).toEqual([rows, [expect.stringContaining("the lightest colour")]]);
    });
  });

  test("a file lists the cells in its own order, but a text does not list them", () => {
    const picture = pictureOf(ROWS);
    const listed = drawn(picture, { chars: undefined, charsFrom: " r\ni\n" }, "r ir");
    expect(listed).toEqual(drawn(picture));
    expect(() => drawn(picture, { chars: undefined, charsFrom: "i ri" })).toThrow(
      "nothing lists the picture's characters",
    );
  });

  test("ink in the cell of the space gets a warning", () => {
    const picture = pictureOf(ROWS.map((row) => row.slice(4)));
    expect(warningsOf((options) => drawn(picture, { chars: " i", ...options }, "i"))).toEqual([
      expect.stringContaining("the cell of the space has ink"),
    ]);
  });

  test("spacing, monospace and baseline", () => {
    const picture = pictureOf(ROWS);
    expect(drawn(picture, { spacing: 0 }, "ir")[0]).toBe("###");
    expect(drawn(picture, { monospace: true }, " ir")).toEqual(ROWS);
    const { glyphs } = plainFont(picture, { cell, chars: " ir", baseline: 2 }).records;
    expect(glyphs[2]).toMatchObject({ code: 114, top: 2, height: 3 });
  });

  test("blank cells and cells with no character get warnings", () => {
    const warnings = warningsOf((options) =>
      drawn(pictureOf(ROWS), { chars: "hi", ...options }, "i"),
    );
    expect(warnings).toEqual([
      "the picture has 1 more glyph after the cells of its 2 characters; list every cell with `range` or `chars`",
      "the font lacks U+0068 (h)",
    ]);
  });

  test("it can replace single glyphs of another font", () => {
    const fonts = [trueType(TABLES), pictureOf(["#.#.", "....", "...."])];
    const asset = plainFont(fonts, { size: 8, cell, range: ["65-68", "2:66"] });
    expect(asset.records.glyphs.map(({ width }) => width)).toEqual([1, 3, 3, 4]);
  });

  test("the lines of a grid are left out, and do not weaken the ink", () => {
    const line = "+".repeat(16);
    const rows = [line, ...ROWS.map((row) => `+${row.replace(/..../g, "$&+")}`), line];
    const picture = pictureOf(rows, { "#": [50000, 50000, 50000, 65535], ".": WHITE, "+": BLACK });
    expect(drawn(picture, { gap: 1, margin: 1 })).toEqual(drawn(pictureOf(ROWS)));
  });

  test("it may have 65536 cells", () => {
    const picture = { width: 65537, height: 1, data: new Uint16Array(65537 * 4) };
    expect(() => drawn(picture, { cell: { width: 1, height: 1 } })).toThrow("over 65536 cells");
  });

  test("its size must be whole cells", () => {
    expect(() => drawn(pictureOf(ROWS), { cell: { width: 5, height: 3 } })).toThrow(
      "a sheet of 12x3 is not whole cells of 5x3",
    );
  });
});

describe("a damaged file", () => {
  const files = [fixture("pixel.ttf"), woff(TABLES), fixture("icons.bdf")];

  test.each(files.map((file, i) => [i, file]))(
    "is refused wherever it is cut short (%i)",
    (_, file) => {
      for (let length = 0; length < file.length - 4; length += Math.ceil(file.length / 40))
        expect(() => topRow(file.subarray(0, length), { text: "B°" })).toThrow(FarbkitError);
    },
  );

  test("gives a font or one of our errors, whichever bytes are changed", () => {
    const changes = fc.array(fc.tuple(fc.nat(600), fc.nat(255)), { minLength: 1, maxLength: 8 });
    const small = [trueType({ ...TABLES, kern: kernTable([[1, 2, -1]]) }), ...files.slice(1)];
    fc.assert(
      fc.property(fc.constantFrom(...small), changes, (file, edits) => {
        const copy = Buffer.from(file);
        for (const [at, byte] of edits) copy[at] = byte;
        try {
          plainFont(copy, { size: 8, chars: "ABCD°" });
        } catch (error) {
          expect(error).toBeInstanceOf(FarbkitError);
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
