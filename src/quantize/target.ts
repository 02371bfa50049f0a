import type { Format } from "../codec/format.js";
import { contextFor } from "../codec/options.js";
import { CHART_OPTIONS, decodeImage, encode, refuseChart, wordsOf } from "../convert/index.js";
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
import type { Machine } from "../machines/machine.js";
import type { FormatName } from "../machines/table.js";
import { greyRamp, luma601 } from "../palette/colour.js";
import { firstColours, type Palette, paletteEntries } from "../palette/picture-colours.js";
import type { PaletteWords } from "../palette/words.js";
import { stripOf } from "../picture/image.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import { checkDither, DITHER_NAMES } from "./dither.js";
import { type Gamut, gridGamut, listGamut, snap } from "./gamut.js";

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
export interface QuantizeTarget {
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

/** Checks the options against each other, and fills in what they leave open. */
export function targetFor({
  count,
  palette,
  machine: name,
  chart,
}: QuantizeOptions): QuantizeTarget {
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
    gamut: given ? listGamut(given.filter((colour) => !isTransparent(colour))) : shown,
    // Transparent pixels get index 0, so on a machine of several shades no opaque pixel may have that one.
    besideClear: grey && shades && shades.length > 2 ? listGamut(shades.slice(1)) : undefined,
    order: given ?? shades,
    fixedShades: shades !== undefined,
    grey,
    oneBit: grey && holds === 2 && most === 2,
    blends: !palette && most === Infinity,
  };
}

/** The most colours that a format holds: Infinity for direct colour. */
function coloursHeld({ depths }: Format): number {
  return 2 ** (depths.at(-1) ?? Infinity);
}

/** Finds a direct format's levels by encoding a ramp of greys and decoding it again. */
function directGamut(format: Machine): Gamut {
  const ramp = stripOf(greyRamp(256));
  const shown = decodeImage(encode(ramp, { format }), { format, width: ramp.width, height: 1 });
  const levels = firstColours([shown.data], ramp.width);
  return format.grey ? listGamut(levels) : gridGamut(levels);
}

function paletteGamut({ wordBytes, chart, read, write }: PaletteWords): Gamut {
  if (wordBytes > 1) return gridGamut(read(write(greyRamp(256))));
  // A byte has few enough values to list every colour.
  return listGamut(chart ?? read(new Uint8Array(256).map((_, byte) => byte)));
}

/** What a machine can show when it has `count` colours. Undefined if it takes any colours. */
export function machineGamut(machine: Machine, count: number, chart?: Palette): Gamut | undefined {
  const { grey, colours, words, wordsServe = Infinity } = machine;
  const holds = coloursHeld(machine);
  if (holds === Infinity) return directGamut(machine);
  if (grey || colours) return listGamut(contextFor({ format: machine }).palette);
  return words && count <= wordsServe ? paletteGamut(wordsOf(machine.name, chart)) : undefined;
}
