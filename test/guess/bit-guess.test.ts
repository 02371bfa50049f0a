import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readPicture } from "../../src/convert/read-picture.js";
import { candidates } from "../../src/guess/candidates.js";
import { GLYPH, inkOf } from "../../src/guess/font.js";
import { expectFailure, ROOT, run, scratch, sh, succeeded } from "../support/commands.js";
import { sizeOf } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { pack, scatter } from "./scenes.js";

const TILES = readFileSync(join(ROOT, "fixtures", "tiles.chr"));

const guess = (args, input = TILES, cwd = undefined) => run("bit-guess", args, { input, cwd });
const lines = (result) => succeeded(result).toString().trimEnd().split("\n");
const json = (args, input) => JSON.parse(succeeded(guess(["--json", ...args], input)));

describe("the list", () => {
  test("has six commands, of which the first names the machines that share its layout", () => {
    const list = lines(guess([], pack(scatter(64, 64, 4), "gbc", 2)));
    expect(list).toHaveLength(6);
    expect(list[0]).toMatch(/^bit2ff 64 auto gb +# 0\.\d{3} {2}Game Boy; also gbc, snes2, ws$/);
  });

  test("as JSON has the format, depth, width and score of each", () => {
    const list = json(["--top", 2]);
    expect(list).toHaveLength(2);
    expect(list[0]).toEqual({ format: "nes", depth: 2, width: 128, score: expect.any(Number) });
    expect(list[0].score).toBeGreaterThan(list[1].score);
  });

  test("has only commands that run as they stand, even for a part that ends inside a row", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "dump"), TILES);
    const part = ["--top", 99, "--offset", 32, "--length", 992];
    const widths = json(part).map(({ width }) => width);
    const list = lines(guess(part));
    expect(list.length).toBeGreaterThan(candidates().length);
    succeeded(sh(list.map((line, i) => `{ ${line}\n} < dump > ${i}.ff`).join("\n"), { cwd }));
    expect(list.map((_, i) => sizeOf(readFileSync(join(cwd, `${i}.ff`)))[0])).toEqual(widths);
  });

  testWith("pbmtext")("finds the width of text that netpbm drew", () => {
    const pbm = succeeded(sh("head -12 LICENSE | cut -c-30 | pbmtext", { cwd: ROOT }));
    const [header, width] = /^P4\s(\d+)\s\d+\s/.exec(pbm.toString("latin1"));
    const [first] = json([], pbm.subarray(header.length));
    expect(first).toMatchObject({ format: "B", depth: 1, width: Math.ceil(width / 8) * 8 });
  });
});

describe("a part of the input", () => {
  const art = pack(scatter(56, 40, 4), "b", 2);
  const rom = Buffer.concat([randomBytes(1001), art, randomBytes(5000, 2)]);

  test("is given a command that decodes that part and no more", () => {
    const [line] = lines(guess(["--offset", "0x3e9", "--length", art.length], rom));
    expect(line).toMatch(/^bit2ff 56 40 b --depth 2 --offset 0x3e9 +#/);
    expect(succeeded(sh(line, { input: rom }))).toEqual(
      succeeded(run("bit2ff", [56, 40, "b", "--depth", 2], { input: art })),
    );
  });

  test("is all that is read of an endless stream", () => {
    expectFailure(sh("bit-guess --length 64 < /dev/zero"), /every byte is 0x0/, 2);
  });

  test("over 256 KiB is judged by its middle, with a warning", () => {
    const blank = Buffer.alloc(300 * 1024);
    const input = Buffer.concat([blank, pack(scatter(64, 64, 16), "md", 4), blank]);
    const { status, text, stderr } = guess(["--top", 1, "--offset", 128], input);
    expect(stderr).toMatch(/^bit-guess: warning: only the middle 256 KiB, from 0x2b440, is judged/);
    expect([status, text]).toEqual([0, expect.stringMatching(/^bit2ff 64 auto md --offset 0x80 /)]);
  });
});

describe("the sheet", () => {
  /** Rows of `#` for white, `.` for black, `+` for any other grey and a space for a colour. */
  async function sheetOf(input, top) {
    const cwd = scratch();
    succeeded(guess(["--top", top, "--sheet", "sheet.png"], input, cwd));
    const { width, height, data } = await readPicture(readFileSync(join(cwd, "sheet.png")));
    const mark = (i) => {
      const [r, g, b] = data.subarray(i * 4);
      return r === g && g === b ? ({ 0: ".", 65535: "#" }[r] ?? "+") : " ";
    };
    return Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) => mark(y * width + x)).join(""),
    );
  }

  /** Every `zoom`th pixel of an area. */
  const area = (rows, left, top, width, height, zoom) =>
    Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) => rows[top + y * zoom][left + x * zoom]).join(""),
    );

  const drawing = ({ width, height, indices }, marks) =>
    Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) => marks[indices[y * width + x]]).join(""),
    );

  test("shows a reading enlarged, in full contrast, under its label", async () => {
    const art = scatter(64, 48, 3);
    const rows = await sheetOf(pack(art, "snes4", 4), 1);
    expect(area(rows, 16, 60, 64, 48, 4)).toEqual(drawing(art, ".+#"));
    expect(area(rows, 16, 16, 47, 7, 2)).toEqual([
      "  #                                          # ",
      " ##                                         ## ",
      "  #                #### ####   ###   ####  # # ",
      "  #               #     #   # #   # #     #  # ",
      "  #                ###  #   # #####  ###  #####",
      "  #    ##             # #   # #         #    # ",
      " ###   ##         ####  #   #  ###  ####     # ",
    ]);
  });

  test("carries a tall reading on in a second column", async () => {
    const art = scatter(72, 600, 2);
    const rows = await sheetOf(pack(art, "B", 1), 1);
    expect([...area(rows, 16, 60, 72, 512, 1), ...area(rows, 96, 60, 72, 88, 1)]).toEqual(
      drawing(art, ".#"),
    );
  });

  test("has a panel for every reading, three across, and cuts off the widest", async () => {
    const rows = await sheetOf(pack(scatter(640, 16, 2), "B", 1), 4);
    expect(rows[0]).toHaveLength(3 * 544);
    const step = rows.length / 2;
    const drawn = (column, row) => rows[row * step + 60][column * 544 + 16] !== " ";
    expect([0, 1].map((row) => [0, 1, 2].map((column) => drawn(column, row)))).toEqual([
      [true, true, true],
      [true, false, false],
    ]);
  });

  test("has a different glyph for each character that a label can hold", () => {
    const names = candidates().map(({ format }) => format.name);
    const characters = new Set(`${names.join("")}widthdepthscore0123456789.,-`);
    const glyphs = [...characters].map((character) => [...inkOf(character)]);
    expect(glyphs.filter((ink) => ink.length === 0)).toEqual([]);
    expect(new Set(glyphs.map(String)).size).toBe(characters.size);
    expect(glyphs.flat().filter(([x]) => x >= GLYPH.width - 1)).toEqual([]);
  });
});

describe("a failure", () => {
  test("to find a picture has status 2, prints no list and leaves the files alone", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "list"), "old");
    const result = guess(["-o", "list", "--sheet", "sheet.png"], randomBytes(4096), cwd);
    expectFailure(result, /nothing in the 4096 bytes looks like a picture; unpack any comp/, 2);
    expect([result.text, readFileSync(join(cwd, "list"), "utf8")]).toEqual(["", "old"]);
    expect(existsSync(join(cwd, "sheet.png"))).toBe(false);
  });

  test("to write the sheet leaves the list's file alone", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "list"), "old");
    expectFailure(guess(["-o", "list", "--sheet", "no/a.png"], TILES, cwd), /cannot write no\/a/);
    expect(readFileSync(join(cwd, "list"), "utf8")).toBe("old");
    succeeded(guess(["-o", "list", "--sheet", "a.png"], TILES, cwd));
    expect(readFileSync(join(cwd, "list"), "utf8")).toMatch(/^bit2ff 128 auto nes /);
  });

  test.each([
    ["", "", /the input is empty/],
    ["--offset 1024", TILES, /offset 1024 leaves nothing of the input, which has 1024 bytes/],
    ["--offset 24 --length 1001", TILES, /has 1024 bytes; give at most 1000$/m],
    ["--length 0", TILES, /--length is "0"; give a whole number, 1 or more/],
    ["--top many", TILES, /--top is "many"/],
    ["--sheet -", TILES, /standard output is for the list/],
    ["--sheet same -o same", TILES, /same is named twice/],
    ["< /dev/zero", "", /the input, with no --length, is over the limit of 64 MiB/],
  ])("of bit-guess %s has status 1 and names its cause", (args, input, message) => {
    expectFailure(sh(`bit-guess ${args}`, { input, cwd: scratch() }), message);
  });
});
