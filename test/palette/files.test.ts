import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFarbfeld, readPalette, writePalette } from "../../src/index.js";
import { formatColour, parseColour } from "../../src/palette/colour.js";
import { writePng } from "../../src/picture/files/png/write.js";
import { ROOT } from "../support/commands.js";
import { header, hex, picture, testPalette, unhex } from "../support/pictures.js";

async function read(content, machine) {
  return (await readPalette(Buffer.from(content), { name: "p", machine })).map(formatColour);
}

const write = (kind, colours) => writePalette(colours.map(parseColour), { as: kind });
const THREE = ["ff0000", "0a141e", "ffffff"];

describe.each([
  [
    "GIMP",
    "GIMP Palette\nName: Été\nColumns: 4\n# note\n255   0   0\tRouge foncé\n10 20 30 102030\n255 255 255\n",
    THREE,
  ],
  [
    "GIMP with alpha",
    "GIMP Palette\nChannels: RGBA\n#\n1 2 3 0 clear\n4 5 6 255 7\n",
    ["01020300", "040506"],
  ],
  ["JASC", "JASC-PAL\n0100\n3\n255 0 0\n10 20 30\n255 255 255\n", THREE],
  ["JASC with alpha", "JASC-PAL\n0100\n2\n1 2 3 128\n4 5 6 255\n", ["01020380", "040506"]],
  ["hex", "ff0000\n#0A141e\nffffff\n", THREE],
  ["hex with alpha", "01020300\n040506ff\n", ["01020300", "040506"]],
  ["Paint.NET", ";paint.net Palette File\n; Café\nFFFF0000\n800a141e\n", ["ff0000", "0a141e80"]],
  ["Paint.NET with no comment", "FFFF0000\nFF0A141E\nFFFFFFFF\n", THREE],
])("a %s palette", (_, text, colours) => {
  test("reads the same however it was saved", async () => {
    const saved = {
      clean: text,
      "with a BOM": `\ufeff${text}`,
      "in UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
      "in UTF-16BE": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
      "in UTF-16 with no BOM": Buffer.from(text, "utf16le"),
      "in Latin-1": Buffer.from(text, "latin1"),
      "in Latin-1 after a BOM": Buffer.from(`\xef\xbb\xbf${text}`, "latin1"),
      "with CRLF": text.replaceAll("\n", "\r\n"),
      "with CR": text.replaceAll("\n", "\r"),
      "with tabs": text.replaceAll(" ", "\t"),
      "with blank lines": `\n${text.replaceAll("\n", " \n\n")}`,
      "with no last newline": text.trimEnd(),
      "with DOS's end mark": `${text}\x1a`,
      "in upper case": text.toUpperCase(),
      "in lower case": text.toLowerCase(),
    };
    for (const [how, content] of Object.entries(saved))
      expect(await read(content), how).toEqual(colours);
  });
});

test("a text palette with the size of a raw one is still text", async () => {
  const colours = testPalette(24);
  const text = colours.map((colour) => `${colour}\r\n`).join("");
  expect(text).toHaveLength(192);
  expect(await read(text)).toEqual(colours);
  await expect(read(`$z${text.slice(2)}`)).rejects.toThrow("p:1:");
});

describe("binary palettes", () => {
  const colours = testPalette(256);
  const table = unhex(colours.join(""));

  test.each([
    ["192 bytes", table.subarray(0, 192), 64],
    ["1536 bytes", Buffer.concat([table, table]), 64],
    ["768 bytes", table, 256],
    ["772 bytes", Buffer.concat([table, unhex("0005 0000")]), 5],
  ])("raw RGB of %s gives its opaque entries", async (_, bytes, count) => {
    expect(await read(bytes)).toEqual(colours.slice(0, count));
  });

  test("raw RGB made only of printable bytes is still raw", async () => {
    expect(await read("abc".repeat(64))).toEqual(Array(64).fill("616263"));
  });

  test("RIFF is read past other chunks, and its flags are not alpha", async () => {
    const riff =
      "RIFF\x24\0\0\0PAL junk\x03\0\0\0abc\0data\x0c\0\0\0\0\x03\x02\0\x01\x02\x03\0\x04\x05\x06\x04";
    expect(await read(riff)).toEqual(["010203", "040506"]);
    await expect(read(riff.slice(0, -2))).rejects.toThrow("ends before its 2 colours");
  });

  test("an indexed PNG gives its own order and transparency, unless it is damaged", async () => {
    const png = readFileSync(join(ROOT, "fixtures/hero.png"));
    expect(await read(png)).toEqual(["1b1b3a00", "3d5aa8", "f07050", "fff1d0"]);
    await expect(read(png.subarray(0, 45))).rejects.toThrow("p is a damaged or truncated PNG");
    await expect(read(png.with(42, 0))).rejects.toThrow("fails its checksum");
  });

  test("any other picture gives its colours as they appear, the invisible ones once", async () => {
    const farbfeld = picture(["ffffff", "11111100", "ffffff", "ff0000", "22222200"]);
    const colours = ["ffffff", "11111100", "ff0000"];
    expect(await read(farbfeld)).toEqual(colours);
    expect(await read(await writePng(readFarbfeld(farbfeld)))).toEqual(colours);
  });
});

test.each([
  ["GIMP Palette\n\n1 2 3\n1 2 x\n", 'p:4: "1 2 x" is not a colour'],
  ["GIMP Palette\r\n1 2 300\r\n", "p:2: 300 is out of range"],
  ["JASC-PAL\n0100\n3\n1 2 3\n", "p:3: the count is 3, but the file has 1 colour"],
  ["JASC-PAL\n1\n1 2 3\n", "p:2: the version is missing"],
  ["JASC-PAL\n0100\n1 2 3\n", "p:3: the count is missing"],
  ["ff0000\n#ff00\n", 'p:2: "#ff00" is not a colour'],
  ["ff0000\n\x1b[2J\n", 'p:2: "\\x1b[2J" is not a colour'],
  ["", "p has no colours"],
  ["GIMP Palette\n", "p has no colours"],
  ["\0\0\x1f\0\x01\x02", "name the machine"],
  [header(4, 4), "p is truncated"],
  ["000000\n".repeat(65537), "more than 65536 colours"],
])("bad palette %# is refused with its place and cause", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

describe("writing", () => {
  const PRIMARIES = ["ff0000", "00ff00", "0000ff"];
  const WORDS = [
    ...["gbc", "snes2", "snes4", "snes8", "mode7", "gba4", "gba8"].map((name) => [
      name,
      "1f00 e003 007c",
    ]),
    ["md", "000e 00e0 0e00"],
    ["sms", "03 0c 30"],
    ["gg", "0f00 f000 000f"],
    ["ngpc", "0f00 f000 000f"],
    ["pce", "3800 c001 0700"],
    ["wsc", "000f f000 0f00"],
    ["amiga", "0f00 00f0 000f"],
    ["st", "0700 0070 0007"],
    ["snes3", "1f00 e003 007c"],
    ["pce-sprite", "3800 c001 0700"],
  ];

  test.each(WORDS)("%s stores red, green and blue as %s", async (machine, words) => {
    expect(write(machine, PRIMARIES)).toEqual(unhex(words));
    expect(await read(unhex(words), machine)).toEqual(PRIMARIES);
  });

  test("gb stores four shades in a byte, and nes uses the safe black", async () => {
    expect(hex(write("gb", ["ffffff", "aaaaaa", "555555", "000000"]))).toBe("e4");
    expect(await read(unhex("1b"), "GB")).toEqual(["000000", "555555", "aaaaaa", "ffffff"]);
    expect(hex(write("nes", ["000000", "ffffff", "b53120", "666666"]))).toBe("0f301600");
  });

  const colours = (digits) => fc.array(fc.stringMatching(digits), { minLength: 1, maxLength: 30 });

  test.each([...WORDS.map(([name]) => name), "nes", "gb"])(
    "%s reads back what it wrote",
    (machine) =>
      fc.assert(
        fc.asyncProperty(colours(/^[0-9a-f]{6}$/), async (wanted) => {
          const words = write(machine, wanted);
          return write(machine, await read(words, machine)).equals(words);
        }),
        { numRuns: 20 },
      ),
  );

  test.each([
    ["hex", /^(ff|00|[0-9a-f]{2})[0-9a-f]{4}([0-9a-e]{2})?$/],
    ["hex", /^ff[0-9a-f]{4}[0-9a-e]{2}$/],
    ["gpl", /^[0-9a-f]{6}([0-9a-e]{2})?$/],
    ["jasc", /^[0-9a-f]{6}([0-9a-e]{2})?$/],
    ["act", /^[0-9a-f]{6}$/],
  ])("%s keeps colours like %s", (kind, digits) =>
    fc.assert(
      fc.asyncProperty(colours(digits), async (wanted) => {
        expect(await read(write(kind, wanted))).toEqual(wanted);
      }),
    ),
  );

  test("GIMP and JASC files have their programs' layout", () => {
    expect(write("gpl", ["ff0a00"]).toString()).toBe("GIMP Palette\n#\n255  10   0\tIndex 0\n");
    expect(write("jasc", ["ff0a00"]).toString()).toBe("JASC-PAL\r\n0100\r\n1\r\n255 10 0\r\n");
  });

  test("what a kind cannot hold is refused", async () => {
    expect(() => write("act", Array(257).fill("000000"))).toThrow("act holds 1 to 256 colours");
    expect(() => write("snes", THREE)).toThrow("nearest: snes2, snes4 or snes8");
    await expect(read("abc", "md")).rejects.toThrow("p has 3 bytes, but md colours take 2 each");
  });
});
