import { createImage } from "../../picture/image.js";
import { FULL } from "../../picture/rgba.js";
import { dither } from "../dither.js";
import { type Gamut, listGamut } from "../gamut.js";
import type { Mixing } from "../mixing.js";
import { CELL_PIXELS, CELL_SIDE } from "./cells.js";
import { membersOf, type Tiling } from "./merge.js";
import type { ColouredCells } from "./sub-palettes.js";

/**
 * An area's colours may be unable to make up for an error, which would then spread into the next
 * area as a seam. So a pixel accepts at most this many times the picture's usual error.
 */
const MAX_CARRIED_ERRORS = 4;

/** The root of the mean squared error of a channel, with no dithering. */
function usualError({ cells: { pixels }, palettes, paletteAt }: ColouredCells): number {
  let [sum, count] = [0, 1];
  // One pixel in seven is enough, and comes from every row and column of a cell in turn.
  for (let pixel = 0; pixel * 4 < pixels.length; pixel += 7) {
    if (pixels[pixel * 4 + 3] === 0) continue;
    sum += palettes.error(pixels, pixel, pixel + 1, 1, paletteAt[pixel >> 6], Infinity);
    count += 3;
  }
  return Math.sqrt(sum / count);
}

/** A gamut that gives each pixel of the picture the colours of its own area. */
function gamutByArea(coloured: ColouredCells): Gamut {
  const { cells, palettes, paletteAt } = coloured;
  const { count, size, first, filled } = palettes;
  const lists = Array.from({ length: count }, (_, palette) => {
    const slots = Array.from({ length: filled - first }, (_, i) => palette * size + first + i);
    return listGamut(slots.map((slot) => palettes.colourOf(slot)));
  });
  const width = cells.columns * CELL_SIDE;
  const paletteOf = (at: number): number => {
    const [x, y] = [(at / 4) % width, Math.floor(at / 4 / width)];
    return paletteAt[(y >> 3) * cells.columns + (x >> 3)];
  };
  return {
    size,
    maxCarried: MAX_CARRIED_ERRORS * 257 * usualError(coloured),
    nearest: (r, g, b, into, at) => lists[paletteOf(at)].nearest(r, g, b, into, at),
    mixer(mixing) {
      const mixers = lists.map((list) => list.mixer(mixing));
      return (r, g, b, threshold, into, at) => mixers[paletteOf(at)](r, g, b, threshold, into, at);
    },
  };
}

/** Dithers pixels that are stored cell by cell. */
function dithered(coloured: ColouredCells, pixels: Uint8Array, mixing: Mixing): Uint8Array {
  const { cells } = coloured;
  const width = cells.columns * CELL_SIDE;
  const image = createImage({ width, height: pixels.length / 4 / width });
  for (let at = 0; at < pixels.length; at += 4) {
    const to = cells.placeOf(at / 4) * 4;
    for (let i = 0; i < 4; i++) image.data[to + i] = pixels[at + i] * (i < 3 ? 257 : FULL);
  }
  dither(image, gamutByArea(coloured), mixing);
  return pixels.map((value, at) =>
    at % 4 === 3 ? value : Math.round(image.data[cells.placeOf(at >> 2) * 4 + (at % 4)] / 257),
  );
}

/** The entry of each pixel, cell by cell, with every cell free to have a tile of its own. */
export function drawFreely(
  coloured: ColouredCells,
  mixing: Mixing,
  wanted = coloured.cells.pixels,
): Uint8Array {
  const { cells, palettes, paletteAt } = coloured;
  const pixels = mixing.dithers ? dithered(coloured, wanted, mixing) : wanted;
  const entries = new Uint8Array(cells.cellCount * CELL_PIXELS);
  for (let pixel = 0; pixel < entries.length; pixel++) {
    if (pixels[pixel * 4 + 3] === 0) continue;
    entries[pixel] = palettes.nearest(pixels, pixel * 4, paletteAt[pixel >> 6]);
  }
  return entries;
}

/**
 * Draws the tiles anew, from number `first` on. Merging dithered tiles would average their patterns
 * away, so dithering comes after it. Of a tile's cells, those with the commonest sub-palette are
 * replaced by their mean. The picture is then dithered, and one of those cells becomes the tile.
 */
export function redrawTiles(
  coloured: ColouredCells,
  tiling: Tiling,
  mixing: Mixing,
  first: number,
): Tiling {
  const { cells, palettes, paletteAt } = coloured;
  const wanted = cells.pixels.slice();
  const models = membersOf(tiling).map((members, tile) => {
    const votes = new Int32Array(palettes.count);
    for (const { cell } of members) votes[paletteAt[cell]]++;
    const commonest = votes.indexOf(Math.max(...votes));
    const alike = members.filter(({ cell }) => paletteAt[cell] === commonest);
    const sums = new Float64Array(CELL_PIXELS * 4);
    for (const { cell, mirror } of alike) {
      for (let at = 0; at < sums.length; at++)
        sums[at ^ (mirror * 4)] += cells.pixels[cell * sums.length + at];
    }
    for (const { cell, mirror } of alike) {
      for (let at = 0; at < sums.length; at++) {
        const isOpaque = tiling.tiles[tile][(at >> 2) ^ mirror] >= palettes.first;
        wanted[cell * sums.length + at] =
          at % 4 === 3 ? Number(isOpaque) : Math.round(sums[at ^ (mirror * 4)] / alike.length);
      }
    }
    return alike.at(alike.length >> 1);
  });
  const entries = drawFreely(coloured, mixing, wanted);
  const tiles = tiling.tiles.map((tile, i) => {
    const model = i < first ? undefined : models[i];
    return model
      ? tile.map((_, at) => entries[model.cell * CELL_PIXELS + (at ^ model.mirror)])
      : tile;
  });
  return { ...tiling, tiles };
}

/** The entry of each pixel, cell by cell, with each cell drawn from its tile. */
export function drawTiled({ tiles, uses }: Tiling): Uint8Array {
  const entries = new Uint8Array(uses.length * CELL_PIXELS);
  for (const [cell, { tile, mirror }] of uses.entries()) {
    for (let i = 0; i < CELL_PIXELS; i++) entries[cell * CELL_PIXELS + i] = tiles[tile][i ^ mirror];
  }
  return entries;
}
