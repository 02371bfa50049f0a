import { greyRamp } from "../palette/colour.js";
import { ColourTable } from "../palette/colour-table.js";
import { darkestFirst } from "../palette/machine-colours.js";
import { NearestColour } from "../palette/nearest.js";
import { FULL, type Rgba } from "../picture/rgba.js";

/** Where colours are written: red, green and blue at an offset, as in a picture's data. */
type Channels = Uint16Array | Float64Array;

/** The colours that a result may use. Channels are whole numbers from 0 to 65535. */
export interface Gamut {
  readonly size: number;
  /** For error diffusion: the most error that a pixel accepts from its neighbours, in any channel. */
  readonly maxCarried?: number;
  /** Writes the colour at the least RGB distance. */
  nearest(r: number, g: number, b: number, into: Channels, at: number): void;
  /**
   * For ordered dithering: finds `MIX_PARTS` colours whose average is the given one, and writes
   * number `part` of them, counted from the darkest.
   */
  mix(r: number, g: number, b: number, part: number, into: Channels, at: number): void;
}

const MIX_PARTS = 64;
/** A mix takes a search for each of its parts, so this many are cached. */
const MAX_MIXES = 1 << 16;

/** Keeps a value in a channel's range, or within `slack` of it. */
export function clampChannel(value: number, slack = 0): number {
  return Math.max(-slack, Math.min(value, FULL + slack));
}

/**
 * How far a dither's accumulated error may go past black and white: about half a step between
 * colours. With less, shadows come out too light. With more, colours outside the gamut bleed.
 */
export function slackOf(gamutSize: number): number {
  return Math.round(FULL / 2 / Math.max(1, Math.cbrt(gamutSize) - 1));
}

/** One number for a colour. Its 48 bits fit a double. */
export function colourKey(r: number, g: number, b: number): number {
  return (r * 0x10000 + g) * 0x10000 + b;
}

/** The gamut's colour that is nearest to `colour`, with the same alpha. */
export function snap(gamut: Gamut, { r, g, b, a }: Rgba): Rgba {
  const found = new Uint16Array(3);
  gamut.nearest(r, g, b, found, 0);
  return { r: found[0], g: found[1], b: found[2], a };
}

/** For each 16-bit value, the nearest of one channel's levels at or below it, and at or above it. */
interface Levels {
  readonly count: number;
  readonly below: Uint16Array;
  readonly above: Uint16Array;
}

/** `values` rise from 0 to 65535, and may repeat. */
function levelsOf(values: readonly number[]): Levels {
  const levels = [...new Set(values)];
  const below = new Uint16Array(FULL + 1);
  const above = new Uint16Array(FULL + 1);
  for (const [i, level] of levels.entries()) {
    below.fill(level, level, levels[i + 1]);
    above.fill(level, i > 0 ? levels[i - 1] + 1 : 0, level + 1);
  }
  return { count: levels.length, below, above };
}

/** The level above `value` if it is more than `threshold` of the way there, else the level below. */
function round({ below, above }: Levels, value: number, threshold: number): number {
  return value - below[value] > (above[value] - below[value]) * threshold
    ? above[value]
    : below[value];
}

/**
 * A gamut in which each channel takes its levels regardless of the others. `ramp` runs from black
 * to white through every level of each channel. By default a channel has 8 bits.
 */
export function gridGamut(ramp: readonly Rgba[] = greyRamp(256)): Gamut {
  const red = levelsOf(ramp.map(({ r }) => r));
  const green = levelsOf(ramp.map(({ g }) => g));
  const blue = levelsOf(ramp.map(({ b }) => b));
  const write = (
    r: number,
    g: number,
    b: number,
    past: number,
    into: Channels,
    at: number,
  ): void => {
    into[at] = round(red, r, past);
    into[at + 1] = round(green, g, past);
    into[at + 2] = round(blue, b, past);
  };
  return {
    size: red.count * green.count * blue.count,
    nearest: (r, g, b, into, at) => write(r, g, b, 0.5, into, at),
    mix: (r, g, b, part, into, at) => write(r, g, b, 1 - (part + 0.5) / MIX_PARTS, into, at),
  };
}

/** A gamut of up to 65536 given colours, whatever their alpha. */
export function listGamut(colours: readonly Rgba[]): Gamut {
  const distinct = new Map(
    colours.map(({ r, g, b }) => [colourKey(r, g, b), { r, g, b, a: FULL }]),
  );
  const entries = [...distinct.values()].sort(darkestFirst);
  const channels = Int32Array.from(entries.flatMap(({ r, g, b }) => [r, g, b]));
  const search = new NearestColour(entries);
  const slack = slackOf(entries.length);
  const write = (entry: number, into: Channels, at: number): void => {
    into[at] = channels[entry * 3];
    into[at + 1] = channels[entry * 3 + 1];
    into[at + 2] = channels[entry * 3 + 2];
  };
  /** Knoll's pattern dither: each part makes up for the error of those before it. */
  const findMix = (r: number, g: number, b: number, parts: Uint16Array): void => {
    for (let i = 0, red = r, green = g, blue = b; i < parts.length; i++) {
      const entry = search.find(clampChannel(red), clampChannel(green), clampChannel(blue));
      parts[i] = entry;
      red = clampChannel(r + red - channels[entry * 3], slack);
      green = clampChannel(g + green - channels[entry * 3 + 1], slack);
      blue = clampChannel(b + blue - channels[entry * 3 + 2], slack);
    }
    parts.sort();
  };
  // The entries of the cached mixes. `starts` maps a colour to its mix's offset.
  const mixes = new Uint16Array(MAX_MIXES * MIX_PARTS);
  let starts = new ColourTable();
  return {
    size: entries.length,
    nearest: (r, g, b, into, at) => write(search.find(r, g, b), into, at),
    mix(r, g, b, part, into, at) {
      if (starts.size === MAX_MIXES) starts = new ColourTable();
      let start = starts.get((r << 16) | g, b);
      if (start < 0) {
        start = starts.size * MIX_PARTS;
        starts.set((r << 16) | g, b, start);
        findMix(r, g, b, mixes.subarray(start, start + MIX_PARTS));
      }
      write(mixes[start + part], into, at);
    },
  };
}
