import { fail } from "../io/error.js";
import { integerOption, switchOption, unflaggedOption, type ValuesOf } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { formatPosition } from "../picture/indexed.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { areNear, formatColour, luma601 } from "./colour.js";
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

/** Decides the palette index for each colour of one picture. */
export class Matcher {
  readonly transparentIndex: number;
  readonly #byRgba: ColourTable;
  readonly #byRgb: ColourTable;
  /** The entries, with those that should win among equals last. */
  readonly #preferred: readonly number[];
  /** Transparent pixels need their index, so an opaque colour takes an equal entry if there is one. */
  readonly #reservesIndex: boolean;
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

  /** `hasClear` looks for transparent pixels in the picture. It is called only if that matters. */
  constructor(context: MatchContext, hasClear?: () => boolean) {
    this.#context = context;
    const { palette, matching } = context;
    this.transparentIndex = matching.transparent ?? Math.max(0, palette.findIndex(isTransparent));
    const entry = palette.at(this.transparentIndex);
    this.#indexMeansTransparent = entry !== undefined && isTransparent(entry);
    // With a fallback, sending unlike pixels to one index is what was asked for.
    this.#mayWarn = matching.fallback === undefined;

    this.#byRgba = new ColourTable(palette.length);
    this.#byRgb = new ColourTable(palette.length);
    this.#reservesIndex =
      this.#mayWarn &&
      !context.isRamp &&
      context.machine?.clearAtZero === true &&
      hasClear?.() === true;
    const order = matching.preferLast ? [...palette.keys()] : [...palette.keys()].reverse();
    const rank = (i: number): number =>
      isTransparent(palette[i]) ? 0 : this.#reservesIndex && i === this.transparentIndex ? 1 : 2;
    this.#preferred = order.sort((a, b) => rank(a) - rank(b));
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
    if (index < 0) return undefined;
    const wouldVanish =
      index === this.transparentIndex && (this.#reservesIndex || isTransparent(palette[index]));
    const other =
      wouldVanish && matching.fallback === undefined ? this.#findNarrowed(colour) : undefined;
    return this.noteColour(other ?? index, colour);
  }

  /** The index for a colour that `find` did not find, at the `position`th pixel. */
  substitute(colour: Rgba, position: number): number {
    const { width, palette, matching } = this.#context;
    if (matching.fallback !== undefined) return matching.fallback;
    this.#search ??= new NearestColour(palette);
    const index = this.#search.find(colour.r, colour.g, colour.b);
    if (matching.nearest) {
      const { r, g, b } = palette[index];
      return this.noteColour(
        this.#reservesIndex ? this.#byRgb.get((r << 16) | g, b) : index,
        colour,
      );
    }
    const alike = this.#findNarrowed(colour);
    if (alike !== undefined) return this.noteColour(alike, colour);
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
    if (machine && this.#narrowed && !matching.nearest)
      warnOfMerged(machine.name, this.#merged, warn);
    if (!matching.nearest || !palette.every(isGrey)) return;
    // `shades` is better only if it would keep the colours apart, and they are meant to differ.
    const colours = this.#colours;
    if (colours.length + Number(this.#hasSeenClear) > palette.length) return;
    if (colours.some((one, i) => colours.slice(0, i).some((other) => areNear(one, other)))) return;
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
  #whyCutOff({ r, g, b }: Rgba): string | undefined {
    const { palette, cutFrom } = this.#context;
    const entry =
      cutFrom?.entries.findIndex((other) => other.r === r && other.g === g && other.b === b) ?? -1;
    if (!cutFrom || entry < 0) return undefined;
    const { start } = cutFrom;
    return `entry ${entry} of the palette, but the format holds only entries ${start} to ${start + palette.length - 1}; use a deeper format, another ${option("paletteStart")}, or an indexed picture with no ${option("palette")}`;
  }

  /** Returns the index that a pixel of this colour got, and remembers that for the warnings. */
  noteColour(index: number, colour: Rgba): number {
    if (isTransparent(colour)) return this.noteUse(index, true);
    const differs = ({ r, g, b }: Rgba): boolean =>
      r !== colour.r || g !== colour.g || b !== colour.b;
    this.#firstColours[index] ??= colour;
    const first = this.#firstColours[index];
    if (!areNear(first, colour)) this.#merged ??= [first, colour];
    const { palette, matching } = this.#context;
    const colours = this.#colours;
    if (matching.nearest && colours.length <= palette.length && colours.every(differs))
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
