import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readFarbfeld } from "../../src/index.js";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { fixture, rowsOf } from "./support.js";

const cwd = scratchWithFixtures();
const put = (name, content) => writeFileSync(join(cwd, name), content);

function command(line, ...more) {
  const [name, ...args] = line.split(" ");
  return run(name, [...args, ...more], { cwd });
}

const drawn = (...line) => rowsOf(readFarbfeld(succeeded(command(...line))));
const PIXEL = "--size 8 -i pixel.ttf";

function charactersOf(line) {
  const { glyphs } = JSON.parse(command(`font2bit plain --to-json ${line}`).text);
  return String.fromCodePoint(...glyphs.map(({ code }) => code));
}

describe("characters", () => {
  test.each([
    ["--range 0x41-67,U+61 --range 48", "0ABCa"],
    ["--chars cab --chars a!", "!abc"],
    ["--range 0x41-0x43=0x3b1,0x44=>49", "1αβγ"],
    ["--range 65,0xb0,0xf004=0x2665 -i icons.bdf", "A°♥"],
  ])("%s", (options, expected) => {
    expect(charactersOf(`${PIXEL} ${options}`)).toBe(expected);
  });

  test("the default is printable ASCII", () => {
    expect(charactersOf(PIXEL)).toMatch(/^ [!-}]{93}~$/);
  });

  test.each([
    ["UTF-8", "ba\n°\tb\n"],
    ["UTF-8 with a mark and CRLF", "\ufeffba\r\n°b\r\n"],
    ["UTF-16", Buffer.from("\ufeffba\r\n°b", "utf16le")],
  ])("--chars-from reads %s", (_, text) => {
    put("text", text);
    const line = `${PIXEL} -i icons.bdf --chars-from text`;
    expect(charactersOf(line)).toBe("ab°");
    succeeded(command(`font2ff ${line}`));
  });

  test("--chars-from reads escapes", () => {
    put("text", String.raw`"\u0041 \\u0042 \ud83d\ude00 \U0001F601 \u{1f602} \u{110000} é"`);
    expect(charactersOf(`${PIXEL} --chars-from text`)).toMatch(/^[^B]*A[^B]*$/);
    expect(command(`font2ff ${PIXEL} --chars-from text`).stderr).toBe(
      "font2ff: warning: the font lacks U+00E9 (é), U+1F600 (😀), U+1F601 (😁), U+1F602 (😂)\n",
    );
  });

  test.each([
    ["GBK", Buffer.from("41c9e8d6c3", "hex")],
    ["Windows-1252", Buffer.from("358020", "hex")],
    ["UTF-32", Buffer.from("fffe000041000000", "hex")],
    ["a font", fixture("pixel.ttf")],
  ])("--chars-from refuses %s, and names the file", (_, bytes) => {
    put("other.txt", bytes);
    expectFailure(
      command(`font2ff ${PIXEL} --chars-from other.txt`),
      "other.txt is not text in UTF-8",
    );
  });

  test("--chars-from keeps the order of first use", () => {
    put("text", "TLT\r\nA");
    const line = `font2ff ${PIXEL} --cell 8x8`;
    expect(drawn(`${line} --chars-from text`)).toEqual(drawn(`${line} --chars TLA`));
  });

  test("numbered ranges may overlap, in either order, where only one font has each code", () => {
    const ranges = ["--range 1:65,176", "--range 2:65,176"];
    for (const words of [ranges, ranges.toReversed()])
      expect(charactersOf(`${PIXEL} -i icons.bdf ${words.join(" ")}`)).toBe("A°");
  });

  test("fonts keep their numbers if a name or a file comes twice", () => {
    put("pixel.bdf", fixture("icons.bdf"));
    expect(charactersOf(`${PIXEL} -i pixel.ttf -i pixel.bdf --range 2:65 --range 3:176`)).toBe(
      "A°",
    );
    succeeded(command(`font2ff ${PIXEL} -i pixel.bdf --chars A°`));
  });

  test("missing ones are named, but for the control codes of a range", () => {
    const { status, stderr } = command(`font2bit u8g2 ${PIXEL} --range 0-0xff,0x20ac`);
    expect([status, stderr]).toEqual([
      0,
      "font2bit: warning: the font lacks U+00A0 to U+00FF (ÿ), U+20AC (€)\n",
    ]);
  });

  test("a font's number beats the order of the fonts", () => {
    const line = `font2ff ${PIXEL} -i icons.bdf --text oo`;
    expect(drawn(line, "--range", "2:0xb0=111").slice(1, 4)).toEqual([
      ".#...#..",
      "#.#.#.#.",
      ".#...#..",
    ]);
    expect(command(`font2ff ${PIXEL} -i icons.bdf`).stderr).toMatch(
      /icons.bdf: no character comes from it; .* --range 2:/,
    );
  });
});

describe("font2ff", () => {
  test("a pixel font comes back as the sheet that it was made from", () => {
    const sheet = drawn(`font2ff ${PIXEL} --cell 8x8 --range 0x20-0x7f`);
    expect(sheet).toEqual(drawn("png2ff -i letters.png"));
  });

  test("text is kerned, and has lines", () => {
    expect(drawn(`font2ff ${PIXEL} --text To\n.`)).toEqual([
      ...["#####.....", "..#.......", "..#...##..", "..#..#..#.", "..#..#..#.", "..#..#..#."],
      ...["..#...##..", ...Array(8).fill(".........."), "#.........", "..........", ".........."],
    ]);
    expect(drawn(`font2ff ${PIXEL} --text To --no-kerning`)[2]).toBe("..#....##..");
  });

  test("cells keep their order, and a missing character its cell", () => {
    const { stdout } = command(`font2ff ${PIXEL} --cell 5x7 --across 3 --chars TéTL`);
    const rows = rowsOf(readFarbfeld(stdout));
    expect([rows.length, rows[0], rows[13]]).toEqual([14, "#####.....#####", "####..........."]);
    expect(drawn(`font2ff ${PIXEL} --cell 6x7 --text TT`)[0]).toBe("#####.#####.");
  });

  test("--baseline and --clip", () => {
    expect(drawn(`font2ff ${PIXEL} --chars T --cell 4x8 --baseline 8 --clip`).slice(0, 3)).toEqual([
      "....",
      "####",
      "..#.",
    ]);
  });

  test("there is grey only if --depth asks for it", () => {
    const levels = (more) => new Set(drawn(`font2ff --size 13 -i pixel.ttf${more}`).join("")).size;
    expect([levels(""), levels(" --depth 2")]).toEqual([2, 4]);
  });
});

test.each(["adafruit", "lvgl", "u8g2", "plain"])(
  "the preview of %s has the font's pixels",
  (format) => {
    const hasKerning = ["lvgl", "plain"].includes(format);
    const text = "--text Total{jig}";
    const expected = drawn(`font2ff ${PIXEL} ${text}${hasKerning ? "" : " --no-kerning"}`);
    expect(drawn(`font2bit ${format} ${PIXEL} ${text} --preview -`).slice(0, 8)).toEqual(
      expected.slice(0, 8),
    );
  },
);

test("the desktop's settings for FreeType change nothing", () => {
  const line = "font2bit lvgl --size 13 --depth 8 -i pixel.ttf";
  const env = { FREETYPE_PROPERTIES: "autofitter:no-stem-darkening=0" };
  expect(succeeded(sh(line, { cwd, env }))).toEqual(succeeded(command(line)));
});

test("a build makes a font again when its text changes", () => {
  const rule = `font2bit plain ${PIXEL} --chars-from ui.txt --to-json -o out/ui.json --preview out/ui.png`;
  put("farbkit.toml", `[[rule]]\nrun = "${rule}"\n`);
  const counts = ["ab", "abcd"].map((text) => {
    put("ui.txt", text);
    succeeded(command("build"));
    return JSON.parse(readFileSync(join(cwd, "out/ui.json"))).constants.glyph_count;
  });
  expect(counts).toEqual([2, 4]);
});

describe("what is refused", () => {
  put("empty", "");
  put("a.woff2", "wOF2....");
  put("short.ttf", fixture("pixel.ttf").subarray(0, 5000));
  put("piped.ttf", Buffer.from(`\ufeff${fixture("pixel.ttf").toString("latin1")}\r\n`, "utf16le"));

  // biome-ignore format: a case on each line
  test.each([
    [`font2bit gfx ${PIXEL}`, '"gfx" is not a format of fonts; give adafruit, lvgl, u8g2 or plain'],
    [`font2bit adafruit ${PIXEL}`, "adafruit has no binary file; add --to-c"],
    [`font2bit u8g2 ${PIXEL} --depth 2`, "u8g2 has one bit a pixel"],
    [`font2bit lvgl ${PIXEL} --depth 3`, "give 1, 2, 4 or 8"],
    [`font2bit u8g2 ${PIXEL} --large`, "no large form"],
    [`font2bit lvgl ${PIXEL} --text a`, "add --preview"],
    [`font2bit lvgl ${PIXEL} --cell 8x8`, "--cell is for a picture of cells"],
    [`font2bit lvgl ${PIXEL} --hinting light`, "give font, auto or none"],
    ["font2bit lvgl -i pixel.ttf", "add --size N"],
    ["font2bit lvgl --size 1025 -i pixel.ttf", "from 1 to 1024"],
    ["font2bit lvgl --size 7.5pt -i pixel.ttf", "give a whole number"],
    ["font2bit lvgl -i letters.png", "give the size of its cells with --cell"],
    ["font2bit lvgl --cell 8x8 --baseline 9 -i letters.png", "from 0 to 8"],
    ["font2bit lvgl --cell 8x8 --spacing 1 --monospace -i letters.png", "not both"],
    [`font2bit lvgl ${PIXEL} -i short.ttf`, "short.ttf: the font is damaged (it is cut short)"],
    ["font2ff -i empty", "is empty"],
    ["font2ff -i a.woff2", "woff2_decompress"],
    ["font2ff -i piped.ttf", "PowerShell"],
    ["font2ff -i tiles.gpl", "not TTF, OTF, WOFF, BDF or PCF"],
    ["font2ff -i letters.png", "is a picture; give a font"],
    [`font2ff ${PIXEL} --range a-z`, "give codes and ranges"],
    [`font2ff ${PIXEL} --range 90-65`, "runs backwards"],
    [`font2ff ${PIXEL} --range 65-66=0x10ffff`, "passes the end of Unicode"],
    [`font2ff ${PIXEL} --range 32:126`, "the input is 1 font"],
    [`font2ff ${PIXEL} --range 65=48,66=48`, "both U+0041 (A) and U+0042 (B) would get the code U+0030 (0)"],
    [`font2ff ${PIXEL} -i icons.bdf --range 1:32-126 --range 2:176=111`, "both U+006F (o) of font 1 and U+00B0 (°) of font 2"],
    [`font2ff ${PIXEL} --chars é`, "the font lacks U+00E9 (é), and no character is left"],
    [`font2ff ${PIXEL} --chars-from empty`, "--chars-from gives no characters"],
    [`font2ff ${PIXEL} --cell 4x8`, "U+0023 (#) does not fit a cell of 4x8, as the glyphs need 5x8"],
    [`font2ff ${PIXEL} --clip`, "add --cell"],
    [`font2ff ${PIXEL} --text a --chars b`, "not both"],
  ])("%s", (line, message) => {
    expectFailure(command(line), message);
  });
});
