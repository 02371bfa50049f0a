// A list of metatiles, and finding them in a screen's map.

import type { Size } from "../picture/size.js";
import { TileSet } from "../picture/tile-set.js";
import type { BuiltScreen, MapEntries } from "../screens/index.js";

/** Numbers of metatiles, row by row. */
export interface Grid {
  readonly columns: number;
  readonly rows: number;
  readonly numbers: Uint32Array;
}

/** Metatiles by their numbers, each as its map entries, row by row. */
export class MetatileList {
  readonly all: Uint16Array[] = [];
  /** The metatile to look up. `words` is a view of the same bytes, as `TileSet` takes pairs of words. */
  readonly #wanted: Uint16Array;
  readonly #words: Int32Array;
  readonly #distinct: TileSet;
  /** `all` may have duplicates, so this has the number there of each metatile of `distinct`. */
  readonly #firstOf: number[] = [];

  /** `cells` is the size of a metatile in map entries. */
  constructor(readonly cells: Size) {
    this.#words = new Int32Array(Math.ceil((cells.width * cells.height) / 4) * 2);
    this.#wanted = new Uint16Array(this.#words.buffer, 0, cells.width * cells.height);
    this.#distinct = new TileSet(this.#words.length);
  }

  /** Gives a metatile the next number, even if it is in the list. */
  append(entries: Uint16Array): number {
    this.#wanted.set(entries);
    const number = this.all.push(entries.slice()) - 1;
    this.#firstOf[this.#distinct.add(this.#words)] ??= number;
    return number;
  }

  /** The number of the first such metatile, which is appended if there is none. */
  numberOf(entries: Uint16Array): number {
    this.#wanted.set(entries);
    const found = this.#distinct.find(this.#words);
    return found >= 0 ? this.#firstOf[found] : this.append(entries);
  }

  /** A metatile that has one entry all over. */
  filledWith(entry: number): Uint16Array {
    return new Uint16Array(this.#wanted.length).fill(entry);
  }
}

/** Fills `into` with the entries of the screen's metatile at `x`,`y`. Those outside it are `filler`. */
export function copyMetatile(
  { entries, columns, rows }: BuiltScreen,
  { width, height }: Size,
  x: number,
  y: number,
  filler: number,
  into: Uint16Array,
): Uint16Array {
  for (let row = y * height, at = 0; row < (y + 1) * height; row++) {
    for (let column = x * width; column < (x + 1) * width; column++)
      into[at++] = row < rows && column < columns ? entries[row * columns + column] : filler;
  }
  return into;
}

/** Cuts a screen into metatiles, and adds those that are new to the list. */
export function findMetatiles(screen: BuiltScreen, list: MetatileList, filler: number): Grid {
  const { cells } = list;
  const columns = Math.ceil(screen.columns / cells.width);
  const rows = Math.ceil(screen.rows / cells.height);
  const numbers = new Uint32Array(columns * rows);
  const metatile = list.filledWith(filler);
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++)
      numbers[at++] = list.numberOf(copyMetatile(screen, cells, x, y, filler, metatile));
  }
  return { columns, rows, numbers };
}

/** The map entries that a grid stands for, cut to a size in cells. */
export function expandGrid(
  grid: Grid,
  { all, cells: { width, height } }: MetatileList,
  { columns, rows }: Pick<Grid, "columns" | "rows">,
): MapEntries {
  const entries = new Uint16Array(columns * rows);
  for (let y = 0, at = 0; y < rows; y++) {
    const [start, within] = [Math.floor(y / height) * grid.columns, (y % height) * width];
    for (let x = 0; x < columns; x++)
      entries[at++] = all[grid.numbers[start + Math.floor(x / width)]][within + (x % width)];
  }
  return { columns, rows, entries, blankEntry: 0 };
}
