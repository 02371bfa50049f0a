import type { Image } from "../../picture/image.js";
import { FULL } from "../../picture/rgba.js";
import { ColourList } from "../colour-list.js";
import { DITHERS, type Dither } from "../dither.js";
import type { Gamut } from "../gamut.js";
import { membersOf, type Tiling } from "./merge.js";
import { CELL_PIXELS, SIDE } from "./scene.js";
import type { Colouring } from "./sub-palettes.js";

/** An area's colours may be unable to pay off an error, which would then spill into the next as a seam. */
const OWED_IN_ERRORS = 4;

/** The root of the mean squared error of a channel, with no dithering. */
function usualError({ scene: { pixels, areaOf }, palettes, chosen }: Colouring): number {
  let [sum, count] = [0, 1];
  // One pixel in seven is enough, and comes from every row and column of a cell in turn.
  for (let pixel = 0; pixel * 4 < pixels.length; pixel += 7) {
    if (pixels[pixel * 4 + 3] === 0) continue;
    sum += palettes.error(pixels, pixel, pixel + 1, 1, chosen[areaOf[pixel >> 6]], Infinity);
    count += 3;
  }
  return Math.sqrt(sum / count);
}

/** A gamut that gives each pixel of the picture the colours of its own area. */
function gamutByArea({ scene, palettes, chosen }: Colouring): Gamut {
  const { count, size, first, filled } = palettes;
  const lists = Array.from({ length: count }, (_, palette) => {
    const slots = Array.from({ length: filled - first }, (_, i) => palette * size + first + i);
    return new ColourList(slots.map((slot) => palettes.colourOf(slot)));
  });
  const width = scene.columns * SIDE;
  const listAt = (at: number): Gamut => {
    const [x, y] = [(at / 4) % width, Math.floor(at / 4 / width)];
    return lists[chosen[scene.areaOf[(y >> 3) * scene.columns + (x >> 3)]]];
  };
  return {
    size,
    mostOwed: OWED_IN_ERRORS * 257 * usualError({ scene, palettes, chosen }),
    nearest: (r, g, b, into, at) => listAt(at).nearest(r, g, b, into, at),
    mix: (r, g, b, part, into, at) => listAt(at).mix(r, g, b, part, into, at),
  };
}

/** The pixels, laid out as a scene has them, after dithering. */
function dithered(colouring: Colouring, pixels: Uint8Array, dither: Dither): Uint8Array {
  const { scene } = colouring;
  const width = scene.columns * SIDE;
  const image: Image = {
    width,
    height: pixels.length / 4 / width,
    data: new Uint16Array(pixels.length),
  };
  for (let at = 0; at < pixels.length; at += 4) {
    const to = scene.placeOf(at / 4) * 4;
    for (let i = 0; i < 4; i++) image.data[to + i] = pixels[at + i] * (i < 3 ? 257 : FULL);
  }
  DITHERS[dither](image, gamutByArea(colouring));
  return pixels.map((value, at) =>
    at % 4 === 3 ? value : Math.round(image.data[scene.placeOf(at >> 2) * 4 + (at % 4)] / 257),
  );
}

/** The entry of each pixel, cell by cell, with every cell free to have a tile of its own. */
export function drawFreely(
  colouring: Colouring,
  dither: Dither,
  wanted = colouring.scene.pixels,
): Uint8Array {
  const { scene, palettes, chosen } = colouring;
  const pixels = dither === "none" ? wanted : dithered(colouring, wanted, dither);
  const entries = new Uint8Array(scene.cellCount * CELL_PIXELS);
  for (let pixel = 0; pixel < entries.length; pixel++) {
    if (pixels[pixel * 4 + 3] === 0) continue;
    entries[pixel] = palettes.nearest(pixels, pixel * 4, chosen[scene.areaOf[pixel >> 6]]);
  }
  return entries;
}

/**
 * Draws the tiles anew from number `first` on. To merge dithered tiles would average the pattern away.
 * So each is dithered once, in the place of one of its cells, towards the mean of those with that
 * sub-palette.
 */
export function redrawTiles(
  colouring: Colouring,
  tiling: Tiling,
  dither: Dither,
  first: number,
): Tiling {
  const { scene, chosen, palettes } = colouring;
  const paletteOf = (cell: number): number => chosen[scene.areaOf[cell]];
  const wanted = scene.pixels.slice();
  const models = membersOf(tiling).map((members, tile) => {
    const votes = new Int32Array(palettes.count);
    for (const { cell } of members) votes[paletteOf(cell)]++;
    const commonest = votes.indexOf(Math.max(...votes));
    const alike = members.filter(({ cell }) => paletteOf(cell) === commonest);
    const sums = new Float64Array(CELL_PIXELS * 4);
    for (const { cell, mirror } of alike) {
      for (let at = 0; at < sums.length; at++)
        sums[at ^ (mirror * 4)] += scene.pixels[cell * sums.length + at];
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
  const entries = drawFreely(colouring, dither, wanted);
  const tiles = tiling.tiles.map((tile, i) => {
    const model = i < first ? undefined : models[i];
    return model
      ? tile.map((_, at) => entries[model.cell * CELL_PIXELS + (at ^ model.mirror)])
      : tile;
  });
  return { ...tiling, tiles };
}

/** The entry of each pixel, cell by cell, with each cell drawn from its tile. */
export function drawTiled(tiling: Tiling): Uint8Array {
  const { tiles } = tiling;
  const entries = new Uint8Array(tiling.uses.length * CELL_PIXELS);
  for (const [cell, { tile, mirror }] of tiling.uses.entries()) {
    for (let i = 0; i < CELL_PIXELS; i++) entries[cell * CELL_PIXELS + i] = tiles[tile][i ^ mirror];
  }
  return entries;
}
