import { decodeImage, encode, packIndices } from "../convert/index.js";
import { concatBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import {
  integerOption,
  type OptionsOf,
  readOptions,
  requiredOption,
  textOption,
} from "../io/options.js";
import { alternatives } from "../io/text.js";
import { option, warnerOf, worded } from "../io/wording.js";
import {
  type Asset,
  animationAsset,
  chosenLanguage,
  ONE_FILE_OPTIONS,
  oneFileWriter,
} from "../output/index.js";
import { warnOfZeroAlpha } from "../palette/background.js";
import { type Colour, toRgba } from "../palette/colour.js";
import { MAX_COLOURS } from "../palette/picture-colours.js";
import { type AnimationInput, isAnimation } from "../picture/animation.js";
import { isOpaque } from "../picture/backdrop.js";
import { checkImage, type Image, type Indexed, stripOf } from "../picture/image.js";
import { extended, indexedOf, usedIndices } from "../picture/indexed.js";
import { CLEAR, FULL, OPAQUE, type Rgba, rgba8 } from "../picture/rgba.js";
import { checkSheetOptions, framesIn, SHEET_OPTIONS } from "../picture/sheet.js";
import { formatSize } from "../picture/size.js";
import { MAX_8_SIDE, MAX_FIELD, writeBin, writeBin8 } from "./bin-file.js";
import { type AnyFormat, findLvglFormats } from "./find-format.js";
import { type LvglFormat, type LvglFormatName, packedRows, rowBytes } from "./formats.js";

export const LVGL_OPTIONS = {
  /** One of LVGL's colour formats, such as `RGB565A8`. */
  format: requiredOption<LvglFormatName>(),
  /** Lay the picture over this colour first. A format with no alpha has black by default. */
  background: textOption<Colour>("COLOUR", "lay the picture over this colour first"),
  /** The major version of LVGL: 7, 8 or, by default, 9. */
  lvgl: integerOption("VERSION", "write for LVGL 7 or 8, and not 9", 7, 9),
  ...SHEET_OPTIONS,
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

/** LVGL's default LV_COLOR_CHROMA_KEY takes the place of each transparent pixel. */
function keyed({ width, height, data }: Image): Image {
  const key = [0, FULL, 0, FULL];
  const opaque = data.map((value, i) => (data[i | 3] < OPAQUE || i % 4 === 3 ? key[i % 4] : value));
  return { width, height, data: opaque };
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
    const bytes = pack(
      format.isKeyed && background === undefined ? keyed(given) : given,
      rows.direct,
    );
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

function checkSize(image: Image, format: AnyFormat): void {
  const { width, height } = image;
  if (width === 0 || height === 0)
    fail("read", `the picture is ${formatSize(image)}; give it a pixel`);
  const [largest, limit, units] = format.constant
    ? [Math.max(width, height), MAX_8_SIDE, "pixels a side before version 9"]
    : [
        Math.max(width, height, rowBytes(width, format)),
        MAX_FIELD,
        "pixels a side and bytes a row",
      ];
  if (largest <= limit) return;
  fail(
    "memory",
    `${formatSize(image)} in ${format.name} is over LVGL's limit of ${limit} ${units}; make the picture smaller`,
  );
}

/** An asset with a `.bin` file for each of the `formats`. */
function assetOf(image: Image, formats: readonly AnyFormat[], options: LvglOptions): Asset {
  const [first] = formats;
  const { name, code, rows, bits, constant } = first;
  const { width, height } = image;
  const stride = rowBytes(width, first);
  checkSize(image, first);
  const parts = formats.map((format) => {
    const data = concatBytes(dataOf(image, format, options));
    const bytes = (constant ? writeBin8 : writeBin)({
      code,
      flags: 0,
      width,
      height,
      stride,
      data,
    });
    const own = formats.length > 1 ? format.name.toLowerCase() : "data";
    return { name: own, bytes, ...(format.setting && { condition: format.setting.condition }) };
  });
  const colours = rows === "indices" && { colour_count: 2 ** bits };
  return {
    encoder: "ff2lvgl",
    constants: { width, height, ...(!constant && { stride }), format: code, ...colours },
    parts,
    lvglFormat: constant ?? name,
    ...(constant && { isForLvgl8: true }),
  };
}

/** Whether a pixel that is drawn is pure green once it has only the high `bits` of each channel. */
function hasKeyColour({ data }: Image, bits: readonly number[]): boolean {
  const [r, g, b] = bits.map((count) => 16 - count);
  for (let at = 0; at < data.length; at += 4) {
    const isGreen =
      data[at] >> r === 0 && data[at + 1] >> g === FULL >> g && data[at + 2] >> b === 0;
    if (isGreen && data[at + 3] >= OPAQUE) return true;
  }
  return false;
}

/** The bits of red, green and blue at each LV_COLOR_DEPTH. */
const CHANNEL_BITS: Readonly<Record<number, readonly number[]>> = {
  8: [3, 3, 2],
  16: [5, 6, 5],
  32: [8, 8, 8],
};

/** In an opaque picture, green is meant as the key. In one that has transparency, it is a colour. */
function warnOfKeyColour(
  frames: readonly { image: Image }[],
  formats: readonly AnyFormat[],
  options: LvglOptions,
): void {
  const { isKeyed, setting } = formats.find((one) => one.setting?.depth === 16) ?? formats[0];
  if (!isKeyed || !setting || options.background !== undefined) return;
  const bits = CHANNEL_BITS[setting.depth];
  if (frames.some(({ image }) => !isOpaque(image) && hasKeyColour(image, bits)))
    warnerOf(options)(
      `some opaque pixels become pure green, which is the key, so they are not drawn; change their colour, or give another key as ${option("background")}`,
    );
}

/** Checks the options at once, and returns what converts one picture or animation. */
export function lvglEncoding(given: LvglOptions): (picture: AnimationInput) => Asset {
  const { background, cell } = given;
  const formats = findLvglFormats(given.format, given.lvgl);
  const [{ name, rows }] = formats;
  checkSheetOptions(given);
  if (background !== undefined) {
    toRgba(background);
    if (rows === "alpha")
      fail(
        "usage",
        `${name} holds only alpha, so nothing shows behind it; leave out ${option("background")}`,
      );
  }
  return (picture) => {
    const isStill = !isAnimation(picture) && !cell;
    const frames = isStill
      ? [{ image: checkImage(picture), duration: 0 }]
      : framesIn(picture, given);
    const counts = new Map<string, number>();
    const encode = ({ image }: { image: Image }): Asset => {
      // Each layout of true colour would repeat a frame's warnings.
      const own = new Set<string>();
      const asset = assetOf(image, formats, { ...given, onWarning: (text) => own.add(text) });
      for (const text of own) counts.set(text, (counts.get(text) ?? 0) + 1);
      return asset;
    };
    warnOfKeyColour(frames, formats, given);
    const asset = isStill ? encode(frames[0]) : animationAsset(frames, encode);
    // Each warning is of a picture that is blank or solid, which some frames may well be.
    for (const [text, count] of counts) if (count === frames.length) given.onWarning?.(text);
    if (isStill) return asset;
    // lv_animimg takes one time for the whole animation.
    const duration = frames.reduce((sum, frame) => sum + frame.duration, 0);
    return { ...asset, constants: { ...asset.constants, duration } };
  };
}

/** Only C can hold true colour for every setting of LVGL 7 and 8. */
export function checkLvglOutput({ format, lvgl, toC }: EncodeLvglOptions): void {
  const formats = findLvglFormats(format, lvgl);
  if (formats.length === 1 || toC !== undefined) return;
  fail(
    "usage",
    `the bytes of ${formats[0].constant} depend on LV_COLOR_DEPTH and LV_COLOR_16_SWAP; use ${alternatives(formats.map(({ name }) => name))}, or ${option("toC", "NAME")} for all of them`,
  );
}

/** A picture as an asset whose one part is LVGL's `.bin` file. An animation has those of its frames. */
export function lvglAsset(image: AnimationInput, options: LvglOptions): Asset {
  return lvglEncoding(readOptions(LVGL_OPTIONS, options))(image);
}

/** A picture as the bytes of LVGL's `.bin` or C, as ff2lvgl makes them. */
export function encodeLvgl(image: AnimationInput, options: EncodeLvglOptions): Uint8Array {
  const checked = readOptions(ENCODE_LVGL_OPTIONS, options);
  const write = oneFileWriter(checked);
  checkLvglOutput(checked);
  if ((isAnimation(image) || checked.cell) && !chosenLanguage(checked))
    fail("usage", `each frame needs its own file; add ${option("toC", "NAME")}, or use lvglAsset`);
  return concatBytes([...write(lvglEncoding(checked)(image))]);
}
