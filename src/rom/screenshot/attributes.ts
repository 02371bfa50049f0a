// Finds attribute bytes that lie apart from their map. Cells that show one index in two colours
// must have different sub-palettes, and a cell that shows its tile mirrored must have that flip.

import {
  FLIP_H,
  FLIP_V,
  fieldOf,
  flipMask,
  flipsOf,
  type Hardware,
  TILE_PIXELS,
} from "../../screens/index.js";
import { compareShape, type Drawing } from "./compare.js";
import type { Extent } from "./extent.js";
import type { Grid } from "./grid.js";
import type { Source } from "./sources.js";

/** What one cell asks of its attribute bits, which start `shift` bits up in the byte `at`. */
interface Demand {
  readonly at: number;
  readonly shift: number;
  /** A bit for each flip that gives its shape. */
  readonly flips: number;
  /** The screenshot's colour for each index, or -1. */
  readonly colours: readonly number[];
}

const MOST_DEMANDS = 160;
/** Sprites and the game's own changes may break this share of them. */
const MOST_BROKEN = 1 / 16;
const KEPT = 3;

/** `drawing` has every attribute as 0. Cells of each kind take turns, so that rare ones are heard. */
function demandsOf(
  drawing: Drawing,
  grid: Grid,
  extent: Extent,
  stride: number,
  machine: Hardware,
): Demand[] {
  const { areaSide = 1, byteSide = 1 } = machine.attributes ?? {};
  const across = byteSide / areaSide;
  const areaOf = (cells: number): number => Math.floor((cells % byteSide) / areaSide);
  const kinds = new Map<string, Map<number, Demand>>();
  for (const [cell, tile] of drawing) {
    const fitting = flipsOf(machine).filter((flip) =>
      ["match", "blank"].includes(compareShape(tile, flipMask(flip), grid, cell, undefined)),
    );
    if (fitting.length === 0) continue;
    const colours = Array<number>(machine.colours).fill(-1);
    for (let i = 0; i < TILE_PIXELS; i++)
      colours[tile[i ^ flipMask(fitting[0])]] = grid.pixels[cell * TILE_PIXELS + i];
    if (!machine.opaque) colours[0] = -1;
    if (colours.every((colour) => colour < 0)) continue;
    const [x, y] = [
      (cell % grid.columns) - extent.column,
      Math.floor(cell / grid.columns) - extent.row,
    ];
    const at = Math.floor(y / byteSide) * Math.ceil(stride / byteSide) + Math.floor(x / byteSide);
    const shift = ((areaOf(y) * across + areaOf(x)) * 8) / across ** 2;
    const flips = fitting.reduce((bits, flip) => bits | (1 << flip), 0);
    const name = `${flips} ${colours}`;
    kinds.set(
      name,
      (kinds.get(name) ?? new Map()).set(at * 8 + shift, { at, shift, flips, colours }),
    );
  }
  // The golden ratio spreads each kind's first few over the screen.
  const spread = (i: number): number => (i * 0.618034) % 1;
  return [...kinds.values()]
    .flatMap((kind) =>
      [...[...kind.values()].entries()]
        .sort(([a], [b]) => spread(a) - spread(b))
        .map(([, demand], turn) => ({ demand, turn })),
    )
    .sort((a, b) => a.turn - b.turn)
    .slice(0, MOST_DEMANDS)
    .map(({ demand }) => demand);
}

/** The few places that break the fewest demands. Of equals, those nearest to `near` come first. */
export function findAttributes(
  drawing: Drawing,
  grid: Grid,
  extent: Extent,
  stride: number,
  machine: Hardware,
  sources: readonly Source[],
  near: number,
): { source: Source; at: number }[] {
  const demands = demandsOf(drawing, grid, extent, stride, machine);
  const [palette, h, v] = [..."PHV"].map((letter) => fieldOf(machine.entry, letter));
  const palettes = new Uint8Array(256).map((_, bits) => palette.read(bits << 8));
  const flips = palettes.map((_, bits) => h.read(bits << 8) * FLIP_H + v.read(bits << 8) * FLIP_V);
  const shown = new Int32Array(machine.palettes * machine.colours);
  const length = Math.max(0, ...demands.map(({ at }) => at + 1));
  let limit = Math.floor(demands.length * MOST_BROKEN);
  const brokenAt = (bytes: Uint8Array, start: number): number => {
    shown.fill(-1);
    let broken = 0;
    for (let i = 0; i < demands.length && broken <= limit; i++) {
      const { at, shift, colours, flips: fitting } = demands[i];
      const bits = bytes[start + at] >> shift;
      const first = palettes[bits] * colours.length;
      let isMet = ((fitting >> flips[bits]) & 1) === 1;
      for (let k = 0; k < colours.length && isMet; k++) {
        if (colours[k] < 0) continue;
        if (shown[first + k] < 0) shown[first + k] = colours[k];
        isMet = shown[first + k] === colours[k];
      }
      if (!isMet) broken++;
    }
    return broken;
  };
  // If zeros would do, the screenshot cannot tell where the attributes are.
  limit = Math.min(limit, brokenAt(new Uint8Array(length), 0) - 1);
  let best: { source: Source; at: number; broken: number; distance: number }[] = [];
  for (const source of limit < 0 ? [] : sources) {
    const last = Math.min(source.bytes.length - length, source.compression ? 0 : Infinity);
    for (let at = 0; at <= last; at++) {
      const broken = brokenAt(source.bytes, at);
      if (broken > limit) continue;
      best = [...best, { source, at, broken, distance: Math.abs(source.offset + at - near) }]
        .sort((a, b) => a.broken - b.broken || a.distance - b.distance)
        .slice(0, KEPT);
      if (best.length === KEPT) limit = best[KEPT - 1].broken;
    }
  }
  return best;
}
