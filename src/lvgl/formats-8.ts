// The colour formats of LVGL 7 and 8, as their lv_img_buf.h numbers them. True colour there is one
// format whose bytes follow two settings of lv_conf.h. We name each layout, much as LVGL 9 does.

import { DEPTHS, type LvglFormat } from "./formats.js";

/** The settings under which a firmware takes one layout of true colour. */
export interface ColourSetting {
  readonly name: string;
  readonly depth: number;
  readonly isSwapped?: true;
  /** For the preprocessor. */
  readonly condition: string;
}

export interface Lvgl8Format extends LvglFormat {
  /** Its name in LVGL, after the prefix. */
  readonly constant: string;
  /** Absent if its bytes are the same under all settings. */
  readonly setting?: ColourSetting;
}

export const FORMAT_8_PREFIX = "LV_IMG_CF_";

// biome-ignore format: a row has LVGL's settings on one line, and our names and formats on the next
/** The most faithful first, which is the order in which a reader tries them. */
const LAYOUTS = [
  { name: "xrgb8888", depth: 32, condition: "LV_COLOR_DEPTH == 32",
    opaque: ["XRGB8888", "bgrx8888"], withAlpha: ["ARGB8888", "bgra8888"] },
  { name: "rgb565", depth: 16, condition: "LV_COLOR_DEPTH == 16 && LV_COLOR_16_SWAP == 0",
    opaque: ["RGB565", "rgb565"], withAlpha: ["ARGB8565", "argb8565"] },
  { name: "rgb565_swapped", depth: 16, isSwapped: true, condition: "LV_COLOR_DEPTH == 16 && LV_COLOR_16_SWAP != 0",
    opaque: ["RGB565_SWAPPED", "rgb565be"], withAlpha: ["ARGB8565_SWAPPED", "rgba5658be"] },
  { name: "rgb332", depth: 8, condition: "LV_COLOR_DEPTH == 1 || LV_COLOR_DEPTH == 8",
    opaque: ["RGB332", "rgb332"], withAlpha: ["ARGB8332", "argb8332"] },
] as const;

export const COLOUR_SETTINGS: readonly ColourSetting[] = LAYOUTS;

function trueColour(setting: (typeof LAYOUTS)[number]): Lvgl8Format[] {
  const { depth, opaque, withAlpha } = setting;
  const [name, direct] = opaque;
  const plain = { setting, bits: depth, rows: { direct }, spareByte: depth === 32 };
  const alpha = { setting, bits: Math.min(depth + 8, 32), rows: { direct: withAlpha[1] } };
  const planar = { ...plain, name: name.replace("565", "565A8"), alphaPlane: true };
  return [
    { ...plain, name, code: 4, constant: "TRUE_COLOR" },
    { ...alpha, name: withAlpha[0], code: 5, constant: "TRUE_COLOR_ALPHA" },
    {
      ...plain,
      name: `${name}_KEYED`,
      code: 6,
      constant: "TRUE_COLOR_CHROMA_KEYED",
      isKeyed: true,
    },
    ...(depth === 16 ? [{ ...planar, code: 20, constant: "RGB565A8" }] : []),
  ];
}

export const LVGL_8_FORMATS: readonly Lvgl8Format[] = [
  ...DEPTHS.map((bits, i): Lvgl8Format => {
    return { name: `I${bits}`, code: 7 + i, constant: `INDEXED_${bits}BIT`, bits, rows: "indices" };
  }),
  ...DEPTHS.map((bits, i): Lvgl8Format => {
    return { name: `A${bits}`, code: 11 + i, constant: `ALPHA_${bits}BIT`, bits, rows: "alpha" };
  }),
  ...LAYOUTS.flatMap(trueColour),
];

/** The formats that a name stands for: one, or for a constant such as TRUE_COLOR, each layout. */
export function lvgl8FormatsNamed(text: string): Lvgl8Format[] {
  // LVGL's own converter writes CF_ALPHA_4_BIT and CF_TRUE_COLOR_CHROMA.
  const name = text
    .replace(/^(LV_IMG_)?CF_/, "")
    .replace(/_BIT$/, "BIT")
    .replace(/CHROMA$/, "CHROMA_KEYED");
  const layout = LVGL_8_FORMATS.filter((format) => format.name === name);
  return layout.length > 0 ? layout : LVGL_8_FORMATS.filter(({ constant }) => constant === name);
}
