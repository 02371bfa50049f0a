import type { Size } from "../picture/size.js";

/** The model looks two rows up and, from the left edge, into the row before that. */
const MARGIN = 3;

/** A reading's pixels in rows, after a margin that gives each of them neighbours above. */
export class Grid {
  readonly pixels: Uint16Array;
  readonly height: number;
  /** The rows that are complete. Any others end after `lastWidth` pixels. */
  readonly #fullRows: number;
  readonly #lastWidth: number;

  constructor(
    cells: Uint16Array,
    cell: Size,
    readonly width: number,
  ) {
    const band = width * cell.height;
    this.height = Math.ceil(cells.length / band) * cell.height;
    this.#fullRows = Math.floor(cells.length / band) * cell.height;
    this.#lastWidth = (cells.length % band) / cell.height;
    this.pixels = new Uint16Array(this.rowStart(this.height)).fill(cells[0]);
    if (cell.height === 1) this.pixels.set(cells, this.rowStart(0));
    else this.#arrange(cells, cell);
  }

  rowStart(y: number): number {
    return (MARGIN + y) * this.width;
  }

  rowLength(y: number): number {
    return y < this.#fullRows ? this.width : this.#lastWidth;
  }

  #arrange(cells: Uint16Array, cell: Size): void {
    const { pixels, width } = this;
    let from = 0;
    for (let top = 0; top < this.height; top += cell.height) {
      const start = this.rowStart(top);
      for (let corner = start; corner < start + this.rowLength(top); corner += cell.width) {
        for (let y = 0, at = corner; y < cell.height; y++, at += width) {
          for (let x = 0; x < cell.width; x++) pixels[at + x] = cells[from++];
        }
      }
    }
  }
}
