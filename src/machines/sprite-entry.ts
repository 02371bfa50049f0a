// Reads the patterns in `SpriteTraits.entry`.

import type { SpriteTraits } from "./machine.js";

/** What a sprite's entry says. `size` is its place in the machine's set of sizes. */
export interface SpriteFields {
  readonly tile: number;
  readonly palette: number;
  readonly flipX: boolean;
  readonly flipY: boolean;
  readonly size: number;
}

function bitsOf(entry: string, letter: string): number {
  return entry.split(letter).length - 1;
}

/** The pattern for a program whose smallest sprites have this height. */
export function spriteEntry({ entry, tallEntry = entry }: SpriteTraits, height: number): string {
  return height > 8 ? tallEntry : entry;
}

/** How many tiles and sub-palettes an entry can name, and whether it can flip a sprite. */
export function entryLimits(entry: string): { tiles: number; palettes: number; flips: boolean } {
  return {
    tiles: entry.includes("B") ? 512 : 2 ** bitsOf(entry, "T"),
    palettes: 2 ** bitsOf(entry, "P"),
    flips: entry.includes("H"),
  };
}

/** The value of each byte or word of an entry. */
export function packEntry(entry: string, fields: SpriteFields): number[] {
  const { tile, palette, flipX, flipY, size } = fields;
  const values: Record<string, number> = {
    T: entry.includes("B") ? (tile & 255) >> (8 - bitsOf(entry, "T")) : tile,
    B: tile >> 8,
    P: palette,
    H: Number(flipX),
    V: Number(flipY),
    S: size,
    1: -1,
  };
  return entry.split(" ").map((pattern) => {
    let word = 0;
    for (const [bit, letter] of [...pattern].reverse().entries()) {
      word |= ((values[letter] ?? 0) & 1) << bit;
      values[letter] >>= 1;
    }
    return word;
  });
}
