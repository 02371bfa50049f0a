import type { Arrivals, Copy, Prices } from "./arrivals.js";

/** With more paths than this, the margin narrows by a bit at each place. */
const WIDTH = 1024;
/** In bits, how far a path may be behind the best. */
const MARGIN = 28;

/**
 * The paths that are behind the best, but whose last distance may still save bits in a repeat. A
 * path is `waiting` while it writes literals, and `repeating` while the data matches at its
 * distance.
 */
export class Beam {
  /** A path that costs this much at the present place is given up. */
  limit = 0;
  #margin = MARGIN;
  readonly #waiting: Copy[] = [];
  /** Each is the empty start of a repeat, with the bits of the literals before it. */
  readonly #repeating: Copy[] = [];
  /** By distance, the index in `#waiting` that it was last given. */
  readonly #indices: Int32Array;
  readonly #data: Uint8Array;
  readonly #prices: Prices;
  readonly #arrivals: Arrivals;

  constructor(data: Uint8Array, prices: Prices, arrivals: Arrivals) {
    this.#data = data;
    this.#prices = prices;
    this.#arrivals = arrivals;
    this.#indices = new Int32Array(data.length + 1);
    if (prices.firstDistance > 0) this.#waiting.push(arrivals.origin);
  }

  /** Offers each repeat that could stop at `at` as a path to that place. */
  arrive(at: number): void {
    const arrivals = this.#arrivals;
    const prices = this.#prices;
    for (const repeat of this.#repeating) {
      const bits = repeat.bits + prices.repeat(at - repeat.start);
      if (arrivals.improves(at, bits)) arrivals.record(ended(repeat, at, bits));
    }
  }

  /** Extends every path by the byte at `at`. That place must be settled. */
  advance(at: number): void {
    const crowded = this.#waiting.length + this.#repeating.length > WIDTH;
    this.#margin = Math.min(this.#margin + (crowded ? -1 : 1), MARGIN);
    this.limit = this.#arrivals.bestBits(at) + this.#margin;
    this.#advanceWaiting(at);
    this.#advanceRepeating(at);
  }

  /** Adds a copy that ends at the present byte, unless a cheaper one has the same distance. */
  add(copy: Copy): void {
    const waiting = this.#waiting;
    const index = this.#indices[copy.distance];
    const rival = index < waiting.length ? waiting[index] : undefined;
    if (rival?.distance === copy.distance && rival.end === copy.end) {
      if (copy.bits < rival.bits) waiting[index] = copy;
    } else {
      this.#indices[copy.distance] = waiting.length;
      waiting.push(copy);
    }
  }

  #advanceWaiting(at: number): void {
    const { limit } = this;
    const data = this.#data;
    const prices = this.#prices;
    const waiting = this.#waiting;
    const last = at + prices.shortestRepeat - 1;
    const mayRepeat = last < data.length;
    let kept = 0;
    for (let i = 0; i < waiting.length; i++) {
      const copy = waiting[i];
      const { distance } = copy;
      const bits = copy.bits + prices.literals(copy.end, at);
      if (bits >= limit) continue;
      if (mayRepeat && data[at] === data[at - distance] && data[last] === data[last - distance]) {
        this.#repeating.push({ start: at, end: at, distance, bits, previous: copy });
      } else {
        waiting[kept++] = copy;
      }
    }
    waiting.length = kept;
  }

  #advanceRepeating(at: number): void {
    const { limit } = this;
    const data = this.#data;
    const prices = this.#prices;
    const repeating = this.#repeating;
    let kept = 0;
    for (let i = 0; i < repeating.length; i++) {
      const repeat = repeating[i];
      const length = at - repeat.start;
      const bits = repeat.bits + (length < prices.shortestRepeat ? 0 : prices.repeat(length));
      if (bits >= limit) continue;
      if (data[at] === data[at - repeat.distance]) repeating[kept++] = repeat;
      else this.add(ended(repeat, at, bits));
    }
    repeating.length = kept;
  }
}

function ended({ start, distance, previous }: Copy, end: number, bits: number): Copy {
  return { start, end, distance, bits, previous };
}
