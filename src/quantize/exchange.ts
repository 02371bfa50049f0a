import { type Gamut, pack } from "./gamut.js";
import { type Centre, distance, type Points } from "./histogram.js";

const CANDIDATES = 128;

/** Each point's two nearest centres, which tell how much error removing a centre would add. */
class Ranking {
  readonly #first: Uint8Array;
  readonly #second: Uint8Array;
  readonly #toFirst: Float64Array;
  readonly #toSecond: Float64Array;
  readonly #points: Points;
  readonly #centres: Float64Array;

  constructor(points: Points, centres: Float64Array) {
    this.#points = points;
    this.#centres = centres;
    const count = points.length / 4;
    this.#first = new Uint8Array(count);
    this.#second = new Uint8Array(count);
    this.#toFirst = new Float64Array(count);
    this.#toSecond = new Float64Array(count);
    for (let i = 0; i < count; i++) this.#rank(i);
  }

  /** The gamut's colours that would most help the points nearest to them, best first. */
  candidates(gamut: Gamut): Float64Array[] {
    const points = this.#points;
    const found = new Map<number, { colour: Float64Array; gain: number }>();
    const colour = new Float64Array(3);
    for (let i = 0, at = 0; at < points.length; i++, at += 4) {
      gamut.nearest(points[at] | 0, points[at + 1] | 0, points[at + 2] | 0, colour, 0);
      const gain = (this.#toFirst[i] - distance(points, at, colour, 0)) * points[at + 3];
      if (gain <= 0) continue;
      const key = pack(colour[0], colour[1], colour[2]);
      const known = found.get(key);
      if (known) known.gain += gain;
      else found.set(key, { colour: colour.slice(), gain });
    }
    const best = [...found.values()].sort((a, b) => b.gain - a.gain);
    return best.slice(0, CANDIDATES).map(({ colour }) => colour);
  }

  /** Replaces the centre that is cheapest to lose with `colour`, if that lowers the error. */
  offer(colour: Float64Array): boolean {
    const points = this.#points;
    const first = this.#first;
    const toFirst = this.#toFirst;
    const toSecond = this.#toSecond;
    const losses = new Float64Array(this.#centres.length / 3);
    let gain = 0;
    for (let i = 0, at = 0; at < points.length; i++, at += 4) {
      const gap = distance(points, at, colour, 0);
      if (gap < toFirst[i]) gain += (toFirst[i] - gap) * points[at + 3];
      else losses[first[i]] += (Math.min(gap, toSecond[i]) - toFirst[i]) * points[at + 3];
    }
    const loss = Math.min(...losses);
    if (gain > loss) this.#replace(losses.indexOf(loss), colour);
    return gain > loss;
  }

  #replace(centre: number, colour: Float64Array): void {
    this.#centres.set(colour, centre * 3);
    for (let i = 0; i < this.#first.length; i++) {
      if (this.#first[i] === centre || this.#second[i] === centre) this.#rank(i);
      else this.#consider(i, centre);
    }
  }

  #rank(point: number): void {
    this.#toFirst[point] = Infinity;
    this.#toSecond[point] = Infinity;
    for (let centre = 0; centre * 3 < this.#centres.length; centre++) this.#consider(point, centre);
  }

  #consider(point: number, centre: number): void {
    const gap = distance(this.#points, point * 4, this.#centres, centre * 3);
    if (gap < this.#toFirst[point]) {
      this.#second[point] = this.#first[point];
      this.#toSecond[point] = this.#toFirst[point];
      this.#first[point] = centre;
      this.#toFirst[point] = gap;
    } else if (gap < this.#toSecond[point]) {
      this.#second[point] = centre;
      this.#toSecond[point] = gap;
    }
  }
}

/**
 * Swaps centres for other colours of the gamut wherever that lowers the error (the swap step of
 * Schubert and Rousseeuw's FasterPAM). Undefined if no swap helps. In a coarse gamut, k-means
 * cannot make such jumps, and leaves several centres on one colour.
 */
export function exchange(
  points: Points,
  start: readonly Centre[],
  gamut: Gamut,
): Centre[] | undefined {
  const centres = Float64Array.from(start.flat());
  const ranking = new Ranking(points, centres);
  let changed = false;
  for (const colour of ranking.candidates(gamut)) changed = ranking.offer(colour) || changed;
  return changed ? start.map((_, i) => [...centres.subarray(i * 3, i * 3 + 3)]) : undefined;
}
