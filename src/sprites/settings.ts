// Checks the options against the machine and the toolchain, and works out what a sprite may use.

import { type Method, optionalMethod } from "../compress/index.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { alternatives, quote } from "../io/text.js";
import { option, type Warn, warnerOf } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import type { SpriteTraits } from "../machines/machine.js";
import { entryLimits, spriteEntry } from "../machines/sprite-entry.js";
import {
  chosenToolchain,
  MAX_TICKS,
  type SpriteRules,
  type Target,
  targetOf,
} from "../output/index.js";
import { toRgba } from "../palette/colour.js";
import type { Rgba } from "../picture/rgba.js";
import { checkSheetOptions } from "../picture/sheet.js";
import type { Size } from "../picture/size.js";
import { FLIP_H, FLIP_V, type Hardware, hardwareOf, readGivenColours } from "../screens/index.js";
import type { SpriteOptions } from "./options.js";

/** The widest screen of any of the machines. */
export const MAX_FRAME_SIDE = 320;
const MAX_PIVOT = 1024;

/** How many of something a sprite may have, and the machine or toolchain that says so. */
export interface Limit {
  readonly most: number;
  readonly of: string;
}

export interface SpriteSettings {
  readonly options: SpriteOptions;
  /** Its tiles and its palette words, which sprites share with screens. */
  readonly machine: Hardware;
  readonly sprites: SpriteTraits;
  readonly target?: Target;
  readonly rules: SpriteRules;
  /** The sizes that a piece may have. The first is the smallest. */
  readonly sizes: readonly Size[];
  /** The pattern of a piece's entry. */
  readonly entry: string;
  /** Each frame has a run of tiles of its own. */
  readonly streams: boolean;
  /** The ways in which a piece may be flipped, starting with 0 for none. */
  readonly flips: readonly number[];
  readonly baseTile: number;
  readonly basePalette: number;
  /** The limits on tiles and palettes count from their bases on. That on pieces is for one frame. */
  readonly limits: Readonly<Record<"tiles" | "palettes" | "pieces", Limit>>;
  readonly givenColours?: readonly Rgba[];
  readonly backdrop?: Rgba;
  readonly method?: Method;
  readonly warn: Warn;
}

/** A set of sizes as the option names it: `8x16`, or `8/16` for two squares. */
function nameOfSet(set: string): string {
  return set.includes(" ") ? set.replace(/x\d+/g, "").replace(" ", "/") : set;
}

function chosenSizes(name: string, { sizes }: SpriteTraits, wanted?: string): Size[] {
  if (wanted !== undefined && sizes.length === 1)
    fail("usage", `on ${name} each piece has a size of its own; leave out ${option("pieces")}`);
  const spelt = (wanted === undefined ? sizes[0] : String(wanted))
    .toLowerCase()
    .split(/[/, ]/)
    .map((size) => (size.includes("x") ? size : `${size}x${size}`))
    .join(" ");
  if (!sizes.includes(spelt)) {
    const choices = alternatives(sizes.map(nameOfSet));
    fail("usage", `${option("pieces")} is ${quote(String(wanted))}; for ${name} give ${choices}`);
  }
  return spelt.split(" ").map((size) => {
    const [width, height] = size.split("x").map(Number);
    return { width, height };
  });
}

function checkFrameOptions(options: SpriteOptions): void {
  const { ticks, pivot, prefer } = options;
  checkSheetOptions(options, MAX_FRAME_SIDE);
  if (pivot) checkInteger("the pivot's x", pivot.x, -MAX_PIVOT, MAX_PIVOT);
  if (pivot) checkInteger("the pivot's y", pivot.y, -MAX_PIVOT, MAX_PIVOT);
  if (prefer !== undefined && prefer !== "pieces" && prefer !== "tiles")
    fail("usage", `${option("prefer")} is ${quote(String(prefer))}; give pieces or tiles`);
  if (ticks === undefined) return;
  const isList = (list: unknown): boolean => Array.isArray(list) && list.length > 0;
  if (!isList(ticks) || !ticks.every(isList))
    fail("usage", `${option("ticks")} has a list for each animation; give one such as [[5]]`);
  for (const value of ticks.flat()) checkInteger(option("ticks"), value, 0, MAX_TICKS);
}

export function spriteSettings(options: SpriteOptions): SpriteSettings {
  const { baseTile = 0, basePalette = 0, usePalette, backdrop } = options;
  const { name, sprites } = findMachine(options.machine, "sprites");
  const machine = hardwareOf(name, { chart: options.chart });
  const toolchain = chosenToolchain(options, "ff2sprite", name);
  const rules = toolchain?.sprites ?? {};
  const sizes = chosenSizes(name, sprites, options.pieces);
  const entry = spriteEntry(sprites, sizes[0].height);
  const { tiles, palettes, flips } = entryLimits(entry);
  const limit = (own: number, lower = own, base = 0): Limit =>
    toolchain && lower < own
      ? { most: lower - base, of: toolchain.name }
      : { most: own - base, of: name };
  checkInteger(
    `${option("baseTile")} for ${name}`,
    baseTile,
    0,
    limit(tiles, rules.tiles).most - 1,
  );
  checkInteger(`${option("basePalette")} for ${name}`, basePalette, 0, palettes - 1);
  checkFrameOptions(options);
  if (options.indices && backdrop !== undefined)
    fail("usage", `give ${option("indices")} or ${option("backdrop")}, not both`);
  const canFlip = flips && options.flips !== false && !rules.framesOwnTiles;
  return {
    options,
    machine,
    sprites,
    ...targetOf(options, "ff2sprite", name),
    rules,
    sizes,
    entry,
    streams: Boolean(options.stream || rules.framesOwnTiles),
    flips: canFlip ? [0, FLIP_H, FLIP_V, FLIP_H | FLIP_V] : [0],
    baseTile,
    basePalette,
    limits: {
      tiles: limit(tiles, rules.tiles, baseTile),
      palettes: limit(palettes, rules.palettes, basePalette),
      pieces: limit(sprites.total, rules.pieces),
    },
    givenColours: usePalette && readGivenColours(usePalette, machine),
    backdrop: backdrop === undefined ? undefined : toRgba(backdrop),
    method: optionalMethod(options.compress),
    warn: warnerOf(options),
  };
}
