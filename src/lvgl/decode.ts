import { evaluate } from "../c-reader/expression.js";
import {
  checkDefines,
  type Fields,
  MAX_SOURCE_MIB,
  readCArray,
  readCStructures,
} from "../c-reader/read.js";
import { decodeImage, SOURCE_READING_OPTIONS } from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { type OptionsOf, readOptions, textOption } from "../io/options.js";
import { alternatives, plural, quote } from "../io/text.js";
import { option, type Warn, warnerOf, worded } from "../io/wording.js";
import { firstColours } from "../palette/picture-colours.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { channelLevels, type Rgba } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { type Descriptor, FLAGS, isBin, MAX_FIELD, readBin } from "./bin-file.js";
import { FORMAT_PREFIX, LVGL_FORMATS, type LvglFormat, packedRows, rowBytes } from "./formats.js";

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
  if (!isBin(bytes)) return false;
  const descriptor = readBin(bytes);
  const format = LVGL_FORMATS.find(({ code }) => code === descriptor.code);
  return !format || layoutOf(descriptor, format).needed !== descriptor.data.length;
}

function imageOf(descriptor: Descriptor): Image {
  const { width, height, data } = descriptor;
  const format = formatOf(descriptor);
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
  return image;
}

/** The picture in LVGL 9's `.bin` or C, with its indices if it has any, as lvgl2ff reads it. */
export function decodeLvgl(bytes: Uint8Array, options: DecodeLvglOptions = {}): Image {
  const { fromC } = readOptions(DECODE_LVGL_OPTIONS, options);
  const define = checkDefines(options.define);
  if (!isBin(checkBytes("the image's file", bytes))) {
    checkLength("the source", bytes.length, MAX_SOURCE_MIB);
    return imageOf(readC(bytes, fromC, define, warnerOf(options)));
  }
  if (fromC !== undefined || define.length > 0)
    fail(
      "usage",
      `the input is a .bin, not C; leave out ${option(fromC === undefined ? "define" : "fromC")}`,
    );
  return imageOf(readBin(bytes));
}

// Reads an image from C: an array of its data, and an lv_image_dsc_t that describes it.

const CONSTANTS = new Map<string, number>([
  ...LVGL_FORMATS.map(({ name, code }) => [FORMAT_PREFIX + name, code] as const),
  ...Object.entries(FLAGS).map(([name, bit]) => [`LV_IMAGE_FLAGS_${name}`, bit] as const),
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

function readC(
  source: Uint8Array,
  wanted: string | undefined,
  define: readonly string[],
  warn: Warn,
): Descriptor {
  const [name, fields] = choose(
    readCStructures(source, /^lv_(image|img)_dsc_t$/, { define, warn }),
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
