import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  decodeImage,
  decompress,
  encode,
  pixelAsset,
  readAnimation,
  readFarbfeld,
  screenAsset,
  writeAsset,
} from "../../src/index.js";
import { manifest, project } from "../build/support.js";
import { expectFailure, ROOT, run, succeeded } from "../support/commands.js";
import { hex, picture, unhex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

const BLOB = readFileSync(join(ROOT, "fixtures/blob.aseprite"));
const COLOURS = { k: "000000", w: "ffffff", d: "202020", g: "404040", r: "ff0000", t: "12345600" };
const art = (...rows) =>
  picture(
    [...rows.join("")].map((letter) => COLOURS[letter]),
    rows[0].length,
  );
const KWT = art("kkwwttkw");

function command(line, input, cwd) {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
}
const output = (...args) => succeeded(command(...args));

describe("frames", () => {
  test("an animated file gives only its first frame, unless they are asked for", () => {
    const each = [0, 1, 2].map((n) => output("ff2bit gb", output(`2ff --frame ${n} --png`, BLOB)));
    const { stdout, stderr } = command("ff2bit gb", BLOB);
    expect(stdout).toEqual(each[0]);
    expect(stderr).toMatch(/the input has several frames, and only the first is read; .* --frames/);
    expect(output("ff2bit gb --frames", BLOB)).toEqual(Buffer.concat(each));
  });

  test("the library makes the same of an animation, with its durations", async () => {
    const animation = await readAnimation(BLOB);
    const asset = pixelAsset(animation, { format: "gb" });
    expect(asset.frames).toEqual(
      animation.frames.map(({ duration }, i) => ({ offset: i * 16, size: 16, duration })),
    );
    const text = output("ff2bit gb --frames --to-c blob", BLOB).toString();
    expect(writeAsset(asset, { toC: "blob" }).source).toBe(text);
    expect(encode(animation, { format: "gb", toC: "blob" }).toString()).toBe(text);
  });

  test("cells go across and then down, and each is padded by itself", () => {
    const sheet = art("rrrrrrr", "rwkrkwr", "rrrrrrr", "rwwrkkr", "rrrrrrr");
    const cut = "--cell 2x1 --gap 1 --margin 1";
    expect(hex(output(`ff2bit mono ${cut}`, sheet))).toBe("8040c000");
    expect(hex(output(`ff2bit ssd1306 ${cut}`, sheet))).toBe("0100000101010000");
    expect(hex(output(`ff2bit epd3 ${cut}`, sheet))).toBe("bfff7fffffff3fff");
  });

  test("a margin as wide as a cell makes no frames", () => {
    const sheet = art("rrrr", "rwkr", "rrrr");
    expect(hex(output("ff2bit mono --cell 1x1 --margin 1", sheet))).toBe("8000");
  });

  test("a colour has one shade in all the frames", () => {
    expect(hex(output("ff2bit mono --shades --cell 2x1", art("ddggdg")))).toBe("00c040");
  });

  test("in any format, a frame has the bytes that it would have alone", () => {
    const formats = ["mono", "ssd1306", "B", "rgb565be", "nes", "md", "amiga", "st", "epd3", "h"];
    const sides = fc.integer({ min: 1, max: 18 });
    const bits = fc.array(fc.constantFrom("k", "w"), { minLength: 972, maxLength: 972 });
    fc.assert(
      fc.property(fc.constantFrom(...formats), sides, sides, bits, (format, width, height, all) => {
        const rows = Array.from({ length: height * 3 }, (_, y) =>
          all.slice(y * width, (y + 1) * width).join(""),
        );
        const options = { format, pad: true, ...(format === "h" && { nearest: true }) };
        const alone = [0, 1, 2].map((i) =>
          encode(art(...rows.slice(i * height, (i + 1) * height)), options),
        );
        const together = encode(art(...rows), { ...options, cell: { width, height } });
        expect(hex(together)).toBe(hex(Buffer.concat(alone)));
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  test("each frame is compressed by itself", () => {
    const cell = { width: 8, height: 1 };
    const sheet = readFarbfeld(art("wwwwkkkk", "kwkwkwkw"));
    const { frames, parts } = pixelAsset(sheet, { format: "mono", cell, compress: "lz10" });
    const unpacked = frames.map(({ offset }) => decompress(parts[0].bytes.slice(offset), "lz10"));
    expect(unpacked.map(({ data }) => hex(data))).toEqual(["f0", "55"]);
  });

  test("numbered files go by their numbers, and a % keeps inputs or frames apart", () => {
    const { cwd, list, read } = project({ "a2.ff": art("wk"), "a10.ff": art("kw") });
    expect(hex(output("ff2bit mono --frames -i a*.ff", "", cwd))).toBe("8040");
    output("ff2bit mono --cell 1x1 -i a*.ff -o %.bin", "", cwd);
    output("ff2bit mono --cell 1x1 -i a2.ff -o f%.bin", "", cwd);
    const made = list().filter((name) => name.endsWith(".bin"));
    expect(made.map((name) => `${name} ${hex(read(name))}`)).toEqual([
      "a10.bin 0080",
      "a2.bin 8000",
      "f0.bin 80",
      "f1.bin 00",
    ]);
  });

  test("a file that is named twice is a frame twice, and two may have one name", () => {
    const { cwd } = project({ "a.ff": art("wk"), "b/a.ff": art("kw") });
    expect(hex(output("ff2bit mono --frames -i a.ff -i b/a.ff -i a.ff", "", cwd))).toBe("804080");
  });

  test("ff2pal has the colours of every frame", () => {
    const { cwd } = project({ "a.ff": art("wk"), "b.ff": art("rk") });
    expect(output("ff2pal --frames -i *.ff", "", cwd).toString()).toBe("ffffff\n000000\nff0000\n");
  });

  test("ff2map has one set of tiles, and a map for each frame", () => {
    const cells = (letters) => Array(8).fill(letters.replace(/./g, (letter) => letter.repeat(8)));
    const sheet = art(...cells("wk"), ...cells("kw"), ...cells("kk"));
    const { cwd, read } = project({ "a.ff": sheet });
    output("ff2map gb --cell 16x8 -i a.ff --tiles t --map m", "", cwd);
    expect([hex(read("t")), hex(read("m"))]).toEqual([
      "00".repeat(16) + "ff".repeat(16),
      "000101000101",
    ]);
    const text = output("ff2map gbc --cell 16x8 --to-c a", sheet).toString();
    expect(text).toContain("#define a_frame_count 3\n#define a_frame_size 2\n");
    expect(text).toContain("a_frames[3] = {\n  a_map + 0,\n  a_map + 2,\n  a_map + 4,\n");
    expect(text).toMatch(/a_attributes\[6\].*a_tiles\[32\].*a_palettes\[8\]/s);
    const asset = screenAsset(readFarbfeld(sheet), {
      machine: "gbc",
      cell: { width: 16, height: 8 },
    });
    expect(writeAsset(asset, { toC: "a" }).source).toBe(text);
  });

  test.each([
    ["--for gbdk", /has no frames; leave out --for/],
    ["--compress lz10", /the maps of frames cannot be compressed/],
    ["--share tiles", /frames always share/],
    ["--patch a", /--frames is for a new screen/],
  ])("ff2map --frames %s is refused", (words, message) => {
    expectFailure(command(`ff2map gbc --frames --to-c a ${words}`, BLOB), message);
  });

  test("a later rule finds the file of each frame", () => {
    const { build, list } = project({
      "blob.aseprite": BLOB,
      "farbkit.toml": manifest(
        ["*.aseprite", "ff2lvgl I4 --frames -o bin/{name}%.bin"],
        ["bin/*", "lvgl2ff -o png/{name}.png"],
      ),
    });
    expect(build().counts).toBe("4 built, 0 up to date");
    expect(list("png")).toEqual(["blob0.png", "blob1.png", "blob2.png"]);
    expect(build().counts).toBe("0 built, 4 up to date");
  });

  test.each([
    ["ff2bit mono --cell 1x1 -o bin/{name}{n}", ["50%1%"]],
    ["ff2bit mono --cell 1x1 -o bin/{name}{n}_%", ["50%1%_0", "50%1%_1"]],
    ["ff2lvgl L8 --cell 1x1 -o bin/{name}{n}_%", ["50%1%_0", "50%1%_1"]],
    ["ff2bit arduboy --cell 1x1 --to-c a -o bin/{name}{n}", ["50%1%"]],
    ["ff2bit mono --frames -i '*.ff' -o bin/{name}{n}", ["50%1%"]],
  ])("a % in a placeholder's value is a percent sign: %s", (line, names) => {
    const { build, list } = project({
      "50%.ff": art("wk"),
      "farbkit.toml": `[[rule]]\nfrom = "*.ff"\neach = { n = ["1%"] }\nrun = "${line}"`,
    });
    expect(build().stderr).toBe("");
    expect([list("bin"), build().counts]).toEqual([names, "0 built, 1 up to date"]);
  });

  test.each([
    ["mono --frames -i *.ff", /b.ff is 1x1, and a.ff is 3x1; give them one size/],
    ["mono --cell 2x1 -i a.ff", /a sheet of 3x1 is not whole cells of 2x1/],
    ["mono --gap 1 -i a.ff", /--gap describes a sheet/],
    ["mono --cell 1x1 -i a.ff", /in a column of the frames: .* 0,2/],
    ["l8 --cell 1x1 --compress lz10 -i a.ff", /each frame needs its own file/],
    ["gb --frames --for gbdk --to-c a -i a.ff", /has no frames; leave out --for/],
    ["gb --frames --patch b.ff -i a.ff", /a patch is one picture/],
    ["arduboy --patch b.ff --offset 0 --length 1 -i a.ff", /with no frames or header/],
    ["mono --mask yes -i a.ff", /--mask means nothing to mono/],
    ["arduboy --mask maybe -i a.ff", /give yes, no or only/],
    ["arduboy --transparent 0 -i a.ff", /--transparent means nothing to arduboy/],
    ["arduboy --columns -i a.ff", /--columns means nothing to arduboy/],
  ])("ff2bit %s is refused", (words, message) => {
    const { cwd } = project({ "a.ff": art("kwr"), "b.ff": art("k") });
    expectFailure(command(`ff2bit ${words}`, "", cwd), message);
  });

  testWith("g++", "python3")("C++ and Python find each frame and its duration", async () => {
    const { frames } = await readAnimation(BLOB);
    const sumOf = (image) => encode(image, { format: "l8" }).reduce((sum, byte) => sum + byte);
    const expected = frames.map(({ image, duration }) => `${sumOf(image)} ${duration}\n`).join("");
    const { sh } = project({
      "blob.ase": BLOB,
      "main.cc": `#include <stdio.h>
#include "blob.h"
int main() {
  for (int i = 0; i < blob_frame_count; i++) {
    int sum = 0;
    for (int j = 0; j < blob_frame_size / 2; j++) sum += blob_frames[i][j] % 256 + blob_frames[i][j] / 256;
    printf("%d %d\\n", sum, blob_durations[i]);
  }
}`,
      "main.py":
        "from blob import *\nfor f, d in zip(blob_frames, blob_durations): print(sum(f), d)",
    });
    const convert = "ff2bit l8 --frames -i blob.ase";
    const script = `${convert} --to-c blob --c-type uint16_t --header blob.h -o blob.c &&
      ${convert} --to-python blob -o blob.py &&
      g++ -Wall -Werror main.cc blob.c && ./a.out && python3 main.py`;
    expect(succeeded(sh(script)).toString()).toBe(expected + expected);
  });
});

describe("Arduboy sprites", () => {
  test.each([
    ["arduboy", "0801 0001 0001 0101 0101 0000 0000 0001 0101"],
    ["arduboy --shades", "0801 0001 0001 0101 0101 0000 0000 0001 0101"],
    ["arduboy --invert", "0801 0101 0101 0001 0001 0000 0000 0101 0001"],
    ["arduboy-fx", "0008 0001 0001 0001 0101 0101 0000 0000 0001 0101"],
    ["arduboy --mask no", "0801 00 00 01 01 00 00 00 01"],
    ["arduboy --mask only", "01 01 01 01 00 00 01 01"],
    ["arduboy --background ffffff", "0801 00 00 01 01 01 01 00 01"],
    ["arduboy --background ffffff --mask yes", "0801 0001 0001 0101 0101 0000 0000 0001 0101"],
    ["arduboy --background ffffff --mask only", "01 01 01 01 00 00 01 01"],
    ["arduboy --cell 4x1", "0401 0001 0001 0101 0101 0000 0000 0001 0101"],
  ])("ff2bit %s", (words, bytes) => {
    expect(hex(output(`ff2bit ${words}`, KWT))).toBe(hex(unhex(bytes)));
  });

  test("an opaque picture has a mask only if that is asked for", () => {
    expect(hex(encode(art("wk"), { format: "arduboy" }))).toBe("02010100");
    expect(hex(encode(art("wk"), { format: "arduboy", mask: "yes" }))).toBe("020101010001");
  });

  test("its C is in flash, and an animation needs no --frames", () => {
    const text = output("ff2bit arduboy --shades --to-c blob", BLOB).toString();
    expect(text).toContain("#define blob_frame_count 3\n");
    expect(text).toContain(" blob[50] PROGMEM = {\n  0x08, 0x08,");
  });

  test("the library warns that it takes one frame of a file's bytes", () => {
    const warnings = [];
    encode(BLOB, { format: "arduboy", shades: true, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/only the first is read; .* readAnimation/)]);
  });

  test("more frames than a byte can number get a warning", () => {
    const stderr = (count) => command("ff2bit arduboy --cell 1x1", art("k".repeat(count))).stderr;
    expect(stderr(256)).toBe("");
    expect(stderr(257)).toMatch(/has 257 frames, .* reach only the first 256/);
  });

  test("only the FX form has room for a side of 256", () => {
    const wide = art("k".repeat(256));
    expectFailure(command("ff2bit arduboy", wide), /over the limit of 255 pixels a side/);
    expect(hex(output("ff2bit arduboy-fx", wide).subarray(0, 4))).toBe("01000001");
  });

  test("any sprite is read back as it was drawn", () => {
    const sides = fc.integer({ min: 1, max: 17 });
    const all = fc.array(fc.constantFrom("k", "w", "t"), { minLength: 578, maxLength: 578 });
    const formats = fc.constantFrom("arduboy", "arduboy-fx");
    fc.assert(
      fc.property(formats, sides, sides, all, (format, width, height, letters) => {
        const drawn = letters.slice(0, width * height * 2).join("");
        const sheet = art(...drawn.match(new RegExp(`.{${width}}`, "g")));
        const bytes = encode(sheet, { format, cell: { width, height } });
        const { indices } = decodeImage(bytes, { format, width: "auto", height: height * 2 });
        expect(Array.from(indices, (index) => "kwt"[index]).join("")).toBe(drawn);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test("a mask that only the bits suggest gets a warning", () => {
    const bytes = unhex("0201 0101 0000");
    const masked = picture(["ffffff", "00000000"]);
    expect(output("bit2ff 2 1 arduboy", bytes)).toEqual(masked);
    expect(output("bit2ff 2 auto arduboy --mask yes", bytes)).toEqual(masked);
    expect(output("bit2ff 2 auto arduboy --mask no", bytes)).toEqual(art("ww", "kk"));
    expect(command("bit2ff auto auto arduboy", bytes).stderr).toMatch(/is read with a mask/);
    expect(output("bit2ff auto auto arduboy", unhex("0201 0100 0000"))).toEqual(art("wk", "kk"));
  });

  test.each([
    ["3 auto arduboy", "02010100", /frames of 2x1; give a width of 2/],
    ["2 3 arduboy", "02020100", /a multiple of 2/],
    ["2 auto arduboy", "0201010001", /the input is short: 2 frames/],
    ["auto auto arduboy-fx", "ffffffff00", /the input is short/],
    ["auto auto arduboy", "000100", /frames of 0x1/],
    ["auto auto arduboy", "02", /too short/],
    ["auto auto mono", "02", /mono has no header/],
  ])("bit2ff %s refuses %s", (words, bytes, message) => {
    expectFailure(command(`bit2ff ${words}`, unhex(bytes)), message);
  });
});
