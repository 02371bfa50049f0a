// Frames that lie side by side in one picture: cutting them apart, and putting them together.

import { concatBytes, equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { integerOption, type ValuesOf } from "../io/options.js";
import { option } from "../io/wording.js";
import { type Animation, type AnimationInput, checkFrames, type Frame } from "./animation.js";
import { checkFitsMemory, createImage, type Image } from "./image.js";
import { withIndices } from "./indexed.js";
import { pixelBytes } from "./rgba.js";
import { formatSize, MAX_SIDE, type Size, sizeOption } from "./size.js";

export const SHEET_OPTIONS = {
  /** The picture is a sheet of frames of this size, in reading order. */
  cell: sizeOption("the picture is a sheet of frames of this size"),
  gap: integerOption("N", "the sheet has N pixels between its cells"),
  margin: integerOption("N", "the sheet has N pixels around its cells"),
};
export type SheetOptions = ValuesOf<typeof SHEET_OPTIONS>;

export function checkSheetOptions({ cell, gap, margin }: SheetOptions, maxSide = MAX_SIDE): void {
  for (const [name, value] of Object.entries({ gap, margin })) {
    if (value === undefined) continue;
    checkInteger(option(name), value, 0, Number.MAX_SAFE_INTEGER);
    if (!cell) fail("usage", `${option(name)} describes a sheet; add ${option("cell", "WxH")}`);
  }
  if (cell) checkInteger("a cell's width", cell.width, 1, maxSide);
  if (cell) checkInteger("a cell's height", cell.height, 1, maxSide);
}

export interface Sheet {
  readonly columns: number;
  readonly rows: number;
  /** Cuts out a cell, counting from 0 in reading order, and says where it was. */
  cellAt(index: number): { image: Image; x: number; y: number };
}

function cropped(sheet: Image, left: number, top: number, size: Size): Image {
  const image = createImage(size);
  const indices = sheet.indices && new Uint8Array(size.width * size.height);
  for (let y = 0; y < size.height; y++) {
    const start = (top + y) * sheet.width + left;
    image.data.set(sheet.data.subarray(start * 4, (start + size.width) * 4), y * size.width * 4);
    indices?.set(sheet.indices?.subarray(start, start + size.width) ?? [], y * size.width);
  }
  return indices ? { ...image, indices, palette: sheet.palette } : image;
}

/**
 * The picture as a sheet, or undefined if it is not to be cut: there is no cell, or its own frames
 * have that size. Nothing is cut yet, so a caller can first refuse too many cells.
 */
export function sheetOf(
  { frames }: Pick<Animation, "frames">,
  { cell, gap = 0, margin = 0 }: SheetOptions,
): Sheet | undefined {
  const [{ image: sheet }] = frames;
  if (!cell || (frames.length > 1 && formatSize(cell) === formatSize(sheet))) return undefined;
  if (frames.length > 1)
    fail("read", `the picture has ${frames.length} frames of its own; leave out ${option("cell")}`);
  const [columns, rows] = (["width", "height"] as const).map((side) => {
    // Some programs put a gap after the last cell, and some leave out the far margin. That margin
    // is tried first, or a wide one would pass for cells.
    const count = [margin, gap + margin, 0, gap]
      .map((spare) => (sheet[side] - margin - spare + gap) / (cell[side] + gap))
      .find((cells) => cells > 0 && Number.isInteger(cells));
    if (count) return count;
    const others = gap || margin ? "" : `, or give ${option("gap")} and ${option("margin")}`;
    return fail(
      "read",
      `a sheet of ${formatSize(sheet)} is not whole cells of ${formatSize(cell)}; check ${option("cell")}${others}`,
    );
  });
  return {
    columns,
    rows,
    cellAt(index) {
      const x = margin + (index % columns) * (cell.width + gap);
      const y = margin + Math.floor(index / columns) * (cell.height + gap);
      return { image: cropped(sheet, x, y, cell), x, y };
    },
  };
}

/** Pictures of one size, from top to bottom. They keep their indices if one palette serves all. */
export function stacked(images: readonly Image[]): Image {
  const [first] = images;
  if (images.length === 1) return first;
  const strip = createImage({ width: first.width, height: first.height * images.length });
  for (const [i, { data }] of images.entries()) strip.data.set(data, i * data.length);
  const indices = images.flatMap((image) => image.indices ?? []);
  const { palette } = first;
  if (!palette || indices.length < images.length) return strip;
  const entries = pixelBytes(palette);
  if (images.every((image) => equalBytes(pixelBytes(image.palette ?? []), entries)))
    return { ...strip, palette, indices: concatBytes(indices) };
  return withIndices(strip, concatBytes(indices), palette) ?? strip;
}

/** What a 16-bit number can count. */
const MAX_FRAMES = 0xffff;

/** Refuses more frames of this size than one animation may have. */
export function checkFrameCount(count: number, { width, height }: Size): void {
  if (count > MAX_FRAMES)
    fail("memory", `${count} frames are over the limit of ${MAX_FRAMES}; convert them in parts`);
  checkFitsMemory({ width, height: height * count });
}

/** Checks a caller's picture, and returns its frames or its cells, which all have one size. */
export function framesIn(picture: AnimationInput, options: SheetOptions): Required<Frame>[] {
  const frames = checkFrames(picture);
  const [{ image: first }] = frames;
  const sheet = sheetOf({ frames }, options);
  const count = sheet ? sheet.columns * sheet.rows : frames.length;
  checkFrameCount(count, options.cell ?? first);
  if (sheet)
    return Array.from({ length: count }, (_, i) => ({ image: sheet.cellAt(i).image, duration: 0 }));
  const other = frames.findIndex(({ image }) => formatSize(image) !== formatSize(first));
  if (other < 0) return frames;
  fail(
    "read",
    `frame ${other} is ${formatSize(frames[other].image)}, and the first ${formatSize(first)}; give them one size`,
  );
}
