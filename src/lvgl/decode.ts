import { evaluate } from "../c-reader/expression.js";
import {
  checkDefines,
  compilesArray,
  type Fields,
  MAX_SOURCE_MIB,
  readCArray,
  readCStructures,
} from "../c-reader/read.js";
import { decodeImage, SOURCE_READING_OPTIONS } from "../convert/index.js";
import { checkBytes, equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { type OptionsOf, readOptions, textOption } from "../io/options.js";
import { alternatives, plural, quote } from "../io/text.js";
import { decodeText } from "../io/text-file.js";
import { option, type Warn, warnerOf } from "../io/wording.js";
import { firstColours } from "../palette/picture-colours.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { channelLevels, FULL, type Rgba } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { type Descriptor, FLAGS, isBin, MAX_FIELD, readBin, readBin8 } from "./bin-file.js";
import { FORMAT_PREFIX, LVGL_FORMATS, type LvglFormat, packedRows, rowBytes } from "./formats.js";
import {
  COLOUR_SETTINGS,
  type ColourSetting,
  FORMAT_8_PREFIX,
  LVGL_8_FORMATS,
  type Lvgl8Format,
} from "./formats-8.js";

export const DECODE_LVGL_OPTIONS = {
  /** The image to read, where C source has several. */
  fromC: textOption("NAME", "the image to read, where C source has several"),
  ...SOURCE_READING_OPTIONS,
};
export interface DecodeLvglOptions extends OptionsOf<typeof DECODE_LVGL_OPTIONS> {}

const ENTRY_BYTES = 4;

function formatOf({ code, flags }: Descriptor): LvglFormat {
  const again = "convert its source picture again";
  if (flags & FLAGS.COMPRESSED) fail("read", `the image is compressed; ${again} without that`);
  if (flags & FLAGS.PREMULTIPLIED)
    fail("read", `the image's colours are premultiplied by alpha; ${again} without that`);
  return (
    LVGL_FORMATS.find((format) => format.code === code) ??
    fail(
      "read",
      `the image has the colour format 0x${code.toString(16)}, which cannot be read; ${again} in another`,
    )
  );
}

/** The first `length` bytes of each of `height` rows. */
function withoutGaps(data: Uint8Array, height: number, stride: number, length: number): Uint8Array {
  const rows = new Uint8Array(height * length);
  for (let y = 0; y < height; y++)
    rows.set(data.subarray(y * stride, y * stride + length), y * length);
  return rows;
}

function paletteOf(data: Uint8Array, { rows, bits }: LvglFormat): Rgba[] {
  if (rows === "alpha") return Array.from(channelLevels(bits), (a) => ({ r: 0, g: 0, b: 0, a }));
  const strip = decodeImage(data, { format: "bgra8888", width: 2 ** bits, height: 1 });
  return firstColours([strip.data], strip.width, true);
}

/** Where the rows lie in an image's data, after any palette and before any plane of alpha. */
function layoutOf(
  descriptor: Descriptor,
  format: LvglFormat,
): Record<"length" | "stride" | "start" | "end" | "alphaStride" | "needed", number> {
  const { width, height } = descriptor;
  const length = rowBytes(width, format);
  const stride = descriptor.stride || length;
  const start = format.rows === "indices" ? 2 ** format.bits * ENTRY_BYTES : 0;
  const end = start + stride * height;
  const alphaStride = format.alphaPlane ? Math.floor(stride / 2) : 0;
  return { length, stride, start, end, alphaStride, needed: end + alphaStride * height };
}

/** Whether this is a `.bin` whose header does not account for its length. */
export function isBinOfWrongLength(bytes: Uint8Array): boolean {
  if (!isBin(bytes)) {
    const older = readBin8(bytes);
    return older !== undefined && fittingFormats(older).length === 0 && !isSource(bytes);
  }
  const descriptor = readBin(bytes);
  const format = LVGL_FORMATS.find(({ code }) => code === descriptor.code);
  return !format || layoutOf(descriptor, format).needed !== descriptor.data.length;
}

/** Makes pure green transparent. Its channels are full at any depth. */
function clearKey({ data }: Image): void {
  for (let at = 0; at < data.length; at += 4)
    if (data[at] === 0 && data[at + 1] === FULL && data[at + 2] === 0) data[at + 3] = 0;
}

function imageOf(descriptor: Descriptor, format = formatOf(descriptor)): Image {
  const { width, height, data } = descriptor;
  const { name, rows, bits, alphaPlane } = format;
  const { length, stride, start, end, alphaStride, needed } = layoutOf(descriptor, format);
  const size = `${formatSize(descriptor)} pixels of ${name}`;
  if (length === 0 || height === 0 || stride < length) {
    fail(
      "read",
      `the image claims ${size} at a stride of ${stride}; check that it is LVGL 9's, and whole`,
    );
  }
  if (data.length < needed) {
    fail(
      "read",
      `the image is short: ${size} need ${plural(needed, "byte")}, found ${data.length}; copy it again`,
    );
  }
  checkFitsMemory(descriptor);

  const packing =
    typeof rows === "string"
      ? { ...packedRows(bits), palette: paletteOf(data, format) }
      : { format: rows.direct };
  const image = decodeImage(withoutGaps(data.subarray(start), height, stride, length), {
    width,
    height,
    ...packing,
  });
  if (alphaPlane) {
    withoutGaps(data.subarray(end), height, alphaStride, width).forEach((alpha, i) => {
      image.data[i * 4 + 3] = alpha * 257;
    });
  }
  if (format.isKeyed) clearKey(image);
  return image;
}

// In LVGL 7 and 8, nothing in an image says which layout its true colour has. The length tells the
// depth. The order of bytes comes from the user's macros, or from the #if that C has its data under.

/** The formats of LVGL 8 that have the image's code, and account for its length. */
function fittingFormats(descriptor: Descriptor): Lvgl8Format[] {
  return LVGL_8_FORMATS.filter(
    (format) =>
      format.code === descriptor.code &&
      layoutOf(descriptor, format).needed === descriptor.data.length,
  );
}

/** The text of C can start as a `.bin` of LVGL 8 does. */
function isSource(bytes: Uint8Array): boolean {
  return bytes.length <= MAX_SOURCE_MIB * 2 ** 20 && /lv_im(g|age)_dsc_t/.test(decodeText(bytes));
}

const [DEPTH, SWAP] = ["LV_COLOR_DEPTH", "LV_COLOR_16_SWAP"];

function macroIn(define: readonly string[], name: string): number | undefined {
  const text = define.findLast((macro) => macro.split("=")[0] === name);
  return text === undefined ? undefined : Number(text.split("=")[1] ?? 1);
}

/** The settings that agree with the user's macros. Asking for an order of bytes implies 16 bits. */
function settingsFor(define: readonly string[]): ColourSetting[] {
  const swap = macroIn(define, SWAP);
  const depth = macroIn(define, DEPTH) ?? (swap ? 16 : undefined);
  const settings = COLOUR_SETTINGS.filter(
    (setting) =>
      (depth === undefined || setting.depth === (depth === 1 ? 8 : depth)) &&
      (swap === undefined || setting.depth !== 16 || Boolean(setting.isSwapped) === (swap !== 0)),
  );
  if (settings.length === 0) fail("usage", `LVGL has no such ${DEPTH}; give 1, 8, 16 or 32`);
  return settings;
}

/** `read` gives the image as a firmware with some setting would hold it. */
function imageOf8(
  read: (setting: ColourSetting) => Descriptor,
  settings: readonly ColourSetting[],
  warn: Warn,
): Image {
  for (const [i, setting] of settings.entries()) {
    const descriptor = read(setting);
    const format = fittingFormats(descriptor).find((one) => (one.setting ?? setting) === setting);
    if (!format) continue;
    const next = settings.at(i + 1);
    if (format.setting && next?.isSwapped && equalBytes(read(next).data, descriptor.data))
      warn(
        `16-bit colours are read low byte first; settle it with ${option("define", `${SWAP}=1`)}, or =0`,
      );
    return imageOf(descriptor, format);
  }
  const descriptor = read(settings[0]);
  const { constant } = LVGL_8_FORMATS.find(({ code }) => code === descriptor.code) ?? {};
  const wayOut = `check that it is whole, and the macros of ${option("define")}`;
  fail(
    "read",
    `the image has ${plural(descriptor.data.length, "byte")} of data, which are not ${formatSize(descriptor)} pixels of LVGL 8's ${constant}; ${wayOut}`,
  );
}

/** The picture in LVGL's `.bin` or C, with its indices if it has any, as lvgl2ff reads it. */
export function decodeLvgl(bytes: Uint8Array, options: DecodeLvglOptions = {}): Image {
  const { fromC } = readOptions(DECODE_LVGL_OPTIONS, options);
  const define = checkDefines(options.define);
  const warn = warnerOf(options);
  const isNew = isBin(checkBytes("the image's file", bytes));
  const older = isNew ? undefined : readBin8(bytes);
  if (!isNew && (!older || isSource(bytes))) {
    checkLength("the source", bytes.length, MAX_SOURCE_MIB);
    return imageInC(bytes, fromC, define, warn);
  }
  if (fromC !== undefined || (isNew && define.length > 0))
    fail(
      "usage",
      `the input is a .bin, not C; leave out ${option(fromC === undefined ? "define" : "fromC")}`,
    );
  return older ? imageOf8(() => older, settingsFor(define), warn) : imageOf(readBin(bytes));
}

// Reads an image from C: an array of its data, and an lv_image_dsc_t that describes it.

const CONSTANTS = new Map<string, number>([
  ...LVGL_FORMATS.map(({ name, code }) => [FORMAT_PREFIX + name, code] as const),
  ...LVGL_8_FORMATS.map(({ constant, code }) => [FORMAT_8_PREFIX + constant, code] as const),
  ...Object.entries(FLAGS).map(([name, bit]) => [`LV_IMAGE_FLAGS_${name}`, bit] as const),
]);

/** The fields of LVGL 9 have changed their order from release to release, so those must be named. */
const DESCRIPTORS = new Map([
  ["lv_image_dsc_t", []],
  ["lv_img_dsc_t", ["cf", "always_zero", "reserved", "w", "h", "data_size", "data"]],
]);

function constant(word: string): { value: bigint } | undefined {
  const value = CONSTANTS.get(word);
  return value === undefined ? undefined : { value: BigInt(value) };
}

function numberIn(name: string, fields: Fields, field: string): number {
  // C makes a field that is left out 0.
  const tokens = fields.get(field) ?? ["0"];
  const result = evaluate(tokens, { constant });
  const value = typeof result === "string" ? result : Number(result.value);
  if (typeof value === "number" && value >= 0 && value <= MAX_FIELD) return value;
  if (/^(LV_IMG_CF_|LV_COLOR_FORMAT_(?!NATIVE))/.test(String(value))) {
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
      "the input is neither a .bin of LVGL nor C that defines an lv_image_dsc_t or lv_img_dsc_t; give one of those",
    );
  }
  const problem = wanted === undefined ? "several images" : `no image ${quote(wanted)}`;
  fail("read", `the input has ${problem}; give ${option("fromC")} one of ${alternatives(names)}`);
}

function imageInC(
  source: Uint8Array,
  wanted: string | undefined,
  define: readonly string[],
  warn: Warn,
): Image {
  const [name, fields] = choose(readCStructures(source, DESCRIPTORS, { define, warn }), wanted);
  const [code, flags, width, height, stride] = ["cf", "flags", "w", "h", "stride"].map((field) =>
    numberIn(name, fields, field),
  );
  const pointer = (fields.get("data") ?? []).join(" ");
  const [, array] = /^(?:\( [\w ]+ \* \) )?(?:& )?([A-Za-z_]\w*)(?: \[ 0 \])?$/.exec(pointer) ?? [];
  if (!array)
    fail("read", `the .data of ${name} is ${quote(pointer)}; make it the name of an array`);
  const read = (macros: readonly string[], onWarning: Warn): Descriptor => {
    const data = readCArray(source, array, { define: macros, warn: onWarning });
    return { code, flags, width, height, stride, data };
  };
  const isOlder =
    fields.has("always_zero") || fields.get("cf")?.some((word) => word.startsWith(FORMAT_8_PREFIX));
  if (!isOlder) return imageOf(read(define, warn));
  // The source is read once for each setting, and would repeat its warnings.
  const warnings = new Set<string>();
  const macrosOf = ({ depth, isSwapped }: ColourSetting): string[] => [
    `${DEPTH}=${depth}`,
    `${SWAP}=${isSwapped ? 1 : 0}`,
    ...define,
  ];
  const allowed = settingsFor(define);
  const compiled = allowed.filter((setting) => compilesArray(source, array, macrosOf(setting)));
  const image = imageOf8(
    (setting) => read(macrosOf(setting), (text) => warnings.add(text)),
    compiled.length > 0 ? compiled : allowed,
    warn,
  );
  for (const text of warnings) warn(text);
  return image;
}
