import { isTransparent, type Rgba } from "../../../picture/rgba.js";
import {
  type Effects,
  type Held,
  LEVEL,
  nextBa,
  nextRg,
  OPAQUE_BIT,
  SET_BLUE,
  SET_GREEN,
  SET_RED,
} from "./codes.js";

/** How many ways of coding the row so far are kept. */
const BEAM = 8;

/** The cheapest ways of coding a row up to one pixel, cheapest first, each ending in its own colour. */
class Beam {
  count = 0;
  readonly cost = new Float64Array(BEAM);
  readonly rg = new Int32Array(BEAM);
  readonly ba = new Int32Array(BEAM);
  /** The way that it continues, times 64, plus the code that it adds. */
  readonly step = new Uint16Array(BEAM);

  offer(cost: number, rg: number, ba: number, step: number): void {
    if (this.count === BEAM && cost >= this.cost[BEAM - 1]) return;
    // Replace the way that ends in the same colour, or else the costliest.
    let at = 0;
    while (at < this.count && (this.rg[at] !== rg || this.ba[at] !== ba)) at++;
    if (at < this.count && cost >= this.cost[at]) return;
    if (at === BEAM) at--;
    else if (at === this.count) this.count++;
    for (; at > 0 && this.cost[at - 1] > cost; at--) {
      this.#put(at, this.cost[at - 1], this.rg[at - 1], this.ba[at - 1], this.step[at - 1]);
    }
    this.#put(at, cost, rg, ba, step);
  }

  #put(at: number, cost: number, rg: number, ba: number, step: number): void {
    this.cost[at] = cost;
    this.rg[at] = rg;
    this.ba[at] = ba;
    this.step[at] = step;
  }
}

/**
 * A beam search for the codes with the least squared error over a row. The best step for one pixel
 * is often not the best for the next, because only one channel can change at a time.
 */
export class RowSearch {
  readonly #opaqueEntries: readonly number[];
  #last = new Beam();
  #next = new Beam();
  #r = 0;
  #g = 0;
  #b = 0;
  readonly #effects: Effects;
  readonly #transparentCode: () => number;

  constructor(effects: Effects, palette: readonly Rgba[], transparentCode: () => number) {
    this.#effects = effects;
    this.#transparentCode = transparentCode;
    const opaque = [...palette.keys()].filter((i) => !isTransparent(palette[i]));
    this.#opaqueEntries = opaque.length > 0 ? opaque : [0];
  }

  code(held: Held, pixels: DataView, codes: Uint8Array, start: number, end: number): void {
    const steps = new Uint16Array((end - start) * BEAM);
    this.#last.count = 0;
    this.#last.offer(0, held.rg, held.ba, 0);
    for (let i = start; i < end; i++) {
      this.#advance(pixels.getInt32(i * 8), pixels.getInt32(i * 8 + 4));
      steps.set(this.#last.step, (i - start) * BEAM);
    }
    held.rg = this.#last.rg[0];
    held.ba = this.#last.ba[0];
    for (let i = end - 1, way = 0; i >= start; i--) {
      const step = steps[(i - start) * BEAM + way];
      codes[i] = step & 63;
      way = step >> 6;
    }
  }

  #advance(rg: number, ba: number): void {
    const last = this.#last;
    const next = this.#next;
    this.#r = rg >>> 16;
    this.#g = rg & 0xffff;
    this.#b = ba >>> 16;
    next.count = 0;
    if ((ba & OPAQUE_BIT) === 0) {
      this.#extend(0, this.#transparentCode());
    } else {
      for (let way = 0; way < last.count; way++) {
        if ((last.ba[way] & OPAQUE_BIT) === 0) continue;
        this.#modify(way, SET_GREEN, this.#g);
        this.#modify(way, SET_RED, this.#r);
        this.#modify(way, SET_BLUE, this.#b);
      }
      // A palette entry ignores the colour before it, so it need only extend the cheapest way.
      for (const entry of this.#opaqueEntries) this.#extend(0, entry);
    }
    this.#last = next;
    this.#next = last;
  }

  /** Tries the levels on both sides of `value`: the further one may suit the pixels that follow. */
  #modify(way: number, mode: number, value: number): void {
    const below = Math.min(14, Math.floor(value / LEVEL));
    this.#extend(way, mode | below);
    this.#extend(way, mode | (below + 1));
  }

  #extend(way: number, code: number): void {
    const rg = nextRg(this.#effects, code, this.#last.rg[way]);
    const ba = nextBa(this.#effects, code, this.#last.ba[way]);
    const red = (rg >>> 16) - this.#r;
    const green = (rg & 0xffff) - this.#g;
    const blue = (ba >>> 16) - this.#b;
    const cost = this.#last.cost[way] + red * red + green * green + blue * blue;
    this.#next.offer(cost, rg, ba, (way << 6) | code);
  }
}
