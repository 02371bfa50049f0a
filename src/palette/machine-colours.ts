// What a machine makes of a picture's colours: which of them it can tell apart, where transparency
// goes, and the order of a palette's entries. Every command that writes for a machine decides those
// here, so that tiles from one command fit a palette from another. farbkit(7) has the rules in
// words, under "How colours are decided".

import type { Warn } from "../io/wording.js";
import type { Image, Indexed } from "../picture/image.js";
import { usedIndices } from "../picture/indexed.js";
import { CLEAR, FULL, isTransparent, OPAQUE, type Rgba } from "../picture/rgba.js";
import { warnOfFarColours } from "./chart.js";
import { areNear, formatColour, greyRamp, luma601, luma709 } from "./colour.js";
import { NearestColour } from "./nearest.js";
import { isImage, type Palette, paletteEntries } from "./picture-colours.js";
import { separateShades, warnOfPulledApart } from "./shades.js";
import { type PaletteWords, rgbWords } from "./words.js";

/** The fields of a machine's row that bear on colour. */
export interface ColourTraits {
  readonly name: string;
  readonly depths: readonly number[];
  /** It shows brightness only, in the even greys that its format has when given no palette. */
  readonly grey?: true;
  /** It is a console, whose sprites are transparent at entry 0 of a sub-palette and nowhere else. */
  readonly clearAtZero?: true;
  /** How it stores a palette. It is a function so that only the machine in use builds its tables. */
  readonly words?: (chart?: readonly Rgba[]) => PaletteWords;
  /** The most colours that it shows through `words`. More imply a later model, which shows any colour. */
  readonly wordsServe?: number;
}

/** The most colours that a format holds: Infinity for direct colour. */
export function coloursHeld({ depths }: ColourTraits): number {
  return 2 ** (depths.at(-1) ?? Infinity);
}

// Narrowing

/** A colour that the machine can show, as its palette word. */
export type MachineColour = number;

/** Stands for transparent pixels. No colour narrows to a word with every bit set. */
export const TRANSPARENT: MachineColour = 0xffff;

/** The Game Boy's colours, from white to black. */
export const SHADES: readonly MachineColour[] = [0, 1, 2, 3];
const SHADE_RAMP = { count: SHADES.length, whiteFirst: true };

/** Narrows colours to the machine's, and remembers what each was in the picture. */
export class Narrower {
  /** For each of the machine's colours, the first colour of the picture that became it. */
  readonly sources = new Map<MachineColour, Rgba>();
  /** The first two colours of the picture that became the same. */
  merged?: readonly [Rgba, Rgba];
  /** The first two such colours that do not look alike. */
  mergedUnlike?: readonly [Rgba, Rgba];
  readonly #words: PaletteWords;

  constructor(words: PaletteWords) {
    this.#words = words;
  }

  narrow(colour: Rgba): MachineColour {
    const [low, high = 0] = this.#words.write([colour]);
    return low | (high << 8);
  }

  /** Narrows an entry of a palette, which a subclass may treat differently from a pixel. */
  narrowEntry(colour: Rgba): MachineColour {
    return this.narrow(colour);
  }

  /** Narrows a pixel of the picture, and notes it in `sources` and `merged`. */
  narrowPixel(pixel: Rgba): MachineColour {
    if (isTransparent(pixel)) return TRANSPARENT;
    const colour = this.narrow(pixel);
    const { r, g, b } = pixel;
    const first = this.sources.get(colour);
    if (!first) this.sources.set(colour, { r, g, b, a: FULL });
    else if (first.r !== r || first.g !== g || first.b !== b) {
      const pair = [first, { r, g, b, a: FULL }] as const;
      this.merged ??= pair;
      if (!areNear(...pair)) this.mergedUnlike ??= pair;
    }
    return colour;
  }

  widen(colour: MachineColour): Rgba {
    return this.#words.read(Uint8Array.of(colour, colour >> 8))[0];
  }

  /** Names a colour as the picture has it, so that the user can find it in a paint program. */
  nameOf(colour: MachineColour): string {
    if (colour === TRANSPARENT) return "transparent";
    return `#${formatColour(this.sources.get(colour) ?? this.widen(colour))}`;
  }
}

/**
 * Emulators disagree on the colours of the NES's codes, so the code nearest to a pixel may not be
 * the one that the artist meant. If the user gave palettes, a pixel takes their nearest entry.
 */
class GivenPaletteNarrower extends Narrower {
  readonly #given: readonly MachineColour[];
  readonly #search: NearestColour;

  constructor(words: PaletteWords, palette: readonly Rgba[]) {
    super(words);
    const opaque = palette.filter((colour) => !isTransparent(colour));
    this.#given = opaque.map((colour) => this.narrowEntry(colour));
    this.#search = new NearestColour(this.#given.map((colour) => this.widen(colour)));
  }

  override narrow({ r, g, b }: Rgba): MachineColour {
    return this.#given[this.#search.find(r, g, b)];
  }

  override narrowEntry(colour: Rgba): MachineColour {
    return super.narrow(colour);
  }
}

/**
 * Game Boy art may be drawn in any four colours, and two of those may be nearest to the same shade.
 * This moves them apart, so that up to four colours all stay distinct.
 */
export class ShadeNarrower extends Narrower {
  readonly #shadeOf = new Map<MachineColour, MachineColour>();
  readonly #followsPalette: boolean;
  readonly #first: Narrower;

  /**
   * `first` has seen all the picture's colours. If they are all among the first four entries of
   * `palette`, the shades go to those entries, and otherwise to the picture's colours.
   */
  constructor(words: PaletteWords, first: Narrower, palette: readonly Rgba[] = []) {
    super(words);
    this.#first = first;
    this.merged = first.merged;
    const opaque = palette.slice(0, SHADES.length).filter((colour) => !isTransparent(colour));
    const given = new Map(opaque.map((colour) => [first.narrow(colour), colour]));
    this.#followsPalette = [...first.sources.keys()].every((colour) => given.has(colour));
    const tones = this.#followsPalette ? given : first.sources;
    if (tones.size > SHADES.length) return;
    const shades = separateShades([...tones.values()], SHADE_RAMP);
    for (const [i, colour] of [...tones.keys()].entries()) this.#shadeOf.set(colour, shades[i]);
  }

  override narrow(colour: Rgba): MachineColour {
    return this.#shadeOf.get(this.#first.narrow(colour)) ?? super.narrow(colour);
  }

  override narrowEntry(colour: Rgba): MachineColour {
    return this.#followsPalette ? this.narrow(colour) : super.narrow(colour);
  }
}

/** A machine, with its palette words in the chart that the user gave, if any. */
interface WithWords {
  readonly name: string;
  readonly grey?: boolean;
  readonly words: PaletteWords;
}

/**
 * The narrower to read a picture with. A grey machine's shades depend on all the colours together,
 * so for that it keeps 15 bits of each, and a `ShadeNarrower` must follow.
 */
export function narrowerFor({ grey, words }: WithWords, given?: readonly Rgba[]): Narrower {
  if (words.hasOtherCharts && given?.some((colour) => !isTransparent(colour))) {
    return new GivenPaletteNarrower(words, given);
  }
  return new Narrower(grey ? rgbWords("0BBBBBGGGGGRRRRR") : words);
}

/**
 * The narrower for a palette of `count` entries, if a colour's word depends on that colour alone.
 * That rules out a machine of shades, and one whose chart of colours the user may replace.
 */
export function levelNarrower(machine: ColourTraits, count: number): Narrower | undefined {
  const words = count > (machine.wordsServe ?? Infinity) ? undefined : machine.words?.();
  return words && !words.chart ? new Narrower(words) : undefined;
}

export function warnOfMerged(name: string, colours: readonly [Rgba, Rgba], warn: Warn): void {
  const [first, second] = colours.map(formatColour);
  warn(`${name} cannot tell #${first} from #${second}, so they become one colour`);
}

/**
 * Warns of the pixels that `narrower` has seen: if two `merged`, or one became a distant colour. Real
 * art often has colours that only a paint program can tell apart, so by default those do not count.
 */
export function warnOfChangedColours(
  narrower: Narrower,
  machine: WithWords,
  warn: Warn,
  merged = narrower.mergedUnlike,
): void {
  if (merged) warnOfMerged(machine.name, merged, warn);
  const pairs = [...narrower.sources].map(([to, from]) => [from, narrower.widen(to)] as const);
  warnOfFarColours(machine.words, pairs, warn);
  if (!machine.grey || merged) return;
  const { sources } = narrower;
  const wayOut = "make them one colour if they are meant as one";
  warnOfPulledApart([...sources.values()], [...sources.keys()], SHADE_RAMP, wayOut, warn);
}

/** A palette's entries as the machine shows them. It warns of what becomes of the colours `inUse`. */
export function narrowPalette(
  entries: readonly Rgba[],
  inUse: readonly Rgba[],
  machine: WithWords,
  warn: Warn,
): Rgba[] {
  let narrower = narrowerFor(machine);
  if (machine.grey) {
    for (const colour of inUse) narrower.narrowPixel(colour);
    narrower = new ShadeNarrower(machine.words, narrower, entries);
  }
  for (const colour of inUse) narrower.narrowPixel(colour);
  warnOfChangedColours(narrower, machine, warn);
  return entries.map((colour) => narrower.widen(narrower.narrowEntry(colour)));
}

/** What a machine shows for each of the 256 greys, if its colours are levels of red, green and blue. */
export function levelsOf({ chart, read, write }: PaletteWords): Rgba[] | undefined {
  return chart ? undefined : read(write(greyRamp(256)));
}

/**
 * Art for a machine often has zeros in the bits that the machine drops, so that the Mega Drive's white
 * is #e0e0e0. The nearest colour that the machine shows is then a grey, which is not what was meant.
 * If each channel of each opaque pixel is written that way, or as the machine shows it, this returns a
 * copy of the channel values as the machine shows them. `levels` are as `levelsOf` gives them.
 */
export function widenMachineArt(
  data: Uint16Array,
  levels: readonly Rgba[] | undefined,
): Uint16Array | undefined {
  if (!levels) return undefined;
  const [red, green, blue] = (["r", "g", "b"] as const).map((channel) => {
    const shown = new Int32Array(FULL + 1).fill(-1);
    for (const [byte, { [channel]: level }] of levels.entries()) {
      if (level !== levels[byte - 1]?.[channel]) shown[byte * 257] = shown[level] = level;
    }
    return shown;
  });
  let copy: Uint16Array | undefined;
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] < OPAQUE) continue;
    const r = red[data[at]];
    const g = green[data[at + 1]];
    const b = blue[data[at + 2]];
    if ((r | g | b) < 0) return undefined;
    if (r === data[at] && g === data[at + 1] && b === data[at + 2]) continue;
    copy ??= data.slice();
    copy[at] = r;
    copy[at + 1] = g;
    copy[at + 2] = b;
  }
  return copy;
}

// The place of transparency

/** Warns if transparent pixels, which have these `indices`, will show as a colour on a console. */
export function warnOfSolidTransparency(
  machine: ColourTraits,
  indices: readonly number[],
  warn: Warn,
): void {
  const index = indices.find((one) => one % coloursHeld(machine) !== 0);
  if (!machine.clearAtZero || index === undefined) return;
  warn(
    `transparent pixels have index ${index}, which ${machine.name} shows as a solid colour; make entry 0 the transparent one`,
  );
}

/** The indices that a picture's transparent pixels have. */
export function transparentIndices({ palette, indices }: Indexed): number[] {
  if (!palette.some(isTransparent)) return [];
  return usedIndices(indices).filter((index) => isTransparent(palette[index]));
}

// The order of entries

/** The first of each group of colours that narrow alike. Undefined if they still do not fit. */
function mergedToFit(colours: readonly Rgba[], machine: ColourTraits): Rgba[] | undefined {
  const most = machine.wordsServe ?? coloursHeld(machine);
  const narrower = levelNarrower(machine, most);
  if (!narrower) return undefined;
  const firsts = new Map<MachineColour, Rgba>();
  for (const colour of colours) {
    const word = narrower.narrowPixel(colour);
    if (!firsts.has(word)) firsts.set(word, colour);
    if (firsts.size > most) return undefined;
  }
  return [...firsts.values()];
}

/**
 * The palette for a picture that has no order of its own, from its `colours` in order of first
 * appearance. Colours that narrow alike share an entry only if it takes that to fit the machine.
 */
export function orderForMachine(colours: readonly Rgba[], machine: ColourTraits): Rgba[] {
  const merged = colours.length > coloursHeld(machine) ? mergedToFit(colours, machine) : undefined;
  const entries = merged ?? [...colours];
  const clear = machine.clearAtZero ? entries.findIndex(isTransparent) : -1;
  if (clear > 0) entries.unshift(...entries.splice(clear, 1));
  return entries;
}

/** Whether a palette is only a picture's colours, so that nobody chose its order. */
export function isUnordered(palette: Palette): boolean {
  return isImage(palette) && !(palette as Image).palette;
}

/** The entries that a palette gives a machine. An order that the user chose is kept. */
export function entriesForMachine(palette: Palette, machine: ColourTraits | undefined): Rgba[] {
  const entries = paletteEntries(palette);
  return machine && isUnordered(palette) ? orderForMachine(entries, machine) : entries;
}

export function darkestFirst(a: Rgba, b: Rgba): number {
  return luma601(a.r, a.g, a.b) - luma601(b.r, b.g, b.b);
}

/** The order for colours that were chosen for a picture: transparency, then from dark to light. */
export function orderByBrightness(colours: readonly Rgba[]): Rgba[] {
  const tidy = colours.map((colour) => (colour.a === 0 ? CLEAR : colour));
  const visible = tidy.filter((colour) => !isTransparent(colour));
  return [...tidy.filter(isTransparent), ...visible.sort(darkestFirst)];
}

/**
 * The order for a sub-palette that was found for a screen: its backdrop if it has one, which may be
 * transparency, then from dark to light, or the other way where that is the machine's custom.
 */
export function orderSubPalette(
  backdrop: MachineColour | undefined,
  colours: readonly MachineColour[],
  narrower: Narrower,
  lightFirst = false,
): MachineColour[] {
  const sorted = colours
    .map((colour) => ({ colour, key: (lightFirst ? -1 : 1) * luma709(narrower.widen(colour)) }))
    .sort((a, b) => a.key - b.key || a.colour - b.colour)
    .map(({ colour }) => colour);
  return backdrop === undefined ? sorted : [backdrop, ...sorted];
}
