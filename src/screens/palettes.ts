// Chooses a screen's palettes. They are the user's, or found by search.

import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { type MachineColour, SHADES, TRANSPARENT } from "../palette/machine-colours.js";
import { isTransparent, type Rgba, rgba8 } from "../picture/rgba.js";
import { entriesOf, PaletteAssigner } from "./assign-palettes.js";
import { padPalette, type SubPalette, UNUSED } from "./colours.js";
import { findPaletteSets } from "./find-palettes.js";
import {
  coloursInUse,
  refuseArea,
  type TiledPicture,
  usableEntries,
  usesColour,
} from "./read-tiles.js";
import { orderForFewestTiles } from "./reorder-entries.js";
import type { ScreenEncodeSettings } from "./settings.js";

/** A screen's palettes, and which of them each attribute area has. */
export interface ScreenPalettes {
  /** The entries of all the palettes, end to end, as they go into the file. */
  readonly entries: readonly MachineColour[];
  /** For each palette, the entry for each colour that a source tile may have. */
  readonly entryFor: readonly ReadonlyMap<MachineColour, number>[];
  readonly paletteOf: Int32Array;
}

/** Matches a picture's colours to the user's palettes, or else finds palettes for them. */
export function choosePalettes(
  picture: TiledPicture,
  settings: ScreenEncodeSettings,
): ScreenPalettes {
  const { machine, givenColours, paletteLimit, flips } = settings;
  const { narrower, ownBackdrop, areas } = picture;
  // Behind transparent pixels a Game Boy shows white, and other machines black.
  const level = machine.lightFirst ? 255 : 0;
  const result = (
    matched: readonly SubPalette[],
    written: readonly SubPalette[],
    paletteOf: Int32Array = new Int32Array(areas.length),
  ): ScreenPalettes => {
    const behind = narrower.narrowEntry(ownBackdrop ?? rgba8(level, level, level));
    const entries = written.flat().map((colour) => (colour === TRANSPARENT ? behind : colour));
    return { entries: withBlack(entries, picture), entryFor: matched.map(entriesOf), paletteOf };
  };

  const given = givenColours ?? (machine.grey && usualShades(picture, machine.colours));
  if (given) {
    const { matched, written } = splitGivenColours(given, picture, settings);
    if (matched.length === 1) return result(matched, written);
    return result(
      matched,
      written,
      new PaletteAssigner(picture, flips).assignTo(matched).paletteOf,
    );
  }
  const sets = findPaletteSets(picture, settings);
  if (paletteLimit === 1) return result(sets[0], sets[0]);
  const { palettes, paletteOf } = orderForFewestTiles(sets, picture, settings);
  const order = [...new Set(paletteOf)];
  const used = order.map((i) => palettes[i].colours);
  const renumbered = paletteOf.map((i) => order.indexOf(i));
  return result(used, used, renumbered);
}

export function withBlack(entries: SubPalette, { narrower }: TiledPicture): MachineColour[] {
  const black = narrower.narrowEntry(rgba8(0, 0, 0));
  return entries.map((colour) => (colour === UNUSED ? black : colour));
}

/**
 * The Game Boy's usual palette, with shade n at entry n. Undefined if the backdrop or transparent
 * pixels need entry 0, and so leave no place for white.
 */
function usualShades(picture: TiledPicture, count: number): Rgba[] | undefined {
  const { narrower, entryZero, areas } = picture;
  if (count < SHADES.length) return paperAndInk(picture);
  const [white] = SHADES;
  const fits =
    entryZero === TRANSPARENT ? !usesColour(areas, white) : (entryZero ?? white) === white;
  return fits ? SHADES.map((shade) => narrower.widen(shade)) : undefined;
}

/** For tiles of one plane. A lone shade must still get the entry that a game takes for its kind. */
function paperAndInk({ narrower, entryZero, areas }: TiledPicture): Rgba[] | undefined {
  const [shade, ...others] = coloursInUse(areas);
  if (entryZero !== undefined || others.length > 0) return undefined;
  const [white, , darkGrey, black] = SHADES;
  return (shade < darkGrey ? [shade, black] : [white, shade]).map((one) => narrower.widen(one));
}

/**
 * Cuts the user's colours into palettes, and refuses an area that fits none. Pixels are looked up in
 * `matched`, and `written` goes into the file. They can differ at entry 0 and at transparent entries.
 */
function splitGivenColours(
  given: readonly Rgba[],
  picture: TiledPicture,
  settings: ScreenEncodeSettings,
): Record<"matched" | "written", SubPalette[]> {
  const { machine } = settings;
  const { narrower, entryZero, areas } = picture;
  const size = machine.colours;
  const usable = usableEntries(given, settings);
  const split = (narrow: (colour: Rgba) => MachineColour): MachineColour[][] =>
    Array.from({ length: Math.ceil(usable.length / size) }, (_, i) =>
      padPalette(usable.slice(i * size, (i + 1) * size).map(narrow), size),
    );
  const written = split((colour) => narrower.narrowEntry(colour));
  const matched = split((colour) =>
    isTransparent(colour) ? UNUSED : narrower.narrowEntry(colour),
  );
  const shared = entryZero ?? (machine.opaque ? undefined : matched[0][0]);
  if (shared !== undefined) for (const palette of matched) palette[0] = shared;
  if (entryZero !== undefined && entryZero !== TRANSPARENT) {
    for (const palette of written) palette[0] = entryZero;
  }

  const sets = matched.map((palette) => new Set(palette));
  const misfit = areas.find(
    ({ colours }) => !sets.some((set) => colours.every((one) => set.has(one))),
  );
  if (!misfit) return { matched, written };
  const absent = misfit.colours.find((colour) => !sets.some((set) => set.has(colour)));
  const note =
    usable.length < given.length
      ? ` (the map reaches only the first ${usable.length} of its ${given.length} entries)`
      : "";
  refuseArea(misfit, picture, machine, whyNoFit(absent, written, picture) + note);
}

/** `absent` is a colour of the area that no palette offers, if there is one. */
function whyNoFit(
  absent: MachineColour | undefined,
  written: readonly SubPalette[],
  { narrower, entryZero }: TiledPicture,
): string {
  if (absent === undefined) return "no sub-palette given has them all; put them in one";
  const name = narrower.nameOf(absent);
  if (entryZero === TRANSPARENT && written[0][0] === absent) {
    return `${name} is given only as entry 0, which is for transparent pixels; add it again, or use ${option("backdrop", name.slice(1))}`;
  }
  return written.some((palette) => palette[0] === absent)
    ? `${name} is given only as an entry 0, which shows the backdrop; add it again`
    : `${name} is not in the ${plural(written.length, "sub-palette")} in use; add it`;
}
