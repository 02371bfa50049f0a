import { FarbkitError } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import type { Warn, WarningOptions } from "../io/wording.js";
import { option, warnerOf } from "../io/wording.js";
import type { Colour } from "../palette/colour.js";
import type { Palette } from "../palette/picture-colours.js";
import { checkFitsMemory } from "../picture/image.js";
import { formatSize, type Size } from "../picture/size.js";
import { type Hardware, hardwareOf, screenMachines, TILE_SIDE } from "./hardware.js";

/** The bytes of a screen, in the machine's own formats. */
export interface ScreenFiles {
  readonly tiles: Uint8Array;
  readonly map: Uint8Array;
  readonly palettes?: Uint8Array;
  /** The second map of `gbc`, or the attribute bytes of `nes` where they do not follow the map. */
  readonly attributes?: Uint8Array;
}

/** Options for both encoding and decoding. Each matches the command-line flag of the same name. */
interface ScreenOptions extends WarningOptions {
  readonly machine: string;
  /** The number that the map has for the first tile. */
  readonly baseTile?: number;
  /** The number that the map has for the first sub-palette. */
  readonly basePalette?: number;
  /** The map is stored in blocks of this many pixels, one after the other. */
  readonly block?: Size;
}

export interface EncodeScreenOptions extends ScreenOptions {
  /** Return the attribute bytes separately, as `attributes`. */
  readonly attributes?: boolean;
  /** `false` keeps mirrored tiles apart. */
  readonly flips?: boolean;
  /** The entries of the sub-palettes, one after the other. By default they are worked out. */
  readonly usePalette?: Palette;
  /** The colour for entry 0 of every sub-palette. */
  readonly backdrop?: Colour;
  /** @internal The command has no file to write the sub-palettes to. */
  readonly dropsPalettes?: boolean;
}

export interface DecodeScreenOptions extends ScreenOptions {
  readonly width: number;
  /** `"auto"` takes all the map. */
  readonly height: number | "auto";
  /** Draw entry 0 as transparent. */
  readonly clear?: boolean;
}

export interface Settings {
  readonly machine: Hardware;
  readonly baseTile: number;
  readonly basePalette: number;
  readonly block?: Size;
  /** Whether attributes have a file of their own. */
  readonly attributes: boolean;
  /**
   * The tiles, sub-palettes and flips that the map can use, from `baseTile` and `basePalette` on.
   */
  readonly reach: { readonly tiles: number; readonly palettes: number; readonly flips: boolean };
  readonly warn: Warn;
}

export const MAX_SCREEN_SIDE = 32768;

function isMultiple(size: Size, unit: Size): boolean {
  return [size.width / unit.width, size.height / unit.height].every(
    (times) => Number.isInteger(times) && times > 0,
  );
}

/** Checks the options against the machine, and fills in what they leave open. */
export function settle(options: ScreenOptions, attributes: boolean): Settings {
  const { baseTile = 0, basePalette = 0, block } = options;
  const machine = hardwareOf(options.machine);
  const { name, tiles, palettes, areaSide } = machine;
  checkInteger(`${option("baseTile")} for ${name}`, baseTile, 0, tiles - 1);
  checkInteger(`${option("basePalette")} for ${name}`, basePalette, 0, palettes - 1);
  if (attributes && !machine.attributes) {
    const others = screenMachines((screen) => screen.attributes)
      .sort()
      .join(" and ");
    throw new FarbkitError(
      "usage",
      `${option("attributes")} is for ${others}, not ${name}; leave it out`,
    );
  }
  const side = areaSide * TILE_SIDE;
  if (block && !isMultiple(block, { width: side, height: side })) {
    throw new FarbkitError(
      "usage",
      `${option("block")} is ${formatSize(block)}; for ${name}, give multiples of ${side} pixels`,
    );
  }
  const lowBytesOnly = machine.attributes === "high bytes" && !attributes;
  const reach = {
    tiles: (lowBytesOnly ? 256 : tiles) - baseTile,
    palettes: (lowBytesOnly ? 1 : palettes) - basePalette,
    flips: machine.entry.includes("H") && !lowBytesOnly,
  };
  if (reach.tiles < 1 || reach.palettes < 1) {
    throw new FarbkitError(
      "usage",
      `a ${name} map alone reaches tile 255 and sub-palette 0; add ${option("attributes", "FILE")}`,
    );
  }
  return { machine, baseTile, basePalette, block, attributes, reach, warn: warnerOf(options) };
}

/** A screen's size in tiles. */
export interface Grid {
  readonly columns: number;
  readonly rows: number;
}

export function gridOf(size: Size, block?: Size): Grid {
  const unit = block ?? { width: TILE_SIDE, height: TILE_SIDE };
  if (!isMultiple(size, unit)) {
    throw new FarbkitError(
      "usage",
      `a screen of ${formatSize(size)} pixels is not one or more whole ${block ? "blocks" : "tiles"} of ${formatSize(unit)}; make its sides multiples of that`,
    );
  }
  if (Math.max(size.width, size.height) > MAX_SCREEN_SIDE) {
    throw new FarbkitError(
      "memory",
      `${formatSize(size)} is over the limit of ${MAX_SCREEN_SIDE} pixels for a screen's side; work on it in parts`,
    );
  }
  checkFitsMemory(size);
  return { columns: size.width / TILE_SIDE, rows: size.height / TILE_SIDE };
}

/** Where a cell's top left pixel is, as "x,y". */
export function positionOf(cell: number, { columns }: Grid): string {
  return `${(cell % columns) * TILE_SIDE},${Math.floor(cell / columns) * TILE_SIDE}`;
}
