import { mirror } from "../flips.js";
import { TILE_PIXELS } from "../hardware.js";
import { CLEAR_INK, type Ink } from "../inks.js";

/**
 * A square split into its shape and its inks. Only squares of the same shape can share a tile. They
 * do so if their sub-palettes have the matching inks at the same entries.
 */
export interface SquareShape {
  readonly shape: number;
  /** The ink for each of the shape's numbers. Flipping a symmetric shape gives further orders. */
  readonly inkOrders: readonly (readonly Ink[])[];
}

export function findShapes(
  squares: readonly Uint16Array[],
  flips: readonly number[],
): SquareShape[] {
  const shapes = new Map<string, number>();
  const numbers = Buffer.alloc(TILE_PIXELS);
  const numberOf = new Int8Array(CLEAR_INK + 1).fill(-1);

  /** Numbers the inks in order of first appearance. */
  const trace = (square: Uint16Array, flip: number): { outline: string; inks: Ink[] } => {
    const inks: Ink[] = [];
    const mask = mirror(flip);
    for (let i = 0; i < TILE_PIXELS; i++) {
      const ink = square[i ^ mask];
      if (numberOf[ink] < 0) numberOf[ink] = inks.push(ink) - 1;
      numbers[i] = numberOf[ink];
    }
    for (const ink of inks) numberOf[ink] = -1;
    return { outline: numbers.toString("latin1"), inks };
  };

  return squares.map((square) => {
    const traces = flips.map((flip) => trace(square, flip));
    const least = traces.reduce((a, b) => (b.outline < a.outline ? b : a)).outline;
    const shape = shapes.get(least) ?? shapes.size;
    shapes.set(least, shape);
    const inkOrders = traces.filter(({ outline }) => outline === least).map(({ inks }) => inks);
    return { shape, inkOrders };
  });
}
