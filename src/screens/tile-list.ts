// Lists of tiles as the user reads and writes them, by the map's numbers. Elsewhere a tile of a set
// that exists already goes by its slot, which counts from the set's first.

import { fail } from "../io/error.js";
import { parseInteger } from "../io/numbers.js";
import { listItems, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { TILE_PIXELS } from "./hardware.js";
import type { TileList } from "./options.js";
import type { ScreenSettings } from "./settings.js";

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** "3, 7-9" */
export function formatRanges(numbers: readonly number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  const firsts = sorted.filter((number, i) => sorted[i - 1] !== number - 1);
  const lasts = sorted.filter((number, i) => sorted[i + 1] !== number + 1);
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(", ");
}

export function numbersOf(slots: readonly number[], { baseTile, wraps }: ScreenSettings): number[] {
  const numbers = slots.map((slot) => (wraps ? (baseTile + slot) & 255 : baseTile + slot));
  return numbers.sort((a, b) => a - b);
}

/**
 * Those of the `slots` that are all entry 0, or that repeat a tile of one other entry, as a bank's
 * filling does. The first come last, since other screens' spaces are likeliest to be there.
 */
export function blankSlots(tiles: Uint8Array, slots: readonly number[]): number[] {
  const fills = new Set([0]);
  const isBlank = (slot: number): boolean => {
    const [first, ...rest] = tiles.subarray(slot * TILE_PIXELS, (slot + 1) * TILE_PIXELS);
    if (rest.some((index) => index !== first)) return false;
    const isRepeat = fills.has(first);
    fills.add(first);
    return isRepeat;
  };
  return slots.filter(isBlank).reverse();
}

/** The slots that `freeTiles` lists, in a set of `count`. */
export function listedSlots(
  list: TileList,
  count: number,
  blank: readonly number[],
  settings: ScreenSettings,
): number[] {
  const { baseTile, wraps, machine } = settings;
  const name = option("freeTiles");
  const slotOf = (number: number): number => {
    const slot = wraps && number < 256 ? (number - baseTile) & 255 : number - baseTile;
    if (slot >= 0 && slot < count) return slot;
    const all = count > 0 ? formatRanges(numbersOf(range(0, count - 1), settings)) : "none";
    fail("usage", `${name} has tile ${number}, but the set has ${all}; give some of those`);
  };
  const items = Array.isArray(list) ? list.map(String) : listItems(String(list));
  return items.flatMap((item) => {
    if (item.trim().toLowerCase() === "blank") return blank;
    const [, from = item, to = from] = /^\s*(\w+)(?:-(\w+))?\s*$/.exec(item) ?? [];
    const [first, last] = [from, to].map((text) =>
      parseInteger(`a tile in ${name}`, text, 0, machine.tiles - 1),
    );
    if (first > last)
      fail("usage", `${name} has ${quote(item)}, which runs backwards; give ${to}-${from}`);
    return range(first, last).map(slotOf);
  });
}
