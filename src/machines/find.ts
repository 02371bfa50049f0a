import type { Format } from "../codec/format.js";
import { directFormat, directWords } from "../codec/formats/direct.js";
import { tiles } from "../codec/formats/layouts.js";
import { LETTERS, letterFormat, takesNumber } from "../codec/formats/letters.js";
import { isPlaneMap } from "../codec/formats/plane-map.js";
import { fail } from "../io/error.js";
import { cInteger } from "../io/numbers.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { option, type Warn, worded } from "../io/wording.js";
import type { PaletteWords } from "../palette/words.js";
import type { Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import type { Machine } from "./machine.js";
import { MACHINES } from "./table.js";

const byName = new Map<string, Format>(MACHINES.map((machine) => [machine.name, machine]));

function parseLetterFormat(text: string): Format | undefined {
  const number = text.length > 1 ? cInteger(text.slice(1)) : 0;
  return text !== "" && number >= 0 ? letterFormat(text[0], number) : undefined;
}

/**
 * Makes a format known by its name, in any letter case. It takes the place of a named format of
 * ours, so that a name which farbkit gains later cannot break the program that had it first.
 */
export function registerFormat(format: Format): void {
  const { name, depths } = format;
  const asLetter = parseLetterFormat(name.toLowerCase()) ?? parseLetterFormat(name.toUpperCase());
  if (!/^[a-z][\w-]*$/i.test(name) || asLetter) {
    fail(
      "usage",
      `${quote(name)} cannot name a format; give a word that is not a letter format such as F8`,
    );
  }
  if (
    !depths.every(
      (depth, i) => Number.isInteger(depth) && depth > (depths[i - 1] ?? 0) && depth <= 8,
    )
  ) {
    fail("usage", `the depths of ${name} are ${depths}; give 1 to 8, smallest first`);
  }
  byName.set(name.toLowerCase(), format);
}

export function hasRegisteredFormats(): boolean {
  const ours = new Set<Format>(MACHINES);
  return [...byName.values()].some((format) => !ours.has(format));
}

/** The named formats, registered ones too, and then the letters. */
export function listFormats(): Format[] {
  return [...byName.values(), ...[...LETTERS].flatMap((letter) => letterFormat(letter) ?? [])];
}

/** Those of `listFormats` that are only pixels, so that any bytes can be read as them. */
export function headerlessFormats(): Format[] {
  return listFormats().filter((format) => !machineOf(format).spriteHeader);
}

function namedFormat(text: string): Format | undefined {
  return byName.get(text.toLowerCase()) ?? directFormat(text);
}

export function isFormat(text: string): boolean {
  return isPlaneMap(text) || (namedFormat(text) ?? parseLetterFormat(text)) !== undefined;
}

/** The formats for a machine that `text` names, such as "genesis"; else those spelt most like it. */
function suggestions(text: string): string[] {
  if (/^.\d*$/.test(text)) return nearestNames(text, [...LETTERS]);
  const squeeze = (words: string): string => words.toLowerCase().replace(/\W/g, "");
  const machines = [...byName.values()].filter(({ description = "" }) =>
    description
      .split(",")
      .some((machine) => text.length > 3 && squeeze(machine).startsWith(squeeze(text) || "?")),
  );
  return machines.length > 0
    ? machines.map(({ name }) => name)
    : nearestNames(text, [...byName.keys()]);
}

/** The format for a name, a letter or a plane map. `tile` is the size of a plane map's tiles. */
export function findFormat(text: string, tile?: Size, warn?: Warn): Format {
  if (isPlaneMap(text)) return { name: text, ...tiles(text, tile) };
  const named = namedFormat(text);
  const format = named ?? parseLetterFormat(text);
  if (!format && /^[rgbaxl]+\d+(be|le)?$/i.test(text) && !/^gb[ac]?\d/i.test(text)) {
    fail(
      "usage",
      `unknown format ${quote(text)}; for direct colour give rgb or l with any a and x, a width for each, 32 bits at most, and perhaps be, as in rgba5551be`,
    );
  }
  if (!format) {
    fail(
      "usage",
      `unknown format ${quote(text)} (nearest: ${alternatives(suggestions(text))}); ${worded("listFormats", "farbkit formats")} lists them`,
      { word: text },
    );
  }
  // The C tools take a number after any letter, so it cannot be an error.
  if (!named && text.length > 1 && !takesNumber(text[0])) {
    warn?.(
      `the number in ${text} means nothing; the colours or ${option("depth")} choose the depth`,
    );
  }
  return format;
}

type Trait = "words" | "screen" | "sprites";

/** A machine that is known to have a trait. */
export type MachineWith<T extends Trait> = Machine & Required<Pick<Machine, T>>;

const LACKS: Readonly<Record<Trait, string>> = {
  words: "has no palette layout",
  screen: "is not a machine with a tile map",
  sprites: "is not a machine whose sprites are known",
};

export function machinesWith<T extends Trait>(trait: T): MachineWith<T>[] {
  return MACHINES.filter((machine): machine is MachineWith<T> => machine[trait] !== undefined);
}

/** The row that has this name, in any letter case, and this trait. `others` are also suggested. */
export function findMachine<T extends Trait>(
  text: string,
  trait: T,
  others: readonly string[] = [],
): MachineWith<T> {
  const machines = machinesWith(trait);
  const found = machines.find(({ name }) => name === text.toLowerCase());
  if (found) return found;
  const names = [...others, ...machines.map(({ name }) => name)];
  fail(
    "usage",
    `${quote(text)} ${LACKS[trait]} (nearest: ${alternatives(nearestNames(text, names))}); use ${alternatives(names)}`,
    { word: text },
  );
}

/** Whether `findWords` knows this name. */
export function hasWords(text: string): boolean {
  const isMachine = machinesWith("words").some(({ name }) => name === text.toLowerCase());
  return isMachine || directWords(text) !== undefined;
}

/** The palette words of a machine, or of a direct format such as rgba5551be. */
export function findWords(text: string, chart?: readonly Rgba[]): PaletteWords {
  return directWords(text) ?? findMachine(text, "words").words(chart);
}

/** The row behind a format. Any other format, even one under a machine's name, has no traits but those of its channels. */
export function machineOf(format: Format): Machine {
  const { name, depths, packer, channels } = format;
  const grey = channels?.includes("l") || undefined;
  return MACHINES.find((row) => row === format) ?? { name, depths, packer, channels, grey };
}
