import { FarbkitError } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { machineOf } from "../machines/find.js";
import { findFormat } from "../machines/formats.js";
import type { Colour } from "../palette/colour.js";
import { greyRamp, luma601, toColours } from "../palette/colour.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { ColourList } from "./colour-list.js";
import { type Gamut, snap } from "./gamut.js";
import { coloursHeld, machineGamut } from "./machine-gamut.js";

export const MAX_COUNT = 256;

/** Each matches the ff-quantize argument or flag of the same name. All that are given apply. */
export interface Limits {
  /** From 1 to 256. By default, the whole palette, or what the machine holds, or else 256. */
  readonly count?: number;
  readonly palette?: readonly Colour[];
  /** Any format that `encode` knows by name. */
  readonly machine?: string;
}

/** What a result must keep to. */
export interface Target {
  /** The most colours, with transparency as one of them. It may be Infinity. */
  readonly count: number;
  /** Undefined if any colour will do. */
  readonly gamut?: Gamut;
  /** The gamut for a picture with transparency, on a machine where that displaces a fixed shade. */
  readonly besideClear?: Gamut;
  /** Go by brightness alone. */
  readonly grey: boolean;
  /** Transparency does not count as a colour, or a one-bit display would have only one left. */
  readonly oneBit: boolean;
  /** Alpha stays as it is, since ff2bit blends it for direct colour. */
  readonly blends: boolean;
}

/** The opaque colours of a palette, each moved to the nearest that a machine can show. */
function givenGamut(palette: readonly Rgba[], shown: Gamut | undefined, grey: boolean): Gamut {
  const opaque = palette.filter((colour) => !isTransparent(colour));
  if (opaque.length === 0) {
    throw new FarbkitError("usage", "the palette has only transparent colours; add an opaque one");
  }
  if (!shown) return new ColourList(opaque);
  const seen = grey ? opaque.map(toGrey) : opaque;
  return new ColourList(seen.map((colour) => snap(shown, colour)));
}

function toGrey({ r, g, b, a }: Rgba): Rgba {
  const level = luma601(r, g, b);
  return { r: level, g: level, b: level, a };
}

/** Checks the limits against each other, and fills in what they leave open. */
export function settleTarget({ count, palette, machine: name }: Limits): Target {
  if (count !== undefined) checkInteger("the count", count, 1, MAX_COUNT);
  const machine = name === undefined ? undefined : machineOf(findFormat(name));
  const holds = machine && coloursHeld(machine);
  if (machine && count !== undefined && count > coloursHeld(machine)) {
    throw new FarbkitError(
      "usage",
      `${count} colours are too many for ${machine.name}, which holds ${holds}; give fewer, or leave the count out`,
    );
  }
  const most = count ?? machine?.wordsServe ?? holds ?? (palette ? Infinity : MAX_COUNT);
  const grey = machine?.grey ?? false;
  const shown = machine && machineGamut(machine, most);
  // Transparent pixels get index 0, so opaque pixels cannot use the shade at that index.
  const others = (shades: Rgba[]): Rgba[] =>
    machine?.whiteFirst ? shades.slice(0, -1) : shades.slice(1);
  return {
    count: most,
    gamut: palette ? givenGamut(toColours("palette", palette), shown, grey) : shown,
    besideClear:
      grey && !palette && holds && holds > 2 ? new ColourList(others(greyRamp(holds))) : undefined,
    grey,
    oneBit: grey && holds === 2 && most === 2,
    blends: !palette && most === Infinity,
  };
}
