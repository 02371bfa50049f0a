import { fail } from "../io/error.js";
import { integerOption, switchOption, unflaggedOption, type ValuesOf } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { formatPosition } from "../picture/indexed.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { formatColour } from "./colour.js";
import { ColourTable } from "./colour-table.js";
import { NearestColour } from "./nearest.js";
import { isGrey } from "./shades.js";

export const MATCHING_OPTIONS = {
  /** Give a colour that is not in the palette its nearest entry, instead of failing. */
  nearest: switchOption("use the nearest entry for any other colour"),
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
  readonly matching: Matching;
  warn(message: string): void;
}

/** Decides the palette index for each colour of one picture. */
export class Matcher {
  readonly transparentIndex: number;
  readonly #byRgba: ColourTable;
  readonly #byRgb: ColourTable;
  #search?: NearestColour;
  #indexMeansTransparent: boolean;
  #opaqueOnThatIndex = false;
  #mayWarn: boolean;
  /** The first colour that got each index, and the first two that got the same one. */
  readonly #firstColours: (Rgba | undefined)[] = [];
  #merged?: readonly [Rgba, Rgba];
  readonly #context: MatchContext;

  constructor(context: MatchContext) {
    this.#context = context;
    const { palette, matching } = context;
    this.transparentIndex = matching.transparent ?? Math.max(0, palette.findIndex(isTransparent));
    const entry = palette.at(this.transparentIndex);
    this.#indexMeansTransparent = entry !== undefined && isTransparent(entry);
    // With a fallback, sending unlike pixels to one index is what was asked for.
    this.#mayWarn = matching.fallback === undefined;

    this.#byRgba = new ColourTable(palette.length);
    this.#byRgb = new ColourTable(palette.length);
    // A later `set` overrides, so the entries that should win go last.
    const order = matching.preferLast ? [...palette.keys()] : [...palette.keys()].reverse();
    const clear = order.filter((i) => isTransparent(palette[i]));
    for (const i of [...clear, ...order.filter((i) => !isTransparent(palette[i]))]) {
      const { r, g, b, a } = palette[i];
      this.#byRgba.set((r << 16) | g, (b << 16) | a, i);
      this.#byRgb.set((r << 16) | g, b, i);
    }
  }

  /** The index of a transparent pixel, or of a colour that is in the palette. */
  find(colour: Rgba): number | undefined {
    const { r, g, b, a } = colour;
    if (isTransparent(colour)) return this.noteUse(this.transparentIndex, true);
    const exact = this.#byRgba.get((r << 16) | g, (b << 16) | a);
    const index = exact >= 0 ? exact : this.#byRgb.get((r << 16) | g, b);
    return index >= 0 ? this.noteColour(index, colour) : undefined;
  }

  /** The index for a colour that `find` did not find, at the `position`th pixel. */
  substitute(colour: Rgba, position: number): number {
    const { width, palette, matching } = this.#context;
    if (matching.fallback !== undefined) return matching.fallback;
    this.#search ??= new NearestColour(palette);
    const index = this.#search.find(colour.r, colour.g, colour.b);
    if (matching.nearest) return this.noteColour(index, colour);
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

  /** After the last pixel: warns if `nearest` merged colours that unused shades could have kept apart. */
  finish(): void {
    const { palette, matching, warn } = this.#context;
    const isUsed = (index: number): boolean =>
      this.#firstColours[index] !== undefined ||
      (index === this.transparentIndex && this.#indexMeansTransparent);
    const unused = palette.filter((_, index) => !isUsed(index)).length;
    if (!matching.nearest || !this.#merged || unused === 0 || !palette.every(isGrey)) return;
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
    this.#firstColours[index] ??= colour;
    const first = this.#firstColours[index];
    if (first.r !== colour.r || first.g !== colour.g || first.b !== colour.b)
      this.#merged ??= [first, colour];
    return this.noteUse(index, false);
  }

  /** Returns the index that a pixel got, and warns if it now stands for opaque and transparent. */
  noteUse(index: number, transparent: boolean): number {
    if (index !== this.transparentIndex || !this.#mayWarn) return index;
    if (transparent) this.#indexMeansTransparent = true;
    else this.#opaqueOnThatIndex = true;
    if (this.#indexMeansTransparent && this.#opaqueOnThatIndex) {
      this.#mayWarn = false;
      this.#context.warn(
        `opaque pixels share index ${index} with transparent ones; give each its own entry, or use ${option("transparent", "N")}`,
      );
    }
    return index;
  }
}
