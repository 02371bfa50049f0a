import { FULL, type Rgba } from "../../picture/rgba.js";
import { clampChannel, type Gamut } from "../gamut.js";
import type { CellPicture } from "./cells.js";

/** The colours that are being chosen, with channels from 0 to 255. A slot is one entry of one sub-palette. */
export class WorkingPalettes {
  readonly colours: Float64Array;
  /** The first entry that an opaque pixel may take, and the first that may be changed. */
  readonly first: number;
  firstFree: number;
  /** The entries from here on have no colour yet. */
  filled: number;
  readonly #found = new Float64Array(3);

  constructor(
    readonly count: number,
    readonly size: number,
    /** What entry 0 is: a colour of each sub-palette's own, one that they share, or transparency. */
    readonly zero: "own" | "shared" | "clear",
    readonly gamut: Gamut,
  ) {
    this.colours = new Float64Array(count * size * 3);
    this.first = this.firstFree = this.filled = zero === "clear" ? 1 : 0;
  }

  /** Whether the machine has so few colours that each step between them shows. */
  get isCoarse(): boolean {
    return this.gamut.size <= 512;
  }

  /** The slot to change for an entry. A shared entry 0 is changed through slot 0. */
  slotOf(palette: number, entry: number): number {
    return entry === 0 && this.zero === "shared" ? 0 : palette * this.size + entry;
  }

  /** With `snap`, it takes the nearest colour that the machine has. */
  set(slot: number, r: number, g: number, b: number, snap: boolean): void {
    const { colours } = this;
    const isShared = slot === 0 && this.zero === "shared";
    const colour = snap ? this.snapped(r, g, b) : [r, g, b];
    for (let i = 0; i < (isShared ? this.count : 1); i++)
      colours.set(colour, (slot + i * this.size) * 3);
  }

  /** The machine's nearest colour. The next call overwrites it. */
  snapped(r: number, g: number, b: number): Float64Array {
    const wide = (value: number): number => clampChannel(Math.round(value * 257));
    this.gamut.nearest(wide(r), wide(g), wide(b), this.#found, 0);
    for (let i = 0; i < 3; i++) this.#found[i] /= 257;
    return this.#found;
  }

  /**
   * Moves each slot that may be changed to the mean of its pixels. `sums` has their red, green, blue
   * and weight.
   */
  moveTo(sums: Float64Array, snap: boolean): void {
    for (let slot = 0, at = 0; at < sums.length; slot++, at += 4) {
      const entry = slot % this.size;
      if (entry < this.firstFree || this.slotOf((slot - entry) / this.size, entry) !== slot)
        continue;
      const weight = sums[at + 3];
      const [r, g, b] =
        weight > 0
          ? [sums[at] / weight, sums[at + 1] / weight, sums[at + 2] / weight]
          : this.colours.subarray(slot * 3);
      this.set(slot, r, g, b, snap);
    }
  }

  colourOf(slot: number): Rgba {
    const [r, g, b] = this.colours
      .subarray(slot * 3, slot * 3 + 3)
      .map((value) => Math.round(value * 257));
    return { r, g, b, a: FULL };
  }

  setColour(slot: number, { r, g, b }: Rgba): void {
    this.set(slot, r / 257, g / 257, b / 257, false);
  }

  /** The squared distance from the pixel at `at` to a slot's colour. */
  distance(pixels: Uint8Array, at: number, slot: number): number {
    const { colours } = this;
    const r = colours[slot * 3] - pixels[at];
    const g = colours[slot * 3 + 1] - pixels[at + 1];
    const b = colours[slot * 3 + 2] - pixels[at + 2];
    return r * r + g * g + b * b;
  }

  /** The entry of a sub-palette that is nearest to the pixel at `at`. */
  nearest(pixels: Uint8Array, at: number, palette: number): number {
    const start = palette * this.size;
    let best = this.first;
    let least = Infinity;
    for (let entry = this.first; entry < this.filled; entry++) {
      const distance = this.distance(pixels, at, start + entry);
      if (distance < least) {
        least = distance;
        best = entry;
      }
    }
    return best;
  }

  /** The error of every `step`th pixel from `from` up to `to`. It stops early once that passes `limit`. */
  error(
    pixels: Uint8Array,
    from: number,
    to: number,
    step: number,
    palette: number,
    limit: number,
  ): number {
    const { colours } = this;
    const start = (palette * this.size + this.first) * 3;
    const end = (palette * this.size + this.filled) * 3;
    let sum = 0;
    for (let at = from * 4; at < to * 4 && sum < limit; at += step * 4) {
      const red = pixels[at];
      const green = pixels[at + 1];
      const blue = pixels[at + 2];
      let least = 1e9;
      for (let i = start; i < end; i += 3) {
        const r = colours[i] - red;
        const g = colours[i + 1] - green;
        const b = colours[i + 2] - blue;
        // This is the lesser of the two, with no branch for the processor to guess wrong.
        const more = r * r + g * g + b * b - least;
        least += (more - Math.abs(more)) / 2;
      }
      sum += least;
    }
    return sum;
  }
}

/** A picture, its sub-palettes, and which of them each cell has. */
export interface ColouredCells {
  readonly cells: CellPicture;
  readonly palettes: WorkingPalettes;
  readonly paletteAt: Uint8Array;
}
