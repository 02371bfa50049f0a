import type { Kernel } from "../codec/format.js";
import { contextFor } from "../codec/options.js";
import { wordsOf } from "../convert/index.js";
import { findMachine, machinesWith } from "../machines/find.js";
import type { ScreenTraits } from "../machines/machine.js";
import type { NamedWords } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";

export const TILE_SIDE = 8;
export const TILE_PIXELS = 64;

export const FLIP_H = 1;
export const FLIP_V = 2;

/** Pixel `i` of a flipped tile is pixel `i ^ flipMask(flip)` of the tile itself. */
export function flipMask(flip: number, side = TILE_SIDE): number {
  return (flip & FLIP_H ? side - 1 : 0) | (flip & FLIP_V ? (side - 1) * side : 0);
}

/** How a machine builds a screen: its row in the table of machines, and what follows from that. */
export interface Hardware extends ScreenTraits {
  readonly name: string;
  readonly grey: boolean;
  readonly words: NamedWords;
  readonly tiles: number;
  readonly palettes: number;
  /** Entries in a palette. */
  readonly colours: number;
  /** The side, in pixels, of what one map entry shows. */
  readonly cellSide: number;
  /** The side of an attribute area, in cells. */
  readonly areaSide: number;
  readonly packer: Kernel;
  readonly tileBytes: number;
}

export function hardwareOf(machine: string, chart?: Palette): Hardware {
  const format = findMachine(machine, "screen");
  const { name, screen, grey = false } = format;
  const context = contextFor({ format }, TILE_SIDE);
  const values = (letter: string): number => 2 ** (screen.entry.split(letter).length - 1);
  return {
    name,
    grey,
    words: wordsOf(name, chart),
    tiles: values("T"),
    palettes: values("P"),
    colours: 2 ** context.depth,
    cellSide: TILE_SIDE,
    areaSide: screen.attributes?.areaSide ?? 1,
    packer: format.packer(context),
    tileBytes: (TILE_PIXELS * context.depth) / 8,
    ...screen,
  };
}

/** The names of the machines that have a tile map, or of those whose map is as `wanted`. */
export function screenMachines(wanted: (screen: ScreenTraits) => unknown = () => true): string[] {
  return machinesWith("screen")
    .filter(({ screen }) => wanted(screen))
    .map(({ name }) => name);
}
