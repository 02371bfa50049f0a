// The options that say how colours are mixed, and the methods of dithering.

import { fail } from "../io/error.js";
import { decimal } from "../io/numbers.js";
import { negativeOption, parsedOption, switchOption, type ValuesOf } from "../io/options.js";
import { alternatives, quote } from "../io/text.js";
import { option, type WarningOptions, warnerOf, worded } from "../io/wording.js";
import type { SheetOptions } from "../picture/sheet.js";
import { linearScale, type Scale, srgbScale } from "./light.js";
import { bayer, blueNoise, type Thresholds } from "./thresholds.js";

export type Dither = "none" | "floyd-steinberg" | "atkinson" | "bayer" | "blue-noise";

/** A neighbour, as pixels ahead and rows down, and the part of the error that it gets. */
type Share = readonly [ahead: number, down: number, part: number];

/** Error diffusion has `kernel`, and ordered dithering has `thresholds`. */
interface Method {
  readonly kernel?: readonly Share[];
  readonly thresholds?: () => Thresholds;
}

const METHODS: Readonly<Record<Dither, Method>> = {
  none: {},
  "floyd-steinberg": {
    kernel: [
      [1, 0, 7 / 16],
      [-1, 1, 3 / 16],
      [0, 1, 5 / 16],
      [1, 1, 1 / 16],
    ],
  },
  // A quarter of the error is dropped, which keeps highlights and shadows clean.
  atkinson: {
    kernel: [
      [1, 0, 1 / 8],
      [2, 0, 1 / 8],
      [-1, 1, 1 / 8],
      [0, 1, 1 / 8],
      [1, 1, 1 / 8],
      [0, 2, 1 / 8],
    ],
  },
  bayer: { thresholds: bayer },
  "blue-noise": { thresholds: blueNoise },
};

const NAMES = alternatives(Object.keys(METHODS));

function checkDither(dither: string): Dither {
  if (Object.hasOwn(METHODS, dither)) return dither as Dither;
  fail("usage", `${option("dither")} is ${quote(String(dither))}; give ${NAMES}`);
}

function checkStrength(strength: number, shown = String(strength)): number {
  if (typeof strength === "number" && strength >= 0 && strength <= 1) return strength;
  fail("usage", `${option("ditherStrength")} is ${shown}; give a number from 0 to 1, such as 0.8`);
}

export const MIXING_OPTIONS = {
  /** How to mix colours. By default each pixel takes the nearest, unless a panel's inks are known. */
  dither: parsedOption("METHOD", `how to mix colours: ${NAMES}`, checkDither),
  /** From 0, which is no dithering, to 1, the default. */
  ditherStrength: parsedOption("AMOUNT", "how much to dither, from 0 to 1 (default: 1)", (text) =>
    checkStrength(decimal(text), quote(text)),
  ),
  /** `false` makes error diffusion take every row from left to right. */
  serpentine: negativeOption("diffuse errors from left to right in every row"),
  /** Mix colours as light does, and not as sRGB values. */
  linear: switchOption("mix colours in linear light, so that tones stay true"),
};

export interface Mixing extends Method {
  /** False if each pixel just takes the nearest colour. */
  readonly dithers: boolean;
  readonly scale: Scale;
  readonly strength: number;
  /** Rows go left and right in turn, which breaks up diagonal streaks. */
  readonly isSerpentine: boolean;
  /** Each cell of this sheet is dithered alone, so that frames which are alike stay alike. */
  readonly sheet?: SheetOptions;
}

/** Checks the options against each other, and fills in what they leave open. */
export function mixingFor(options: ValuesOf<typeof MIXING_OPTIONS> & WarningOptions): Mixing {
  const { dither, ditherStrength, serpentine = true, linear } = options;
  const method = METHODS[checkDither(dither ?? "none")];
  const strength = checkStrength(ditherStrength ?? 1);
  if (ditherStrength !== undefined && method === METHODS.none) {
    fail("usage", `${option("ditherStrength")} needs a method; add ${option("dither", "METHOD")}`);
  }
  if (!serpentine && !method.kernel) {
    const names = Object.entries(METHODS).flatMap(([name, { kernel }]) => (kernel ? [name] : []));
    fail(
      "usage",
      `${worded("`serpentine`", "--no-serpentine")} is for error diffusion; leave it out, or dither with ${alternatives(names)}`,
    );
  }
  if (linear && dither === undefined) {
    warnerOf(options)(
      `${option("linear")} is for mixing colours, and nothing is dithered; add ${option("dither", "METHOD")}`,
    );
  }
  const dithers = method !== METHODS.none && strength > 0;
  const scale = linear ? linearScale() : srgbScale();
  return { ...(dithers && method), dithers, scale, strength, isSerpentine: serpentine };
}
