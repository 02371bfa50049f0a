// Checks the options against the machine, and works out how many tiles and palettes the map can use.

import type { Method } from "../compress/index.js";
import { methodsOfParts } from "../compress/parts.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { alternatives } from "../io/text.js";
import { option, type Warn, warnerOf } from "../io/wording.js";
import type { Target } from "../output/index.js";
import { checkFitsMemory } from "../picture/image.js";
import type { Rgba } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";
import type { Mixing } from "../quantize/index.js";
import { type Hardware, hardwareOf, screenMachines } from "./hardware.js";
import { type DecodeScreenOptions, PARTS, type ScreenOptions, type ScreenPart } from "./options.js";
import { tilesWithin } from "./tile-file.js";

export const MAX_SCREEN_SIDE = 32768;
/** The tiles that one byte can name. */
const BYTE_TILES = 256;

/** A size in cells. */
export interface MapSize {
  readonly columns: number;
  readonly rows: number;
}

export interface ScreenSettings {
  readonly machine: Hardware;
  readonly baseTile: number;
  readonly givenBaseTile?: number;
  readonly basePalette: number;
  readonly block?: Size;
  readonly vram: boolean;
  /** The width of the stored map in pixels, if the user gave it. */
  readonly mapWidth?: number;
  /** The method of each part that is compressed. */
  readonly methods: Readonly<Partial<Record<ScreenPart, Method>>>;
  /** The size of the stored map, which may be larger than the screen. */
  readonly stored?: MapSize;
  /** Whether attributes have a file of their own. */
  readonly attributes: boolean;
  /** The machine has a second map, but no file for it, so each entry has only its low byte. */
  readonly lacksSecondMap: boolean;
  /** How many tiles and palettes the map can use, from `baseTile` and `basePalette` on. */
  readonly tileLimit: number;
  readonly paletteLimit: number;
  /** `tileLimit` has been lowered to leave room for the map in video memory. */
  readonly isLimitedByMap?: true;
  /** Tile numbers go on from 255 to 0. */
  readonly wraps: boolean;
  /** There is another way if the palettes do not fit, so the search for them gives up early. */
  readonly isTrial?: boolean;
  readonly warn: Warn;
}

export interface ScreenEncodeSettings extends ScreenSettings {
  readonly options: ScreenOptions;
  readonly mixing: Mixing;
  /** The entries of `usePalette`. */
  readonly givenColours?: readonly Rgba[];
  /** The tiles of `useTiles`, with a byte for each pixel. */
  readonly givenTiles?: Uint8Array;
  readonly target?: Target;
  /** The toolchain takes priority from a bit of the indices. */
  readonly readsPriorityIndices?: boolean;
  readonly backdrop?: Rgba;
  /** The ways in which a tile may be flipped, starting with 0 for none. */
  readonly flips: readonly number[];
}

function isMultiple(size: Size, unit: Size): boolean {
  return [size.width / unit.width, size.height / unit.height].every(
    (times) => Number.isInteger(times) && times > 0,
  );
}

export function tileNumbering(
  machine: Hardware,
  lacksSecondMap: boolean,
  baseTile: number,
): Pick<ScreenSettings, "baseTile" | "tileLimit" | "wraps"> {
  const tiles = lacksSecondMap ? BYTE_TILES : machine.tiles;
  // Numbers wrap only in the mode that stores tiles 128 to 255 first, and then 0 to 127.
  const wraps =
    machine.wraps === true && tiles === BYTE_TILES && baseTile >= tiles / 2 && baseTile < tiles;
  return {
    baseTile,
    tileLimit: tilesWithin(tiles - baseTile + (wraps ? tiles / 2 : 0), machine),
    wraps,
  };
}

export function screenSettings(
  options: ScreenOptions | DecodeScreenOptions,
  attributes: boolean,
): ScreenSettings {
  const { baseTile = 0, basePalette = 0, block, vram = false } = options;
  const machine = hardwareOf(options.machine, options);
  const { name, tiles, palettes, areaSide } = machine;
  checkInteger(`${option("baseTile")} for ${name}`, baseTile, 0, tiles - 1);
  checkInteger(`${option("basePalette")} for ${name}`, basePalette, 0, palettes - 1);
  if (attributes && !machine.attributes) {
    const others = screenMachines((screen) => screen.attributes).sort();
    const message = `${option("attributes")} is for ${alternatives(others)}, not ${name}`;
    fail("usage", `${message}; leave it out`);
  }
  if (vram && block) {
    fail("usage", `${option("vram")} has the machine's own blocks; leave out ${option("block")}`);
  }
  const mapWidth = "mapWidth" in options ? options.mapWidth : undefined;
  if (mapWidth !== undefined) checkInteger(option("mapWidth"), mapWidth, 8, MAX_SCREEN_SIDE);
  const side = areaSide * machine.cellSide;
  if (block && !isMultiple(block, { width: side, height: side })) {
    const wayOut = `for ${name}, give multiples of ${side} pixels`;
    fail("usage", `${option("block")} is ${formatSize(block)}; ${wayOut}`);
  }
  const lacksSecondMap = machine.attributes?.followsMap === false && !attributes;
  const numbering = tileNumbering(machine, lacksSecondMap, baseTile);
  const paletteLimit = (lacksSecondMap ? 1 : palettes) - basePalette;
  if (numbering.tileLimit < 1 && !lacksSecondMap)
    fail("usage", `${option("baseTile", baseTile)} leaves no room for a large tile; lower it`);
  if (numbering.tileLimit < 1 || paletteLimit < 1) {
    const wayOut = `add ${option("attributes", "FILE")}`;
    fail("usage", `a ${name} map alone reaches tile 255 and sub-palette 0; ${wayOut}`);
  }
  const methods = methodsOfParts(options.compress, PARTS, ["tiles", "map"]);
  if (methods.attributes && !attributes) {
    const wayOut = machine.attributes ? `add ${option("attributes", "FILE")}` : "leave them out";
    fail(
      "usage",
      `${option("compress")} names the attributes, which have no file of their own; ${wayOut}`,
    );
  }
  return {
    ...numbering,
    machine,
    givenBaseTile: options.baseTile,
    basePalette,
    block,
    vram,
    mapWidth,
    methods,
    attributes,
    lacksSecondMap,
    paletteLimit,
    warn: warnerOf(options),
  };
}

/** Refuses a size that is too large, or is not whole blocks or tiles. `canPad` suggests `pad`. */
export function mapSizeOf(
  size: Size,
  { cellSide }: Hardware,
  block?: Size,
  canPad = false,
): MapSize {
  const unit = block ?? { width: cellSide, height: cellSide };
  if (!isMultiple(size, unit)) {
    fail(
      "usage",
      `a screen of ${formatSize(size)} pixels is not one or more whole ${block ? "blocks" : "tiles"} of ${formatSize(unit)}; make its sides multiples of that${canPad && size.width * size.height > 0 ? `, or use ${option("pad")}` : ""}`,
    );
  }
  if (Math.max(size.width, size.height) > MAX_SCREEN_SIDE) {
    const limit = `the limit of ${MAX_SCREEN_SIDE} pixels for a screen's side`;
    fail("memory", `${formatSize(size)} is over ${limit}; work on it in parts`);
  }
  checkFitsMemory(size);
  return { columns: size.width / cellSide, rows: size.height / cellSide };
}

/** Where a cell's top left pixel is. */
export function positionOf(
  cell: number,
  { columns }: MapSize,
  { cellSide }: Hardware,
): [x: number, y: number] {
  return [(cell % columns) * cellSide, Math.floor(cell / columns) * cellSide];
}
