// The whole path from pictures or Tiled maps to levels: tiles, metatiles, and a grid for each.

import { atPlace, FarbkitError, fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { drawMap, sizeOfMap } from "../picture/files/tiled/draw.js";
import { isTiledMap, type TiledMap } from "../picture/files/tiled/map.js";
import { checkFitsMemory } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { formatSize, type Size } from "../picture/size.js";
import { type BuiltScreen, fieldOf, firstEntry, type MapEntries } from "../screens/index.js";
import {
  checkCellsAreMetatiles,
  checkMetatileCount,
  isBlank,
  metatilesOfMaps,
  sheetOf,
  type TiledMetatiles,
} from "./from-tiled.js";
import { inWholeBlocks, sharedBytes } from "./grid.js";
import { copyMetatile, expandGrid, findMetatiles, type Grid, MetatileList } from "./metatiles.js";
import {
  checkMetatile,
  DEFAULT_METATILE,
  divide,
  isMultiple,
  type LevelSettings,
} from "./settings.js";

export interface LevelInput {
  /** What messages call it, where it is one of several. */
  readonly name?: string;
  readonly picture: PixelReader | TiledMap;
}

export interface BuiltLevel extends Size {
  /** Its tiles and palettes, which all the levels share. */
  readonly screen: BuiltScreen;
  readonly metatiles: MetatileList;
  /** Whole blocks, if it is stored in those. */
  readonly grid: Grid;
}

export interface BuiltLevels {
  /** The size of a metatile in pixels. */
  readonly metatile: Size;
  readonly levels: readonly BuiltLevel[];
  /** Present if the metatiles are the tiles of Tiled's tilesets. */
  readonly tiled?: TiledMetatiles;
}

/** Runs `work`, and puts the input's name, if it has one, in front of its failure or its warnings. */
export function atLevel<T>({ name }: LevelInput, warn: Warn, work: (warn: Warn) => T): T {
  if (name === undefined) return work(warn);
  return atPlace(name, () => work((message) => warn(`${name}: ${message}`)));
}

export function mapOf({ picture }: LevelInput): TiledMap | undefined {
  return isTiledMap(picture) ? picture : undefined;
}

function sizeOf({ picture }: LevelInput): Size {
  return isTiledMap(picture)
    ? sizeOfMap(picture)
    : { width: picture.width, height: picture.height };
}

/** A level as one map of tiles, without its padding. */
export function entriesOf(level: BuiltLevel, { screens }: LevelSettings): MapEntries {
  const { cellSide } = screens.settings.machine;
  const [columns, rows] = [level.width, level.height].map((side) => Math.ceil(side / cellSide));
  checkFitsMemory(level);
  return expandGrid(level.grid, level.metatiles, { columns, rows });
}

/** The size, in metatiles, of the blocks that a grid is stored in. */
export function blockOf({ options, traits }: LevelSettings, metatile: Size): Size | undefined {
  return traits.block ?? (options.block && divide(options.block, metatile));
}

function checkIsWhole(size: Size, metatile: Size, { options, traits }: LevelSettings): void {
  // A toolchain with a layout of its own takes any number of tiles.
  if (options.pad || traits.block || traits.isMap) return;
  if (isMultiple(size, options.block ?? metatile)) return;
  const unit = options.block
    ? `blocks of ${formatSize(options.block)}`
    : `metatiles of ${formatSize(metatile)}`;
  fail(
    "read",
    `a level of ${formatSize(size)} pixels is not whole ${unit}; make its sides multiples of that, or use ${option("pad")}`,
  );
}

/** Builds the screen of a tileset's tiles. If that fails, it may be for some that no level needs. */
function buildSheet(tiled: TiledMetatiles, build: () => BuiltScreen): BuiltScreen {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof FarbkitError) || error.kind !== "read" || tiled.unused === 0)
      throw error;
    const wayOut = `${option("dropUnused")} leaves out the ${plural(tiled.unused, "metatile")} that no cell has`;
    return fail("read", `${error.wording} (${wayOut})`, error.details);
  }
}

/** Each metatile is drawn once, so the work does not grow with a map's pixels. */
function fromTilesets(
  inputs: readonly LevelInput[],
  maps: readonly TiledMap[],
  metatile: Size,
  cells: Size,
  settings: LevelSettings,
): BuiltLevels {
  const { options, screens, warn } = settings;
  if (options.priority) {
    const wayOut = `use ${option("priorityAll")}, or make a picture of the map with 2ff`;
    fail("usage", `a ${option("priority")} mask cannot tell a tileset's tiles apart; ${wayOut}`);
  }
  for (const [i, input] of inputs.entries())
    atLevel(input, warn, (own) => checkCellsAreMetatiles(maps[i], own));
  const tiled = metatilesOfMaps(maps, options.dropUnused ?? false);
  const { stacks, tilesets, grids } = tiled;
  const drawn = stacks.filter((stack) => !isBlank(stack, tilesets));
  if (drawn.length === 0)
    fail(
      "read",
      `the map's layers are empty; draw on them, or choose others with ${option("layer")}`,
    );
  const block = blockOf(settings, metatile);
  const isPadded = grids.some(
    ({ columns, rows }) => block && !isMultiple({ width: columns, height: rows }, block),
  );
  const needsBlank = drawn.length < stacks.length || isPadded;
  const sheet = { ...sheetOf(drawn, tilesets, metatile), needsBlank };
  const screen = buildSheet(tiled, () => screens.build([sheet])[0]);

  const metatiles = new MetatileList(cells);
  const priority = fieldOf(screens.settings.machine.entry, "o").write(options.priorityAll ? 1 : 0);
  const blank = metatiles.filledWith(screen.blankEntry | priority);
  const across = screen.columns / cells.width;
  let place = 0;
  for (const stack of stacks) {
    if (stack === drawn[place]) {
      const [x, y] = [place % across, Math.floor(place++ / across)];
      metatiles.append(copyMetatile(screen, cells, x, y, 0, blank.slice()));
    } else {
      metatiles.append(blank);
    }
  }
  // A blank tile of a tileset may mean something to the game, so padding is an empty cell.
  let { empty } = tiled;
  const filler = (): number => {
    empty ??= metatiles.append(blank);
    checkMetatileCount(metatiles.all.length);
    return empty;
  };
  const levels = inputs.map((input, i) => {
    const grid = block ? inWholeBlocks(grids[i], block, filler) : grids[i];
    return { ...sizeOf(input), screen, metatiles, grid };
  });
  return { metatile, levels, tiled };
}

function fromPictures(
  inputs: readonly LevelInput[],
  metatile: Size,
  cells: Size,
  settings: LevelSettings,
): BuiltLevels {
  const { options, screens, traits, properties, warn } = settings;
  const stray = properties.size > 0 ? "property" : options.dropUnused && "dropUnused";
  if (stray) {
    const wayOut =
      inputs.every(mapOf) && !traits.metatile
        ? `leave out ${option("metatile")}`
        : `give a Tiled map${traits.metatile ? ` with tiles of ${formatSize(metatile)}` : ""}`;
    fail("usage", `${option(stray)} needs metatiles that are a tileset's tiles; ${wayOut}`);
  }
  const pictures = inputs.map((input) => {
    const { name, picture: given } = input;
    const picture = isTiledMap(given) ? atLevel(input, warn, () => drawMap(given)) : given;
    const isPadded =
      !traits.block && !traits.isMap && !isMultiple(picture, options.block ?? metatile);
    return { name, picture, needsBlank: isPadded };
  });
  const block = blockOf(settings, metatile);
  const cut = (screen: BuiltScreen, metatiles: MetatileList, filler: number): BuiltLevel => {
    const found = findMetatiles(screen, metatiles, filler);
    const padding = (): number => metatiles.numberOf(metatiles.filledWith(filler));
    const grid = block ? inWholeBlocks(found, block, padding) : found;
    checkMetatileCount(metatiles.all.length);
    return { width: screen.width, height: screen.height, screen, metatiles, grid };
  };
  const common = new MetatileList(cells);
  const levels = screens.build(pictures).map((screen) => {
    if (!traits.block) return cut(screen, common, screen.blankEntry);
    // Where blocks are shared, each level has metatiles of its own, since more than 256 double the
    // size of its blocks. Padding with the first tile may let it share a block that a blank one does not.
    const [blank, first] = [screen.blankEntry, firstEntry(screens.settings)].map((filler) =>
      cut(screen, new MetatileList(cells), filler),
    );
    return sharedBytes(first, traits.block) < sharedBytes(blank, traits.block) ? first : blank;
  });
  return { metatile, levels };
}

/** A Tiled map keeps its tile numbers, unless it is asked for metatiles of another size than its own. */
export function buildLevels(inputs: readonly LevelInput[], settings: LevelSettings): BuiltLevels {
  const { options, screens, traits, warn } = settings;
  const metatile =
    options.metatile ?? traits.metatile ?? mapOf(inputs[0])?.cell ?? DEFAULT_METATILE;
  checkMetatile(metatile, settings);
  const hasThatSize = (map?: TiledMap): map is TiledMap =>
    map !== undefined && formatSize(map.cell) === formatSize(metatile);
  const maps = inputs.map(mapOf).filter(hasThatSize);
  if (maps.length > 0 && maps.length < inputs.length) {
    const [one, other] = [true, false].map(
      (is) => inputs.find((input) => hasThatSize(mapOf(input)) === is)?.name,
    );
    fail(
      "read",
      `${one} is a Tiled map with tiles of ${formatSize(metatile)}, and ${other} is not, so they cannot share metatiles; convert them apart`,
    );
  }
  for (const input of inputs)
    atLevel(input, warn, () => checkIsWhole(sizeOf(input), metatile, settings));
  const { cellSide } = screens.settings.machine;
  const cells = divide(metatile, { width: cellSide, height: cellSide });
  return maps.length > 0
    ? fromTilesets(inputs, maps, metatile, cells, settings)
    : fromPictures(inputs, metatile, cells, settings);
}
