// Where the bytes of a picture lie in it. The codec only goes from bytes to pixels. Pointing and
// selecting also need to go from pixels to bytes.
//
// A cell is a block, or else a tile. Cells follow each other along lines, which run across
// the picture, or down it when the order is by columns over the whole sheet.

import type { IndexPacker, PixelPacker } from "../../codec/format.js";
import { Layout } from "../../codec/layout.js";
import type { Ordering } from "../../codec/options.js";
import { roundUp } from "../../io/numbers.js";
import type { Size } from "../../picture/size.js";

export type Point = readonly [x: number, y: number];

/** Bytes of a file, or of the data of a picture. */
export interface Range {
  readonly start: number;
  readonly length: number;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** How many of `size` it takes to make a whole number of `unit`. */
function countFilling(size: number, unit: number): number {
  return unit / greatestDivisor(size, unit);
}

export function rectangle(left: number, top: number, right: number, bottom: number): Point[] {
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
}

export class CellGrid {
  /** The width that was asked for or, on a sheet, the next that has whole cells. */
  readonly width: number;
  /** What the keys change the width by. */
  readonly widthStep: number;
  readonly cell: Size;
  /** The bytes of a tile, or of the fewest tiles that end on a byte. */
  readonly tileBytes: number;
  /** A row is the fewest lines that hold whole cells and whole bytes. Scrolling goes by rows. */
  readonly rowHeight: number;
  readonly rowBytes: number;
  /** How many planes the whole picture is split into. With several, no part decodes by itself. */
  readonly planes: number;
  readonly #layout: Layout;
  readonly #tileBits: number;
  readonly #cellBits: number;
  readonly #isStream: boolean;
  readonly #columns: boolean;
  readonly #linesRunDown: boolean;

  constructor(name: string, packer: IndexPacker | PixelPacker, width: number, order: Ordering) {
    const { block, columns = false } = order;
    const kind = packer.takes === "indices" ? packer.layout : "stream";
    const { tile, cell } = new Layout(name, packer, width, order);
    const isSheet = kind === "sheet" || block !== undefined;
    this.#tileBits = packer.takes === "indices" ? packer.tileBits : packer.pixelBytes * 8;
    this.#cellBits = (this.#tileBits * cell.width * cell.height) / (tile.width * tile.height);
    this.#isStream = kind === "stream";
    this.#columns = columns;
    this.#linesRunDown = columns && !block;
    this.cell = cell;
    const isSplit = packer.takes === "indices" && packer.atOnce;
    this.planes = isSplit ? this.#tileBits / (tile.width * tile.height) : 1;
    this.width = isSheet ? roundUp(width, cell.width) : width;
    this.#layout = new Layout(name, packer, this.width, order);
    // A tile of another format may be as long as a row.
    this.widthStep = isSheet ? cell.width : Math.min(cell.width, this.#isStream ? 8 : 16);
    this.tileBytes = (this.#tileBits * countFilling(this.#tileBits, 8)) / 8;
    const lines = countFilling(this.#across, cell.width * countFilling(this.#cellBits, 8));
    this.rowHeight = lines * cell.height;
    this.rowBytes = (((lines * this.#across) / cell.width) * this.#cellBits) / 8;
  }

  /** The height of the picture of this many bytes. */
  heightCovering(bytes: number): number {
    return this.#layout.heightCovering(bytes);
  }

  /** The tile under a point of a picture of this `height`: where it starts, and its corners. */
  tileAt(point: Point, height: number): { start: number; outline: Point[] } {
    const { cell } = this;
    const { tile } = this.#layout;
    const number = this.#cellAt(point, height);
    const bit = (number * this.#cellBits) / this.planes;
    if (this.#cellBits === this.#tileBits) {
      return { start: Math.floor(bit / 8), outline: this.#outline(number, number + 1, height) };
    }
    const [left, top] = [point[0] - (point[0] % tile.width), point[1] - (point[1] % tile.height)];
    const [x, y] = [(left % cell.width) / tile.width, (top % cell.height) / tile.height];
    const before = this.#columns
      ? x * (cell.height / tile.height) + y
      : y * (cell.width / tile.width) + x;
    return {
      start: Math.floor((bit + before * this.#tileBits) / 8),
      outline: rectangle(left, top, left + tile.width, top + tile.height),
    };
  }

  /** The fewest whole cells around a point that start and end on a byte. */
  cellsAt(point: Point, height: number): Range {
    const count = countFilling(this.#cellBits, 8);
    const length = (count * this.#cellBits) / 8;
    return { start: Math.floor(this.#cellAt(point, height) / count) * length, length };
  }

  /** The corners of the cells that hold any of these bytes. */
  outlineOf({ start, length }: Range, height: number): Point[] {
    const [first, end] = [start, start + length].map((byte) => (byte * 8) / this.#cellBits);
    return this.#outline(Math.floor(first), Math.ceil(end), height);
  }

  /** The pixels that a line across takes. Only in a stream does a cell go on in the next line. */
  get #across(): number {
    return this.#isStream ? this.width : roundUp(this.width, this.cell.width);
  }

  /** Swaps x and y if lines run down, so that x always lies along a line. */
  #turned([x, y]: Point): Point {
    return this.#linesRunDown ? [y, x] : [x, y];
  }

  #lines(height: number): { span: number; along: number; thickness: number } {
    const { cell } = this;
    const [span] = this.#turned([this.#across, roundUp(height, cell.height)]);
    const [along, thickness] = this.#turned([cell.width, cell.height]);
    return { span, along, thickness };
  }

  #cellAt(point: Point, height: number): number {
    const { span, along, thickness } = this.#lines(height);
    const [x, y] = this.#turned(point);
    return Math.floor((Math.floor(y / thickness) * span + x) / along);
  }

  /** The outline of the cells from `first` up to `end`, shaped like a selection in text. */
  #outline(first: number, end: number, height: number): Point[] {
    const { span, along, thickness } = this.#lines(height);
    const [firstLine, lastLine] = [first * along, end * along - 1].map((x) => Math.floor(x / span));
    const [left, right] = [first * along - firstLine * span, end * along - lastLine * span];
    const corners: Point[] =
      firstLine === lastLine
        ? rectangle(left, firstLine, right, firstLine + 1)
        : [
            [left, firstLine],
            [span, firstLine],
            [span, lastLine],
            [right, lastLine],
            [right, lastLine + 1],
            [0, lastLine + 1],
            [0, firstLine + 1],
            [left, firstLine + 1],
          ];
    return corners.map(([x, line]) => this.#turned([x, line * thickness]));
  }
}
