// What a level has that no toolchain has a structure for, such as properties and objects.

import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { arrayCode, type Element, macroCode } from "./arrays.js";
import type { Code } from "./toolchain.js";

/**
 * The level's constants, and its parts but those that are `linked` in the toolchain's own way, all
 * under our own names. `elements` are the toolchain's byte and its word.
 */
export function levelTablesCode(
  { symbol, asset: { constants }, arrays }: ListedAsset,
  writeArray: ArrayWriter,
  [byte, word]: readonly [Element, Element],
  linked: readonly string[],
): Code[] {
  const others = arrays.filter(({ name }) => !linked.includes(name));
  return [
    macroCode(symbol, constants),
    ...others.map((array) =>
      arrayCode(
        writeArray,
        array.symbol,
        { ...array, aligned: false },
        array.hasWords ? word : byte,
      ),
    ),
  ];
}
