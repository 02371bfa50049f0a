// Finds palettes under which a sprite needs few pieces. Where no palette has all the colours of some
// part of a frame, that part takes a layer of pieces for each palette that it needs.

import type { Size } from "../picture/size.js";
import { ColourPacker } from "../screens/index.js";

const PACKING_EFFORT = 2e6;
/** The most colours of sets that the search for layers looks at, for each number of palettes. */
const LAYERING_EFFORT = 4e6;
const MAX_MOVES = 4000;
/** A further palette must save this share of the pieces, since a game has other uses for it. */
const WORTH_A_PALETTE = 0.1;

/** A set of colours, and the number of squares that have just those. */
interface ColourSet {
  readonly colours: readonly number[];
  count: number;
}

/** The different sets of colours that the squares of a grid have. */
function colourSets(frames: readonly Uint16Array[], frame: Size, square: Size): ColourSet[] {
  const sets = new Map<string, ColourSet>();
  for (const pixels of frames) {
    for (let top = 0; top < frame.height; top += square.height) {
      for (let left = 0; left < frame.width; left += square.width) {
        const found = new Set<number>();
        const right = Math.min(left + square.width, frame.width);
        for (let y = top; y < Math.min(top + square.height, frame.height); y++)
          for (let x = left; x < right; x++) found.add(pixels[y * frame.width + x]);
        found.delete(0);
        const colours = [...found].sort((a, b) => a - b);
        const set = sets.get(colours.join()) ?? { colours, count: 0 };
        sets.set(colours.join(), set);
        set.count++;
      }
    }
  }
  return [...sets.values()];
}

/** Palettes such that one holds each set, if `most` are enough. */
function packed(
  sets: readonly ColourSet[],
  capacity: number,
  most: number,
): number[][] | undefined {
  if (sets.some(({ colours }) => colours.length > capacity)) return undefined;
  const packer = new ColourPacker(
    sets.map(({ colours }) => colours),
    capacity,
  );
  if (packer.bound <= most) packer.improve(PACKING_EFFORT);
  return packer.count <= most ? packer.palettes : undefined;
}

/** The layers that all the squares need together, if each takes the palette with most of its colours first. */
function layersNeeded(sets: readonly ColourSet[], palettesOf: Uint16Array, count: number): number {
  let total = 0;
  for (const set of sets) {
    for (let taken = 0; ; total += set.count) {
      let [best, most] = [0, 0];
      for (let bit = 1; bit < 1 << count; bit <<= 1) {
        let gained = 0;
        for (const colour of set.colours)
          if (palettesOf[colour] & bit && !(palettesOf[colour] & taken)) gained++;
        if (gained > most) [best, most] = [bit, gained];
      }
      if (most === 0) break;
      taken |= best;
    }
  }
  return total;
}

/** A local search: it swaps two entries, or gives another colour to one whose own is there twice. */
function layered(
  sets: readonly ColourSet[],
  colours: readonly number[],
  capacity: number,
  count: number,
): { palettes: number[][]; layers: number } {
  const palettesOf = new Uint16Array(Math.max(...colours) + 1);
  const layersWith = (entries: readonly number[]): number => {
    palettesOf.fill(0);
    for (const [i, colour] of entries.entries())
      palettesOf[colour] |= 1 << Math.floor(i / capacity);
    return colours.every((colour) => palettesOf[colour])
      ? layersNeeded(sets, palettesOf, count)
      : Infinity;
  };
  let seed = 1;
  const random = (bound: number): number => {
    seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
    return (seed >>> 8) % bound;
  };
  let entries = Array.from({ length: count * capacity }, (_, i) => colours[i % colours.length]);
  let layers = layersWith(entries);
  const work = count * sets.reduce((sum, set) => sum + set.colours.length, 0);
  for (let move = 0; move < Math.min(MAX_MOVES, LAYERING_EFFORT / work); move++) {
    const [at, other] = [random(entries.length), random(entries.length)];
    const changed = entries.with(at, entries[other]);
    if (move % 2 === 0) changed[other] = entries[at];
    const needed = layersWith(changed);
    if (needed <= layers) [entries, layers] = [changed, needed];
  }
  const palettes = Array.from({ length: count }, (_, i) => [
    ...new Set(entries.slice(i * capacity, (i + 1) * capacity)),
  ]);
  return { palettes, layers };
}

/**
 * Up to `most` palettes of `capacity` colours, which must have room for all that the frames have.
 * `piece` is the size of the smallest piece.
 */
export function findPalettes(
  frames: readonly Uint16Array[],
  frame: Size,
  piece: Size,
  capacity: number,
  most: number,
): number[][] {
  // If each frame has one palette, a piece can go anywhere.
  const ofFrames = colourSets(frames, frame, frame);
  const whole = packed(ofFrames, capacity, most);
  if (whole) return whole;
  const sets = colourSets(frames, frame, piece);
  const colours = [...new Set(sets.flatMap((set) => set.colours))];
  const bySquare = packed(sets, capacity, most);
  if (bySquare) return bySquare;

  let best = layered(sets, colours, capacity, Math.ceil(colours.length / capacity));
  while (best.palettes.length < most) {
    const next = layered(sets, colours, capacity, best.palettes.length + 1);
    if (next.layers > best.layers * (1 - WORTH_A_PALETTE)) break;
    best = next;
  }
  return best.palettes;
}
