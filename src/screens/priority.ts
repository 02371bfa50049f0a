// Finds the cells of a picture that get the priority bit, and so are drawn in front of sprites.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { checkImage, type Image, type Indexed } from "../picture/image.js";
import { indexedReader } from "../picture/raster.js";
import type { PixelReader } from "../picture/reader.js";
import { OPAQUE } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { numberCells, placeOfCell, type ScreenCells, type ScreenInput } from "./cells.js";
import type { Hardware } from "./hardware.js";
import type { ScreenEncodeSettings } from "./settings.js";

/** Adds the priorities that the options ask for. */
export function withPriorities(input: ScreenInput, settings: ScreenEncodeSettings): ScreenInput {
  const { machine, options, readsPriorityIndices } = settings;
  const [screen] = numberCells([input], machine);
  const { indexed } = input.picture;
  const priorities = new Uint8Array(screen.columns * screen.rows);
  const picture =
    readsPriorityIndices && indexed && !options.indices
      ? takeFromIndices(screen, indexed, priorities, settings)
      : input.picture;
  if (options.priorityAll) priorities.fill(1);
  if (options.priority) takeFromMask(screen, checkImage(options.priority), priorities, machine);
  return { ...input, picture, priorities };
}

/** Marks each cell where the mask has a pixel that is neither black nor transparent. */
function takeFromMask(
  { size, columns }: ScreenCells,
  mask: Image,
  priorities: Uint8Array,
  { cellSide }: Hardware,
): void {
  const { width, height, data } = mask;
  if (formatSize(mask) !== formatSize(size)) {
    const sizes = `${formatSize(mask)}, and the screen ${formatSize(size)}`;
    fail("read", `the ${option("priority")} mask is ${sizes}; make them one size`);
  }
  for (let y = 0, at = 0; y < height; y++) {
    const row = Math.floor(y / cellSide) * columns;
    for (let x = 0; x < width; x++, at += 4) {
      const isLit = data[at + 3] >= OPAQUE && (data[at] | data[at + 1] | data[at + 2]) !== 0;
      if (isLit) priorities[row + Math.floor(x / cellSide)] = 1;
    }
  }
}

/**
 * Marks each cell whose indices have the machine's bit for priority, and returns the picture with
 * only the bits that name a sub-palette and an entry. If a tile disagrees with itself, the picture
 * was not drawn that way, and stays as it is.
 */
function takeFromIndices(
  screen: ScreenCells,
  { palette, indices, filler }: Indexed,
  priorities: Uint8Array,
  { machine, warn }: ScreenEncodeSettings,
): PixelReader {
  const { cellSide, colours, palettes, priorityInIndex = 0 } = machine;
  const { picture, columns } = screen;
  const { width } = picture;
  const count = colours * palettes;
  const entryBits = colours - 1;
  const tileBits = (count - colours) | priorityInIndex;
  const lowered = new Uint8Array(indices.length);
  let allBits = 0;
  let mixed: number | undefined;
  for (let cell = 0; cell < priorities.length; cell++) {
    const corner = (Math.floor(cell / columns) * width + (cell % columns)) * cellSide;
    // The bits that some of the tile's visible pixels have, and those that all have.
    let [some, all] = [0, 0xff];
    for (let row = corner; row < corner + cellSide * width; row += width) {
      for (let at = row; at < row + cellSide; at++) {
        const index = indices[at];
        lowered[at] = index & (count - 1);
        allBits |= index;
        if ((index & entryBits) === 0) continue;
        some |= index;
        all &= index;
      }
    }
    if (some !== 0 && ((some ^ all) & tileBits) !== 0) mixed ??= cell;
    priorities[cell] = (some || indices[corner]) & priorityInIndex ? 1 : 0;
  }
  if (allBits < count) return picture;
  if (mixed !== undefined) {
    priorities.fill(0);
    warn(
      `the tile at ${placeOfCell(mixed, [screen], machine)} mixes sub-palettes or priorities, so no index is taken to ask for priority; mend that, or use ${option("indices")}`,
    );
    return picture;
  }
  return indexedReader(picture, { palette: palette.slice(0, count), indices: lowered, filler });
}
