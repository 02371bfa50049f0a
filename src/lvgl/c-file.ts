// Reads an image from C: an array of its data, and an lv_image_dsc_t that describes it.

import { evaluate } from "../c-reader/expression.js";
import { readCArray } from "../c-reader/read.js";
import { type Fields, readCStructures } from "../c-reader/structures.js";
import { fail } from "../io/error.js";
import { alternatives, quote } from "../io/text.js";
import { option, type Warn, worded } from "../io/wording.js";
import { type Descriptor, FLAGS, MAX_FIELD } from "./bin-file.js";
import { FORMAT_PREFIX, LVGL_FORMATS } from "./formats.js";

const CONSTANTS = new Map<string, number>([
  ...LVGL_FORMATS.map(({ name, code }) => [FORMAT_PREFIX + name, code] as const),
  ...Object.entries(FLAGS).map(([name, bit]) => [`LV_IMAGE_FLAGS_${name}`, bit] as const),
]);

function numberIn(name: string, fields: Fields, field: string): number {
  // C makes a field that is left out 0.
  const tokens = fields.get(field) ?? ["0"];
  const value = evaluate(tokens, { valueOf: (word) => CONSTANTS.get(word), typeOf: () => [] });
  if (typeof value === "number" && value >= 0 && value <= MAX_FIELD) return value;
  if (/^LV_IMG_CF_/.test(String(value))) {
    fail(
      "read",
      `${name} is an image for LVGL 8 or earlier; read its array with ${worded("decodeImage", "bit2ff --from-c")}`,
    );
  }
  if (/^LV_COLOR_FORMAT_(?!NATIVE)/.test(String(value))) {
    fail(
      "read",
      `${name} is in ${value}, which cannot be read; convert its source picture again in another format`,
    );
  }
  const wayOut = /^[A-Za-z_]/.test(String(value))
    ? `say what that stands for with ${option("define", `${value}=VALUE`)}`
    : `make it a number from 0 to ${MAX_FIELD}`;
  fail(
    "read",
    `the .${field} of ${name} is ${quote(tokens.join(" "))}, which cannot be read; ${wayOut}`,
  );
}

function choose(images: Map<string, Fields>, wanted: string | undefined): [string, Fields] {
  const names = [...images.keys()];
  const name = wanted ?? names[0];
  const fields = images.get(name);
  if (fields && (wanted !== undefined || images.size === 1)) return [name, fields];
  if (images.size === 0) {
    fail(
      "read",
      "the input is neither a .bin of LVGL 9 nor C that defines an lv_image_dsc_t; give one of those",
    );
  }
  const problem = wanted === undefined ? "several images" : `no image ${quote(wanted)}`;
  fail("read", `the input has ${problem}; give ${option("fromC")} one of ${alternatives(names)}`);
}

export function readC(
  source: Uint8Array,
  wanted: string | undefined,
  define: readonly string[],
  warn: Warn,
): Descriptor {
  const [name, fields] = choose(
    readCStructures(source, /^lv_(image|img)_dsc_t$/, define, warn),
    wanted,
  );
  const [code, flags, width, height, stride] = ["cf", "flags", "w", "h", "stride"].map((field) =>
    numberIn(name, fields, field),
  );
  const pointer = (fields.get("data") ?? []).join(" ");
  const [, array] = /^(?:\( [\w ]+ \* \) )?(?:& )?([A-Za-z_]\w*)(?: \[ 0 \])?$/.exec(pointer) ?? [];
  if (!array)
    fail("read", `the .data of ${name} is ${quote(pointer)}; make it the name of an array`);
  return { code, flags, width, height, stride, data: readCArray(source, array, { define, warn }) };
}
