import { isTransparent, type Rgba } from "../picture/rgba.js";
import { type Area, countInks, findAreas } from "./areas.js";
import type { Cells } from "./cells.js";
import { cut, type Mosaic } from "./cut.js";
import { CLEAR_INK, type Ink, type Inks } from "./inks.js";
import type { Settings } from "./options.js";
import { finalInks, firstInks } from "./shades.js";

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
  cells: Cells,
  { machine, reach }: Settings,
  backdrop: Rgba | undefined,
  palette: readonly Rgba[] | undefined,
): Subject {
  // The backdrop is an entry too, whether or not the palette has it.
  const given = palette?.slice(0, reach.palettes * machine.colours).concat(backdrop ?? []);
  const first = firstInks(machine, given);
  const mosaic = cut(cells, first);
  const inks = finalInks(machine, first, palette);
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
