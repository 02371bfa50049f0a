import type { Kernel } from "../codec/format.js";
import { contextFor } from "../codec/options.js";
import { wordsOf } from "../convert/index.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { alternatives } from "../io/text.js";
import { option } from "../io/wording.js";
import { findMachine, machinesWith } from "../machines/find.js";
import type { ScreenTraits } from "../machines/machine.js";
import type { NamedWords } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";
import { formatSize, type Size } from "../picture/size.js";

export const TILE_SIDE = 8;
export const TILE_PIXELS = 64;

export const FLIP_H = 1;
export const FLIP_V = 2;

/** Pixel `i` of a flipped tile is pixel `i ^ flipMask(flip)` of the tile itself. */
export function flipMask(flip: number, side = TILE_SIDE): number {
  return (flip & FLIP_H ? side - 1 : 0) | (flip & FLIP_V ? (side - 1) * side : 0);
}

/** The ways in which a map can flip a tile, starting with 0 for none. */
export function flipsOf({ entry }: ScreenTraits): number[] {
  return entry.includes("H") ? [0, FLIP_H, FLIP_V, FLIP_H | FLIP_V] : [0];
}

/** How a machine builds a screen: its row in the table of machines, and what follows from that. */
export interface Hardware extends ScreenTraits {
  readonly name: string;
  readonly grey: boolean;
  readonly words: NamedWords;
  readonly tiles: number;
  readonly palettes: number;
  /** The entries of a palette that a screen can use. */
  readonly colours: number;
  /** The entries that a palette takes in its file. */
  readonly paletteSize: number;
  /** The machine's entry for a palette's entry 0. */
  readonly baseColour: number;
  /** The side, in pixels, of what one map entry shows. */
  readonly cellSide: number;
  /** The side of an attribute area, in cells. */
  readonly areaSide: number;
  readonly packer: Kernel;
  readonly tileBytes: number;
}

/** The options that choose among a machine's modes. */
interface Mode {
  readonly chart?: Palette;
  readonly tile?: Size;
  readonly baseColour?: number;
}

function cellSideOf(
  tile: Size | undefined,
  name: string,
  { largeTileSheet }: ScreenTraits,
): number {
  if (tile === undefined) return TILE_SIDE;
  const sides = largeTileSheet ? [TILE_SIDE, TILE_SIDE * 2] : [TILE_SIDE];
  const side = sides.find((one) => tile?.width === one && tile.height === one);
  if (side) return side;
  const others = alternatives(screenMachines((screen) => screen.largeTileSheet));
  const choice = largeTileSheet ? "8x8 or 16x16" : `8x8, as 16x16 is for ${others}`;
  fail(
    "usage",
    `a map of ${name} has no tiles of ${formatSize({ ...tile })}; give ${option("tile")} ${choice}`,
  );
}

function checkBaseColour(baseColour: number, name: string, depth: number): void {
  // Entry 0 shows nothing, so it takes two entries to leave one colour.
  checkInteger(option("baseColour"), baseColour, 0, 2 ** 8 - 2);
  if (baseColour === 0 || depth === 8) return;
  const others = machinesWith("screen").filter(({ depths }) => depths.includes(8));
  const names = alternatives(others.map((other) => other.name));
  fail(
    "usage",
    `${option("baseColour")} is for ${names}, not ${name}; use ${option("basePalette")}`,
  );
}

export function hardwareOf(machine: string, { chart, tile, baseColour = 0 }: Mode = {}): Hardware {
  const format = findMachine(machine, "screen");
  const { name, screen, grey = false } = format;
  const context = contextFor({ format }, TILE_SIDE);
  checkBaseColour(baseColour, name, context.depth);
  const colours = 2 ** context.depth - baseColour;
  const values = (letter: string): number => 2 ** (screen.entry.split(letter).length - 1);
  return {
    name,
    grey,
    words: wordsOf(name, chart),
    tiles: values("T"),
    palettes: values("P"),
    colours,
    paletteSize: colours,
    baseColour,
    cellSide: cellSideOf(tile, name, screen),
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
