// An lv_font_t, in one source file that LVGL 7, 8 and 9 all compile.

import { LVGL_INCLUDES } from "../../lvgl.js";
import type { Code, Form, Toolchain } from "../toolchain.js";
import {
  type LvglFont,
  type LvglGlyph,
  type LvglKerning,
  type LvglRange,
  lvglIdBytes,
  recordsOf,
} from "./records.js";
import { bitmapOf, glyphLine, tableOf } from "./tables.js";

/** LVGL 7 keeps the last glyph that it found in the font itself. */
const CONST = `#ifndef FARBKIT_LVGL_CONST
#if LVGL_VERSION_MAJOR >= 8
#define FARBKIT_LVGL_CONST const
#else
#define FARBKIT_LVGL_CONST
#endif
#endif
`;

const NUMBERS_ON_LINE = 16;
const UNUSED_GLYPH = "  { 0, 0, 0, 0, 0, 0 }, /* unused */\n";

function defined(name: string, text: string): Code {
  return { names: [name], definitions: [text] };
}

function numbersCode(
  type: string,
  name: string,
  values: readonly number[],
  attribute?: string,
): Code {
  const lines: string[] = [];
  for (let at = 0; at < values.length; at += NUMBERS_ON_LINE)
    lines.push(`  ${values.slice(at, at + NUMBERS_ON_LINE).join(", ")},\n`);
  return defined(name, tableOf(`static const ${type} ${name}`, lines, attribute, values.length));
}

/** The fields must be in the order of their declaration, for the sake of C++. */
function fieldLines(fields: Readonly<Record<string, string | number>>): string {
  return Object.entries(fields)
    .map(([name, value]) => `  .${name} = ${value},\n`)
    .join("");
}

function structureCode(type: string, name: string, lines: string): Code {
  return defined(name, `\n${type} ${name} = {\n${lines}};\n`);
}

function rangesCode(symbol: string, ranges: readonly LvglRange[], attribute?: string): Code[] {
  const listName = (i: number): string => `${symbol}_codes_${i}`;
  const lines = ranges.map(({ start, length, glyph, list }, i) => {
    const [codes, kind] = list.length > 0 ? [listName(i), "SPARSE"] : ["NULL", "FORMAT0"];
    return `  { ${start}, ${length}, ${glyph}, ${codes}, NULL, ${list.length}, LV_FONT_FMT_TXT_CMAP_${kind}_TINY },\n`;
  });
  const name = `${symbol}_ranges`;
  return [
    ...ranges.flatMap(({ list }, i) =>
      list.length > 0 ? [numbersCode("uint16_t", listName(i), list, attribute)] : [],
    ),
    defined(name, tableOf(`static const lv_font_fmt_txt_cmap_t ${name}`, lines, attribute)),
  ];
}

function kerningCode(
  name: string,
  kerning: LvglKerning,
  glyphCount: number,
  attribute?: string,
): Code[] {
  const values = numbersCode("int8_t", `${name}_values`, kerning.values, attribute);
  if ("ids" in kerning) {
    const idBytes = lvglIdBytes(glyphCount);
    const fields = fieldLines({
      glyph_ids: `${name}_ids`,
      values: `${name}_values`,
      pair_cnt: kerning.values.length,
      glyph_ids_size: idBytes - 1,
    });
    return [
      values,
      numbersCode(`uint${idBytes * 8}_t`, `${name}_ids`, kerning.ids, attribute),
      structureCode("static const lv_font_fmt_txt_kern_pair_t", name, fields),
    ];
  }
  const fields = fieldLines({
    class_pair_values: `${name}_values`,
    left_class_mapping: `${name}_left`,
    right_class_mapping: `${name}_right`,
    left_class_cnt: kerning.rows,
    right_class_cnt: kerning.columns,
  });
  return [
    values,
    numbersCode("uint8_t", `${name}_left`, kerning.left, attribute),
    numbersCode("uint8_t", `${name}_right`, kerning.right, attribute),
    structureCode("static const lv_font_fmt_txt_kern_classes_t", name, fields),
  ];
}

function inVersion8(line: string): string {
  return `#if LVGL_VERSION_MAJOR == 8\n${line}\n#endif\n`;
}

const write: Form["write"] = ({ symbol, asset }, writeArray, _, { attribute }) => {
  const [{ depth, ascent, descent, underline, large }] = recordsOf<LvglFont>(asset, "font");
  const glyphs = recordsOf<LvglGlyph>(asset, "glyphs");
  const ranges = recordsOf<LvglRange>(asset, "ranges");
  const kerning = recordsOf<LvglKerning>(asset, "kerning").at(0);
  const [bitmap, table, pairs, cache, data] = ["bitmap", "glyphs", "kerning", "cache", "data"].map(
    (word) => `${symbol}_${word}`,
  );
  const lines = glyphs.map(({ code, offset, advance, width, height, x, y }) =>
    glyphLine(code, [offset, advance, width, height, x, y]),
  );
  const dataFields = fieldLines({
    glyph_bitmap: bitmap,
    glyph_dsc: table,
    cmaps: `${symbol}_ranges`,
    kern_dsc: kerning ? `&${pairs}` : "NULL",
    kern_scale: kerning?.scale ?? 0,
    cmap_num: ranges.length,
    bpp: depth,
    kern_classes: Number(kerning !== undefined && "rows" in kerning),
    bitmap_format: 0,
  });
  const fontFields = fieldLines({
    get_glyph_dsc: "lv_font_get_glyph_dsc_fmt_txt",
    get_glyph_bitmap: "lv_font_get_bitmap_fmt_txt",
    line_height: ascent + descent,
    base_line: descent,
    subpx: "LV_FONT_SUBPX_NONE",
    underline_position: underline[0],
    underline_thickness: underline[1],
    dsc: `&${data}`,
  });
  const guard = `\n#if !LV_FONT_FMT_TXT_LARGE\n#error "${symbol} needs LV_FONT_FMT_TXT_LARGE in lv_conf.h"\n#endif\n`;
  return [
    {
      declarations: `extern FARBKIT_LVGL_CONST lv_font_t ${symbol};\n`,
      definitions: large ? [guard] : [],
    },
    {
      names: [bitmap],
      definitions: writeArray(
        bitmapOf(asset, bitmap),
        "static LV_ATTRIBUTE_LARGE_CONST const uint8_t",
      ),
    },
    defined(
      table,
      tableOf(
        `static const lv_font_fmt_txt_glyph_dsc_t ${table}`,
        [UNUSED_GLYPH, ...lines],
        attribute,
      ),
    ),
    ...rangesCode(symbol, ranges, attribute),
    ...(kerning ? kerningCode(pairs, kerning, glyphs.length, attribute) : []),
    defined(cache, `\n${inVersion8(`static lv_font_fmt_txt_glyph_cache_t ${cache};`)}`),
    structureCode(
      "static FARBKIT_LVGL_CONST lv_font_fmt_txt_dsc_t",
      data,
      dataFields + inVersion8(`  .cache = &${cache},`),
    ),
    structureCode("FARBKIT_LVGL_CONST lv_font_t", symbol, fontFields),
  ];
};

export const lvgl: Toolchain = {
  name: "lvgl",
  includes: LVGL_INCLUDES + CONST,
  forms: { font2bit: { write } },
};
