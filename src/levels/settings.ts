// Checks a level's options against its machine and its toolchain.

import type { Method } from "../compress/index.js";
import { methodsOfParts } from "../compress/parts.js";
import { fail } from "../io/error.js";
import { identifierFor } from "../io/identifiers.js";
import { checkInteger } from "../io/numbers.js";
import { quote } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import { chosenToolchain, type LevelTraits } from "../output/index.js";
import { formatSize, type Size } from "../picture/size.js";
import { type ScreenBuilder, screenBuilder } from "../screens/index.js";
import { LEVEL_PARTS, type LevelOptions, type LevelPart } from "./options.js";

export const DEFAULT_METATILE: Size = { width: 16, height: 16 };
/** No game has larger ones, and those could not be drawn as one picture. */
const MAX_METATILE_SIDE = 256;

/** The names of parts and constants that a level has, in any form. */
const OWN_NAME =
  /^(tiles|palettes|metatiles|grid|objects|map|attributes|blocks|block_(numbers|rows)|width|height)$/;

export interface LevelSettings {
  readonly options: LevelOptions;
  readonly screens: ScreenBuilder;
  /** What the toolchain wants of a level. Without one, it is empty. */
  readonly traits: LevelTraits;
  readonly methods: Partial<Record<LevelPart, Method>>;
  /** The name of each property's part, by the property's name. */
  readonly properties: ReadonlyMap<string, string>;
  readonly warn: Warn;
}

function propertyParts({ property = [] }: LevelOptions): Map<string, string> {
  const parts = new Map<string, string>();
  for (const name of new Set([property].flat())) {
    if (typeof name !== "string" || name === "")
      fail("usage", `${option("property")} needs the name of a property; give one`);
    const part = identifierFor(name);
    if (OWN_NAME.test(part) || [...parts.values()].includes(part))
      fail("usage", `two things would both be called ${quote(part)}; rename the property in Tiled`);
    parts.set(name, part);
  }
  return parts;
}

function checkSizeOption(name: string, size?: Size): void {
  if (size === undefined) return;
  for (const side of ["width", "height"] as const)
    checkInteger(`the ${side} of ${option(name)}`, size?.[side], 1, 2 ** 20);
}

/** A command that writes tiles, and has no file for their palettes, says so with `dropsPalettes`. */
export function levelSettings(
  options: LevelOptions & { readonly dropsPalettes?: boolean },
): LevelSettings {
  const { name, screen } = findMachine(options.machine, "screen");
  const traits = chosenToolchain(options, "ff2level", name)?.levels ?? {};
  const usual: LevelPart[] = traits.block ? ["tiles", "metatiles", "grid"] : ["tiles", "grid"];
  const methods = methodsOfParts(options.compress, LEVEL_PARTS, usual);
  const screens = screenBuilder(
    {
      ...options,
      attributes: screen.attributes !== undefined,
      block: undefined,
      compress: { tiles: methods.tiles?.name, palettes: methods.palettes?.name },
    },
    "ff2level",
  );
  const { warn } = screens.settings;
  const settings = { options, screens, traits, methods, properties: propertyParts(options), warn };
  checkSizeOption("metatile", options.metatile);
  checkSizeOption("block", options.block);
  if (options.metatile) checkMetatile(options.metatile, settings);
  return settings;
}

export function isMultiple(size: Size, unit: Size): boolean {
  return size.width % unit.width === 0 && size.height % unit.height === 0;
}

/** How many of `unit` fit in `size`, each way. */
export function divide(size: Size, unit: Size): Size {
  return { width: size.width / unit.width, height: size.height / unit.height };
}

/** Refuses a size of metatile that does not suit the machine, the toolchain or the blocks. */
export function checkMetatile(size: Size, { options, screens, traits }: LevelSettings): void {
  const { name, areaSide, cellSide } = screens.settings.machine;
  const side = areaSide * cellSide;
  const isOwn = options.metatile === undefined;
  const fact = `${isOwn ? "the metatiles would be" : `${option("metatile")} is`} ${formatSize(size)}`;
  const [kind, verb] = isOwn ? (["read", "add"] as const) : (["usage", "give"] as const);
  if (traits.metatile && formatSize(size) !== formatSize(traits.metatile)) {
    const wanted = formatSize(traits.metatile);
    fail("usage", `${fact}, but those of ${options.for} are ${wanted}; leave it out`);
  }
  const isTooLarge = Math.max(size.width, size.height) > MAX_METATILE_SIDE;
  if (isTooLarge || !isMultiple(size, { width: side, height: side })) {
    const wayOut = `${verb} ${option("metatile")} with multiples of ${side} pixels, up to ${MAX_METATILE_SIDE}`;
    fail(kind, `${fact}; for ${name}, ${wayOut}`);
  }
  if (options.block && !isMultiple(options.block, size)) {
    const wayOut = `give it in pixels, as whole metatiles of ${formatSize(size)}`;
    fail("usage", `${option("block")} is ${formatSize(options.block)}; ${wayOut}`);
  }
}
