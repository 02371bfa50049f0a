import { contextFor } from "../codec/options.js";
import { CHART_OPTIONS, decodeImage, encode, refuseChart, wordsOf } from "../convert/index.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  fileOption,
  type OptionsOf,
  switchOption,
  textOption,
  unflaggedOption,
} from "../io/options.js";
import { option, warnerOf } from "../io/wording.js";
import { findFormat, machineOf } from "../machines/find.js";
import type { Machine } from "../machines/machine.js";
import type { FormatName } from "../machines/table.js";
import { greyRamp, luma601 } from "../palette/colour.js";
import {
  coloursHeld,
  entriesForMachine,
  levelsOf,
  widenMachineArt,
} from "../palette/machine-colours.js";
import { firstColours, type Palette, pictureColours } from "../palette/picture-colours.js";
import type { PaletteWords } from "../palette/words.js";
import { stripOf } from "../picture/image.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import { SHEET_OPTIONS } from "../picture/sheet.js";
import { type Gamut, gridGamut, listGamut, snap } from "./gamut.js";
import { type Ink, inksFor } from "./inks.js";
import { MIXING_OPTIONS } from "./mixing.js";

export const MAX_COUNT = 256;

/** The result keeps to all of `count`, `palette` and `machine` that are given. */
export const QUANTIZE_OPTIONS = {
  /** From 1 to 256. By default, the whole palette, or what the machine holds, or else 256. */
  count: unflaggedOption<number>(),
  palette: fileOption<Palette>("[MACHINE:]FILE", "use only colours of a palette file or a picture"),
  /** Any format that `encode` knows by name. */
  machine: textOption<FormatName>("NAME", "use only what a format holds and its machine shows"),
  ...CHART_OPTIONS,
  /** What the panel shows for each of its codes, in the place of the machine's own measurements. */
  inks: fileOption<Palette>("FILE", "the colours that the machine's inks were measured to have"),
  ...MIXING_OPTIONS,
  ...SHEET_OPTIONS,
  /** Let the colours have any alpha, for a palette that can hold it. */
  alpha: switchOption("keep soft edges: the colours may have any alpha"),
  /** Give just the result's colours, as a picture one pixel high. */
  paletteOnly: switchOption("write just the result's colours, transparent first"),
};

export type QuantizeOptions = OptionsOf<typeof QUANTIZE_OPTIONS>;

/** What a result must keep to. */
export interface QuantizeTarget {
  readonly machine?: Machine;
  /** What the machine shows for each of the 256 greys, if it has levels of red, green and blue. */
  readonly levels?: readonly Rgba[];
  /** The inks of a panel, if they have been measured. */
  readonly inks?: readonly Ink[];
  /** The most colours, with transparency as one of them. It may be Infinity. */
  readonly count: number;
  /** Undefined if any colour will do. */
  readonly gamut?: Gamut;
  /** The gamut to use instead if the picture has transparency, which takes the place of a fixed shade. */
  readonly besideClear?: Gamut;
  /** The palette that was given, or a grey machine's shades: the order for the result's indices. */
  readonly order?: readonly Rgba[];
  /** `order` holds the machine's own shades, each of which must keep its index. */
  readonly fixedShades: boolean;
  /** Colours are compared by brightness alone. */
  readonly grey: boolean;
  /** The display has one bit. Transparency then does not count as a colour, as only one would be left. */
  readonly oneBit: boolean;
  /** Alpha stays as it is, since ff2bit blends it for direct colour. */
  readonly blends: boolean;
  /** The colours may have any alpha, and each level of it counts. */
  readonly hasSoftAlpha: boolean;
  /** The palette that was given, if its entries keep their alpha. */
  readonly softPalette?: readonly Rgba[];
}

/** A palette with each opaque colour moved to the nearest that a machine can show. */
function asShown(
  palette: readonly Rgba[],
  shown: Gamut | undefined,
  grey: boolean,
  alpha: boolean,
): Rgba[] {
  const isClear = (colour: Rgba): boolean => (alpha ? colour.a === 0 : isTransparent(colour));
  if (palette.every(isClear)) {
    fail("usage", "the palette has only transparent colours; add an opaque one");
  }
  return palette.map((colour) => {
    if (isClear(colour)) return { ...colour, a: 0 };
    return {
      ...(shown ? snap(shown, grey ? toGrey(colour) : colour) : colour),
      a: alpha ? colour.a : FULL,
    };
  });
}

/** A palette's entries, widened if they are written as art for the machine is. */
function asMeant(entries: Rgba[], levels: readonly Rgba[] | undefined): Rgba[] {
  const shown = levels && widenMachineArt(stripOf(entries).data, levels);
  return shown ? firstColours([shown], entries.length, true) : entries;
}

function toGrey({ r, g, b, a }: Rgba): Rgba {
  const level = luma601(r, g, b);
  return { r: level, g: level, b: level, a };
}

function checkHoldsAlpha({ name, channels, words, grey, colours }: Machine, blends: boolean): void {
  if (channels ? !channels.includes("a") : words || grey || colours)
    fail("usage", `the colours of ${name} have no alpha; leave out ${option("alpha")}`);
  // Chosen alphas would fall between the format's own levels.
  if (channels && !blends) {
    fail(
      "usage",
      `${name} has no palette, so it needs no choice of colours to keep alpha; leave out ${option("machine")}, or the count and ${option("palette")}`,
    );
  }
}

/** Checks the options against each other, and fills in what they leave open. */
export function targetFor(options: QuantizeOptions): QuantizeTarget {
  const { count, palette, machine: name, chart, alpha = false } = options;
  if (count !== undefined) checkInteger("the count", count, 1, MAX_COUNT);
  const machine = name === undefined ? undefined : machineOf(findFormat(name));
  if (chart && (!machine?.words || machine.grey)) refuseChart();
  if (machine?.channels && !/[rl]/.test(machine.channels)) {
    fail("usage", `${name} holds only alpha, so no colours to choose; pack the picture as it is`);
  }
  const holds = machine && coloursHeld(machine);
  if (machine && count !== undefined && count > coloursHeld(machine)) {
    fail(
      "usage",
      `${count} colours are too many for ${machine.name}, which holds ${holds}; give fewer, or leave the count out`,
    );
  }
  const most = count ?? machine?.wordsServe ?? holds ?? (palette ? Infinity : MAX_COUNT);
  const grey = machine?.grey ?? false;
  const shown = machine && machineGamut(machine, most, chart);
  const levels = machine && shown && machineLevels(machine);
  const given =
    palette && asShown(asMeant(entriesForMachine(palette, machine), levels), shown, grey, alpha);
  const fixed = machine && fixedPalette(machine);
  const blends = !palette && most === Infinity;
  if (alpha && machine) checkHoldsAlpha(machine, blends);
  const shades = given ? undefined : fixed;
  return {
    machine,
    levels,
    inks: inksFor(machine, fixed, options.inks, warnerOf(options)),
    count: most,
    gamut: given ? listGamut(given.filter(({ a }) => a > 0)) : shown,
    // Transparent pixels get index 0, so on a machine of several shades no opaque pixel may have that one.
    besideClear:
      grey && holds !== Infinity && shades && shades.length > 2
        ? listGamut(shades.slice(1))
        : undefined,
    order: given ?? shades,
    fixedShades: shades !== undefined,
    grey,
    oneBit: grey && holds === 2 && most === 2,
    blends,
    hasSoftAlpha: alpha && !blends,
    softPalette: alpha ? given : undefined,
  };
}

/** What a direct format shows for each of the 256 greys, found by encoding and decoding them. */
function directLevels(format: Machine): Rgba[] {
  const ramp = stripOf(greyRamp(256));
  const shown = decodeImage(encode(ramp, { format }), { format, width: ramp.width, height: 1 });
  return firstColours([shown.data], ramp.width, true);
}

function machineLevels(machine: Machine): Rgba[] | undefined {
  if (machine.grey) return undefined;
  return machine.channels ? directLevels(machine) : machine.words && levelsOf(machine.words());
}

/** The colour of each value that a pixel can have, on a machine with no palette to set. */
function fixedPalette(machine: Machine): readonly Rgba[] | undefined {
  if (!machine.grey && !machine.colours) return undefined;
  if (!machine.channels) return contextFor({ format: machine }).palette;
  return pictureColours([stripOf(directLevels(machine)).data], machine.name);
}

function paletteGamut({ wordBytes, chart, read, write }: PaletteWords): Gamut {
  if (wordBytes > 1) return gridGamut(read(write(greyRamp(256))));
  // A byte has few enough values to list every colour.
  return listGamut(chart ?? read(new Uint8Array(256).map((_, byte) => byte)));
}

/** What a machine can show when it has `count` colours. Undefined if it takes any colours. */
export function machineGamut(machine: Machine, count: number, chart?: Palette): Gamut | undefined {
  const { words, wordsServe = Infinity } = machine;
  const fixed = fixedPalette(machine);
  if (fixed) return listGamut(fixed);
  if (coloursHeld(machine) === Infinity) return gridGamut(directLevels(machine));
  return words && count <= wordsServe ? paletteGamut(wordsOf(machine.name, chart)) : undefined;
}
