// The patterns of ordered dithering.

/** A square that is repeated over the picture. Its values are evenly spread between 0 and 1. */
export interface Thresholds {
  /** A power of two. */
  readonly side: number;
  readonly values: Float64Array;
}

function fromRanks(side: number, ranks: ArrayLike<number>): Thresholds {
  return { side, values: Float64Array.from(ranks, (rank) => (rank + 0.5) / ranks.length) };
}

export function thresholdAt({ side, values }: Thresholds, x: number, y: number): number {
  return values[(y & (side - 1)) * side + (x & (side - 1))];
}

/** The 8x8 Bayer matrix: the bits of `x ^ y` and `y`, interleaved and reversed. */
export function bayer(): Thresholds {
  const ranks = Array.from({ length: 64 }, (_, i) => {
    const y = i >> 3;
    let rank = 0;
    for (let bit = 0; bit < 3; bit++) {
      rank = (rank << 2) | ((((i ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
    }
    return rank;
  });
  return fromRanks(8, ranks);
}

const SIDE = 64;
const CELLS = SIDE * SIDE;
/** How far one dot crowds others, as a Gaussian's deviation. Past `REACH` it adds nothing. */
const SPREAD = 1.7;
const REACH = 9;
const SPAN = 2 * REACH + 1;
const FIRST_DOTS = 400;
/** Added to the crowding of a cell that has a dot. It is more than all its neighbours can add. */
const DOT = 2 ** 28;

/** Dots on a square whose edges wrap round. Whole numbers keep it the same on every system. */
class Dots {
  readonly #crowding = new Int32Array(CELLS);
  /** The least crowded cell of each row, so that a search need not visit every cell. */
  readonly #emptiest = Int32Array.from({ length: SIDE }, (_, y) => y * SIDE);
  readonly #bell = Int32Array.from({ length: SPAN * SPAN }, (_, i) => {
    const squared = ((i % SPAN) - REACH) ** 2 + (Math.floor(i / SPAN) - REACH) ** 2;
    return squared === 0 ? DOT : Math.round(2 ** 22 * Math.exp(-squared / (2 * SPREAD ** 2)));
  });

  has(cell: number): boolean {
    return this.#crowding[cell] >= DOT;
  }

  /** A `sign` of 1 adds a dot, and -1 removes one. */
  change(cell: number, sign: number): void {
    const crowding = this.#crowding;
    const bell = this.#bell;
    for (let down = 0; down < SPAN; down++) {
      const y = (Math.floor(cell / SIDE) + down - REACH) & (SIDE - 1);
      const row = y * SIDE;
      for (let across = 0; across < SPAN; across++) {
        crowding[row + ((cell + across - REACH) & (SIDE - 1))] += sign * bell[down * SPAN + across];
      }
      let best = row;
      for (let i = row; i < row + SIDE; i++) if (crowding[i] < crowding[best]) best = i;
      this.#emptiest[y] = best;
    }
  }

  largestVoid(): number {
    const crowding = this.#crowding;
    return this.#emptiest.reduce((best, cell) => (crowding[cell] < crowding[best] ? cell : best));
  }

  tightestCluster(): number {
    const crowding = this.#crowding;
    let best = 0;
    for (let i = 0; i < CELLS; i++) if (crowding[i] > crowding[best]) best = i;
    return best;
  }
}

/** Ulichney's void-and-cluster method: the cells below any rank are evenly spread, in no pattern. */
function blueNoiseRanks(): Uint16Array {
  const dots = new Dots();
  for (let count = 0, seed = 1; count < FIRST_DOTS; ) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    if (dots.has(seed >>> 20)) continue;
    dots.change(seed >>> 20, 1);
    count++;
  }
  for (let from = 0, to = -1; from !== to; ) {
    from = dots.tightestCluster();
    dots.change(from, -1);
    to = dots.largestVoid();
    dots.change(to, 1);
  }
  const ranks = new Uint16Array(CELLS);
  const removed: number[] = [];
  for (let rank = FIRST_DOTS - 1; rank >= 0; rank--) {
    const cell = dots.tightestCluster();
    dots.change(cell, -1);
    ranks[cell] = rank;
    removed.push(cell);
  }
  for (const cell of removed) dots.change(cell, 1);
  for (let rank = FIRST_DOTS; rank < CELLS; rank++) {
    const cell = dots.largestVoid();
    dots.change(cell, 1);
    ranks[cell] = rank;
  }
  return ranks;
}

let noise: Thresholds | undefined;

export function blueNoise(): Thresholds {
  noise ??= fromRanks(SIDE, blueNoiseRanks());
  return noise;
}
