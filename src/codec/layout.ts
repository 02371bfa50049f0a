import { fail } from "../io/error.js";
import { checkInteger, roundUp } from "../io/numbers.js";
import { option } from "../io/wording.js";
import { formatSize, MAX_SIDE, type Size } from "../picture/size.js";
import type { IndexPacker, PixelPacker } from "./format.js";
import { MAX_TILE_PIXELS } from "./formats/plane-map.js";
import type { Ordering } from "./options.js";

/** A piece of the picture that is packed in one call: some whole rows, or part of one. */
export interface Band extends Size {
  /** Its size with the padding that completes its tiles, that of each block too. */
  readonly padded: Size;
  readonly bytes: number;
}

/** Small enough to stay in the processor's cache. */
const BAND_PIXELS = 1 << 16;
/** A band is held up to three times over, so this keeps a process under 100 MB. */
const MAX_BAND_PIXELS = 1 << 23;

const ONE_PIXEL: Size = { width: 1, height: 1 };

/** The largest multiple of `step` that is not over `value`, or one step. */
function stepsWithin(value: number, step: number): number {
  return Math.max(1, Math.floor(value / step)) * step;
}

/** The least size of whole `unit`s that holds `size`. */
export function inWhole(size: Size, unit: Size): Size {
  return { width: roundUp(size.width, unit.width), height: roundUp(size.height, unit.height) };
}

/** The arithmetic of cutting a picture of one width into tiles, and those into bands. */
export class Layout {
  /** A tile as it lies in a band. */
  readonly tile: Size;
  /** What the picture is padded to a whole number of: a block, or else a tile. */
  readonly cell: Size;
  /** A cell as it is stored: in whole tiles. */
  readonly slot: Size;
  readonly #atOnce: boolean;
  readonly #tileBits: number;
  readonly #kind: IndexPacker["layout"];
  readonly #name: string;
  readonly #width: number;
  readonly #options: Ordering;

  constructor(name: string, packer: IndexPacker | PixelPacker, width: number, options: Ordering) {
    this.#name = name;
    this.#width = width;
    this.#options = options;
    const { tile, tileBits, layout } =
      packer.takes === "indices"
        ? packer
        : { tile: ONE_PIXEL, tileBits: packer.pixelBytes * 8, layout: "stream" as const };
    this.#kind = layout;
    this.#tileBits = tileBits;
    this.tile = layout === "stream" ? { width: tile.width * tile.height, height: 1 } : tile;
    this.cell = options.block ?? this.tile;
    this.slot = inWhole(this.cell, this.tile);
    this.#atOnce = packer.takes === "indices" && packer.atOnce === true;
    this.#checkBlock();
  }

  /** The size as it is stored. A sheet's partial tiles are refused, unless padding was asked for. */
  storedSize(height: number): Size {
    const size = { width: this.#width, height };
    const { block, pad } = this.#options;
    if (this.#kind !== "sheet" && !block) return size;
    const padded = inWhole(size, this.cell);
    if (pad || (padded.width === size.width && padded.height === height)) return padded;
    // A height that is still unknown is checked as 0.
    const [found, next] =
      height > 0
        ? [formatSize(size), formatSize(padded)]
        : [`a width of ${size.width}`, padded.width];
    fail(
      "usage",
      `${found} is not a whole number of ${formatSize(this.cell)} ${block ? "blocks" : "tiles"}; make it ${next}`,
      { alternative: `use ${option("pad")}` },
    );
  }

  bytesFor(height: number): number {
    return this.#band(this.#grid(height)).bytes;
  }

  /** The greatest height that needs no more than `bytes`. */
  heightWithin(bytes: number): number {
    let low = 0;
    for (let step = 2 ** 40; step >= 1; step /= 2) {
      if (this.bytesFor(low + step) <= bytes) low += step;
    }
    return low;
  }

  /** The height that shows all of `bytes`, with its last row or row of tiles completed. */
  heightCovering(bytes: number): number {
    let height = this.heightWithin(this.bytesFor(this.heightWithin(bytes - 1) + 1));
    // Spare pixels in a stream's last tile are shown too, unless they only pad a byte.
    const { width, padded } = this.#band(this.#grid(height));
    if (this.#kind === "stream" && this.#tileBits > 8 && padded.width > width) height++;
    if (this.#atOnce && this.bytesFor(height) !== bytes) {
      fail(
        "read",
        `${bytes} bytes are not whole planes of ${this.#name} at a width of ${this.#width}; check the width`,
        { alternative: "give the height" },
      );
    }
    if (height <= MAX_SIDE) return height;
    fail(
      "memory",
      `the height would be over farbfeld's limit of ${MAX_SIDE}; give a greater width`,
    );
  }

  /** Tiles are stored block by block; going down the whole sheet makes a block of each column. */
  block(band: Band): Size {
    return this.#downWholeSheet
      ? { width: this.tile.width, height: band.padded.height }
      : this.slot;
  }

  /** The first band, which no later one is larger than. */
  firstBand(height: number): Band {
    const grid = this.#grid(height);
    const { cell } = this;
    // Bands must end on a byte, which eight tiles always do.
    const group = this.#tileBits % 8 === 0 ? 1 : 8;
    const width = roundUp(grid.width, cell.width);
    const rowsAreIndependent = grid.height === 1 || (cell.height === 1 && group === 1);
    let limit = { width, height: stepsWithin(BAND_PIXELS / width, cell.height * group) };
    if (this.#downWholeSheet || this.#atOnce) limit = grid;
    else if (width > BAND_PIXELS && rowsAreIndependent) {
      limit = { width: stepsWithin(BAND_PIXELS, cell.width * group), height: 1 };
    }
    const band = this.#band({
      width: Math.min(grid.width, limit.width),
      height: Math.min(grid.height, limit.height),
    });
    const most = this.#atOnce ? MAX_TILE_PIXELS : MAX_BAND_PIXELS;
    if (band.padded.width * band.padded.height <= most) return band;
    fail(
      "memory",
      `${this.#atOnce ? this.#name : "this order of tiles"} holds ${formatSize(band.padded)} pixels at once, over the limit of ${most}; convert the picture in parts`,
    );
  }

  *bands(height: number): Generator<Band> {
    const grid = this.#grid(height);
    const first = this.firstBand(height);
    for (let y = 0; y < grid.height && grid.width > 0; y += first.height) {
      for (let x = 0; x < grid.width; x += first.width) {
        yield this.#band({
          width: Math.min(first.width, grid.width - x),
          height: Math.min(first.height, grid.height - y),
        });
      }
    }
  }

  get #downWholeSheet(): boolean {
    return this.#options.columns === true && !this.#options.block;
  }

  /** A stream takes no notice of rows, so it is cut up as one long row. */
  #grid(height: number): Size {
    const width = this.#width;
    return this.#kind === "stream" ? { width: width * height, height: 1 } : { width, height };
  }

  #band(size: Size): Band {
    const { cell, slot } = this;
    const padded = {
      width: Math.ceil(size.width / cell.width) * slot.width,
      height: Math.ceil(size.height / cell.height) * slot.height,
    };
    const tiles = (padded.width / this.tile.width) * (padded.height / this.tile.height);
    return { ...size, padded, bytes: Math.ceil((tiles * this.#tileBits) / 8) };
  }

  #checkBlock(): void {
    const { tile, slot } = this;
    const options = this.#options;
    const { block, columns, pad } = options;
    if ((block || columns) && this.#kind !== "sheet" && tile.height === 1) {
      fail(
        "usage",
        `${option(block ? "block" : "columns")} orders the tiles of a sheet, and ${this.#name} has none; use a format such as nes, or a plane map with ${option("tile")}`,
      );
    }
    if (!block) return;
    checkInteger("the block's width", block.width, 1, MAX_SIDE);
    checkInteger("the block's height", block.height, 1, MAX_SIDE);
    if (!pad && (block.width !== slot.width || block.height !== slot.height)) {
      fail(
        "usage",
        `${option("block", formatSize(block))} is not a whole number of ${formatSize(tile)} tiles; give it in pixels, such as ${formatSize(slot)}`,
        { alternative: `use ${option("pad")} to pad each block` },
      );
    }
  }
}
