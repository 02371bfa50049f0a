// Reduces the number of tiles. First the tile that costs least to give up is merged into another,
// again and again. Then, as in k-means, each cell takes the tile that suits it best, and each tile
// and colour is drawn anew for its cells.

import { CELL_PIXELS, shuffled } from "./cells.js";
import type { ColouredCells } from "./sub-palettes.js";

/** Merging compares all pairs, so it starts from at most this many tiles, or twice the limit. */
const MERGED_TILES = 1280;
const ROUNDS = 3;

/** The error of an opaque pixel that is drawn transparent, or the reverse. It outweighs a whole tile. */
const WRONG_ALPHA = 1e8;

/** The error of sharing a tile with cells of another kind. It outweighs any colours. */
const WRONG_KIND = 2e7;

/** An error at a tile's edge makes a seam, which shows more than one inside. */
const EDGE = 1.5;
const WEIGHTS = Float64Array.from({ length: CELL_PIXELS }, (_, i) =>
  [i & 7, i >> 3].some((at) => at === 0 || at === 7) ? EDGE : 1,
);

/** Pixel `i` of a cell is pixel `i ^ mirror` of its tile. */
interface Use {
  readonly tile: number;
  readonly mirror: number;
}

interface Member {
  readonly cell: number;
  readonly mirror: number;
}

export interface Tiling {
  /** Each has the entries of its 64 pixels, and then its kind: see `TileMerger`'s constructor. */
  readonly tiles: readonly Uint8Array[];
  /** For each cell. */
  readonly uses: readonly Use[];
}

export class TileMerger {
  readonly #picture: ColouredCells;
  /**
   * For each pixel of one tile, and each entry, the error of drawing the pixel with that entry. A
   * last row has the error for each kind that the tile could be.
   */
  readonly #costs: Float64Array;
  readonly #mirrors: readonly number[];
  readonly #kinds?: Uint8Array;

  /** `kinds` has a number for each cell. Cells of different kinds share a tile only as a last resort. */
  constructor(picture: ColouredCells, mirrors: readonly number[], kinds?: Uint8Array) {
    this.#picture = picture;
    this.#mirrors = mirrors;
    this.#kinds = kinds;
    this.#costs = new Float64Array((CELL_PIXELS + 1) * picture.palettes.size);
  }

  /** `known` tiles come first in the result, unchanged, and do not count towards the limit. */
  reduceTo(limit: number, known: readonly Uint8Array[]): Tiling {
    const fixed = known.map((tile) => Uint8Array.of(...tile, 0));
    let tiles = this.#mergeDownTo(limit, fixed);
    let uses: Use[] = [];
    const { cellCount } = this.#picture.cells;
    const rounds = cellCount > 4 * MERGED_TILES ? 1 : ROUNDS;
    for (let round = 0; round < rounds; round++) {
      uses = Array.from({ length: cellCount }, (_, cell) => {
        this.#fillCosts([{ cell, mirror: 0 }]);
        return this.#bestOf(tiles, uses[cell]).use;
      });
      this.#moveColours({ tiles, uses });
      tiles = membersOf({ tiles, uses }).map((members, i) =>
        members.length > 0 && i >= fixed.length ? this.#drawFor(members) : tiles[i],
      );
    }
    return { tiles, uses };
  }

  /** The cells, shuffled. One for each pattern of transparency comes first, so a sample has them all. */
  #inSamplingOrder(): number[] {
    const { pixels, cellCount, hasClear } = this.#picture.cells;
    const cells = [...shuffled(cellCount)];
    if (!hasClear) return cells;
    const outlineOf = (cell: number): string =>
      pixels
        .subarray(cell * CELL_PIXELS * 4, (cell + 1) * CELL_PIXELS * 4)
        .filter((_, at) => at % 4 === 3)
        .join("");
    return [
      ...new Set([...new Map(cells.map((cell) => [outlineOf(cell), cell])).values(), ...cells]),
    ];
  }

  #mergeDownTo(limit: number, fixed: readonly Uint8Array[]): Uint8Array[] {
    // Cells that share a tile, and the cost of merging them away when that was last worked out.
    const byTile = new Map<string, { members: Member[]; cost: number }>();
    for (const cell of this.#inSamplingOrder()) {
      const tile = this.#drawFor([{ cell, mirror: 0 }]);
      const key = String.fromCharCode(...tile);
      const group = byTile.get(key) ?? { members: [], cost: 0 };
      group.members.push({ cell, mirror: 0 });
      if (byTile.set(key, group).size >= Math.max(MERGED_TILES, 2 * limit)) break;
    }
    const groups = [...byTile.values()];
    const tiles = [...groups.map(({ members }) => this.#drawFor(members)), ...fixed];
    const cheapest = (): number =>
      groups.reduce((best, { cost }, i) => (cost < groups[best].cost ? i : best), 0);
    while (groups.length > limit) {
      // A group's cost seldom falls, so it is worked out again only when it comes up as the least.
      const index = cheapest();
      const group = groups[index];
      this.#fillCosts(group.members);
      const { use, error } = this.#bestOf(tiles, undefined, index);
      group.cost = error;
      if (groups[cheapest()].cost < error) continue;
      const other = groups.at(use.tile);
      if (other) {
        const moved = group.members.map(({ cell, mirror }) => ({
          cell,
          mirror: mirror ^ use.mirror,
        }));
        other.members = other.members.concat(moved);
        tiles[use.tile] = this.#drawFor(other.members);
      }
      groups.splice(index, 1);
      tiles.splice(index, 1);
    }
    return [...fixed, ...tiles.slice(0, groups.length)];
  }

  /** Fills `costs` for a tile that these cells would share. The best entry for each pixel costs 0. */
  #fillCosts(members: readonly Member[]): void {
    const { cells, palettes, paletteAt } = this.#picture;
    const { pixels } = cells;
    const { size, first } = palettes;
    const costs = this.#costs.fill(0);
    for (const { cell, mirror } of members) {
      const start = paletteAt[cell] * size;
      for (let i = 0, at = cell * CELL_PIXELS * 4; i < CELL_PIXELS; i++, at += 4) {
        const row = (i ^ mirror) * size;
        if (pixels[at + 3] === 0) {
          for (let entry = first; entry < size; entry++) costs[row + entry] += WRONG_ALPHA;
          continue;
        }
        if (first > 0) costs[row] += WRONG_ALPHA;
        for (let entry = first; entry < size; entry++) {
          costs[row + entry] += WEIGHTS[i] * palettes.distance(pixels, at, start + entry);
        }
      }
      for (let kind = 0; this.#kinds && kind < size; kind++) {
        if (kind !== this.#kinds[cell]) costs[CELL_PIXELS * size + kind] += WRONG_KIND;
      }
    }
    for (let row = 0; row < costs.length; row += size) {
      let least = Infinity;
      for (let at = row; at < row + size; at++) least = Math.min(least, costs[at]);
      for (let at = row; at < row + size; at++) costs[at] -= least;
    }
  }

  #drawFor(members: readonly Member[]): Uint8Array {
    this.#fillCosts(members);
    const { size } = this.#picture.palettes;
    const costs = this.#costs;
    const tile = new Uint8Array(CELL_PIXELS + 1);
    for (let i = 0, row = 0; i < tile.length; i++, row += size) {
      for (let entry = 1; entry < size; entry++)
        if (costs[row + entry] < costs[row + tile[i]]) tile[i] = entry;
    }
    return tile;
  }

  /** The sum of `costs` for a tile. It stops early once that passes `limit`. */
  #errorOf(tile: Uint8Array, mirror: number, limit: number): number {
    const costs = this.#costs;
    const { size } = this.#picture.palettes;
    let sum = costs[CELL_PIXELS * size + tile[CELL_PIXELS]];
    // Steps of 27 visit every pixel, and spread over the tile sooner than steps of 1.
    for (let n = 0, i = 0; n < CELL_PIXELS && sum < limit; n++, i = (i + 27) & 63) {
      sum += costs[i * size + tile[i ^ mirror]];
    }
    return sum;
  }

  /** The tile with the least `costs`. Starting from a `likely` one rules the others out sooner. */
  #bestOf(tiles: readonly Uint8Array[], likely?: Use, except = -1): { use: Use; error: number } {
    let use = likely ?? { tile: 0, mirror: 0 };
    let least = likely ? this.#errorOf(tiles[use.tile], use.mirror, Infinity) : Infinity;
    for (let tile = 0; tile < tiles.length; tile++) {
      if (tile === except) continue;
      for (const mirror of this.#mirrors) {
        const error = this.#errorOf(tiles[tile], mirror, least);
        if (error >= least) continue;
        least = error;
        use = { tile, mirror };
      }
    }
    return { use, error: least };
  }

  #moveColours({ tiles, uses }: Tiling): void {
    const { cells, palettes, paletteAt } = this.#picture;
    const { pixels } = cells;
    const sums = new Float64Array(palettes.count * palettes.size * 4);
    for (const [cell, { tile, mirror }] of uses.entries()) {
      for (let i = 0, at = cell * CELL_PIXELS * 4; i < CELL_PIXELS; i++, at += 4) {
        const into = palettes.slotOf(paletteAt[cell], tiles[tile][i ^ mirror]) * 4;
        for (let channel = 0; channel < 4; channel++)
          sums[into + channel] += pixels[at + channel] * pixels[at + 3];
      }
    }
    palettes.moveTo(sums, true);
  }
}

/** The cells that use each tile. */
export function membersOf({ tiles, uses }: Tiling): Member[][] {
  const members = tiles.map((): Member[] => []);
  for (const [cell, { tile, mirror }] of uses.entries()) members[tile].push({ cell, mirror });
  return members;
}
