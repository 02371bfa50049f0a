// Draws a map's tile layers as Tiled does: in indices if its tilesets share a palette, else in colours.

import { fail } from "../../../io/error.js";
import { checkFitsMemory, createImage, type Image } from "../../image.js";
import { readerOf } from "../../in-memory.js";
import { extended, MAX_ENTRIES, usedIndices } from "../../indexed.js";
import { indexedReader } from "../../raster.js";
import type { PixelReader } from "../../reader.js";
import { FULL, type Rgba, rgba8 } from "../../rgba.js";
import type { Size } from "../../size.js";
import {
  FLIPPED_ACROSS,
  FLIPPED_DIAGONALLY,
  FLIPPED_DOWN,
  picturesOf,
  type TiledMap,
  type TileLayer,
  tileOf,
} from "./map.js";

/** The most pixels that are drawn, counting those that others cover. It bounds the time. */
const MAX_DRAWN_PIXELS = 2 ** 30;
/** In the place of an index, where nothing has been drawn. */
const EMPTY = MAX_ENTRIES;
/** Its multiples are an entry 0 of a sub-palette of 2, 4 or 16 colours. */
const SUB_PALETTE = 16;

/** Draws `count` pixels from `to` on. They are those of `picture` from `from` on, `step` apart. */
type DrawRow = (picture: Image, from: number, step: number, to: number, count: number) => void;

export function sizeOfMap({ columns, rows, cell }: TiledMap): Size {
  return { width: columns * cell.width, height: rows * cell.height };
}

/** Gives each row of each tile, flipped and clipped, to the function that `drawerFor` its layer. */
function drawLayers(map: TiledMap, drawerFor: (layer: TileLayer) => DrawRow): void {
  const { columns, rows, cell: grid, startsAt, tilesets } = map;
  const size = sizeOfMap(map);
  let drawn = 0;
  const drawCell = (cell: number, cellLeft: number, cellBottom: number, drawRow: DrawRow): void => {
    const tile = tileOf(tilesets, cell);
    if (!tile) return;
    const { picture, offset } = tile;
    const isTurned = (cell & FLIPPED_DIAGONALLY) !== 0;
    const [width, height] = isTurned ? [tile.height, tile.width] : [tile.width, tile.height];
    // The first pixel to draw, and how far on in the picture are those right of it and below it.
    let first = tile.y * picture.width + tile.x;
    let [across, down] = isTurned ? [picture.width, 1] : [1, picture.width];
    if (cell & FLIPPED_ACROSS) [first, across] = [first + (width - 1) * across, -across];
    if (cell & FLIPPED_DOWN) [first, down] = [first + (height - 1) * down, -down];
    // A tile of another size than its cell has its bottom left corner there.
    const [left, top] = [cellLeft + offset.x, cellBottom + offset.y - height];
    const start = Math.max(0, -left);
    const count = Math.min(width, size.width - left) - start;
    if (count <= 0) return;
    for (let y = Math.max(0, -top), end = Math.min(height, size.height - top); y < end; y++) {
      const to = (top + y) * size.width + left + start;
      drawRow(picture, first + y * down + start * across, across, to, count);
      drawn += count;
    }
    if (drawn <= MAX_DRAWN_PIXELS) return;
    const fact = `the map's tiles have more than ${MAX_DRAWN_PIXELS} pixels in all`;
    fail("memory", `${fact}; draw fewer of its layers at once`);
  };
  for (const layer of map.layers) {
    const drawRow = drawerFor(layer);
    const [left, top] = [Math.round(layer.offset.x), Math.round(layer.offset.y)];
    for (let i = 0; i < rows; i++) {
      const y = startsAt.bottom ? rows - 1 - i : i;
      for (let j = 0; j < columns; j++) {
        const x = startsAt.right ? columns - 1 - j : j;
        const cell = layer.cells[y * columns + x];
        if (cell !== 0) drawCell(cell, left + x * grid.width, top + (y + 1) * grid.height, drawRow);
      }
    }
  }
}

export function isTinted({ tint: { r, g, b, a } }: TileLayer): boolean {
  return Math.min(r, g, b, a) < FULL;
}

function looksTheSame(one: Rgba, other: Rgba): boolean {
  const isSameColour = one.r === other.r && one.g === other.g && one.b === other.b;
  return one.a === other.a && (one.a === 0 || isSameColour);
}

/**
 * One palette for all the tilesets, if each is indexed and they agree on every index that they use.
 * No entry in use may be translucent, since blending would make new colours.
 */
function sharedPalette({ tilesets, layers }: TiledMap): Rgba[] | undefined {
  const pictures = picturesOf(tilesets);
  if (pictures.size === 0 || layers.some(isTinted)) return undefined;
  const shared: Rgba[] = [];
  const isSettled = new Uint8Array(MAX_ENTRIES);
  for (const { palette, indices } of pictures) {
    if (!palette || !indices) return undefined;
    shared.push(...palette.slice(shared.length));
    for (const index of usedIndices(indices)) {
      const colour = palette[index];
      if (colour.a % FULL !== 0) return undefined;
      if (!isSettled[index]) shared[index] = colour;
      else if (!looksTheSame(colour, shared[index])) return undefined;
      isSettled[index] = 1;
    }
  }
  return shared;
}

/** The index for where nothing is drawn: a transparent one, or else one that can be made so. */
function indexForEmpty(palette: readonly Rgba[], isUsed: Uint8Array): number | undefined {
  const clear = palette.findIndex(({ a }) => a === 0);
  if (clear >= 0) return clear;
  const free = Array.from({ length: MAX_ENTRIES }, (_, i) => i).filter((i) => !isUsed[i]);
  return free.find((index) => index % SUB_PALETTE === 0) ?? free[0];
}

function drawIndices(map: TiledMap, shared: Rgba[]): PixelReader | undefined {
  const size = sizeOfMap(map);
  const canvas = new Uint16Array(size.width * size.height).fill(EMPTY);
  const isOpaque = Uint8Array.from(shared, ({ a }) => Number(a === FULL));
  // A transparent pixel keeps its index where nothing is behind it: it may name a sub-palette.
  const drawRow: DrawRow = ({ indices = new Uint8Array() }, from, step, to, count) => {
    for (const end = to + count; to < end; to++, from += step)
      if (isOpaque[indices[from]] || canvas[to] === EMPTY) canvas[to] = indices[from];
  };
  drawLayers(map, () => drawRow);

  const isUsed = new Uint8Array(EMPTY + 1);
  for (let i = 0; i < canvas.length; i++) isUsed[canvas[i]] = 1;
  const needsClear = isUsed[EMPTY] === 1;
  const filler = needsClear ? indexForEmpty(shared, isUsed) : 0;
  if (filler === undefined) return undefined;
  const palette = [...extended(shared, filler + 1, rgba8(0, 0, 0))];
  if (needsClear) palette[filler] = { ...palette[filler], a: 0 };
  const indices = new Uint8Array(canvas.length);
  for (let i = 0; i < canvas.length; i++) indices[i] = canvas[i] === EMPTY ? filler : canvas[i];
  const isOwn = filler === 0 || shared[filler]?.a === 0;
  const added = isOwn ? {} : { filler: { index: filler, ownEntries: shared.length } };
  return indexedReader(size, { indices, palette, ...added });
}

function drawColours(map: TiledMap): PixelReader {
  const image = createImage(sizeOfMap(map));
  const canvas = image.data;
  drawLayers(map, ({ tint }) => {
    const factors = [tint.r, tint.g, tint.b].map((value) => value / FULL);
    return ({ data }, from, step, to, count) => {
      for (let at = to * 4, source = from * 4; count > 0; count--, at += 4, source += step * 4) {
        const own = (data[source + 3] * tint.a) / FULL;
        if (own === 0) continue;
        const through = (canvas[at + 3] * (FULL - own)) / FULL;
        const alpha = own + through;
        for (let i = 0; i < 3; i++) {
          const sum = data[source + i] * factors[i] * own + canvas[at + i] * through;
          canvas[at + i] = sum / alpha + 0.5;
        }
        canvas[at + 3] = alpha + 0.5;
      }
    };
  });
  return readerOf(image);
}

/** Where nothing is drawn, the picture is transparent. */
export function drawMap(map: TiledMap): PixelReader {
  checkFitsMemory(sizeOfMap(map));
  const palette = sharedPalette(map);
  return (palette && drawIndices(map, palette)) ?? drawColours(map);
}
