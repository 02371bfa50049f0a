import { partMethodsOption } from "../compress/parts.js";
import { listOption, type Option, type OptionsOf, switchOption } from "../io/options.js";
import { sizeOption } from "../picture/size.js";
import { SCREEN_OPTIONS } from "../screens/index.js";

/** The parts that may be compressed. */
export const LEVEL_PARTS = ["tiles", "palettes", "metatiles", "grid"] as const;
export type LevelPart = (typeof LEVEL_PARTS)[number];

// These say how a map is stored. A level has metatiles and a grid in its place.
const { attributes, block, vram, compress, keepDuplicates, pad, ...TILE_OPTIONS } = SCREEN_OPTIONS;

export const LEVEL_OPTIONS = {
  /** By default it is the toolchain's, or a Tiled map's own tile, or else 16x16. */
  metatile: sizeOption("the size of a metatile in pixels (default: Tiled's tile, or 16x16)"),
  /** Each adds a part with that property of Tiled's tiles, for each metatile. */
  property: listOption(
    "NAME",
    "add a part with this property of each tile; may be given again",
  ) as Option<string | readonly string[], readonly string[]>,
  /** The tiles of a tileset that no cell has become blank metatiles. The others keep their numbers. */
  dropUnused: switchOption("store no pixels for a tileset's tiles that no cell has"),
  columns: switchOption("store the grid down before across"),
  /** The grid is stored in blocks of this many pixels, one after the other. */
  block: sizeOption("cut the grid into rooms of this many pixels"),
  pad: switchOption("take a level that is not whole metatiles or blocks"),
  /** The tiles and the grid are each one stream of this method, or each part is one of its own method. */
  compress: partMethodsOption<LevelPart>(
    "compress the tiles and the grid, or PART: see bit-compress",
  ),
  ...TILE_OPTIONS,
};

export interface LevelOptions extends OptionsOf<typeof LEVEL_OPTIONS> {}
