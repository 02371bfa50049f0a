// An indexed picture's indices as a screen: their high bits name a palette, and their low bits an entry.

import { fail } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { warnOfShadeOrder } from "../output/index.js";
import { formatColour } from "../palette/colour.js";
import { narrowerFor } from "../palette/machine-colours.js";
import { usedIndices } from "../picture/indexed.js";
import { indexedReader } from "../picture/raster.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import type { ScreenCells, ScreenInput } from "./cells.js";
import { padPalette } from "./colours.js";
import type { Hardware } from "./hardware.js";
import type { TileMap } from "./map.js";
import { type ScreenPalettes, withBlack } from "./palettes.js";
import {
  type AttributeArea,
  coloursInUse,
  placeOf,
  type TiledPicture,
  usableEntries,
} from "./read-tiles.js";
import type { ScreenEncodeSettings } from "./settings.js";

/** A palette entry, and the picture that it comes from. */
interface OwnEntry {
  readonly colour: Rgba;
  readonly name?: string;
}

/**
 * The picture with index 0 in the empty cells of a Tiled map. A machine shows nothing there, and the
 * transparent entry that they were given would cost a sub-palette, or be no entry 0.
 */
export function withoutFiller(screen: ScreenCells): ScreenCells {
  const { palette = [], indices, filler } = screen.picture.indexed ?? {};
  if (!indices || !filler || palette[filler.index]?.a !== 0) return screen;
  const own = {
    palette: palette
      .with(filler.index, { ...palette[filler.index], a: FULL })
      .slice(0, filler.ownEntries),
    indices: indices.slice(),
  };
  for (let i = 0; i < indices.length; i++) if (indices[i] === filler.index) own.indices[i] = 0;
  return { ...screen, picture: indexedReader(screen.picture, own) };
}

/**
 * One palette for all the pictures, if they are indexed, and no two use an index for colours
 * that the machine tells apart. An entry that no picture uses comes from the first that has it.
 */
export function commonPalette(
  inputs: readonly ScreenInput[],
  { machine, options, givenColours, warn }: ScreenEncodeSettings,
): readonly Rgba[] | undefined {
  const all = inputs.flatMap(({ name, picture: { indexed } }) => {
    if (indexed || !options.indices) return indexed ? [{ name, ...indexed }] : [];
    return fail(
      "read",
      `${option("indices")} needs an indexed picture, and ${name ?? "the picture"} has only colours; give that file itself, or leave it out`,
    );
  });
  if (all.length < inputs.length) return undefined;
  if (all.length === 1) return all[0].palette;

  const narrower = narrowerFor(machine);
  const agree = (a: Rgba, b: Rgba): boolean => narrower.narrowPixel(a) === narrower.narrowPixel(b);
  const used = new Map<number, OwnEntry>();
  const repeated = new Set<number>();
  const clashes = new Map<number, string>();
  const unused: Rgba[] = [];
  for (const { name, palette, indices } of all) {
    unused.push(...palette.slice(unused.length));
    for (const index of usedIndices(indices)) {
      const [colour, earlier] = [palette[index], used.get(index)];
      if (earlier) repeated.add(index);
      else used.set(index, { colour, name });
      if (!earlier || agree(colour, earlier.colour) || clashes.has(index)) continue;
      const both = [earlier, { colour, name }].map(
        (one) => `#${formatColour(one.colour)} in ${one.name}`,
      );
      clashes.set(index, `index ${index} is ${both.join(" and ")}`);
    }
  }
  const [clash] = clashes.values();
  if (clash && !givenColours) {
    if (options.indices)
      warn(`${clash}, and the sub-palettes get the first; mend that, or give each its own`);
    // Palettes that mostly differ were not meant as one.
    else if (clashes.size * 2 < repeated.size)
      warn(
        `${clash}, so the palette is renumbered; mend that, or keep the indices with ${option("indices")}`,
      );
  }
  if (clash && !options.indices) return undefined;
  return unused.map((colour, index) => used.get(index)?.colour ?? colour);
}

/** The palette that most of the tiles' pixels name. Entries 0 count only if there are no others. */
function commonestPalette(tiles: readonly Uint16Array[], size: number): number {
  const isBlank = tiles.every((tile) => tile.every((index) => index % size === 0));
  const counts = new Int32Array(Math.floor(256 / size) + 1);
  for (const tile of tiles) {
    for (const index of tile) if (isBlank || index % size !== 0) counts[Math.floor(index / size)]++;
  }
  return counts.indexOf(Math.max(...counts));
}

function pastLastEntry(index: number, { baseColour }: Hardware): string {
  return `has index ${index}, which ${option("baseColour", baseColour)} moves past the last entry`;
}

/** The palette that an area's indices name, whatever it shows there. */
function namedPalette(
  area: AttributeArea,
  picture: TiledPicture,
  { machine, paletteLimit }: ScreenEncodeSettings,
): number {
  const beyond = machine.baseColour > 0 && area.colours.find((index) => index >= machine.colours);
  if (beyond)
    fail(
      "read",
      `${placeOf(area, picture, machine)} ${pastLastEntry(beyond, machine)}; use lower indices, or leave out ${option("indices")}`,
    );
  const tiles = area.tiles.map((tile) => picture.tiles[tile]);
  const named = commonestPalette(tiles, machine.colours);
  // Where a bit asks for priority, those between it and the palette's mean nothing.
  const palette = machine.priorityInIndex ? named % machine.palettes : named;
  if (palette < paletteLimit) return palette;
  fail(
    "read",
    `${placeOf(area, picture, machine)} uses sub-palette ${palette}, but the map reaches only ${paletteLimit === 1 ? "0" : `0 to ${paletteLimit - 1}`}; use lower indices, or leave out ${option("indices")}`,
  );
}

/** Gives priority to each cell whose indices ask for it, on a machine that has that custom. */
export function markPriorityIndices(
  { tiles, tileAt, screens }: TiledPicture,
  maps: readonly TileMap[],
  { machine: { priorityInIndex, colours } }: ScreenEncodeSettings,
): void {
  if (!priorityInIndex) return;
  const asks = tiles.map((tile) => (commonestPalette([tile], colours) * colours) & priorityInIndex);
  for (const [i, { priorities }] of maps.entries()) {
    const { firstCell } = screens[i];
    for (let at = 0; at < priorities.length; at++)
      if (asks[tileAt[firstCell + at]]) priorities[at] = 1;
  }
}

/** Why an area cannot keep its indices. */
function whyRenumbered(
  { colours: indices }: AttributeArea,
  own: readonly Rgba[],
  { machine }: ScreenEncodeSettings,
): string {
  const size = machine.colours;
  const beyond = machine.baseColour > 0 && indices.find((index) => index >= size);
  if (beyond) return pastLastEntry(beyond, machine);
  const visible = indices.filter((index) => index % size !== 0);
  const clear = visible.find((index) => isTransparent(own[index]));
  if (clear !== undefined) return `has transparent pixels at index ${clear}, which is no entry 0`;
  const [first = indices[0]] = visible;
  const isElsewhere = (index: number): boolean =>
    Math.floor(index / size) !== Math.floor(first / size);
  const other = visible.find(isElsewhere) ?? indices.find(isElsewhere);
  return other === undefined
    ? `has index ${first}, in a sub-palette that the map cannot name`
    : `mixes sub-palettes, with indices ${first} and ${other}`;
}

/**
 * Many programs index a picture as they save it, in an order that means nothing. So this warns only if
 * the picture seems to be drawn in sub-palettes: nearly all its areas keep to one, or ask for priority.
 */
function warnOfRenumbering(
  misfits: readonly AttributeArea[],
  picture: TiledPicture,
  own: readonly Rgba[],
  settings: ScreenEncodeSettings,
): void {
  const { machine, warn } = settings;
  const { colours: size, priorityInIndex = 0 } = machine;
  const place = placeOf(misfits[0], picture, machine);
  const asksForPriority = ({ colours }: AttributeArea): boolean => {
    const visible = colours.filter((index) => index % size !== 0);
    return (visible.length > 0 ? visible : colours).every(
      (index, _, [first]) => index & priorityInIndex && (index ^ first) < size,
    );
  };
  if (misfits.every(asksForPriority)) {
    warn(
      `${place} has indices from ${priorityInIndex} on, so the palette is renumbered; if those ask for priority, use ${option("indices")}`,
    );
  } else if (misfits.length <= Math.max(1, picture.areas.length / 10)) {
    warn(
      `${place} ${whyRenumbered(misfits[0], own, settings)}, so the palette is renumbered; mend that, keep the indices with ${option("indices")}, or ${worded("give only the picture's colours", "put 2ff first")} if any order will do`,
    );
  }
}

/**
 * The palettes under which an indexed picture keeps its indices. They are the user's, or else the
 * picture's `own`. Undefined if the machine would then show something else, as where a tile mixes
 * palettes, unless the user insists.
 */
export function palettesForIndices(
  picture: TiledPicture,
  own: readonly Rgba[],
  settings: ScreenEncodeSettings,
): ScreenPalettes | undefined {
  const { machine, givenColours, backdrop, options, warn } = settings;
  const { colours: size, opaque } = machine;
  const { narrower, areas } = picture;
  const given = usableEntries(givenColours ?? own, settings).map((one) =>
    narrower.narrowEntry(one),
  );
  const result = (paletteOf: Int32Array): ScreenPalettes => {
    const count = paletteOf.reduce(
      (most, one) => Math.max(most, one + 1),
      Math.ceil(given.length / size),
    );
    const lowBits = new Map(own.map((_, index) => [index, index % size]));
    const entries = withBlack(padPalette(given, count * size), picture);
    return { entries, entryFor: Array(count).fill(lowBits), paletteOf };
  };
  if (options.indices)
    return result(Int32Array.from(areas, (area) => namedPalette(area, picture, settings)));

  if (backdrop && !isTransparent(backdrop)) {
    const shownZeros = given.filter((_, i) => i % size === 0 && (opaque || i === 0));
    if (shownZeros.some((colour) => colour !== narrower.narrow(backdrop))) return undefined;
  }

  const wanted = own.map((colour) => narrower.narrow(colour));
  const showsRightly = (index: number, palette: number): boolean => {
    if (palette * size >= given.length) return false;
    const isClear = isTransparent(own[index]);
    const hasItsColour = wanted[index] === given[index];
    if (index % size !== 0) return !isClear && Math.floor(index / size) === palette && hasItsColour;
    if (opaque) return isClear || wanted[index] === given[palette * size];
    // Entry 0 of any palette may stand for the backdrop.
    return isClear || hasItsColour || wanted[index] === given[0];
  };
  const paletteFor = ({ colours: indices }: AttributeArea): number => {
    const named = [...indices.map((index) => Math.floor(index / size)), 0];
    return named.find((palette) => indices.every((index) => showsRightly(index, palette))) ?? -1;
  };
  const paletteOf = Int32Array.from(areas, paletteFor);
  const misfits = areas.filter((_, area) => paletteOf[area] < 0);
  if (misfits.length > 0) {
    // Palettes that the user gave keep their order, whatever becomes of the picture's.
    if (!givenColours) warnOfRenumbering(misfits, picture, own, settings);
    return undefined;
  }

  // Artists often mark each palette's entry 0 with a colour of its own, which the backdrop hides.
  const hidden = coloursInUse(areas).find(
    (index) => index % size === 0 && !isTransparent(own[index]) && wanted[index] !== given[0],
  );
  if (!opaque && hidden !== undefined) {
    warn(
      `index ${hidden} is an entry 0, where ${machine.name} shows the backdrop and not #${formatColour(own[hidden])}; if that colour is meant, move it to another entry`,
    );
  }
  if (!givenColours) warnOfShadeOrder(settings.target, own, coloursInUse(areas), warn);
  return result(paletteOf);
}
