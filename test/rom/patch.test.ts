import { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compress, decodeImage, decompress, patch } from "../../src/index.js";
import { headerlessFormats } from "../../src/machines/find.js";
import { expectFailure, run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { header, hex, picture, unhex } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";
import { randomBytes } from "../support/random.js";

const cwd = scratchWithFixtures();
const file = (name) => readFileSync(join(cwd, name));
const put = (name, bytes) => writeFileSync(join(cwd, name), bytes);
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
};
const output = (line, input) => succeeded(command(line, input));
const between = (bytes) => Buffer.concat([randomBytes(100, 1), bytes, randomBytes(300, 2)]);
const TILES = file("tiles.chr");

describe("taking out", () => {
  test("--length takes only those bytes, and the sheet's rest is blank", () => {
    const sheet = output("bit2ff 16 auto l8 --offset 1 --length 2", unhex("11 22 33 44"));
    expect(sheet).toEqual(picture(["222222", "333333", ...Array(14).fill("000000")]));
    expectFailure(command("bit2ff 8 auto l8 --offset 1 --length 4", "abcd"), /only 3 bytes from/);
    expectFailure(command("bit2ff 3 1 l8 --length 2", "abcd"), /need 3 bytes, found 2/);
  });

  test("--compress unpacks the stream at the offset, and its errors count in the file", () => {
    const rom = between(unhex("30 040000 81 ab"));
    const line = "bit2ff 4 auto l8 --compress rl30 --offset 100";
    expect(output(line, rom)).toEqual(picture(Array(4).fill("ababab")));
    expectFailure(command(`${line} --length 5`, rom), /offset 105/);
    expectFailure(command(`${line}000`, rom), /past the end/);
  });

  test("--palette-offset reads just the words in use, from a file of any size", () => {
    put("big.nes", Buffer.concat([Buffer.alloc(200001, 0xff), unhex("0f 0f 0f 0f 30 ff")]));
    const line = "bit2ff 8 1 B --depth 1 --palette nes:big.nes --palette-offset 200001";
    expect(output(`${line} --palette-start 3`, unhex("80"))).toEqual(
      picture(["ffffff", ...Array(7).fill("000000")]),
    );
    expectFailure(command(`${line}0`, "a"), /ends before the palette at offset 2000010/);
    expectFailure(command(line.replace("nes:", ""), "a"), /name the machine/);
  });
});

describe("raw graphics", () => {
  const FONT = TILES.subarray(0, 16 * 5);
  const PLACE = "nes --patch rom --offset 100 --length 80";
  const sheetOf = (tiles) => output("bit2ff 32 auto nes --png", tiles);

  test("an edit changes its bytes alone, and -o spares the file", () => {
    const edited = FONT.map((byte) => ~byte);
    put("rom", between(FONT));
    output(`ff2bit ${PLACE} -o copy`, sheetOf(edited));
    expect([file("rom"), file("copy")]).toEqual([between(FONT), between(edited)]);
    output(`ff2bit ${PLACE}`, sheetOf(edited));
    expect(file("rom")).toEqual(between(edited));
  });

  test("a file that needs no change is not touched", () => {
    put("rom", between(FONT));
    utimesSync(join(cwd, "rom"), 5, 5);
    output(`ff2bit ${PLACE}`, sheetOf(FONT));
    expect(statSync(join(cwd, "rom")).mtimeMs).toBe(5000);
  });

  test("a smaller picture leaves the rest, with a warning", () => {
    put("rom", between(FONT));
    const { stderr } = command(`ff2bit ${PLACE}`, sheetOf(Buffer.alloc(64)));
    expect(stderr).toMatch(/warning: the picture fills only 64 of the 80 bytes/);
    expect(file("rom")).toEqual(between(Buffer.from(FONT).fill(0, 0, 64)));
  });

  test.each([
    [PLACE, Buffer.alloc(81, 1), /needs 81 bytes before its blank end.* have 80/],
    ["nes --patch rom --offset 100", FONT, /add --length N/],
    ["nes --patch rom --length 80", FONT, /add --offset N/],
    ["nes --patch rom --offset 401 --length 80", FONT, /only 79 bytes from the offset/],
    ["nes --offset 100", FONT, /add --patch FILE/],
    [`${PLACE} --to-c a`, FONT, /leave out --to-c/],
    ["nes --patch rom --offset 100 --compress lz10", FONT, /lz10 stream from offset 100/],
  ])("%s is refused, and the file stays (%#)", (options, tiles, message) => {
    put("rom", between(FONT));
    expectFailure(command(`ff2bit ${options}`, sheetOf(tiles)), message);
    expect(file("rom")).toEqual(between(FONT));
  });

  test("a pixel keeps its index among equal colours, unless the sheet's own indices say otherwise", () => {
    const palette = ["000000", "ffffff", "000000", "ff0000"];
    const options = { format: "B", palette, offset: 0, length: 1 };
    const edited = picture(["000000", "000000", "000000", "ffffff"]);
    expect(hex(patch(unhex("87"), edited, options).bytes)).toBe("81");
    const renumbered = indexedPng(["ffffff", "000000"], [1, 1, 1, 0], 1);
    expect(hex(patch(unhex("87"), renumbered, options).bytes)).toBe("81");
    expect(hex(patch(unhex("87"), indexedPng(palette, [0, 2, 2, 1], 1), options).bytes)).toBe("29");
  });

  test("a palette that was renumbered is refused in greys, gets a warning in colour, and an edit does not", () => {
    const warnings = (palette, row, more = {}) => {
      const found = [];
      const options = { format: "B", depth: 2, offset: 0, length: 2, ...more };
      patch(unhex("1b1b"), indexedPng(palette, row, 1), {
        ...options,
        onWarning: (text) => found.push(text),
      });
      return found;
    };
    const GREYS = ["000000", "555555", "aaaaaa", "ffffff"];
    const [backwards, row] = [GREYS.toReversed(), [3, 2, 1, 0, 3, 2, 1, 0]];
    expect(() => warnings(backwards, row)).toThrow(/renumbered; use `shades`/);
    expect(warnings(GREYS.with(0, "ff0000"), row)).toEqual([expect.stringMatching(/renumbered/)]);
    expect(warnings(backwards, row, { indices: true })).toEqual([]);
    expect(warnings(GREYS, row)).toEqual([]);
    // The greys at other indices are proof enough, however few pixels follow the new numbers.
    expect(() => warnings(backwards, [0, 1, 2, 3, 3, 3, 0, 3])).toThrow(/renumbered; use `shades`/);
    expect(() => warnings(["000000", "aaaaaa"], [1, 1, 1, 1, 1, 1, 1, 0])).toThrow(/renumbered/);
    expect(warnings(backwards, [0, 1, 2, 3, 0, 1, 2, 3])).toEqual([]);
    const game = ["ffffff", "ff0000", "00ff00", "000000"];
    expect(warnings(game, [0, 1, 2, 3, 3, 3, 0, 3])).toEqual([]);
    expect(warnings(game, [0, 0, 3, 3, 0, 0, 3, 3].with(1, 1))).toEqual([]);
  });

  describe("a renumbering is judged by the palette", () => {
    const outcome = (palette, row) => {
      const warnings = [];
      const onWarning = (text) => warnings.push(text);
      const options = { format: "B", depth: 4, offset: 0, length: 4, onWarning };
      return [hex(patch(unhex("00000000"), indexedPng(palette, row, 1), options).bytes), warnings];
    };
    const ROW = [0, 1, 1, 2, 2, 3, 3, 0];

    test.each([
      [["000000", "222222", "111111", "333333", "343434"], ROW.with(0, 4)],
      [["000000", "222222", "111111", "323333"], ROW],
      [["000000", "222222", "111111", ...Array(13).fill("ff00ff")], ROW],
    ])("a stray colour does not hide it (%#)", (palette, row) => {
      expect(() => outcome(palette, row)).toThrow(/renumbered; use `shades`/);
    });

    test.each([
      [["000000", "ffffff", "ff0000", "00ff00", "0000ff", "ffff00"]],
      [["000000", "ffffff"]],
      [["000000", "888888", "ff0000", "00ff00", "0000ff"]],
      [["000000", "111111", "333333", "222222"]],
    ])("a glyph in %s is taken as it is", (palette) => {
      expect(outcome(palette, [0, 1, 1, 0, 1, 0, 0, 1])).toEqual(["01101001", []]);
    });
  });

  test("bits that belong to no pixel stay through an edit", () => {
    const options = { format: "bgr555", offset: 0, length: 4 };
    expect(hex(patch(unhex("ffff ff7f"), picture(["ff0000", "ff0000"]), options).bytes)).toBe(
      "1f801f00",
    );
  });

  test("a sheet that was not edited leaves any file identical, in any format", () => {
    const cases = headerlessFormats().flatMap(({ name, depths }) =>
      (depths.length ? depths : [undefined]).map((depth) => ({ format: name, depth })),
    );
    fc.assert(
      fc.property(
        fc.constantFrom(...cases),
        fc.integer({ min: 1, max: 300 }),
        fc.constantFrom(5, 16, 48),
        (layout, length, width) => {
          const rom = randomBytes(400, length);
          // A part of epd3's planes is no picture.
          const whole = layout.format === "epd3" ? 12 * Math.ceil(length / 12) : length;
          const options = { ...layout, offset: 7, length: whole, pad: true };
          const sheet = decodeImage(rom, { ...options, width, height: "auto" });
          expect(hex(patch(rom, sheet, options).bytes)).toBe(hex(rom));
        },
      ),
      { numRuns: 400 },
    );
  });
});

describe("compressed graphics", () => {
  /** Literals alone, as no good packer would write them: 40 tiles of 16 bytes. */
  const DATA = TILES.subarray(0, 640);
  const STREAM = Buffer.concat([
    unhex("10 800200"),
    ...Array.from({ length: 80 }, (_, i) => Buffer.from([0, ...DATA.subarray(i * 8, i * 8 + 8)])),
  ]);
  const PLACE = "nes --compress lz10 --offset 100";
  const sheetOf = (tiles) => output("bit2ff 128 auto nes --png", tiles);

  test("another packer's stream stays if the sheet was not edited", () => {
    put("rom", between(STREAM));
    output(`ff2bit ${PLACE} --patch rom -o copy`, output(`bit2ff 128 auto ${PLACE} --png -i rom`));
    expect(file("copy")).toEqual(between(STREAM));
  });

  test("an edit unpacks to the old size, and spares what follows its stream", () => {
    const edited = Buffer.from(DATA).fill(0x55, 16, 32);
    put("rom", between(STREAM));
    output(`ff2bit ${PLACE} --patch rom`, sheetOf(edited));
    const { data, used } = decompress(file("rom").subarray(100), "lz10");
    expect(hex(data)).toBe(hex(edited));
    expect(file("rom").fill(0, 100, 100 + used)).toEqual(between(STREAM).fill(0, 100, 100 + used));
  });

  test("an edit that does not fit gives both sizes, whatever --length says", () => {
    put("rom", between(unhex("30 100000 8d 00")));
    const line = "ff2bit nes --compress rl30 --patch rom --offset 100 --length 99";
    const sheet = output("bit2ff 8 8 nes", unhex("000102030405060708090a0b0c0d0e0f"));
    expectFailure(command(line, sheet), /compresses to 21 bytes, but .* has only 6/);
  });

  test("a stream may fill its place to the last byte, and not one more", () => {
    const file = new Int8Array(unhex("30 050000 81 00 00 11  ee"));
    const write = (bytes) => {
      const sheet = decodeImage(unhex(bytes), { format: "l8", width: 5, height: 1 });
      return hex(patch(file, sheet, { format: "l8", compress: "rl30", offset: 0 }).bytes);
    };
    expect(write("2222222233")).toBe("3005000081220033ee");
    expect(() => write("2222223344")).toThrow(/compresses to 9 bytes, but .* has only 8/);
  });

  test("a stream with no end needs a length, and one that others may copy from gets a warning", () => {
    const place = { format: "l8", offset: 0 };
    const sheet = decodeImage(new Uint8Array(8), { format: "l8", width: 8, height: 1 });
    const old = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
    const options = { ...place, compress: "pb16" };
    expect(() => patch(compress(old, "pb16"), sheet, options)).toThrow("tells where it ends");
    expect(patch(compress(old, "pb16"), sheet, { ...options, length: 9 }).bytes[0]).toBe(0xff);
    const warnings = [];
    const onWarning = (text) => warnings.push(text);
    patch(compress(old, "lz4w"), sheet, { ...place, compress: "lz4w", onWarning });
    expect(warnings).toEqual([expect.stringContaining("other lz4w streams may copy from the one")]);
  });

  test("a picture that is too large to compress is refused before it is read", () => {
    const start = Buffer.concat([header(8192, 8192), Buffer.alloc(1 << 18)]);
    expectFailure(command("ff2bit l8 --compress lz10", start), /limit of 16 MiB/);
  });

  test("ff2bit writes the stream of bit-compress, also as C that is aligned for the BIOS", () => {
    const sheet = sheetOf(TILES);
    expect(hex(output("ff2bit nes --compress LZ10", sheet))).toBe(hex(compress(TILES, "lz10")));
    const header = output("ff2bit nes --compress lz10 --to-c a", sheet);
    expect(header.toString()).toMatch(/a\[\d+\] FARBKIT_ALIGNED = /);
    expect(output("bit2ff 128 auto nes --compress lz10 --from-c a --png", header)).toEqual(sheet);
  });

  test("a screen's tiles and map are compressed, and its palettes are not", () => {
    const parts = (name) => `snes4 --tiles ${name}.t --map ${name}.m --palettes ${name}.p`;
    output(`ff2map ${parts("a")} -i screen.png`);
    output(`ff2map ${parts("z")} --compress zx0 -i screen.png`);
    expect(["z.t", "z.m"].map((name) => hex(decompress(file(name), "zx0").data))).toEqual(
      ["a.t", "a.m"].map(file).map(hex),
    );
    expect(file("z.p")).toEqual(file("a.p"));
    expect(output(`map2ff 256 auto ${parts("z")} --compress zx0`)).toEqual(
      output(`map2ff 256 auto ${parts("a")}`),
    );
    output(`ff2map ${parts("y")} --compress zx0 --use-tiles z.t -i screen.png`);
    expect(file("y.t")).toEqual(file("z.t"));
    const header = output("ff2map snes4 --compress zx0 --to-c s -i screen.png");
    expect(header.toString()).toContain(`s_map[${file("z.m").length}]`);
    expectFailure(
      command(`map2ff 256 auto ${parts("a")} --compress lz10`),
      /the tile file: the lz10 stream/,
    );
  });
});
