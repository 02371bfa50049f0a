import { plural } from "../io/text.js";
import type { Warn } from "../io/wording.js";
import { MAX_ENTRIES } from "../picture/indexed.js";
import type { Rgba } from "../picture/rgba.js";
import { formatColour, isSameRgb } from "./colour.js";
import type { MatchContext } from "./matcher.js";

function looksTheSame(a: Rgba, b: Rgba): boolean {
  return a.a === b.a && (a.a === 0 || isSameRgb(a, b));
}

/**
 * Returns a check for indices that are about to become farbfeld or BMP, which hold only their colours.
 * It warns once, if two that are in use share a colour. Those in different groups of `size` entries,
 * as the sub-palettes of a screen are, may. `wayOut` tells how to keep them apart.
 */
export function sharedColourCheck(
  palette: readonly Rgba[],
  warn: Warn,
  wayOut: string,
  size = MAX_ENTRIES,
): (indices: Uint8Array) => void {
  const firstLike = palette.map((colour, i) =>
    palette.findIndex((other, j) => j >= i - (i % size) && looksTheSame(colour, other)),
  );
  let looking = firstLike.some((first, i) => first !== i);
  const seen = new Uint8Array(MAX_ENTRIES).fill(1, palette.length);
  const userOf = new Map<number, number>();
  const meet = (index: number): void => {
    seen[index] = 1;
    const other = userOf.get(firstLike[index]);
    userOf.set(firstLike[index], index);
    if (other === undefined) return;
    looking = false;
    const colour = palette[index].a === 0 ? "transparent" : `#${formatColour(palette[index])}`;
    warn(
      `indices ${Math.min(other, index)} and ${Math.max(other, index)} are both ${colour}, so farbfeld and BMP cannot tell them apart; ${wayOut}`,
    );
  };
  return (indices) => {
    for (let i = 0; looking && i < indices.length; i++)
      if (seen[indices[i]] === 0) meet(indices[i]);
  };
}

/** Returns a check that warns, once, of an index past the end of the palette. */
export function missingColourCheck(
  context: MatchContext & { readonly depth: number },
): (indices: Uint8Array) => void {
  const count = context.palette.length;
  let looking = count < 2 ** context.depth;
  return (indices) => {
    for (let i = 0; looking && i < indices.length; i++) {
      if (indices[i] < count) continue;
      looking = false;
      context.warn(
        `index ${indices[i]} has no colour, so it is transparent black; the palette has ${plural(count, "colour")}, and the format holds ${2 ** context.depth}`,
      );
    }
  };
}
