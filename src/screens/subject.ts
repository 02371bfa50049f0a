import { rgbWords } from "../palette/words.js";
import type { PixelReader } from "../picture/reader.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { type Area, countInks, findAreas } from "./areas.js";
import { cut, type Mosaic } from "./cut.js";
import { CLEAR_INK, type Ink, Inks } from "./inks.js";
import { gridOf, type Settings } from "./options.js";
import { Shades } from "./shades.js";

/** A picture in the machine's colours, ready to have its sub-palettes worked out. */
export interface Subject {
  readonly mosaic: Mosaic;
  readonly inks: Inks;
  /** The pixels of each ink, in order of first appearance. */
  readonly counts: ReadonlyMap<Ink, number>;
  readonly areas: readonly Area[];
  /** The area that each cell is in. */
  readonly areaOf: Int32Array;
  /** What must be entry 0 of every sub-palette. */
  readonly zero?: Ink;
}

function recolour({ squares }: Mosaic, changes: ReadonlyMap<Ink, Ink>): void {
  for (const square of squares) square.set(square.map((ink) => changes.get(ink) ?? ink));
}

/** `backdrop` takes the place of transparent pixels. `palette` is what the user gave, if anything. */
export function readSubject(
  reader: PixelReader,
  { machine, block }: Settings,
  backdrop: Rgba | undefined,
  palette: readonly Rgba[] | undefined,
): Subject {
  // A grey machine's shades depend on the whole set of colours, so the picture is first read in
  // 15-bit colour.
  const first = new Inks(machine.grey ? rgbWords("0BBBBBGGGGGRRRRR") : machine.words);
  const mosaic = cut(reader, gridOf(reader, block), first);
  const inks = machine.grey ? new Shades(machine.words, first, palette) : first;
  const changes = new Map<Ink, Ink>();
  if (machine.grey) {
    for (const [ink, colour] of first.sources) changes.set(ink, inks.take(colour));
  }
  const chosen = backdrop && (isTransparent(backdrop) ? CLEAR_INK : inks.narrow(backdrop));
  if (chosen !== undefined) changes.set(CLEAR_INK, chosen);
  if (changes.size > 0) recolour(mosaic, changes);

  const counts = countInks(mosaic);
  const { areas, cells: areaOf } = findAreas(mosaic, machine.areaSide);
  const zero = counts.has(CLEAR_INK) ? CLEAR_INK : chosen;
  return { mosaic, inks, counts, areas, areaOf, zero };
}
