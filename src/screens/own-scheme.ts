// An indexed picture has been given its sub-palettes by the artist: the high bits of an index name
// one, and the low bits an entry of it.

import { formatColour } from "../palette/colour.js";
import type { Indexed } from "../picture/image.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { findAreas } from "./areas.js";
import type { Cells } from "./cells.js";
import { cutIndices } from "./cut.js";
import type { Hardware } from "./hardware.js";
import type { Ink, Inks } from "./inks.js";
import type { Settings } from "./options.js";
import { padded } from "./plan.js";
import { type ColourRequest, filled, type Scheme } from "./scheme.js";
import { finalInks, firstInks } from "./shades.js";

/** Whether a pixel of this index may stand in a tile with this sub-palette. */
type Shows = (index: number, subPalette: number) => boolean;

function showsBy(
  own: readonly Rgba[],
  entries: readonly Ink[],
  inks: Inks,
  { colours, opaque }: Hardware,
): Shows {
  const ownInks = own.map((colour) => inks.narrow(colour));
  return (index, subPalette) => {
    const start = subPalette * colours;
    if (start >= entries.length) return false;
    const isClear = isTransparent(own[index]);
    const hasItsColour = ownInks[index] === entries[index];
    if (index % colours !== 0)
      return !isClear && Math.floor(index / colours) === subPalette && hasItsColour;
    if (opaque) return isClear || ownInks[index] === entries[start];
    return isClear || hasItsColour || ownInks[index] === entries[0];
  };
}

/** Artists often mark each sub-palette's entry 0 with a colour of its own, which no machine shows. */
function warnOfHiddenZeros(
  used: readonly number[],
  own: readonly Rgba[],
  { inks, written }: Scheme,
  { machine, warn }: Settings,
): void {
  const hidden = used.find(
    (index) =>
      index % machine.colours === 0 &&
      !isTransparent(own[index]) &&
      inks.narrow(own[index]) !== written[0],
  );
  if (machine.opaque || hidden === undefined) return;
  warn(
    `index ${hidden} is an entry 0, where ${machine.name} shows the backdrop and not #${formatColour(own[hidden])}; if that colour is meant, move it to another entry`,
  );
}

/** The sub-palette of an area with these indices, or -1. Entry 0 of any may stand for the backdrop. */
function subPaletteOf(indices: readonly number[], colours: number, shows: Shows): number {
  const named = [...indices.map((index) => Math.floor(index / colours)), 0];
  return named.find((subPalette) => indices.every((index) => shows(index, subPalette))) ?? -1;
}

/**
 * The picture's own sub-palettes, or the user's under the picture's indices. Undefined if the
 * machine would then show something else, as where a tile mixes sub-palettes.
 */
export function keepIndices(
  indexed: Indexed,
  cells: Cells,
  settings: Settings,
  request: ColourRequest,
): Scheme | undefined {
  const { machine, reach } = settings;
  const { colours } = machine;
  const reached = (request.palette ?? indexed.palette).slice(0, reach.palettes * colours);
  const mosaic = cutIndices(indexed.indices, cells);
  const { areas, cells: areaOf } = findAreas(mosaic, machine.areaSide);

  const first = firstInks(machine, request.palette && reached.concat(request.backdrop ?? []));
  const used = [...new Set(areas.flatMap((area) => area.inks))];
  for (const index of used) first.take(indexed.palette[index]);
  const inks = finalInks(machine, first, reached);
  const entries = reached.map((colour) => inks.entry(colour));
  const { backdrop } = request;
  const zeros = entries.filter((_, i) => i % colours === 0 && (machine.opaque || i === 0));
  if (backdrop && !isTransparent(backdrop) && zeros.some((ink) => ink !== inks.narrow(backdrop)))
    return undefined;

  const shows = showsBy(indexed.palette, entries, inks, machine);
  const chosen = Int32Array.from(areas, (area) => subPaletteOf(area.inks, colours, shows));
  if (chosen.includes(-1)) return undefined;
  const count = Math.ceil(entries.length / colours);
  const lowBits = new Map(indexed.palette.map((_, index) => [index, index % colours]));
  const scheme = {
    mosaic,
    inks,
    areaOf,
    chosen,
    entries: Array.from({ length: count }, () => lowBits),
    written: filled(padded(entries, count * colours), inks),
  };
  warnOfHiddenZeros(used, indexed.palette, scheme, settings);
  return scheme;
}
