import { separateShades } from "../palette/shades.js";
import { type PaletteWords, rgbWords } from "../palette/words.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import type { Hardware } from "./hardware.js";
import { GivenInks, type Ink, Inks } from "./inks.js";

export const SHADES: readonly Ink[] = [0, 1, 2, 3];

/**
 * The Game Boy's inks. Its art may be drawn in any four colours, and two of those may be nearest to
 * the same shade. They are then moved apart, so that up to four colours all stay distinct.
 */
class Shades extends Inks {
  readonly #moved = new Map<Ink, Ink>();
  readonly #tonesAreGiven: boolean;
  readonly #fine: Inks;

  /**
   * `fine` has the picture's colours before they become shades. If the first four entries of
   * `palette` include them all, the shades are assigned to those entries instead.
   */
  constructor(words: PaletteWords, fine: Inks, palette: readonly Rgba[] = []) {
    super(words);
    this.#fine = fine;
    this.merged = fine.merged;
    const opaque = palette.slice(0, SHADES.length).filter((colour) => !isTransparent(colour));
    const given = new Map(opaque.map((colour) => [fine.narrow(colour), colour]));
    this.#tonesAreGiven = [...fine.sources.keys()].every((ink) => given.has(ink));
    const tones = this.#tonesAreGiven ? given : fine.sources;
    if (tones.size > SHADES.length) return;
    const shades = separateShades([...tones.values()], { count: SHADES.length, whiteFirst: true });
    for (const [i, ink] of [...tones.keys()].entries()) this.#moved.set(ink, shades[i]);
  }

  override narrow(colour: Rgba): Ink {
    return this.#moved.get(this.#fine.narrow(colour)) ?? super.narrow(colour);
  }

  override entry(colour: Rgba): Ink {
    return this.#tonesAreGiven ? this.narrow(colour) : super.narrow(colour);
  }
}

/** A grey machine's shades depend on all the colours together, so at first it keeps 15 bits of each. */
export function firstInks({ grey, words }: Hardware, given?: readonly Rgba[]): Inks {
  if (words.hasOtherCharts && given?.some((colour) => !isTransparent(colour))) {
    return new GivenInks(words, given);
  }
  return new Inks(grey ? rgbWords("0BBBBBGGGGGRRRRR") : words);
}

/** The machine's own inks, once the `first` have taken all of the picture's colours. */
export function finalInks({ grey, words }: Hardware, first: Inks, palette?: readonly Rgba[]): Inks {
  return grey ? new Shades(words, first, palette) : first;
}
