// Tiled's custom properties as numbers, and the table of one property for each metatile.

import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import type { Warn } from "../io/wording.js";
import { GID_BITS, tileOf, tilesetOf } from "../picture/files/tiled/map.js";
import { nameOfCell, type TiledMetatiles } from "./from-tiled.js";

/** A word holds these, whether the game takes it as signed or not. */
export function fitsWord(value: number): boolean {
  return value >= -0x8000 && value <= 0xffff;
}

/** A property as a whole number, if it is one. Tiled makes a new property text, and many leave it so. */
export function wholeNumberOf(value: boolean | number | string): number | undefined {
  if (typeof value !== "string") return Number.isInteger(Number(value)) ? Number(value) : undefined;
  if (/^\s*(true|false)\s*$/i.test(value)) return Number(/true/i.test(value));
  // Text such as 0010 is hex to some games' scripts, so it is not taken for decimal.
  return /^\s*(0|-?[1-9]\d*|0x[\da-f]+)\s*$/i.test(value) ? Number(value) : undefined;
}

/** The property `name` of each metatile: that of the frontmost of its tiles that has it, or else 0. */
export function propertyValues(
  name: string,
  { tilesets, copies, stacks }: TiledMetatiles,
  warn: Warn,
): number[] {
  const valueAt = (cell: number): number | undefined => {
    const tileset = tilesetOf(tilesets, cell);
    const id = (cell & GID_BITS) - (tileset?.firstGid ?? 0);
    const subject = (): string => `the property ${quote(name)} of ${nameOfCell(cell, tilesets)}`;
    const values = ((tileset && copies.get(tileset)) ?? []).map(({ tiles }) => {
      const given = tiles[id]?.properties.get(name) ?? "";
      if (given === "") return undefined;
      const value = wholeNumberOf(given);
      if (value !== undefined && fitsWord(value)) return value;
      return fail(
        "read",
        `${subject()} is ${quote(String(given))}; give a boolean, or a whole number from -32768 to 65535, in decimal or after 0x`,
      );
    });
    if (new Set(values.map((value) => value ?? 0)).size > 1)
      fail("read", `${subject()} differs between the maps; let them share one tileset file`);
    return values.find((value) => value !== undefined);
  };
  const all = [...copies.values()].flat().flatMap(({ tiles }) => tiles);
  const known = new Set(all.flatMap((tile) => [...(tile?.properties.keys() ?? [])]));
  const classed = stacks.flat().find((cell) => {
    const tile = tileOf(tilesets, cell);
    return tile && tile.type !== "" && !tile.properties.has(name);
  });
  // What a class gives its members is only in Tiled's project file, which a map does not name.
  if (classed !== undefined) {
    warn(
      `${nameOfCell(classed, tilesets)} has a class, and no ${quote(name)} of its own, so that counts as 0; set it on each tile that has a class, or export the map with "Resolve object types and properties"`,
    );
  } else if (!known.has(name)) {
    const nearest = alternatives(nearestNames(name, [...known]).map(quote));
    const hint = known.size > 0 ? ` (nearest: ${nearest})` : "";
    warn(`no tile has the property ${quote(name)}${hint}, so it is 0 for every metatile`);
  }
  return stacks.map((stack) => stack.map(valueAt).findLast((value) => value !== undefined) ?? 0);
}
