// The frames of a sprite sheet are nearly alike, but seldom lie on a grid of 8, so repeats.ts
// misses them. Without this memory, the model would favour a wrong width that puts each frame
// directly under the one before.

import { stir } from "./hash.js";
import { Tally } from "./odds.js";

const HASH_BITS = 16;
/**
 * Trust in a prediction is learnt separately for each history: which of the last three were right.
 */
const HISTORIES = 8;
const FIRST_TRUST = 0.2;

/**
 * Predicts a pixel as the colour last seen with the same six neighbours, and learns how often that
 * is right.
 */
export class Recall {
  readonly #colours = new Int32Array(1 << HASH_BITS).fill(-1);
  readonly #credit = new Float64Array(HISTORIES).fill(FIRST_TRUST);
  readonly #uses = new Float64Array(HISTORIES).fill(1);
  readonly #sameColour = Array.from({ length: HISTORIES }, () => new Tally([0.5, 0.5]));
  #history = 0;

  /** The colour remembered for pixel `i`, or -1. The pixel then takes its place. */
  swap(pixels: Uint16Array, i: number, width: number): number {
    const up = i - width;
    const beside = stir(0, (pixels[i - 2] << 16) | pixels[i - 1]);
    const corners = stir(beside, (pixels[up - 1] << 16) | pixels[up + 1]);
    const slot = stir(corners, (pixels[up - width] << 16) | pixels[up]) >>> (32 - HASH_BITS);
    const colour = this.#colours[slot];
    this.#colours[slot] = pixels[i];
    return colour;
  }

  /** Blends the model's `odds` with the memory's, which are 1 if it `agrees` and otherwise 0. */
  blend(odds: number, agrees: boolean): number {
    const credit = this.#credit;
    const uses = this.#uses;
    const history = this.#history;
    const trust = credit[history] / uses[history]++;
    const share = agrees ? trust : 0;
    const blended = share + (1 - trust) * odds;
    credit[history] += share / blended;
    return blended;
  }

  /** The odds that the remembered colour is `right`, when it and the pixel match no neighbour. */
  colourOdds(right: boolean): number {
    return this.#sameColour[this.#history].odds(+right);
  }

  record(right: boolean): void {
    this.#history = (this.#history * 2 + +right) % HISTORIES;
  }
}
