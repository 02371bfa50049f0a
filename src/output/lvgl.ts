// C for LVGL: an array of each image's data, and a descriptor for it.

import type { Asset } from "./asset.js";
import type { CCode } from "./c.js";
import { type ArrayWriter, type CTable, durationTable } from "./c-array.js";
import type { SourceText } from "./language.js";
import type { ListedAsset, Listing, NamedArray } from "./listing.js";

/** An image's part is its whole .bin file. In C, the descriptor takes the place of this header. */
export const LVGL_HEADER_BYTES = 12;
export const LVGL_8_HEADER_BYTES = 4;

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

/** What differs in C between versions of LVGL. */
interface Dialect {
  readonly type: string;
  readonly declare: string;
  readonly headerBytes: number;
  /** The fields of a descriptor's header, in their order, which C++ insists on. */
  fields(asset: Asset): Record<string, string | number>;
}

const VERSION_9: Dialect = {
  type: "lv_image_dsc_t",
  declare: "LV_IMAGE_DECLARE",
  headerBytes: LVGL_HEADER_BYTES,
  fields: ({ lvglFormat, constants: { width, height, stride } }) => ({
    magic: "LV_IMAGE_HEADER_MAGIC",
    cf: `LV_COLOR_FORMAT_${lvglFormat}`,
    flags: 0,
    w: width,
    h: height,
    stride,
  }),
};

const VERSION_8: Dialect = {
  type: "lv_img_dsc_t",
  declare: "LV_IMG_DECLARE",
  headerBytes: LVGL_8_HEADER_BYTES,
  fields: ({ lvglFormat, constants: { width, height } }) => ({
    cf: `LV_IMG_CF_${lvglFormat}`,
    always_zero: 0,
    reserved: 0,
    w: width,
    h: height,
  }),
};

/** One descriptor. It has several `files` if the firmware's settings choose among them. */
interface LvglImage {
  readonly symbol: string;
  readonly asset: Asset;
  readonly files: readonly NamedArray[];
}

/** The asset's image or, of an animation, that of each frame. Those all have one length. */
function imagesOf({ symbol, asset, arrays }: ListedAsset): LvglImage[] {
  if (!asset.frames) return [{ symbol, asset, files: arrays }];
  return asset.frames.map((_, i, { length: count }) => {
    const files = arrays.map((array) => {
      const size = array.bytes.length / count;
      return { ...array, bytes: array.bytes.subarray(i * size, (i + 1) * size) };
    });
    return { symbol: `${symbol}_${i}`, asset, files };
  });
}

function imageDefinition(
  { symbol, asset, files }: LvglImage,
  { type, declare, headerBytes, fields }: Dialect,
  writeArray: ArrayWriter,
): SourceText {
  const data = files.flatMap((file, i) => [
    file.condition ? `${i > 0 ? "#elif" : "\n#if"} ${file.condition}` : "",
    ...writeArray(
      { ...file, symbol: `${symbol}_map`, bytes: file.bytes.subarray(headerBytes) },
      "static const LV_ATTRIBUTE_MEM_ALIGN LV_ATTRIBUTE_LARGE_CONST uint8_t",
    ),
  ]);
  // Under other settings the bytes would be drawn as noise.
  const guard = `#else\n#error "${symbol} was made for another LV_COLOR_DEPTH or LV_COLOR_16_SWAP"\n#endif\n`;
  const lines = Object.entries(fields(asset)).map(([name, value]) => `    .${name} = ${value},\n`);
  const descriptor = `
${declare}(${symbol});
const ${type} ${symbol} = {
  .header = {
${lines.join("")}  },
  .data_size = sizeof ${symbol}_map,
  .data = ${symbol}_map,
};
`;
  return [...data, files[0].condition ? guard : "", descriptor];
}

/** A descriptor holds an image's size, so the table of a set or of frames is only pointers. */
export function lvglCode({ symbol, assets, table }: Listing, writeArray: ArrayWriter): CCode {
  const dialect = assets[0].asset.isForLvgl8 ? VERSION_8 : VERSION_9;
  const images = assets.flatMap(imagesOf);
  const animations = assets.filter(({ asset }) => asset.frames);
  const pointers = (name: string, targets: readonly LvglImage[]): CTable => [
    `${dialect.type} *const ${name}[${targets.length}]`,
    targets.map((image) => `  &${image.symbol},\n`).join(""),
  ];
  const tables = [
    ...animations.flatMap((one) => [pointers(one.symbol, imagesOf(one)), ...durationTable(one)]),
    ...(table && animations.length === 0 ? [pointers(symbol, images)] : []),
  ];
  return {
    includes: LVGL_INCLUDES,
    names: [
      ...images.map((image) => `${image.symbol}_map`),
      ...animations.flatMap(imagesOf).map((image) => image.symbol),
    ],
    declarations: [
      "\n",
      ...images.map((image) => `${dialect.declare}(${image.symbol});\n`),
      ...tables.map(([name]) => `extern const ${name};\n`),
    ].join(""),
    definitions: [
      ...images.flatMap((image) => imageDefinition(image, dialect, writeArray)),
      ...tables.map(([name, rows]) => `\nextern const ${name};\nconst ${name} = {\n${rows}};\n`),
    ],
  };
}
