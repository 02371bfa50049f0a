import { contextFor } from "../codec/options.js";
import { CHART_OPTIONS, refuseChart } from "../convert/index.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  fileOption,
  type OptionsOf,
  parsedOption,
  switchOption,
  textOption,
  unflaggedOption,
} from "../io/options.js";
import { findFormat, machineOf } from "../machines/find.js";
import type { FormatName } from "../machines/table.js";
import { luma601 } from "../palette/colour.js";
import { type Palette, paletteEntries } from "../palette/picture-colours.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import { ColourList } from "./colour-list.js";
import { checkDither, DITHER_NAMES } from "./dither.js";
import { type Gamut, snap } from "./gamut.js";
import { coloursHeld, machineGamut } from "./machine-gamut.js";

export const MAX_COUNT = 256;

/** The result keeps to all of `count`, `palette` and `machine` that are given. */
export const QUANTIZE_OPTIONS = {
  /** From 1 to 256. By default, the whole palette, or what the machine holds, or else 256. */
  count: unflaggedOption<number>(),
  palette: fileOption<Palette>("[MACHINE:]FILE", "use only colours of a palette file or a picture"),
  /** Any format that `encode` knows by name. */
  machine: textOption<FormatName>("NAME", "use only what a format holds and its machine shows"),
  ...CHART_OPTIONS,
  /** How to mix colours. By default each pixel takes the nearest. */
  dither: parsedOption(
    "METHOD",
    `how to mix colours: ${DITHER_NAMES} (default: none)`,
    checkDither,
  ),
  /** Give just the result's colours, as a picture one pixel high. */
  paletteOnly: switchOption("write just the result's colours, transparent first"),
};

export type QuantizeOptions = OptionsOf<typeof QUANTIZE_OPTIONS>;

/** What a result must keep to. */
export interface Target {
  /** The most colours, with transparency as one of them. It may be Infinity. */
  readonly count: number;
  /** Undefined if any colour will do. */
  readonly gamut?: Gamut;
  /** The gamut for a picture with transparency, on a machine where that displaces a fixed shade. */
  readonly besideClear?: Gamut;
  /** The palette that was given, or a grey machine's shades: the order for the result's indices. */
  readonly order?: readonly Rgba[];
  /** `order` is the machine's, and a shade cannot move from its index. */
  readonly fixedShades: boolean;
  /** Go by brightness alone. */
  readonly grey: boolean;
  /** Transparency does not count as a colour, or a one-bit display would have only one left. */
  readonly oneBit: boolean;
  /** Alpha stays as it is, since ff2bit blends it for direct colour. */
  readonly blends: boolean;
}

/** A palette with each opaque colour moved to the nearest that a machine can show. */
function asShown(palette: readonly Rgba[], shown: Gamut | undefined, grey: boolean): Rgba[] {
  if (palette.every(isTransparent)) {
    fail("usage", "the palette has only transparent colours; add an opaque one");
  }
  return palette.map((colour) => {
    if (isTransparent(colour)) return { ...colour, a: 0 };
    return { ...(shown ? snap(shown, grey ? toGrey(colour) : colour) : colour), a: FULL };
  });
}

function toGrey({ r, g, b, a }: Rgba): Rgba {
  const level = luma601(r, g, b);
  return { r: level, g: level, b: level, a };
}

/** Checks the limits against each other, and fills in what they leave open. */
export function settleTarget({ count, palette, machine: name, chart }: QuantizeOptions): Target {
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
  const given = palette && asShown(paletteEntries(palette), shown, grey);
  const isFixed = machine && holds !== Infinity && (machine.grey || machine.colours);
  const shades = isFixed && !given ? contextFor({ format: machine }).palette : undefined;
  return {
    count: most,
    gamut: given ? new ColourList(given.filter((colour) => !isTransparent(colour))) : shown,
    // Transparent pixels get index 0, so on a machine of several shades that one is lost to the rest.
    besideClear: grey && shades && shades.length > 2 ? new ColourList(shades.slice(1)) : undefined,
    order: given ?? shades,
    fixedShades: shades !== undefined,
    grey,
    oneBit: grey && holds === 2 && most === 2,
    blends: !palette && most === Infinity,
  };
}
