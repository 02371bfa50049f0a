// The generated source, under real compilers. The libraries' own types are stood in for by ours.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { nameTable, tablesOf, trueType } from "./truetype.js";

const cwd = scratchWithFixtures();
const put = (name, content) => writeFileSync(join(cwd, name), content);
const printed = (script) => succeeded(sh(script, { cwd })).toString();
const STRICT = "-I. -Wall -Wextra -pedantic -Werror";
const LT = "--size 8 --chars LT -i pixel.ttf";

put(
  "gfxfont.h",
  `#pragma once
typedef struct { uint16_t offset; uint8_t w, h, advance; int8_t x, y; } GFXglyph;
typedef struct { uint8_t *bitmap; GFXglyph *glyph; uint16_t first, last; uint8_t line; } GFXfont;
`,
);
put(
  "u8g2.h",
  '#include <stdint.h>\n#define U8G2_FONT_SECTION(n) __attribute__((section(".f." n)))\n',
);
put(
  "lvgl.h",
  `#pragma once
#include <stddef.h>
#include <stdint.h>
#define LV_ATTRIBUTE_LARGE_CONST
enum { LV_FONT_SUBPX_NONE, LV_FONT_FMT_TXT_CMAP_FORMAT0_TINY, LV_FONT_FMT_TXT_CMAP_SPARSE_TINY };
enum { lv_font_get_glyph_dsc_fmt_txt, lv_font_get_bitmap_fmt_txt };
typedef struct { int offset, advance, w, h, x, y; } lv_font_fmt_txt_glyph_dsc_t;
typedef struct { int start, length, id; const uint16_t *codes, *ids; int count, type; } lv_font_fmt_txt_cmap_t;
typedef struct { const void *glyph_ids; const int8_t *values; int pair_cnt, glyph_ids_size; } lv_font_fmt_txt_kern_pair_t;
typedef int lv_font_fmt_txt_glyph_cache_t;
typedef struct {
  const uint8_t *glyph_bitmap;
  const lv_font_fmt_txt_glyph_dsc_t *glyph_dsc;
  const lv_font_fmt_txt_cmap_t *cmaps;
  const lv_font_fmt_txt_kern_pair_t *kern_dsc;
  int kern_scale, cmap_num, bpp, kern_classes, bitmap_format;
#if LVGL_VERSION_MAJOR == 8
  int *cache;
#endif
} lv_font_fmt_txt_dsc_t;
typedef struct {
  int get_glyph_dsc, get_glyph_bitmap, line_height, base_line, subpx, underline_position, underline_thickness;
  const lv_font_fmt_txt_dsc_t *dsc;
} lv_font_t;
`,
);

const program = (values) =>
  `#include <stdio.h>\n#include "f.h"\nint main(void) { ${values.map((value) => `printf("%d ", (int)${value});`).join("")} }\n`;

for (const [format, values, expected] of [
  [
    "adafruit",
    ["f.first", "f.line", "f.glyph[8].y", "f.bitmap[f.glyph[8].offset]"],
    "76 9 -6 249 ",
  ],
  ["u8g2", ["f[0]", "f[23]"], "2 76 "],
  ["plain", ["f_ascent", "f_glyphs[1].code", "f_bitmap[7]", "f_kerning[0].amount"], "7 84 248 -1 "],
]) {
  testWith("gcc", "g++")(`${format} can be included by two files, or linked from C to C++`, () => {
    put("main.c", program(values));
    const output = printed(`
      font2bit ${format} ${LT} --to-c f -o f.h
      echo '#include "f.h"' > other.c
      gcc -std=c99 ${STRICT} main.c other.c && ./a.out
      font2bit ${format} ${LT} --to-c f -o f.c --header f.h
      gcc ${STRICT} -c f.c && g++ ${STRICT} main.c f.o && ./a.out`);
    expect(output).toBe(expected.repeat(2));
  });
}

testWith("gcc", "g++")("lvgl compiles for each version, and a large font needs the setting", () => {
  const values = ["glyph_dsc[2].advance", "cmaps[0].codes[1]", "kern_dsc->values[0]", "bpp"];
  put("main.c", program(["f.line_height", ...values.map((value) => `f.dsc->${value}`)]));
  const output = printed(`
    font2bit lvgl ${LT} --depth 4 --to-c f -o f.c --header f.h
    for version in 7 8 9; do gcc -DLVGL_VERSION_MAJOR=$version ${STRICT} main.c f.c; ./a.out; done
    g++ -std=c++20 -DLVGL_VERSION_MAJOR=8 ${STRICT} -c f.c
    font2bit lvgl ${LT} --large --to-c f -o f.c
    gcc -DLV_FONT_FMT_TXT_LARGE ${STRICT} -c f.c`);
  expect(output).toBe("7 96 8 -16 4 ".repeat(3));
  expect(sh("gcc -c f.c", { cwd }).stderr).toContain("f needs LV_FONT_FMT_TXT_LARGE");
});

test.each(["adafruit", "lvgl", "u8g2", "plain"])("--attribute is on each array of %s", (format) => {
  const source = printed(`font2bit ${format} ${LT} --to-c f --attribute FAR`);
  expect(new Set(source.match(/\].* = \{/g))).toEqual(new Set(["] FAR = {"]));
});

test("each font's licence is carried along", () => {
  const line = `font2bit u8g2 ${LT} -i icons.bdf --range 176`;
  const notice =
    "Pixel\nA test font of farbkit\nMIT licence\n\nIcons\nA test font of farbkit, under the MIT licence";
  expect(JSON.parse(printed(`${line} --to-json`)).notice).toBe(notice);
  expect(printed(`${line} --to-c f`)).toContain(
    notice.replace(/^(?=.)/gm, " * ").replace("\n\n", "\n *\n"),
  );
  expect(printed(`${line} --to-python f`)).toContain("# MIT licence\n#\n# Icons\n");
});

testWith("gcc", "python3")("a licence stays a comment, whatever it says", () => {
  const name = nameTable({ 1: "coding: utf-7", 2: "R", 0: "© */ /*/ ??/\n*\\\n/ x\rx\0\u202e\\" });
  put("odd.ttf", trueType({ ...tablesOf(new Map([[" ", []]])), name }));
  const output = printed(`
    font2bit plain --size 8 --chars ' ' -i odd.ttf --to-c f -o f.c --header f.h
    gcc -std=c99 ${STRICT} -c f.c
    font2bit plain --size 8 --chars ' ' -i odd.ttf --to-python f -o f.py
    python3 -c 'import f, struct; print(struct.unpack("<II5h", f.f_glyphs)[0])'`);
  expect(output).toBe("32\n");
});
