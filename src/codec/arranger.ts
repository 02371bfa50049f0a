import type { Size } from "../picture/size.js";
import type { Band, Layout } from "./layout.js";

/** Where each tile of a band starts among its padded rows, in the order in which they are stored. */
function tileStarts(
  { width, height }: Size,
  block: Size,
  tile: Size,
  columns: boolean,
): Int32Array {
  const across = block.width / tile.width;
  const down = block.height / tile.height;
  const starts = new Int32Array((width / tile.width) * (height / tile.height));
  let count = 0;
  for (let top = 0; top < height; top += block.height) {
    for (let left = 0; left < width; left += block.width) {
      for (let i = 0; i < across * down; i++) {
        const x = columns ? Math.floor(i / down) : i % across;
        const y = columns ? i % down : Math.floor(i / across);
        starts[count++] = (top + y * tile.height) * width + left + x * tile.width;
      }
    }
  }
  return starts;
}

/** Copies the tiles of a band's first `rows` rows. */
type Move = (rows: number) => void;

function mover(
  rasterBytes: Uint8Array,
  tileBytes: Uint8Array,
  starts: Int32Array,
  tile: Size,
  rowPixels: number,
  toTiles: boolean,
): Move {
  // Move eight indices at a time where the tiles allow it.
  const shift = tile.width % 8 === 0 ? 3 : 0;
  const raster = shift ? new BigInt64Array(rasterBytes.buffer) : rasterBytes;
  const tiles = shift ? new BigInt64Array(tileBytes.buffer) : tileBytes;
  const stride = rowPixels >> shift;
  const width = tile.width >> shift;
  const { height } = tile;
  // Unrolled by four, since the loop's own steps cost as much as a copy.
  const rowsAtOnce = height % 4 === 0 ? 4 : 1;

  const copy = (inRaster: number, inTiles: number, y: number): void => {
    if (toTiles) tiles[(inTiles + y * width) | 0] = raster[(inRaster + y * stride) | 0];
    else raster[(inRaster + y * stride) | 0] = tiles[(inTiles + y * width) | 0];
  };

  return (rows) => {
    const count = ((stride * rows) / (width * height)) | 0;
    for (let x = 0; x < width; x++) {
      for (let y = 0; y < height; y += rowsAtOnce) {
        const corner = y * stride + x;
        for (let n = 0, inTiles = y * width + x; n < count; n++, inTiles += width * height) {
          const inRaster = ((starts[n] >> shift) + corner) | 0;
          copy(inRaster, inTiles, 0);
          if (rowsAtOnce === 1) continue;
          copy(inRaster, inTiles, 1);
          copy(inRaster, inTiles, 2);
          copy(inRaster, inTiles, 3);
        }
      }
    }
  };
}

/** A band as runs of indices with no padding in them. Each starts at `plain`, or when padded at `spread`. */
interface Pieces {
  readonly count: number;
  at(i: number): { plain: number; spread: number; length: number };
}

/** Moves a band's indices from reading order to the order of its tiles, or the other way. */
export class Arranger {
  /** The band in reading order, with room for its padding. */
  readonly raster: Uint8Array;
  readonly #tiles: Uint8Array;
  /** Absent where the two orders are the same. */
  readonly #move?: Move;
  readonly #target: "tiles" | "raster";
  readonly #layout: Layout;

  constructor(target: "tiles" | "raster", layout: Layout, first: Band, columns = false) {
    this.#target = target;
    this.#layout = layout;
    const { padded } = first;
    const block = layout.block(first);
    const { tile } = layout;
    this.raster = new Uint8Array(padded.width * padded.height);
    const inReadingOrder = block.height === 1 || padded.width === tile.width;
    this.#tiles = inReadingOrder ? this.raster : new Uint8Array(this.raster.length);
    if (inReadingOrder) return;
    const starts = tileStarts(padded, block, tile, columns);
    this.#move = mover(this.raster, this.#tiles, starts, tile, padded.width, target === "tiles");
  }

  /** Where the band's tiles are held. */
  tilesOf({ padded }: Band): Uint8Array {
    return this.#tiles.subarray(0, padded.width * padded.height);
  }

  arrange(band: Band): void {
    if (this.#target === "tiles") this.#rasterToTiles(band);
    else this.#tilesToRaster(band);
  }

  /** Pads the band in `raster` with index 0, and cuts it into tiles. */
  #rasterToTiles(band: Band): void {
    const { raster } = this;
    const { padded } = band;
    const pieces = this.#piecesOf(band);
    let end = padded.width * padded.height;
    // Padding only moves a piece later, so going backwards overwrites none that has yet to move.
    for (let i = pieces.count - 1; i >= 0; i--) {
      const { plain, spread, length } = pieces.at(i);
      if (spread !== plain) raster.copyWithin(spread, plain, plain + length);
      raster.fill(0, spread + length, end);
      end = spread;
    }
    this.#move?.(padded.height);
  }

  /** Lays the band's tiles out in `raster`, and drops the padding. */
  #tilesToRaster(band: Band): void {
    this.#move?.(band.padded.height);
    const pieces = this.#piecesOf(band);
    for (let i = 0; i < pieces.count; i++) {
      const { plain, spread, length } = pieces.at(i);
      if (spread !== plain) this.raster.copyWithin(plain, spread, spread + length);
    }
  }

  #piecesOf({ width, height, padded }: Band): Pieces {
    const { cell, slot } = this.#layout;
    if (width === padded.width && cell.width === slot.width && cell.height === slot.height)
      return { count: 1, at: () => ({ plain: 0, spread: 0, length: width * height }) };
    const step = cell.width === slot.width ? width : cell.width;
    const across = Math.ceil(width / step);
    return {
      count: across * height,
      at(i) {
        const x = (i % across) * step;
        const y = Math.floor(i / across);
        const row = Math.floor(y / cell.height) * slot.height + (y % cell.height);
        const spread = row * padded.width + (x / cell.width) * slot.width;
        return { plain: y * width + x, spread, length: Math.min(step, width - x) };
      },
    };
  }
}
