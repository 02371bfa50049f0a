import { fail } from "../io/error.js";
import { integerOption, switchOption, unflaggedOption, type ValuesOf } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { formatPosition } from "../picture/indexed.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { areNear, formatColour, isSameRgb, luma601, someAreNear } from "./colour.js";
import { ColourTable } from "./colour-table.js";
import {
  type ColourTraits,
  levelNarrower,
  type MachineColour,
  type Narrower,
  warnOfMerged,
  warnOfSolidTransparency,
} from "./machine-colours.js";
import { NearestColour } from "./nearest.js";
import { isGrey } from "./shades.js";

export const MATCHING_OPTIONS = {
  /** Give a colour that is not in the palette its nearest entry, instead of failing. */
  nearest: switchOption("use the nearest entry for any other colour"),
  /** At one bit, a pixel is white if its brightness, from 0 to 255, is this or more. */
  threshold: integerOption("N", "at one bit, make white what is as bright as N, 0 to 255", 0, 255),
  /** Give a colour that is not in the palette this index, instead of failing. */
  fallback: unflaggedOption<number>(),
  /** The index for pixels with alpha under one half: by default the first such entry, else 0. */
  transparent: integerOption("N", "the index for transparent pixels", 0, 255),
  /** Of two equal entries take the last, not the first. */
  preferLast: unflaggedOption<boolean>(),
};

/** Which palette entry a pixel gets. */
export type Matching = ValuesOf<typeof MATCHING_OPTIONS>;

export interface MatchContext {
  /** The picture's width, for the positions in errors. */
  readonly width: number;
  readonly palette: readonly Rgba[];
  /** @internal The longer palette that `palette` was cut from, and where it starts there. */
  readonly cutFrom?: { readonly entries: readonly Rgba[]; readonly start: number };
  /** @internal No colours were given, so `palette` is a ramp of greys. */
  readonly isRamp?: boolean;
  /** @internal */
  readonly machine?: ColourTraits;
  readonly matching: Matching;
  warn(message: string): void;
}

function transparentIndexOf({ palette, matching }: MatchContext): number {
  return matching.transparent ?? Math.max(0, palette.findIndex(isTransparent));
}

/**
 * On a console, an opaque pixel vanishes if it gets the index of transparent ones. This finds another
 * entry with the same colour, or else with the same palette word, which such a pixel can take.
 */
export function spareEntry(context: MatchContext): number | undefined {
  const { palette, machine, isRamp, matching } = context;
  const taken = transparentIndexOf(context);
  const entry = palette.at(taken);
  if (!entry || !machine?.clearAtZero || isRamp || matching.fallback !== undefined)
    return undefined;
  const others = [...palette.keys()].filter((i) => i !== taken && !isTransparent(palette[i]));
  if (matching.preferLast) others.reverse();
  const narrower = levelNarrower(machine, palette.length);
  return (
    others.find((i) => isSameRgb(palette[i], entry)) ??
    (narrower && others.find((i) => narrower.narrow(palette[i]) === narrower.narrow(entry)))
  );
}

/** Decides the palette index for each colour of one picture. */
export class Matcher {
  readonly transparentIndex: number;
  readonly #byRgba: ColourTable;
  readonly #byRgb: ColourTable;
  /** The entries, with those that should win among equals last. */
  readonly #preferred: readonly number[];
  /** The entry that opaque pixels take in the place of `transparentIndex`. */
  readonly #spare?: number;
  #search?: NearestColour;
  #narrowed?: { readonly narrower: Narrower; readonly entries: Map<MachineColour, number> };
  #hasSeenClear = false;
  #indexMeansTransparent: boolean;
  #opaqueOnThatIndex = false;
  #mayWarn: boolean;
  /** The first colour that got each index, and the first two unlike ones that got the same. */
  readonly #firstColours: (Rgba | undefined)[] = [];
  #merged?: readonly [Rgba, Rgba];
  /** With `nearest`, the different colours so far, until there are more of them than entries. */
  readonly #colours: Rgba[] = [];
  readonly #context: MatchContext;

  /** `hasClear` says that the picture is known to have transparent pixels. */
  constructor(context: MatchContext, hasClear = false) {
    this.#context = context;
    const { palette, matching } = context;
    this.transparentIndex = transparentIndexOf(context);
    const entry = palette.at(this.transparentIndex);
    this.#indexMeansTransparent = entry !== undefined && isTransparent(entry);
    // With a fallback, sending unlike pixels to one index is what was asked for.
    this.#mayWarn = matching.fallback === undefined;

    this.#byRgba = new ColourTable(palette.length);
    this.#byRgb = new ColourTable(palette.length);
    if (hasClear || this.#indexMeansTransparent) this.#spare = spareEntry(context);
    const order = matching.preferLast ? [...palette.keys()] : [...palette.keys()].reverse();
    const clear = order.filter((i) => isTransparent(palette[i]));
    this.#preferred = [...clear, ...order.filter((i) => !isTransparent(palette[i]))];
    for (const i of this.#preferred) {
      const { r, g, b, a } = palette[i];
      this.#byRgba.set((r << 16) | g, (b << 16) | a, i);
      this.#byRgb.set((r << 16) | g, b, i);
    }
  }

  /** The index of a transparent pixel, or of a colour that is in the palette. */
  find(colour: Rgba): number | undefined {
    const { r, g, b, a } = colour;
    if (isTransparent(colour)) return this.noteUse(this.transparentIndex, true);
    const { palette, matching } = this.#context;
    if (matching.threshold !== undefined) {
      const isWhite = luma601(r, g, b) >> 8 >= matching.threshold;
      // The palette is black and white, in either order.
      return this.noteUse(Number(isWhite === palette[1].r > 0), false);
    }
    const exact = this.#byRgba.get((r << 16) | g, (b << 16) | a);
    const index = exact >= 0 ? exact : this.#byRgb.get((r << 16) | g, b);
    return index < 0 ? undefined : this.#giveEntry(index, colour);
  }

  /** The index for a colour that `find` did not find, at the `position`th pixel. */
  substitute(colour: Rgba, position: number): number {
    const { width, palette, matching } = this.#context;
    if (matching.fallback !== undefined) return matching.fallback;
    this.#search ??= new NearestColour(palette);
    const index = this.#search.find(colour.r, colour.g, colour.b);
    const alike = matching.nearest ? index : this.#findNarrowed(colour);
    if (alike !== undefined) return this.#giveEntry(alike, colour);
    const wayOut = this.#context.isRamp
      ? `with no colours given that is a ramp of greys, so use ${option("palette", "FILE")}, an indexed picture such as ${worded("quantize", "ff-quantize --png")} makes, ${option("shades")} or ${option("nearest")}`
      : `add it, or use ${option("nearest")}`;
    const problem =
      this.#whyCutOff(colour) ??
      `not in the palette (nearest: ${index}, #${formatColour(palette[index])}); ${wayOut}`;
    fail(
      "read",
      `pixel ${formatPosition(position, width)} is #${formatColour(colour)}, which is ${problem}`,
    );
  }

  /** The entry that the machine cannot tell from this colour, if the colours were given. */
  #findNarrowed(colour: Rgba): number | undefined {
    const { palette, machine, isRamp } = this.#context;
    if (!this.#narrowed) {
      const narrower = machine && !isRamp ? levelNarrower(machine, palette.length) : undefined;
      if (!narrower) return undefined;
      const opaque = this.#preferred.filter((i) => !isTransparent(palette[i]));
      const entries = new Map(opaque.map((i) => [narrower.narrow(palette[i]), i]));
      this.#narrowed = { narrower, entries };
    }
    return this.#narrowed.entries.get(this.#narrowed.narrower.narrow(colour));
  }

  /** After the last pixel: warns if two colours got one entry, unless that is what was asked for. */
  finish(): void {
    const { palette, machine, matching, warn } = this.#context;
    if (!this.#merged) return;
    if (machine && !matching.nearest) warnOfMerged(machine.name, this.#merged, warn);
    if (!matching.nearest || !palette.every(isGrey)) return;
    // `shades` is better only if it would keep the colours apart, and they are meant to differ.
    const colours = this.#colours;
    if (colours.length + Number(this.#hasSeenClear) > palette.length) return;
    if (someAreNear(colours)) return;
    const isUsed = (index: number): boolean =>
      this.#firstColours[index] !== undefined ||
      (index === this.transparentIndex && this.#indexMeansTransparent);
    const unused = palette.filter((_, index) => !isUsed(index)).length;
    if (unused === 0) return;
    const [first, second] = this.#merged.map(formatColour);
    warn(
      `${option("nearest")} gave #${first} and #${second} one shade, and left ${plural(unused, "shade")} unused; use ${option("shades")} in its place`,
    );
  }

  /** If the colour is in the part of a palette that the format has no room for, says so. */
  #whyCutOff(colour: Rgba): string | undefined {
    const { palette, cutFrom } = this.#context;
    const entry = cutFrom?.entries.findIndex((other) => isSameRgb(other, colour)) ?? -1;
    if (!cutFrom || entry < 0) return undefined;
    const { start } = cutFrom;
    return `entry ${entry} of the palette, but the format holds only entries ${start} to ${start + palette.length - 1}; use a deeper format, another ${option("paletteStart")}, or an indexed picture with no ${option("palette")}`;
  }

  /** The index for an opaque pixel that matches `entry`. */
  #giveEntry(entry: number, colour: Rgba): number {
    return this.noteColour(
      entry === this.transparentIndex ? (this.#spare ?? entry) : entry,
      colour,
    );
  }

  /** Returns the index that a pixel of this colour got, and remembers that for the warnings. */
  noteColour(index: number, colour: Rgba): number {
    if (isTransparent(colour)) return this.noteUse(index, true);
    this.#firstColours[index] ??= colour;
    const first = this.#firstColours[index];
    if (!areNear(first, colour)) this.#merged ??= [first, colour];
    const { palette, matching } = this.#context;
    const colours = this.#colours;
    if (
      matching.nearest &&
      colours.length <= palette.length &&
      !colours.some((one) => isSameRgb(one, colour))
    )
      colours.push(colour);
    return this.noteUse(index, false);
  }

  /** Returns the index that a pixel got, and warns if transparency will not show as it should. */
  noteUse(index: number, transparent: boolean): number {
    const { machine, matching, warn } = this.#context;
    if (transparent && !this.#hasSeenClear) {
      this.#hasSeenClear = true;
      if (machine && matching.transparent === undefined)
        warnOfSolidTransparency(machine, [index], warn);
    }
    if (index !== this.transparentIndex || !this.#mayWarn) return index;
    if (transparent) this.#indexMeansTransparent = true;
    else this.#opaqueOnThatIndex = true;
    if (this.#indexMeansTransparent && this.#opaqueOnThatIndex) {
      this.#mayWarn = false;
      const ways = machine?.clearAtZero
        ? ""
        : `, or use ${option("transparent", "N")} or ${option("background", "COLOUR")}`;
      warn(
        `opaque pixels share index ${index} with transparent ones; give each its own entry${ways}`,
      );
    }
    return index;
  }
}
