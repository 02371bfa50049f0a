import { decodeImage, encode, packIndices } from "../convert/index.js";
import { concatBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { type OptionsOf, readOptions, requiredOption, textOption } from "../io/options.js";
import { option, warnerOf, worded } from "../io/wording.js";
import { type Asset, ONE_FILE_OPTIONS, oneFileWriter } from "../output/index.js";
import { warnOfZeroAlpha } from "../palette/background.js";
import { type Colour, toRgba } from "../palette/colour.js";
import { MAX_COLOURS } from "../palette/picture-colours.js";
import { isOpaque } from "../picture/backdrop.js";
import {
  checkImage,
  type Image,
  type ImageInput,
  type Indexed,
  stripOf,
} from "../picture/image.js";
import { extended, indexedOf, usedIndices } from "../picture/indexed.js";
import { CLEAR, FULL, type Rgba, rgba8 } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { MAX_FIELD, writeBin } from "./bin-file.js";
import {
  findLvglFormat,
  type LvglFormat,
  type LvglFormatName,
  packedRows,
  rowBytes,
} from "./formats.js";

export const LVGL_OPTIONS = {
  /** One of LVGL's colour formats, such as `RGB565A8`. */
  format: requiredOption<LvglFormatName>(),
  /** Lay the picture over this colour first. A format with no alpha has black by default. */
  background: textOption<Colour>("COLOUR", "lay the picture over this colour first"),
};
export interface LvglOptions extends OptionsOf<typeof LVGL_OPTIONS> {}

const ENCODE_LVGL_OPTIONS = { ...LVGL_OPTIONS, ...ONE_FILE_OPTIONS };
export interface EncodeLvglOptions extends OptionsOf<typeof ENCODE_LVGL_OPTIONS> {}

function refuseColours(problem: string, { name, bits }: LvglFormat): never {
  const count = 2 ** bits;
  const quantize = worded(`quantize with a count of ${count}`, `ff-quantize ${count} --png`);
  fail(
    "read",
    `the picture ${problem}, but ${name} holds ${count} colours; use ${quantize} first, or a deeper format`,
  );
}

/** Numbers the colours in order of first appearance, as a palette's 8 bits tell them apart. */
function indexColours({ data }: Image, format: LvglFormat): Indexed {
  const numbers = new Map<number, number>();
  const palette: Rgba[] = [];
  const indices = new Uint8Array(data.length / 4).map((_, i) => {
    const [r, g, b, a] = [
      data[i * 4] >> 8,
      data[i * 4 + 1] >> 8,
      data[i * 4 + 2] >> 8,
      data[i * 4 + 3] >> 8,
    ];
    // Editors leave stray colours under wholly transparent pixels.
    const key = a === 0 ? 0 : (r << 24) | (g << 16) | (b << 8) | a;
    const known = numbers.get(key);
    if (known !== undefined) return known;
    if (palette.length === MAX_COLOURS)
      refuseColours(`has more than ${MAX_COLOURS} colours`, format);
    numbers.set(key, palette.length);
    return palette.push(rgba8(r, g, b, a)) - 1;
  });
  if (palette.length > 2 ** format.bits) refuseColours(`has ${palette.length} colours`, format);
  return { palette, indices };
}

function paletteAndIndices(image: Image, format: LvglFormat): Uint8Array[] {
  const count = 2 ** format.bits;
  const { palette, indices } = indexedOf(image) ?? indexColours(image, format);
  const highest = usedIndices(indices).at(-1) ?? 0;
  if (highest >= count) refuseColours(`uses index ${highest}`, format);
  return [
    encode(stripOf(extended(palette.slice(0, count), count, CLEAR)), { format: "bgra8888" }),
    packIndices(image, indices, packedRows(format.bits)),
  ];
}

function alphaLevels(image: Image, bits: number): Uint8Array {
  const { data } = image;
  const levels = new Uint8Array(data.length / 4).map((_, i) => data[i * 4 + 3] >> (16 - bits));
  return packIndices(image, levels, packedRows(bits));
}

function dataOf(given: Image, format: LvglFormat, options: LvglOptions): Uint8Array[] {
  const { name, rows, bits } = format;
  const { background, onWarning, asCommand } = options;
  const warn = warnerOf(options);
  // Where the picture is laid over a background, `encode` gives this warning.
  const keepsAlpha = typeof rows !== "object" || format.alphaPlane || rows.direct.includes("a");
  if (keepsAlpha && background === undefined) warnOfZeroAlpha(given.data, warn);
  const pack = ({ width, height, data }: Image, direct: string): Uint8Array =>
    encode({ width, height, data }, { format: direct, background, onWarning, asCommand });
  if (typeof rows === "object" && !format.alphaPlane) {
    const bytes = pack(given, rows.direct);
    if (format.spareByte) for (let at = 3; at < bytes.length; at += 4) bytes[at] = 0xff;
    return [bytes];
  }
  const { width, height } = given;
  const image =
    background === undefined
      ? given
      : decodeImage(pack(given, "rgba8888"), { format: "rgba8888", width, height });
  if (rows === "indices") return paletteAndIndices(image, format);
  if (rows === "alpha") {
    if (isOpaque(image))
      warn(
        `${name} holds only alpha, and the picture has no transparency, so it becomes a solid block`,
      );
    return [alphaLevels(image, bits)];
  }
  // Alpha is stored apart, so black must not show in the colours.
  const data = image.data.map((value, i) => (i % 4 === 3 ? FULL : value));
  return [encode({ width, height, data }, { format: rows.direct }), alphaLevels(image, 8)];
}

/** Checks the options at once, and returns what converts one picture. */
export function lvglEncoding(options: LvglOptions): (image: ImageInput) => Asset {
  const { background } = options;
  const format = findLvglFormat(options.format);
  const { name, code, rows } = format;
  if (background !== undefined) {
    toRgba(background);
    if (rows === "alpha")
      fail(
        "usage",
        `${name} holds only alpha, so nothing shows behind it; leave out ${option("background")}`,
      );
  }
  return (given) => {
    const image = checkImage(given);
    const { width, height } = image;
    const stride = rowBytes(width, format);
    if (width === 0 || height === 0)
      fail("read", `the picture is ${formatSize(image)}; give it a pixel`);
    if (Math.max(width, height, stride) > MAX_FIELD) {
      fail(
        "memory",
        `${formatSize(image)} in ${name} is over LVGL's limit of ${MAX_FIELD} pixels a side and bytes a row; make the picture smaller`,
      );
    }
    const data = concatBytes(dataOf(image, format, options));
    const bytes = writeBin({ code, flags: 0, width, height, stride, data });
    const colours = rows === "indices" && { colour_count: 2 ** format.bits };
    return {
      encoder: "ff2lvgl",
      constants: { width, height, stride, format: code, ...colours },
      parts: [{ name: "data", bytes }],
      lvglFormat: name,
    };
  };
}

/** A picture as an asset whose one part is LVGL 9's `.bin` file. */
export function lvglAsset(image: ImageInput, options: LvglOptions): Asset {
  return lvglEncoding(readOptions(LVGL_OPTIONS, options))(image);
}

/** A picture as the bytes of LVGL 9's `.bin` or C, as ff2lvgl makes them. */
export function encodeLvgl(image: ImageInput, options: EncodeLvglOptions): Uint8Array {
  const checked = readOptions(ENCODE_LVGL_OPTIONS, options);
  const write = oneFileWriter(checked);
  return concatBytes([...write(lvglEncoding(checked)(image))]);
}
