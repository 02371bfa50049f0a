import { FULL, type Rgba } from "../picture/rgba.js";
import { type Channels, type Gamut, MIX_PARTS } from "./gamut.js";

/** The levels that one channel can take. */
class Levels {
  readonly count: number;
  /** For each 16-bit value, the levels on either side of it. */
  readonly #below: Uint16Array;
  readonly #above: Uint16Array;

  /** `values` rise from 0 to 65535, and may repeat. */
  constructor(values: readonly number[]) {
    const levels = [...new Set(values)];
    this.count = levels.length;
    this.#below = new Uint16Array(FULL + 1);
    this.#above = new Uint16Array(FULL + 1);
    for (const [i, level] of levels.entries()) {
      this.#below.fill(level, level, levels[i + 1]);
      this.#above.fill(level, i > 0 ? levels[i - 1] + 1 : 0, level + 1);
    }
  }

  /** The level above `value` if it is more than `threshold` of the way there, else that below. */
  round(value: number, threshold: number): number {
    const low = this.#below[value];
    const high = this.#above[value];
    return value - low > (high - low) * threshold ? high : low;
  }
}

/** A gamut in which each channel takes its levels regardless of the others. */
export class ColourGrid implements Gamut {
  readonly size: number;
  readonly #red: Levels;
  readonly #green: Levels;
  readonly #blue: Levels;

  /** `ramp` runs from black to white through every level of each channel. */
  constructor(ramp: readonly Rgba[]) {
    this.#red = new Levels(ramp.map(({ r }) => r));
    this.#green = new Levels(ramp.map(({ g }) => g));
    this.#blue = new Levels(ramp.map(({ b }) => b));
    this.size = this.#red.count * this.#green.count * this.#blue.count;
  }

  nearest(r: number, g: number, b: number, into: Channels, at: number): void {
    this.#round(r, g, b, 0.5, into, at);
  }

  mix(r: number, g: number, b: number, part: number, into: Channels, at: number): void {
    this.#round(r, g, b, 1 - (part + 0.5) / MIX_PARTS, into, at);
  }

  #round(r: number, g: number, b: number, past: number, into: Channels, at: number): void {
    into[at] = this.#red.round(r, past);
    into[at + 1] = this.#green.round(g, past);
    into[at + 2] = this.#blue.round(b, past);
  }
}
