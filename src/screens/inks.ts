import { NearestColour } from "../palette/nearest.js";
import type { PaletteWords } from "../palette/words.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";

/** A colour that the machine can show, as the bytes of its palette word; or `CLEAR_INK`. */
export type Ink = number;

/** The ink of transparent pixels. No colour narrows to a word with every bit set. */
export const CLEAR_INK: Ink = 0xffff;

/** Narrows colours to inks, and remembers what each was in the picture. */
export class Inks {
  /** The first colour of the picture that became each ink. */
  readonly sources = new Map<Ink, Rgba>();
  /** The first two colours of the picture that became one ink. */
  merged?: readonly [Rgba, Rgba];
  readonly #words: PaletteWords;

  constructor(words: PaletteWords) {
    this.#words = words;
  }

  narrow(colour: Rgba): Ink {
    const [low, high = 0] = this.#words.write([colour]);
    return low | (high << 8);
  }

  /** The ink for an entry of a palette. `Shades` may treat that differently from a pixel. */
  entry(colour: Rgba): Ink {
    return this.narrow(colour);
  }

  widen(ink: Ink): Rgba {
    return this.#words.read(Uint8Array.of(ink, ink >> 8))[0];
  }

  /** The ink for a pixel of the picture. */
  take(pixel: Rgba): Ink {
    if (isTransparent(pixel)) return CLEAR_INK;
    const ink = this.narrow(pixel);
    const { r, g, b } = pixel;
    const first = this.sources.get(ink);
    if (!first) this.sources.set(ink, { r, g, b, a: FULL });
    else if (first.r !== r || first.g !== g || first.b !== b) {
      this.merged ??= [first, { r, g, b, a: FULL }];
    }
    return ink;
  }

  /** The bytes of a palette file. */
  write(inks: readonly Ink[]): Uint8Array {
    return this.#words.write(inks.map((ink) => this.widen(ink)));
  }
}

/**
 * Where charts differ, the code that is nearest to a pixel need not be the one that the artist meant.
 * With sub-palettes given, a pixel takes the nearest of their entries instead.
 */
export class GivenInks extends Inks {
  readonly #given: readonly Ink[];
  readonly #search: NearestColour;

  constructor(words: PaletteWords, palette: readonly Rgba[]) {
    super(words);
    const opaque = palette.filter((colour) => !isTransparent(colour));
    this.#given = opaque.map((colour) => this.entry(colour));
    this.#search = new NearestColour(this.#given.map((ink) => this.widen(ink)));
  }

  override narrow({ r, g, b }: Rgba): Ink {
    return this.#given[this.#search.find(r, g, b)];
  }

  override entry(colour: Rgba): Ink {
    return super.narrow(colour);
  }
}
