import { checkDefines, MAX_SOURCE_MIB } from "../c-reader/read.js";
import { decodeImage, SOURCE_READING_OPTIONS } from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { type OptionsOf, readOptions, textOption } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, warnerOf } from "../io/wording.js";
import { firstColours } from "../palette/picture-colours.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { channelLevels, type Rgba } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { type Descriptor, FLAGS, isBin, readBin } from "./bin-file.js";
import { readC } from "./c-file.js";
import { LVGL_FORMATS, type LvglFormat, packedRows, rowBytes } from "./formats.js";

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

function imageOf(descriptor: Descriptor): Image {
  const { width, height, data } = descriptor;
  const format = formatOf(descriptor);
  const { name, rows, bits, alphaPlane } = format;
  const length = rowBytes(width, format);
  const stride = descriptor.stride || length;
  const size = `${formatSize(descriptor)} pixels of ${name}`;
  if (length === 0 || height === 0 || stride < length) {
    fail(
      "read",
      `the image claims ${size} at a stride of ${stride}; check that it is LVGL 9's, and whole`,
    );
  }
  const start = rows === "indices" ? 2 ** bits * ENTRY_BYTES : 0;
  const end = start + stride * height;
  const alphaStride = alphaPlane ? Math.floor(stride / 2) : 0;
  const needed = end + alphaStride * height;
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
