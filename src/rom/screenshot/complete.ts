// From a placement to the options of a screen: its bases, attributes and palettes. Every choice is
// drawn as map2ff would draw it, and compared with the screenshot.

import { FarbkitError } from "../../io/error.js";
import type { Image } from "../../picture/image.js";
import { type Hardware, type ScreenPart, TILE_SIDE } from "../../screens/index.js";
import { decodeRomScreen, type RomScreenOptions } from "../screen.js";
import { findAttributes } from "./attributes.js";
import { type Comparison, compare, drawingOf, sightingsOf, solidBits } from "./compare.js";
import { type Extent, entryAt, tilesOf } from "./extent.js";
import type { Grid } from "./grid.js";
import { entryFormat, type Placement } from "./maps.js";
import type { Search } from "./search.js";
import { findShades, hasOrderOf } from "./shades.js";
import type { Source } from "./sources.js";

/** A screen that matches. */
export interface Candidate extends Comparison {
  readonly options: RomScreenOptions;
  readonly extent: Extent;
  /** Its colours are the screenshot's, and not only its shapes. */
  readonly hasColours: boolean;
  /** Other offsets at which the palettes may be. */
  readonly rivals: readonly number[];
}

/** What is being compared. Cells that other layers have explained are `hidden`. */
export interface Trial {
  readonly search: Search;
  readonly grid: Grid;
  readonly hidden: ReadonlySet<number>;
}

/** The share of the cells that a screen must still match without `clear`, and with its colours. */
const OPAQUE_ENOUGH = 0.9;
const COLOURED_ENOUGH = 0.75;
/** The most that one screen's parts take together. */
const NEAR_BYTES = 0x10000;
/** A table counts up if this share of its entries are 1 more than the one before. */
const MOSTLY = 0.75;

function withPart(
  options: RomScreenOptions,
  part: ScreenPart,
  source: Source,
  at: number,
): RomScreenOptions {
  const { offset, compression } = source;
  const compress = compression && { ...Object(options.compress), [part]: compression };
  return { ...options, [`${part}At`]: offset + at, ...(compress && { compress }) };
}

/** Nothing, if the map names tiles that the sheet cannot have, or is only a table that counts up. */
function optionsFor(placement: Placement, extent: Extent): RomScreenOptions | undefined {
  const { sheet, source, stride, zero, wraps } = placement;
  const { machine } = sheet;
  const { bytes } = entryFormat(machine);
  const { columns, rows } = extent;
  const start = entryAt(placement, extent);
  if (start < 0 || rows < 2 || columns < 1) return undefined;
  const tiles = tilesOf(placement, extent);
  const lowest = tiles.reduce((a, b) => Math.min(a, b));
  // Tiles that are stored in the screen's order fit any table that counts up. Their own map is near them.
  const tilesAt = sheet.source.offset + (sheet.source.compression ? 0 : lowest * machine.tileBytes);
  const steps = tiles.filter((tile, i) => tile === tiles[i - 1] + 1);
  const countsUp = steps.length >= MOSTLY * tiles.length;
  if (countsUp && Math.abs(source.offset + start - tilesAt) > NEAR_BYTES) return undefined;
  // Where a byte names the tile, sets are mostly loaded from 0 or from 128.
  const half = zero + ((lowest - zero) & 0x80);
  const first = sheet.source.compression ? 0 : bytes === 1 && half >= 0 ? half : lowest;
  const baseTile = wraps ? (first - zero) ^ 0x80 : first - zero;
  if (lowest < 0 || baseTile < 0) return undefined;
  const layout = {
    machine: machine.name,
    width: columns * TILE_SIDE,
    height: rows * TILE_SIDE,
    tilesAt: 0,
    mapAt: 0,
    ...(stride > columns && { mapWidth: stride * TILE_SIDE }),
    ...(baseTile > 0 && { baseTile }),
  };
  const withTiles = withPart(
    layout,
    "tiles",
    sheet.source,
    sheet.start + first * machine.tileBytes,
  );
  return withPart(withTiles, "map", source, start);
}

/** Nothing, if map2ff would refuse the options. */
function draw({ search }: Trial, options: RomScreenOptions): Image | undefined {
  try {
    return decodeRomScreen(search.rom, { ...options, onWarning: () => {} });
  } catch (error) {
    if (error instanceof FarbkitError) return undefined;
    throw error;
  }
}

/** Entry 0 is drawn as transparent if the screenshot shows something else there. */
function checked(
  trial: Trial,
  machine: Hardware,
  draft: Omit<Candidate, keyof Comparison>,
  shown?: ReadonlyMap<number, number>,
): Candidate | undefined {
  const { grid, hidden } = trial;
  // Stray rows are the data beside a map that is shorter than the screen, unless something marks its end.
  const hasEnd = "map" in Object(draft.options.compress) || machine.attributes?.followsMap;
  const attempt = (options: RomScreenOptions): Candidate | undefined => {
    const image = draw(trial, options);
    if (!image) return undefined;
    const solid = options.clear ? solidBits(machine) : undefined;
    const result = compare(drawingOf(image, draft.extent, grid), grid, solid, hidden, shown);
    const isSound = result.isMatch && (hasEnd || !result.hasStrayRows);
    return isSound ? { ...draft, ...result, options } : undefined;
  };
  const plain = attempt(draft.options);
  if (machine.opaque || plain?.differing === 0) return plain;
  return preferring(plain, attempt({ ...draft.options, clear: true }), OPAQUE_ENOUGH);
}

/** The first, if it matches this share of the other's cells. */
function preferring(
  one: Candidate | undefined,
  other: Candidate | undefined,
  share: number,
): Candidate | undefined {
  return one && one.matched.length >= share * (other?.matched.length ?? 0) ? one : other;
}

/** The screen in a grey machine's shades. `greys` is its picture with no palette. */
function inShades(
  trial: Trial,
  machine: Hardware,
  options: RomScreenOptions,
  extent: Extent,
  greys: Image,
): Candidate | undefined {
  const { rom, frame, traits } = trial.search;
  const sightings = sightingsOf(drawingOf(greys, extent, trial.grid), trial.grid, undefined);
  const shown = new Map([...sightings].map(([index, { colour }]) => [index, colour]));
  const isRight = (palette: Image["palette"] = []): boolean =>
    hasOrderOf(palette, sightings, frame.colours);
  if (isRight(greys.palette))
    return checked(trial, machine, { options, extent, hasColours: true, rivals: [] }, shown);
  const [palettesAt, ...rivals] = findShades(
    rom,
    machine,
    traits.display.setsPalette ?? [],
    isRight,
  );
  if (palettesAt === undefined) return undefined;
  return checked(
    trial,
    machine,
    { options: { ...options, palettesAt }, extent, hasColours: true, rivals },
    shown,
  );
}

/** The screen in its colours, if they are in the ROM. */
function inColour(
  trial: Trial,
  machine: Hardware,
  options: RomScreenOptions,
  extent: Extent,
  near: number,
): Candidate | undefined {
  const { search, grid } = trial;
  const greys = draw(trial, options);
  if (!greys?.indices) return undefined;
  if (machine.grey) return inShades(trial, machine, options, extent, greys);
  const basePalette = Math.floor(greys.indices.reduce((a, b) => Math.min(a, b)) / machine.colours);
  const indices = greys.indices.map((index) => index - basePalette * machine.colours);
  const sightings = sightingsOf(
    drawingOf({ ...greys, indices }, extent, grid),
    grid,
    solidBits(machine),
  );
  const found = search.palettesOf(machine).find(sightings, search.frame.colours, near);
  if (!found) return undefined;
  const based = { ...options, ...(basePalette > 0 && { basePalette }) };
  const coloured = withPart(based, "palettes", found.source, found.at);
  // The picture has index 0 for each entry that the backdrop hides.
  const shown = new Map(found.shown);
  const backdrop = [...found.shown].find(([index]) => index % machine.colours === 0);
  if (backdrop && !machine.opaque) {
    for (let i = 0; i < machine.palettes; i++) shown.set(i * machine.colours, backdrop[1]);
  }
  const draft = { options: coloured, extent, hasColours: true, rivals: found.rivals };
  const screen = checked(trial, machine, draft, shown);
  // Rivals are places for the sub-palette that the command names, so with them it stays as it is.
  if (!screen || found.source.compression || found.rivals.length > 0) return screen;
  const palettesAt = search.palettesOf(machine).firstBefore(found.at, basePalette);
  const { basePalette: _, ...unbased } = screen.options;
  return palettesAt === undefined ? screen : { ...screen, options: { ...unbased, palettesAt } };
}

/** The options for a map that no attribute bytes follow. */
function bare(
  options: RomScreenOptions,
  { source, stride, sheet }: Placement,
  { rows }: Extent,
): RomScreenOptions {
  const { mapAt } = options;
  if (source.compression || !sheet.machine.attributes?.followsMap || typeof mapAt !== "number")
    return options;
  return { ...options, mapAt: { offset: mapAt, length: stride * rows } };
}

/** One extent of a placement, before its attributes and palettes are known. */
interface Draft {
  readonly extent: Extent;
  readonly options: RomScreenOptions;
  /** The same with every attribute as 0, and its picture. */
  readonly plain: RomScreenOptions;
  readonly picture: Image;
  /** Where the map is in the ROM. */
  readonly near: number;
}

function draftOf(trial: Trial, placement: Placement, extent: Extent): Draft | undefined {
  const options = optionsFor(placement, extent);
  if (!options) return undefined;
  const plain = bare(options, placement, extent);
  const picture = draw(trial, plain);
  const near = placement.source.offset + entryAt(placement, extent);
  return picture && { extent, options, plain, picture, near };
}

/** With attributes from elsewhere in the ROM. */
function withOwnAttributes(
  trial: Trial,
  { sheet, stride }: Placement,
  { options, extent, picture, near }: Draft,
): Candidate | undefined {
  const { machine } = sheet;
  const { search, grid } = trial;
  const drawing = drawingOf(picture, extent, grid);
  return findAttributes(drawing, grid, extent, stride, machine, search.sources, near)
    .map(({ source, at }) => withPart(options, "attributes", source, at))
    .flatMap((choice) => inColour(trial, machine, choice, extent, near) ?? [])
    .sort((a, b) => a.differing - b.differing)[0];
}

/** The ways to colour a placement, the usual ones first. Its shapes matched at the extent `matched`. */
function* colourings(
  trial: Trial,
  placement: Placement,
  drafts: readonly Draft[],
  matched?: Extent,
): Generator<Candidate | undefined> {
  const { machine } = placement.sheet;
  // Only the attributes that follow a map can tell how much of it the overscan hides.
  for (const { extent, options, near } of drafts) {
    if (extent === matched || extent.rows === drafts[0].extent.rows)
      yield inColour(trial, machine, options, extent, near);
  }
  const draft = drafts.find(({ extent }) => extent === matched) ?? drafts[0];
  if (draft.plain !== draft.options)
    yield inColour(trial, machine, draft.plain, draft.extent, draft.near);
  if (machine.attributes) yield withOwnAttributes(trial, placement, draft);
}

/** The best screen of a placement, if any matches. The likeliest of the `extents` comes first. */
export function complete(
  trial: Trial,
  placement: Placement,
  extents: readonly Extent[],
): Candidate | undefined {
  const { machine } = placement.sheet;
  const drafts = extents.flatMap((extent) => draftOf(trial, placement, extent) ?? []);
  let greys: Candidate | undefined;
  for (const { extent, plain } of drafts)
    greys ??= checked(trial, machine, { options: plain, extent, hasColours: false, rivals: [] });
  // A second map has the flips, so without it even the shapes can differ.
  if (!greys && (drafts.length === 0 || machine.attributes?.followsMap !== false)) return undefined;
  let best: Candidate | undefined;
  for (const found of colourings(trial, placement, drafts, greys?.extent)) {
    if (found && (!best || found.matched.length > best.matched.length)) best = found;
    if (best && best.differing <= (greys?.differing ?? 0)) break;
  }
  return preferring(best, greys, COLOURED_ENOUGH);
}
