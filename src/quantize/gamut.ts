import { greyRamp } from "../palette/colour.js";
import { ColourTable } from "../palette/colour-table.js";
import { darkestFirst } from "../palette/machine-colours.js";
import { NearestColour } from "../palette/nearest.js";
import { isGrey } from "../palette/shades.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import type { Scale } from "./light.js";
import type { Mixing } from "./mixing.js";

/** Where colours are written: red, green and blue at an offset, as in a picture's data. */
type Channels = Uint16Array | Float64Array;

/** The colours that a result may use. Channels are whole numbers from 0 to 65535. */
export interface Gamut {
  readonly size: number;
  /** Its colours, if it is a list of them. */
  readonly colours?: readonly Rgba[];
  /** For error diffusion: the most error that a pixel accepts from its neighbours, in any channel. */
  readonly maxCarried?: number;
  /** Writes the colour at the least RGB distance. */
  nearest(r: number, g: number, b: number, into: Channels, at: number): void;
  /** For ordered dithering. */
  mixer(mixing: Mixing): Mix;
}

/**
 * Finds colours whose average is the given one, and writes the one that lies `threshold` of the way,
 * from 0 to 1, through their area. The darkest come first.
 */
type Mix = (r: number, g: number, b: number, threshold: number, into: Channels, at: number) => void;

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
 * In linear light the nearer of two colours can be nearly a whole step away.
 */
export function slackOf(gamutSize: number, { isLinear }: Scale): number {
  return Math.round((isLinear ? FULL : FULL / 2) / Math.max(1, Math.cbrt(gamutSize) - 1));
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

/** `values` rise, and may repeat. Beyond the first and the last, that one is both below and above. */
function levelsOf(values: readonly number[]): Levels {
  const levels = [...new Set(values)];
  const below = new Uint16Array(FULL + 1).fill(levels[0]);
  const above = new Uint16Array(FULL + 1).fill(levels[levels.length - 1]);
  for (const [i, level] of levels.entries()) {
    below.fill(level, level, levels[i + 1]);
    above.fill(level, i > 0 ? levels[i - 1] + 1 : 0, level + 1);
  }
  return { count: levels.length, below, above };
}

function nearestLevel({ below, above }: Levels, value: number): number {
  return value - below[value] > above[value] - value ? above[value] : below[value];
}

/** As a `Mix`, for one channel. Less strength draws every threshold towards that of the nearest level. */
function mixLevels(levels: Levels, value: number, threshold: number, mixing: Mixing): number {
  const { amounts } = mixing.scale;
  const low = levels.below[value];
  const high = levels.above[value];
  const full = amounts[high] - (amounts[high] - amounts[low]) * threshold;
  const limit = full + (amounts[(low + high) >> 1] - full) * (1 - mixing.strength);
  return value === high || amounts[value] > limit ? high : low;
}

/**
 * A gamut in which each channel takes its levels regardless of the others. `ramp` runs from black
 * to white through every level of each channel. By default a channel has 8 bits.
 */
export function gridGamut(ramp: readonly Rgba[] = greyRamp(256)): Gamut {
  const red = levelsOf(ramp.map(({ r }) => r));
  const green = levelsOf(ramp.map(({ g }) => g));
  const blue = levelsOf(ramp.map(({ b }) => b));
  return {
    size: red.count * green.count * blue.count,
    nearest(r, g, b, into, at) {
      into[at] = nearestLevel(red, r);
      into[at + 1] = nearestLevel(green, g);
      into[at + 2] = nearestLevel(blue, b);
    },
    mixer: (mixing) => (r, g, b, threshold, into, at) => {
      into[at] = mixLevels(red, r, threshold, mixing);
      into[at + 1] = mixLevels(green, g, threshold, mixing);
      into[at + 2] = mixLevels(blue, b, threshold, mixing);
    },
  };
}

/** Mixes the two greys that a colour lies between. Linear shadows need finer steps than `MIX_PARTS`. */
function greyMixer(greys: readonly Rgba[], mixing: Mixing): Mix {
  const levels = levelsOf(greys.map(({ r }) => r));
  return (r, g, b, threshold, into, at) => {
    const level = mixLevels(levels, mixing.scale.greyOf(r, g, b), threshold, mixing);
    into[at] = into[at + 1] = into[at + 2] = level;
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
  const write = (entry: number, into: Channels, at: number): void => {
    into[at] = channels[entry * 3];
    into[at + 1] = channels[entry * 3 + 1];
    into[at + 2] = channels[entry * 3 + 2];
  };
  /** Knoll's pattern dither: each part makes up for the error of those before it. */
  const patternMixer = ({ scale, strength }: Mixing): Mix => {
    const { amounts, values } = scale;
    const slack = slackOf(entries.length, scale);
    const next = (own: number, wanted: number, got: number): number =>
      clampChannel(Math.round(own + (wanted - amounts[got]) * strength), slack);
    const findMix = (r: number, g: number, b: number, parts: Uint16Array): void => {
      for (let i = 0, red = r, green = g, blue = b; i < parts.length; i++) {
        const entry = search.find(
          values[clampChannel(red)],
          values[clampChannel(green)],
          values[clampChannel(blue)],
        );
        parts[i] = entry;
        red = next(r, red, channels[entry * 3]);
        green = next(g, green, channels[entry * 3 + 1]);
        blue = next(b, blue, channels[entry * 3 + 2]);
      }
      parts.sort();
    };
    // The entries of the cached mixes. `starts` maps a colour to its mix's offset.
    const mixes = new Uint16Array(MAX_MIXES * MIX_PARTS);
    let starts = new ColourTable();
    return (r, g, b, threshold, into, at) => {
      if (starts.size === MAX_MIXES) starts = new ColourTable();
      let start = starts.get((r << 16) | g, b);
      if (start < 0) {
        start = starts.size * MIX_PARTS;
        starts.set((r << 16) | g, b, start);
        findMix(amounts[r], amounts[g], amounts[b], mixes.subarray(start, start + MIX_PARTS));
      }
      write(mixes[start + Math.floor(threshold * MIX_PARTS)], into, at);
    };
  };
  return {
    size: entries.length,
    colours: entries,
    nearest: (r, g, b, into, at) => write(search.find(r, g, b), into, at),
    mixer: (mixing) =>
      mixing.scale.isLinear && entries.every(isGrey)
        ? greyMixer(entries, mixing)
        : patternMixer(mixing),
  };
}
