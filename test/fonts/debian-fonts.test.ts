// Real fonts, against what other programs make of them.

import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { drawFont, fontAsset, previewFont, readFarbfeld } from "../../src/index.js";
import { scratch, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { rowsOf } from "./support.js";

const DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
const ROBOTO = "/usr/share/fonts/truetype/roboto/unhinted/RobotoTTF/Roboto-Regular.ttf";
const FREESERIF = "/usr/share/fonts/opentype/freefont/FreeSerifItalic.otf";
const DROID = "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf";
const FIXED = "/usr/share/fonts/X11/misc/6x13.pcf.gz";
const KOI8 = "/usr/share/fonts/X11/misc/6x13-KOI8-R.pcf.gz";

const cwd = scratch();
const LETTERS = [..."ABFKLPTVWYacefgjkortvwy.,-'ÄÖéГТАдо"];

for (const path of [DEJAVU, ROBOTO, FREESERIF]) {
  testWith("hb-shape", path)(`the kerning of ${basename(path)} is HarfBuzz's`, () => {
    const pairs = LETTERS.flatMap((left) => LETTERS.map((right) => left + right));
    writeFileSync(join(cwd, "pairs"), pairs.join("\n"));
    const size = 1000;
    const widths = (kern) =>
      succeeded(
        sh(
          `hb-shape ${path} --font-size ${size} --features=-liga,-ccmp,${kern} --text-file pairs`,
          {
            cwd,
            env: { LC_ALL: "C.UTF-8" },
          },
        ),
      )
        .toString()
        .split("\n", pairs.length)
        .map((line) => line.match(/(?<=\+)-?\d+/g).reduce((sum, n) => sum + Number(n), 0));
    const [kerned, unkerned] = [widths("+kern"), widths("-kern")];
    const { glyphs, kerning } = fontAsset(readFileSync(path), {
      format: "plain",
      size,
      chars: LETTERS,
    }).records;
    const ours = new Map(
      kerning.map(({ left, right, amount }) => [
        String.fromCodePoint(glyphs[left].code, glyphs[right].code),
        amount,
      ]),
    );
    // HarfBuzz gives a text of two scripts the kerning of the first alone.
    const isMixed = (pair) => /\p{sc=Latin}/u.test(pair) && /\p{sc=Cyrillic}/u.test(pair);
    const differs = (pair, i) => Math.abs((ours.get(pair) ?? 0) - (kerned[i] - unkerned[i])) > 1;
    expect(ours.size).toBeGreaterThan(100);
    expect(pairs.filter((pair, i) => !isMixed(pair) && differs(pair, i))).toEqual([]);
  });
}

testWith(
  "pcf2bdf",
  FIXED,
  KOI8,
)("a PCF font has the glyphs of its BDF, and its notice", () => {
  const bdf = succeeded(sh(`gzip -dc ${FIXED} | pcf2bdf`));
  const options = { format: "lvgl", range: "0x20-0x52f" };
  const asset = fontAsset(readFileSync(FIXED), options);
  expect(asset).toEqual(fontAsset(bdf, options));
  expect(asset.notice).toBe("Fixed\nPublic domain font.  Share and enjoy.");

  const [, hex] = /^ENCODING 1046\n[\s\S]*?BITMAP\n([\s\S]*?)\nENDCHAR/m.exec(bdf.toString());
  const rowOf = (line) => Number.parseInt(line, 16).toString(2).padStart(8, "0").slice(0, 6);
  const expected = hex
    .split("\n")
    .map((line) => rowOf(line).replaceAll("0", ".").replaceAll("1", "#"));
  expect(rowsOf(previewFont(asset, { text: "Ж" })).filter((row) => row.includes("#"))).toEqual(
    expected.filter((row) => row.includes("#")),
  );
  expect(() => fontAsset(readFileSync(KOI8), options)).toThrow("convert it with pcf2bdf");
});

testWith("otf2bdf", DEJAVU)("outlines give the pixels that otf2bdf gives", () => {
  // It asks for hints that suit grey, which only the older interpreter makes as for one bit.
  const env = { FREETYPE_PROPERTIES: "truetype:interpreter-version=35" };
  const bdf = sh(`otf2bdf -p 16 -r 72 -l 32_126 ${DEJAVU}`, { env }).stdout;
  const inkOf = (font, options) =>
    Array.from("AEHLTbdhmnu0147", (text) =>
      rowsOf(drawFont(font, { text, ...options }))
        .map((row) => row.replace(/\.+$/, ""))
        .filter(Boolean),
    );
  expect(inkOf(readFileSync(DEJAVU), { size: 16 })).toEqual(inkOf(bdf));
});

testWith("otf2bdf", DEJAVU)("the commands put an accent on the pixel that otf2bdf does", () => {
  const env = { FREETYPE_PROPERTIES: "truetype:interpreter-version=35" };
  const bdf = sh(`otf2bdf -p 16 -r 72 -l 192_255 ${DEJAVU}`, { env }).stdout;
  const ink = (image) =>
    rowsOf(image)
      .map((row) => row.replace(/\.+$/, ""))
      .filter(Boolean);
  const drawn = readFarbfeld(sh(`font2ff --size 16 --text ÀÄÈÊËÑ -i ${DEJAVU}`).stdout);
  expect(ink(drawn)).toEqual(ink(drawFont(bdf, { text: "ÀÄÈÊËÑ" })));
});

testWith(DEJAVU, DROID)("thousands of Chinese glyphs draw alike in each format", () => {
  const fonts = [DEJAVU, DROID].map((path) => readFileSync(path));
  const options = { size: 16, range: "0x20-0x7e,0x4e00-0x5fff", hinting: "font", kerning: false };
  const [first, ...others] = ["plain", "u8g2", "lvgl"].map((format) =>
    rowsOf(previewFont(fontAsset(fonts, { format, ...options }), { text: "一中国字心忿" })).filter(
      (row) => row.includes("#"),
    ),
  );
  expect(first.length).toBeGreaterThan(12);
  expect(others).toEqual([first, first]);
});
