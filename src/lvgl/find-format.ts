import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { alternatives, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { FORMAT_PREFIX, LVGL_FORMATS, type LvglFormat } from "./formats.js";
import { LVGL_8_FORMATS, type Lvgl8Format, lvgl8FormatsNamed } from "./formats-8.js";

/** A format of any version. Only those before 9 have a `constant`. */
export type AnyFormat = LvglFormat & Partial<Lvgl8Format>;

/**
 * The format of this name, in any letter case, with or without LVGL's prefix. True colour in LVGL 7
 * and 8 gives one for each setting of the firmware.
 */
export function findLvglFormats(text: string, version = 9): AnyFormat[] {
  checkInteger(option("lvgl"), version, 7, 9);
  const name = String(text).toUpperCase().replace(FORMAT_PREFIX, "");
  const older = lvgl8FormatsNamed(name);
  const found = version === 9 ? LVGL_FORMATS.filter((format) => format.name === name) : older;
  if (version === 7 && found[0]?.alphaPlane)
    fail("usage", `LVGL 7 has no ${name}; use ${name.replace("RGB565A8", "ARGB8565")}`);
  if (found.length > 0) return found;
  if (older.length > 0)
    fail("usage", `${name} is a format of LVGL 7 and 8; add ${option("lvgl", "8")}`);
  const names = (version === 9 ? LVGL_FORMATS : LVGL_8_FORMATS).map((format) => format.name);
  fail("usage", `unknown LVGL format ${quote(String(text))}; use ${alternatives(names)}`, {
    word: text,
  });
}
