import { FarbkitError } from "../io/error.js";
import { option } from "../io/wording.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { formatColour } from "./colour.js";
import { ColourTable } from "./colour-table.js";
import { NearestColour } from "./nearest.js";

/** Which palette entry a pixel gets. */
export interface Matching {
  /** Give a colour that is not in the palette its nearest entry, instead of failing. */
  readonly nearest?: boolean;
  /** Give a colour that is not in the palette this index, instead of failing. */
  readonly fallback?: number;
  /** The index for pixels with alpha under one half: by default the first such entry, else 0. */
  readonly transparent?: number;
  /** Of two equal entries take the last, not the first. */
  readonly preferLast?: boolean;
}

export interface MatchContext {
  /** The picture's width, for the positions in errors. */
  readonly width: number;
  readonly palette: readonly Rgba[];
  readonly matching: Matching;
  warn(message: string): void;
}

/** Decides the palette index for each colour of one picture. */
export class Matcher {
  readonly transparentIndex: number;
  private readonly byRgba: ColourTable;
  private readonly byRgb: ColourTable;
  private search?: NearestColour;
  private indexMeansTransparent: boolean;
  private opaqueOnThatIndex = false;
  private mayWarn: boolean;

  constructor(private readonly context: MatchContext) {
    const { palette, matching } = context;
    this.transparentIndex = matching.transparent ?? Math.max(0, palette.findIndex(isTransparent));
    const entry = palette.at(this.transparentIndex);
    this.indexMeansTransparent = entry !== undefined && isTransparent(entry);
    // With a fallback, sending unlike pixels to one index is what was asked for.
    this.mayWarn = matching.fallback === undefined;

    this.byRgba = new ColourTable(palette.length);
    this.byRgb = new ColourTable(palette.length);
    // A later `set` overrides, so the entries that should win go last.
    const order = matching.preferLast ? [...palette.keys()] : [...palette.keys()].reverse();
    const clear = order.filter((i) => isTransparent(palette[i]));
    for (const i of [...clear, ...order.filter((i) => !isTransparent(palette[i]))]) {
      const { r, g, b, a } = palette[i];
      this.byRgba.set((r << 16) | g, (b << 16) | a, i);
      this.byRgb.set((r << 16) | g, b, i);
    }
  }

  /** The index of a transparent pixel, or of a colour that is in the palette. */
  find(colour: Rgba): number | undefined {
    const { r, g, b, a } = colour;
    if (isTransparent(colour)) return this.noteUse(this.transparentIndex, true);
    const exact = this.byRgba.get((r << 16) | g, (b << 16) | a);
    const index = exact >= 0 ? exact : this.byRgb.get((r << 16) | g, b);
    return index >= 0 ? this.noteUse(index, false) : undefined;
  }

  /** The index for a colour that `find` did not find, at the `position`th pixel. */
  substitute(colour: Rgba, position: number): number {
    const { width, palette, matching } = this.context;
    if (matching.fallback !== undefined) return matching.fallback;
    this.search ??= new NearestColour(palette);
    const index = this.search.find(colour.r, colour.g, colour.b);
    if (matching.nearest) return this.noteUse(index, false);
    throw new FarbkitError(
      "read",
      `pixel ${position % width},${Math.floor(position / width)} is #${formatColour(colour)}, which is not in the palette (nearest: ${index}, #${formatColour(palette[index])}); add it, or use ${option("nearest")}`,
    );
  }

  /** Returns the index that a pixel got, and warns if it now stands for opaque and transparent. */
  noteUse(index: number, transparent: boolean): number {
    if (index !== this.transparentIndex || !this.mayWarn) return index;
    if (transparent) this.indexMeansTransparent = true;
    else this.opaqueOnThatIndex = true;
    if (this.indexMeansTransparent && this.opaqueOnThatIndex) {
      this.mayWarn = false;
      this.context.warn(
        `opaque pixels share index ${index} with transparent ones; give each its own entry, or use ${option("transparent", "N")}`,
      );
    }
    return index;
  }
}
