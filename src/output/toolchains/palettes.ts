// Warns where a toolchain would make something else of a picture's palette than the artist expects.

import { option, type Warn } from "../../io/wording.js";
import { findMachine } from "../../machines/find.js";
import { formatColour, luma709 } from "../../palette/colour.js";
import { coloursHeld } from "../../palette/machine-colours.js";
import { isTransparent, type Rgba } from "../../picture/rgba.js";
import type { Target } from "../asset.js";
import { toolchainNamed } from "./index.js";

/**
 * For a picture that keeps the indices `used`, although the user did not insist. Games for a machine
 * of shades often load no palette, and rely on a converter that sorts the colours.
 */
export function warnOfShadeOrder(
  target: Target | undefined,
  palette: readonly Rgba[],
  used: readonly number[],
  warn: Warn,
): void {
  if (!target || !toolchainNamed(target.toolchain).sortsShades) return;
  const machine = findMachine(target.machine, "words");
  if (!machine.grey) return;
  const subPaletteOf = (index: number): number => Math.floor(index / coloursHeld(machine));
  const opaque = used.filter((index) => !isTransparent(palette[index])).sort((a, b) => a - b);
  const at = opaque.findIndex(
    (index, i) =>
      i > 0 &&
      subPaletteOf(index) === subPaletteOf(opaque[i - 1]) &&
      luma709(palette[index]) > luma709(palette[opaque[i - 1]]),
  );
  if (at < 0) return;
  warn(
    `index ${opaque[at - 1]} is darker than index ${opaque[at]}, so the shades are right only if the game loads the palette; if it does, add ${option("indices")}, or else order the colours from light to dark`,
  );
}

/** For a palette that is linked whole, if the form for `encoder` has no room for a colour `inUse`. */
export function warnOfLostColours(
  target: Target | undefined,
  encoder: string,
  palette: readonly Rgba[],
  inUse: readonly Rgba[],
  warn: Warn,
): void {
  const most = target && toolchainNamed(target.toolchain).forms[encoder].colours;
  if (!most || palette.length <= most) return;
  const kept = new Set(palette.slice(0, most).map(formatColour));
  const lost = inUse.find((colour) => !kept.has(formatColour(colour)));
  if (lost)
    warn(
      `a palette for ${target.toolchain} has ${most} entries, so #${formatColour(lost)} is left out; use fewer colours, or move it to a lower index`,
    );
}
