import { type Rgba, rgba8 } from "../picture/rgba.js";
import type { Cells } from "./cells.js";
import { colourScreen } from "./colouring.js";
import type { Mosaic } from "./cut.js";
import { CLEAR_INK, type Ink, type Inks } from "./inks.js";
import type { Settings } from "./options.js";
import { EMPTY } from "./plan.js";
import { entriesOf } from "./sharing/choose.js";
import { readSubject } from "./subject.js";

/** All that is decided about a screen's colours. Its tiles and its map follow from this. */
export interface Scheme {
  readonly mosaic: Mosaic;
  readonly inks: Inks;
  /** The area that each cell is in, and the sub-palette that each area has. */
  readonly areaOf: Int32Array;
  readonly chosen: Int32Array;
  /** For each sub-palette, the entry that each value in a square stands for. */
  readonly entries: readonly ReadonlyMap<number, number>[];
  /** The entries of all the sub-palettes, as they go into the file. */
  readonly written: readonly Ink[];
}

/** What the user asked for, beside the settings. */
export interface ColourRequest {
  readonly palette?: readonly Rgba[];
  readonly backdrop?: Rgba;
  readonly flips: readonly number[];
}

const BLACK = rgba8(0, 0, 0);

/** Sub-palettes end to end, with black in the entries that hold nothing. */
export function filled(entries: readonly Ink[], inks: Inks): Ink[] {
  return entries.map((ink) => (ink === EMPTY ? inks.entry(BLACK) : ink));
}

/** Works the sub-palettes out from the picture's colours, or matches those to the user's. */
export function packColours(
  cells: Cells,
  settings: Settings,
  { palette, backdrop, flips }: ColourRequest,
): Scheme {
  const { machine } = settings;
  // An indexed picture's entry 0 is its backdrop, if the machine has one and the user named none.
  const own = machine.opaque || palette || backdrop ? undefined : cells.reader.indexed?.palette[0];
  const subject = readSubject(cells, settings, backdrop ?? own, palette);
  const { matched, written, chosen } = colourScreen(subject, settings, palette, flips);
  const { mosaic, inks, areaOf } = subject;
  // Otherwise, behind transparent pixels a Game Boy shows white, and other machines black.
  const clear = inks.entry(own ?? (machine.lightFirst ? rgba8(255, 255, 255) : BLACK));
  const shown = written.flat().map((ink) => (ink === CLEAR_INK ? clear : ink));
  return {
    mosaic,
    inks,
    areaOf,
    chosen,
    entries: matched.map(entriesOf),
    written: filled(shown, inks),
  };
}
