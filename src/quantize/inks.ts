// A panel's inks. A picture for it holds pure colours, such as ff0000, and the panel shows duller ones.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import type { Machine } from "../machines/machine.js";
import { formatColour, isSameRgb, toRgba } from "../palette/colour.js";
import { ColourTable } from "../palette/colour-table.js";
import { darkestFirst } from "../palette/machine-colours.js";
import { type Palette, paletteEntries } from "../palette/picture-colours.js";
import { createImage, type Image } from "../picture/image.js";
import { formatPosition } from "../picture/indexed.js";
import { FULL, OPAQUE, type Rgba } from "../picture/rgba.js";
import type { Light } from "./ink-mixes.js";
import { lightOf, luminance, tableOfCurve, valueOfLight } from "./light.js";

export interface Ink {
  /** What a picture has for it. */
  readonly pure: Rgba;
  /** What the panel shows. */
  readonly measured: Rgba;
  /** The same between the panel's own black and white, since the eye adapts to those. */
  readonly light: Light;
}

function lightsOf({ r, g, b }: Rgba): Light {
  return [r, g, b].map((value) => lightOf(value / FULL));
}

/** Whether two inks would each be nearer to their pure colours in the other's place. */
function lookSwapped(a: Ink, b: Ink): boolean {
  const agreement = (["r", "g", "b"] as const).map(
    (c) => (a.measured[c] - b.measured[c]) * (a.pure[c] - b.pure[c]),
  );
  return agreement[0] + agreement[1] + agreement[2] < 0;
}

export function brightnessOf({ light: [r, g, b] }: Ink): number {
  return luminance(r, g, b);
}

/**
 * The inks of a machine, in the order of its codes: the `given` ones, or those of its row. `colours`
 * has the pure colour of each code, if those are fixed. The result is undefined if no inks are known.
 */
export function inksFor(
  machine: Machine | undefined,
  colours: readonly Rgba[] | undefined,
  given: Palette | undefined,
  warn: Warn,
): Ink[] | undefined {
  const entries = given ? paletteEntries(given, "inks") : machine?.inks?.map(toRgba);
  if (!entries) return undefined;
  if (!machine || !colours) {
    fail(
      "usage",
      `${option("inks")} is for a display whose colours or greys are fixed; name one with ${option("machine")}, or use ${option("palette")}`,
    );
  }
  const isFirst = (_: Rgba, code: number): boolean =>
    colours.findIndex((other) => isSameRgb(other, colours[code])) === code;
  const pures = colours.filter(isFirst);
  // A list may also have a colour for each code that is not used.
  const measured = entries.length === colours.length ? entries.filter(isFirst) : entries;
  const names = pures.map((pure) => `#${formatColour(pure)}`);
  const order = `in the order ${machine.grey ? `from ${names[0]} to ${names.at(-1)}` : names.join(" ")}`;
  if (measured.length !== pures.length) {
    fail(
      "usage",
      `${option("inks")} has ${plural(measured.length, "colour")}, and ${machine.name} has ${pures.length} inks; give one for each, ${order}`,
    );
  }
  const byBrightness = pures.toSorted(darkestFirst);
  const [black, white] = [0, pures.length - 1].map((i) =>
    lightsOf(measured[pures.indexOf(byBrightness[i])]),
  );
  if (white.some((light, c) => light <= black[c])) {
    fail(
      "usage",
      `the white of ${option("inks")} is not lighter than its black; give them ${order}`,
    );
  }
  const inks = pures.map((pure, i) => ({
    pure,
    measured: { ...measured[i], a: FULL },
    light: lightsOf(measured[i]).map((light, c) => (light - black[c]) / (white[c] - black[c])),
  }));
  const isSwapped = (a: Ink, b: Ink): boolean =>
    machine.grey
      ? (brightnessOf(a) - brightnessOf(b)) * (a.pure.r - b.pure.r) < 0
      : lookSwapped(a, b);
  const [pair] = inks.flatMap((a) => inks.filter((b) => isSwapped(a, b)).map((b) => [a, b]));
  if (pair) {
    const [first, second] = pair.map((ink) => formatColour(ink.measured));
    const message = `#${first} and #${second} of ${option("inks")} look swapped; give them ${order}`;
    // Greys that do not rise have no curve of tones.
    if (machine.grey) fail("usage", message);
    warn(message);
  }
  return inks;
}

/**
 * Changes a grey picture, in place, so that mixing the pure greys in linear light takes the inks in
 * the right shares. A tone a third of the way between two inks goes a third of the way between their greys.
 */
export function correctForGreyInks({ data }: Image, inks: readonly Ink[]): void {
  const steps = inks
    .map((ink) => ({ shown: brightnessOf(ink), pure: lightOf(ink.pure.r / FULL) }))
    .sort((a, b) => a.pure - b.pure);
  const curve = tableOfCurve((value) => {
    const light = Math.max(lightOf(value), steps[0].shown);
    const below = steps.findLastIndex(({ shown }) => shown <= light);
    const [low, high] = [steps[below], steps.at(below + 1)];
    const part = high ? (light - low.shown) / (high.shown - low.shown) : 0;
    return valueOfLight(low.pure + ((high ?? low).pure - low.pure) * part);
  });
  for (let at = 0; at < data.length; at += 4) {
    data[at] = data[at + 1] = data[at + 2] = curve[data[at]];
  }
}

/** Finds the ink whose pure colour the pixel at an offset has, or else -1. */
export function pureInksIn(data: Uint16Array, inks: readonly Ink[]): (at: number) => number {
  const table = new ColourTable();
  for (const [i, { pure }] of inks.entries()) table.set((pure.r << 16) | pure.g, pure.b, i);
  return (at) => table.get((data[at] << 16) | data[at + 1], data[at + 2]);
}

/** A picture of pure colours as the panel shows it. Transparent pixels are packed as its first ink. */
export function inMeasuredInks(image: Image, inks: readonly Ink[]): Image {
  const { width, data } = image;
  const pureInkAt = pureInksIn(data, inks);
  const shown = createImage(image);
  for (let at = 0; at < data.length; at += 4) {
    const ink = data[at + 3] < OPAQUE ? 0 : pureInkAt(at);
    if (ink < 0) {
      fail(
        "usage",
        `pixel ${formatPosition(at / 4, width)} is none of the panel's pure colours; quantize the picture first`,
      );
    }
    const { r, g, b } = inks[ink].measured;
    shown.data[at] = r;
    shown.data[at + 1] = g;
    shown.data[at + 2] = b;
    shown.data[at + 3] = FULL;
  }
  return shown;
}
