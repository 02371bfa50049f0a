// The arrays and macros of an asset, as a toolchain's forms define them.

import { roundUp } from "../../io/numbers.js";
import { findMachine } from "../../machines/find.js";
import type { Rgba } from "../../picture/rgba.js";
import type { Asset, Part } from "../asset.js";
import { type ArrayWriter, type CType, TYPE_BYTES } from "../c-array.js";
import type { Code } from "./toolchain.js";

/** An array's element, by the toolchain's name for it and by its width. */
export type Element = readonly [name: string, width: CType];

/** A part that the asset may share with others, or leave out. */
export function findPart({ parts }: Asset, name: string): Part | undefined {
  return parts.find((one) => one.name === name);
}

/** The part that an encoder always has. */
export function partOf(asset: Asset, name: string): Part {
  const part = findPart(asset, name);
  if (!part) throw new TypeError(`the asset has no ${name}`);
  return part;
}

/** Colours as a machine's palette words. */
export function palettePart(colours: readonly Rgba[], machine: string): Part {
  const words = findMachine(machine, "words").words();
  return { name: "palettes", bytes: words.write(colours), bigEndian: words.bigEndian };
}

/** The bytes of a part as an array of these elements. Zeros complete the last one. */
export function paddedLength({ bytes }: Part, [, width]: Element): number {
  return roundUp(bytes.length, TYPE_BYTES[width]);
}

/** Defines a part as an array. Unless it `isPrivate`, the header declares it. */
export function arrayCode(
  writeArray: ArrayWriter,
  symbol: string,
  part: Part,
  element: Element,
  isPrivate = false,
): Code {
  const [type, width] = element;
  const bytes = new Uint8Array(paddedLength(part, element));
  bytes.set(part.bytes);
  const storage = isPrivate ? "static const" : "const";
  const length = bytes.length / TYPE_BYTES[width];
  return {
    names: [symbol],
    declarations: isPrivate ? "" : `extern const ${type} ${symbol}[${length}];\n`,
    definitions: writeArray({ ...part, symbol, bytes }, `${storage} ${type}`, width),
  };
}

/** Macros that start with `symbol`. */
export function macroCode(symbol: string, values: Readonly<Record<string, number | string>>): Code {
  return { macros: Object.entries(values).map(([name, value]) => [`${symbol}_${name}`, value]) };
}
