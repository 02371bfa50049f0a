import { findMethod, type Method } from "../compress/index.js";
import type { ChartOptions } from "../convert/index.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { option, type Warn, type WarningOptions, warnerOf } from "../io/wording.js";
import type { Colour } from "../palette/colour.js";
import type { Palette } from "../palette/picture-colours.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { formatSize, type Size } from "../picture/size.js";
import type { Dither } from "../quantize/index.js";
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
interface ScreenOptions extends WarningOptions, ChartOptions {
  readonly machine: string;
  /** The number that the map has for the first tile. */
  readonly baseTile?: number;
  /** The number that the map has for the first sub-palette. */
  readonly basePalette?: number;
  /** The map is stored in blocks of this many pixels, one after the other. */
  readonly block?: Size;
  /** The map is a whole one of the machine's, as it lies in video memory. */
  readonly vram?: boolean;
  /** The tiles and the map are each one stream of this method, such as `lz10`. */
  readonly compress?: string;
}

export interface EncodeScreenOptions extends ScreenOptions {
  /** Return the attribute bytes separately, as `attributes`. */
  readonly attributes?: boolean;
  /** `false` keeps mirrored tiles apart. */
  readonly flips?: boolean;
  /** The sub-palettes end to end, as colours or as the machine's words. By default they are worked out. */
  readonly usePalette?: Palette | Uint8Array;
  /** Packed tiles to start from, which keep their numbers. */
  readonly useTiles?: Uint8Array;
  /** `false` makes it an error if those lack a tile. */
  readonly addTiles?: boolean;
  /** Store a tile for each cell, in reading order. */
  readonly keepDuplicates?: boolean;
  /** A mask of the screen's size. Tiles where it is not black get the priority bit. */
  readonly priority?: Image;
  /** Take a picture that is not whole tiles or blocks. */
  readonly pad?: boolean;
  /** Change the picture as little as will make it fit. */
  readonly lossy?: boolean;
  /** With `lossy`: how to mix colours, and the most tiles to use. */
  readonly dither?: Dither;
  readonly maxTiles?: number;
  /** Also give all the parts as a C header, with arrays whose names start with this. */
  readonly toC?: string;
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

/** What the map can use, from `baseTile` and `basePalette` on. */
interface Reach {
  readonly tiles: number;
  /** It is the room that the map takes which limits the tiles. */
  readonly besideMap?: true;
  /** Tile numbers go on from 255 to 0. */
  readonly wraps: boolean;
  readonly palettes: number;
  readonly flips: boolean;
}

export interface Settings {
  readonly machine: Hardware;
  readonly baseTile: number;
  readonly givenBaseTile?: number;
  readonly basePalette: number;
  readonly block?: Size;
  readonly vram: boolean;
  readonly method?: Method;
  /** The size of the map, if it is larger than the screen. */
  readonly stored?: Grid;
  /** Whether attributes have a file of their own. */
  readonly attributes: boolean;
  readonly reach: Reach;
  readonly warn: Warn;
}

export const MAX_SCREEN_SIDE = 32768;

function isMultiple(size: Size, unit: Size): boolean {
  return [size.width / unit.width, size.height / unit.height].every(
    (times) => Number.isInteger(times) && times > 0,
  );
}

const BYTE_TILES = 256;

export function reachOf(
  machine: Hardware,
  attributes: boolean,
  baseTile: number,
  basePalette: number,
): Reach {
  const lowBytesOnly = machine.attributes === "high bytes" && !attributes;
  const tiles = lowBytesOnly ? BYTE_TILES : machine.tiles;
  // From a lower base, the tile after 255 would lie where no mode looks for tile 0.
  const wraps =
    machine.wraps === true && tiles === BYTE_TILES && baseTile >= tiles / 2 && baseTile < tiles;
  return {
    tiles: tiles - baseTile + (wraps ? tiles / 2 : 0),
    wraps,
    palettes: (lowBytesOnly ? 1 : machine.palettes) - basePalette,
    flips: machine.entry.includes("H") && !lowBytesOnly,
  };
}

/** Checks the options against the machine, and fills in what they leave open. */
export function settle(options: ScreenOptions, attributes: boolean): Settings {
  const { baseTile = 0, basePalette = 0, block, vram = false } = options;
  const machine = hardwareOf(options.machine, options.chart);
  const { name, tiles, palettes, areaSide } = machine;
  checkInteger(`${option("baseTile")} for ${name}`, baseTile, 0, tiles - 1);
  checkInteger(`${option("basePalette")} for ${name}`, basePalette, 0, palettes - 1);
  if (attributes && !machine.attributes) {
    const others = screenMachines((screen) => screen.attributes)
      .sort()
      .join(" and ");
    fail("usage", `${option("attributes")} is for ${others}, not ${name}; leave it out`);
  }
  if (vram && block) {
    fail("usage", `${option("vram")} has the machine's own blocks; leave out ${option("block")}`);
  }
  const side = areaSide * TILE_SIDE;
  if (block && !isMultiple(block, { width: side, height: side })) {
    fail(
      "usage",
      `${option("block")} is ${formatSize(block)}; for ${name}, give multiples of ${side} pixels`,
    );
  }
  const reach = reachOf(machine, attributes, baseTile, basePalette);
  if (reach.tiles < 1 || reach.palettes < 1) {
    fail(
      "usage",
      `a ${name} map alone reaches tile 255 and sub-palette 0; add ${option("attributes", "FILE")}`,
    );
  }
  const [givenBaseTile, warn] = [options.baseTile, warnerOf(options)];
  const method = options.compress === undefined ? undefined : findMethod(options.compress);
  return {
    machine,
    baseTile,
    givenBaseTile,
    basePalette,
    block,
    vram,
    method,
    attributes,
    reach,
    warn,
  };
}

/** A screen's size in tiles. */
export interface Grid {
  readonly columns: number;
  readonly rows: number;
}

export function gridOf(size: Size, block?: Size, canPad = false): Grid {
  const unit = block ?? { width: TILE_SIDE, height: TILE_SIDE };
  if (!isMultiple(size, unit)) {
    fail(
      "usage",
      `a screen of ${formatSize(size)} pixels is not one or more whole ${block ? "blocks" : "tiles"} of ${formatSize(unit)}; make its sides multiples of that${canPad && size.width * size.height > 0 ? `, or use ${option("pad")}` : ""}`,
    );
  }
  if (Math.max(size.width, size.height) > MAX_SCREEN_SIDE) {
    fail(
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
