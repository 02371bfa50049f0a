// Compares an edited picture with the screen that it was drawn from, and finds out what became of
// the palettes. After that a pixel is taken by its colour.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { warnOfFarColours } from "../palette/chart.js";
import { Narrower } from "../palette/machine-colours.js";
import type { Image } from "../picture/image.js";
import { usedIndices } from "../picture/indexed.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { looksSame } from "./colours.js";
import { greyPalettes, type UnpackedScreen } from "./decode.js";

/** Equal for two colours that the screen cannot tell apart. */
export type ColourKey = number;
export const CLEAR_KEY: ColourKey = -1;

/** Whether the screen's palettes are unknown, and so greys; or known; or known and to be written. */
export type PaletteAccess = "greys" | "read" | "write";

export interface EditedColours {
  /** The colour of each pixel of the picture, row by row. */
  readonly pixels: Int32Array;
  /** The picture's indices, if they are numbered as the screen's entries are. */
  readonly indices?: Uint8Array;
  /** The palettes after the edit, end to end, and what each of their entries shows. */
  readonly entries: readonly Rgba[];
  readonly shown: readonly ColourKey[];
  /** The entries that have a new colour. */
  readonly changed: readonly number[];
}

/** A picture, and for each of its pixels the entry that the screen has there and the new colour. */
interface Comparison {
  readonly screen: UnpackedScreen;
  readonly picture: Image;
  readonly before: Uint8Array;
  readonly pixels: Int32Array;
  keyOf(colour: Rgba): ColourKey;
}

export function colourAt({ data }: Image, pixel: number): Rgba {
  const at = pixel * 4;
  return { r: data[at], g: data[at + 1], b: data[at + 2], a: data[at + 3] };
}

/** The greys that stand for unknown palettes are finer than most machines' colours. */
function keyFinder({ settings }: UnpackedScreen, access: PaletteAccess): Comparison["keyOf"] {
  const { words, grey } = settings.machine;
  const narrower = access === "greys" && !grey ? undefined : new Narrower(words);
  const keys = new Map<number, ColourKey>();
  return (colour) => {
    if (isTransparent(colour)) return CLEAR_KEY;
    const rgb = ((colour.r >> 8) << 16) | (colour.g & 0xff00) | (colour.b >> 8);
    const key = keys.get(rgb) ?? narrower?.narrow(colour) ?? rgb;
    keys.set(rgb, key);
    return key;
  };
}

/** Whether an entry shows the backdrop, though it is not the first and has a colour of its own. */
function isOtherEntryZero(entry: number, { settings: { machine } }: UnpackedScreen): boolean {
  return !machine.opaque && entry > 0 && entry % machine.colours === 0;
}

/**
 * An entry differs from the screen's because the artist changed its colour, or because a paint
 * program moved it. In the first case its pixels have kept their index, in the second their colour.
 * Each entry is judged by itself, or a new backdrop would outvote all the entries that have moved.
 */
function isRenumbered({ screen, picture, before, pixels, keyOf }: Comparison): boolean {
  const old = screen.entries.map(keyOf);
  const now = picture.palette?.map(keyOf) ?? [];
  const leads = old.map(() => 0);
  for (const [pixel, entry] of before.entries()) {
    const index = picture.indices?.[pixel] ?? 0;
    if (now[entry] === old[entry] || isOtherEntryZero(index, screen)) continue;
    if (pixels[pixel] === old[entry]) leads[entry]++;
    else if (index === entry) leads[entry]--;
  }
  return leads.some((lead) => lead > 0);
}

/** A picture's palette, less the run of one unused colour with which programs fill it up. */
function withoutPadding(palette: readonly Rgba[], indices: Uint8Array): readonly Rgba[] {
  const last = palette[palette.length - 1];
  const end = Math.max(
    palette.findLastIndex((colour) => !looksSame(colour, last)),
    ...usedIndices(indices),
  );
  return end + 2 < palette.length ? palette.slice(0, end + 1) : palette;
}

/**
 * In a picture without the screen's indices, an entry has a new colour if none of its pixels has the
 * old one, and most have one that is in no palette.
 */
function replacedColours({ screen, picture, before, pixels, keyOf }: Comparison): Rgba[] {
  const old = screen.entries.map(keyOf);
  const counts = old.map(() => new Map<ColourKey, number>());
  for (const [pixel, entry] of before.entries())
    counts[entry].set(pixels[pixel], (counts[entry].get(pixels[pixel]) ?? 0) + 1);
  return screen.entries.map((colour, entry) => {
    const total = [...counts[entry].values()].reduce((sum, count) => sum + count, 0);
    const [key] = [...counts[entry]].find(([, count]) => count * 2 > total) ?? [CLEAR_KEY];
    const isReplaced = key !== CLEAR_KEY && !counts[entry].has(old[entry]) && !old.includes(key);
    return isReplaced ? colourAt(picture, pixels.indexOf(key)) : colour;
  });
}

/** A picture that was drawn without the palettes would otherwise put its greys in their place. */
function refuseGreys(palette: readonly Rgba[], { settings: { machine } }: UnpackedScreen): void {
  const greys = greyPalettes(machine);
  if (machine.grey || !greys.every((grey, i) => i < palette.length && looksSame(grey, palette[i])))
    return;
  fail(
    "read",
    `the picture has the greys of a screen that is drawn without its palettes; leave out ${option("palettesAt")}, or add ${option("indices")} to write them`,
  );
}

/** Whether the picture has transparency where the screen has entry 0, as map2ff --clear draws it. */
function isDrawnClear({ screen, before, pixels }: Comparison): boolean {
  let lead = 0;
  for (const [pixel, entry] of before.entries()) {
    if (entry % screen.settings.machine.colours === 0) lead += pixels[pixel] === CLEAR_KEY ? 1 : -1;
  }
  return lead > 0;
}

/** `before` has the screen's entry for each pixel, with 0 wherever the backdrop shows. */
export function editColours(
  screen: UnpackedScreen,
  before: Uint8Array,
  picture: Image,
  access: PaletteAccess,
  trustsIndices = false,
): EditedColours {
  const { machine, warn } = screen.settings;
  const keyOf = keyFinder(screen, access);
  const pixels = Int32Array.from(before, (_, pixel) => keyOf(colourAt(picture, pixel)));
  const comparison = { screen, picture, before, pixels, keyOf };
  const { palette } = picture;
  if (trustsIndices && !palette)
    fail(
      "usage",
      `the picture has no indices; save it with a palette, or leave out ${option("indices")}`,
    );
  const indices =
    palette && (trustsIndices || !isRenumbered(comparison)) ? picture.indices : undefined;

  let wanted = screen.entries;
  if (palette && indices) wanted = withoutPadding(palette, indices);
  else if (access === "write") wanted = replacedColours(comparison);
  const isChanged = (entry: number): boolean =>
    entry < wanted.length &&
    ![CLEAR_KEY, keyOf(screen.entries[entry])].includes(keyOf(wanted[entry]));
  const changed = [...screen.entries.keys()].filter(isChanged);
  const entries = screen.entries.map((colour, entry) =>
    isChanged(entry) ? wanted[entry] : colour,
  );

  if (changed.length > 0 && access === "write") {
    if (palette && !trustsIndices) refuseGreys(palette, screen);
    const { words } = machine;
    const asShown = (colour: Rgba): [Rgba, Rgba] => [colour, words.read(words.write([colour]))[0]];
    warnOfFarColours(
      words,
      changed.map((entry) => asShown(entries[entry])),
      warn,
    );
  } else if (changed.length > 0) {
    warn(
      `the picture's palette is not the screen's, so only its indices are written; add ${option("palettesAt", "OFFSET")} to write its colours too`,
    );
  }
  const isClear = isDrawnClear(comparison);
  const shown = entries.map((colour, entry) => {
    if (entry % machine.colours !== 0) return keyOf(colour);
    return isClear ? CLEAR_KEY : keyOf(machine.opaque ? colour : entries[0]);
  });
  // An artist who changes the backdrop will seldom do so in every palette.
  for (const [pixel, index] of indices?.entries() ?? []) {
    if (isOtherEntryZero(index, screen) && index < shown.length && pixels[pixel] !== CLEAR_KEY)
      pixels[pixel] = shown[0];
  }
  const hidden = changed.find(
    (entry) => isOtherEntryZero(entry, screen) && keyOf(entries[entry]) !== keyOf(entries[0]),
  );
  if (hidden !== undefined && access === "write")
    warn(
      `entry ${hidden} has a new colour, but ${machine.name} shows the backdrop there; change entry 0`,
    );
  return { pixels, indices, entries, shown, changed: access === "write" ? changed : [] };
}
