// C for LVGL 9: an array of each image's data, and an lv_image_dsc_t that describes it.

import type { CCode } from "./c.js";
import type { ArrayWriter } from "./c-array.js";
import type { SourceText } from "./language.js";
import type { ListedAsset, Listing } from "./listing.js";

/** An image's part is its whole .bin file. In C, the descriptor takes the place of this header. */
export const LVGL_HEADER_BYTES = 12;

/** Projects reach LVGL's header by one of two paths, and this needs no setting to tell which. */
export const LVGL_INCLUDES = `#if defined __has_include && !defined LV_LVGL_H_INCLUDE_SIMPLE
#if __has_include("lvgl/lvgl.h")
#include "lvgl/lvgl.h"
#endif
#endif
#ifndef LVGL_H
#include "lvgl.h"
#endif
`;

function imageDefinition(
  { symbol, asset, arrays: [file] }: ListedAsset,
  writeArray: ArrayWriter,
): SourceText {
  const { width, height, stride } = asset.constants;
  const data = { ...file, symbol: `${symbol}_map`, bytes: file.bytes.subarray(LVGL_HEADER_BYTES) };
  const descriptor = `
LV_IMAGE_DECLARE(${symbol});
const lv_image_dsc_t ${symbol} = {
  .header = {
    .magic = LV_IMAGE_HEADER_MAGIC,
    .cf = LV_COLOR_FORMAT_${asset.lvglFormat},
    .flags = 0,
    .w = ${width},
    .h = ${height},
    .stride = ${stride},
  },
  .data_size = sizeof ${data.symbol},
  .data = ${data.symbol},
};
`;
  return [
    ...writeArray(data, "static const LV_ATTRIBUTE_MEM_ALIGN LV_ATTRIBUTE_LARGE_CONST uint8_t"),
    descriptor,
  ];
}

/** A descriptor holds an image's size, so the table of a set is only pointers to descriptors. */
export function lvglCode({ symbol, assets, table }: Listing, writeArray: ArrayWriter): CCode {
  const pointers = `const lv_image_dsc_t *const ${symbol}[${assets.length}]`;
  const each = (line: (name: string) => string): string =>
    assets.map((image) => line(image.symbol)).join("");
  return {
    includes: LVGL_INCLUDES,
    names: assets.map((image) => `${image.symbol}_map`),
    declarations: `\n${each((name) => `LV_IMAGE_DECLARE(${name});\n`)}${table ? `extern ${pointers};\n` : ""}`,
    definitions: [
      ...assets.flatMap((image) => imageDefinition(image, writeArray)),
      table ? `\nextern ${pointers};\n${pointers} = {\n${each((name) => `  &${name},\n`)}};\n` : "",
    ],
  };
}
