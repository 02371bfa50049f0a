import { isTransparent, type Rgba } from "../picture/rgba.js";

/** The colour cube is cut into 32 cells along each axis. */
const CELL_BITS = 11;
const CELL_SPAN = (1 << CELL_BITS) - 1;

/** Squared distances from `value` to the near and the far end of the cell that starts at `low`. */
function toNearEnd(value: number, low: number): number {
  return Math.max(0, low - value, value - low - CELL_SPAN) ** 2;
}

function toFarEnd(value: number, low: number): number {
  return Math.max(value - low, low + CELL_SPAN - value) ** 2;
}

/**
 * Finds the palette entry at the least RGB distance, the first of equals, and a transparent one
 * only if all are. Each cell of the colour cube lists, once it is visited, the few entries that can
 * be nearest to any of its colours (Heckbert's locally sorted search).
 */
export class NearestColour {
  readonly #entries: number[];
  readonly #channels: Float64Array;
  /** Where each cell's list starts in `lists`; a list ends with -1, and 0 means none yet. */
  readonly #cells = new Int32Array(1 << (3 * (16 - CELL_BITS)));
  readonly #lists: number[] = [-1];

  constructor(palette: readonly Rgba[]) {
    const all = [...palette.keys()];
    const opaque = all.filter((i) => !isTransparent(palette[i]));
    this.#entries = opaque.length > 0 ? opaque : all;
    this.#channels = Float64Array.from(palette.flatMap(({ r, g, b }) => [r, g, b]));
  }

  /** The channels are whole numbers from 0 to 65535. */
  find(r: number, g: number, b: number): number {
    const channels = this.#channels;
    const lists = this.#lists;
    const cell = ((r >> CELL_BITS) << 10) | ((g >> CELL_BITS) << 5) | (b >> CELL_BITS);
    this.#cells[cell] ||= this.#list(r & ~CELL_SPAN, g & ~CELL_SPAN, b & ~CELL_SPAN);
    let best = 0;
    let least = Infinity;
    for (let at = this.#cells[cell]; lists[at] >= 0; at++) {
      const entry = lists[at];
      const red = channels[entry * 3] - r;
      const green = channels[entry * 3 + 1] - g;
      const blue = channels[entry * 3 + 2] - b;
      const distance = red * red + green * green + blue * blue;
      if (distance < least) {
        least = distance;
        best = entry;
      }
    }
    return best;
  }

  #list(r: number, g: number, b: number): number {
    const c = this.#channels;
    const entries = this.#entries;
    const lists = this.#lists;
    let reach = Infinity;
    for (const entry of entries) {
      const i = entry * 3;
      reach = Math.min(reach, toFarEnd(c[i], r) + toFarEnd(c[i + 1], g) + toFarEnd(c[i + 2], b));
    }
    const start = lists.length;
    for (const entry of entries) {
      const i = entry * 3;
      const closest = toNearEnd(c[i], r) + toNearEnd(c[i + 1], g) + toNearEnd(c[i + 2], b);
      if (closest <= reach) lists.push(entry);
    }
    lists.push(-1);
    return start;
  }
}
