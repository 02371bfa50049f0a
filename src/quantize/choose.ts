import { ColourTable } from "../palette/colour-table.js";
import type { Image } from "../picture/image.js";
import { FULL, OPAQUE, type Rgba } from "../picture/rgba.js";
import { colourKey, type Gamut, gridGamut } from "./gamut.js";
import {
  AXES,
  type Centre,
  type Constraint,
  centresOf,
  distance,
  kMeans,
  kMeansWithRetries,
  POINT,
  type Points,
} from "./k-means.js";

/** More would cost time, and move the chosen colours very little. */
const MAX_POINTS = 1 << 15;
const MAX_EXCHANGES = 4;
/** How many new colours one exchange tries. */
const MAX_CANDIDATES = 128;

/**
 * Up to `count` colours that leave little squared RGB error on a picture's opaque pixels, of which
 * there must be one. With no gamut they have 8 bits a channel, which any palette file can hold.
 */
export function chooseColours(image: Image, count: number, gamut?: Gamut): Rgba[] {
  const { nearest } = gamut ?? gridGamut();
  const constrain: Constraint = (rgb, at) => nearest(rgb[at], rgb[at + 1], rgb[at + 2], rgb, at);
  const centres = chooseCentres(histogram(image.data), count, constrain, gamut !== undefined);
  return centres.map(([r, g, b]) => ({ r, g, b, a: FULL }));
}

/** Up to `count` allowed centres for the points. `isCoarse` says that those may be far apart. */
export function chooseCentres(
  points: Points,
  count: number,
  constrain: Constraint,
  isCoarse: boolean,
): Centre[] {
  const free = kMeansWithRetries(points, splitIntoBoxes(points, count));
  let centres = centresOf(kMeans(points, free, constrain));
  for (let i = 0; isCoarse && i < MAX_EXCHANGES; i++) {
    const better = exchange(points, centres, constrain);
    if (!better) break;
    centres = centresOf(kMeans(points, better, constrain));
  }
  return centres;
}

/**
 * The colours of a picture's opaque pixels: the mean and the count for each bin of the colour cube.
 * The bins double in size whenever too many are in use. With `hasAlphaAxis`, the four values of a
 * pixel are its coordinates, and every pixel counts.
 */
export function histogram(data: Uint16Array, hasAlphaAxis = false): Points {
  let places = new ColourTable();
  let sums = new Float64Array(MAX_POINTS * POINT);
  // The bits of 8-bit red, green and blue that tell one bin from another. Transparency has blue's.
  let mask = 0xffffff;
  const placeOf = (r: number, g: number, b: number, clear: number): number => {
    const bin = (((r >> 8) << 16) | (g & 0xff00) | (b >> 8)) & mask;
    const layer = (clear >> 8) & mask;
    const known = places.get(bin, layer);
    if (known >= 0) return known;
    const at = places.size * POINT;
    places.set(bin, layer, at);
    return at;
  };
  const doubleBins = (turn: number): void => {
    const old = sums;
    // Blue, red and green take turns to lose their lowest bit.
    mask &= ~(1 << ([0, 16, 8][turn % 3] + Math.floor(turn / 3)));
    places = new ColourTable();
    sums = new Float64Array(old.length);
    for (let from = 0; from < old.length; from += POINT) {
      const count = old[from + AXES];
      const at = placeOf(
        old[from] / count,
        old[from + 1] / count,
        old[from + 2] / count,
        old[from + 3] / count,
      );
      for (let i = 0; i < POINT; i++) sums[at + i] += old[from + i];
    }
  };
  for (let from = 0, doublings = 0; from < data.length; from += 4) {
    if (!hasAlphaAxis && data[from + 3] < OPAQUE) continue;
    const clear = hasAlphaAxis ? data[from + 3] : 0;
    const at = placeOf(data[from], data[from + 1], data[from + 2], clear);
    for (let i = 0; i < 3; i++) sums[at + i] += data[from + i];
    sums[at + 3] += clear;
    sums[at + AXES]++;
    while (places.size === MAX_POINTS) doubleBins(doublings++);
  }
  const points = sums.subarray(0, places.size * POINT);
  for (let at = 0; at < points.length; at += POINT) {
    for (let i = 0; i < AXES; i++) points[at + i] /= points[at + AXES];
  }
  return points;
}

/** A group of points, and the best way to cut it in two. */
interface Box {
  /** Offsets of its points. */
  readonly members: Int32Array;
  readonly mean: Centre;
  /** How much squared error the cut saves. */
  readonly saving: number;
  /** The lower half is where this channel's high byte is no more than `level`. */
  readonly channel: number;
  readonly level: number;
}

/** Running sums of weighted coordinates, and of weight, by the high byte of one channel. */
function sumsAlong(points: Points, members: Int32Array, channel: number): Float64Array {
  const sums = new Float64Array(256 * POINT);
  for (let i = 0; i < members.length; i++) {
    const from = members[i];
    const at = (points[from + channel] >> 8) * POINT;
    const weight = points[from + AXES];
    sums[at] += points[from] * weight;
    sums[at + 1] += points[from + 1] * weight;
    sums[at + 2] += points[from + 2] * weight;
    sums[at + 3] += points[from + 3] * weight;
    sums[at + AXES] += weight;
  }
  for (let i = POINT; i < sums.length; i++) sums[i] += sums[i - POINT];
  return sums;
}

function measure(points: Points, members: Int32Array): Box {
  const running = [0, 1, 2, 3].map((channel) => sumsAlong(points, members, channel));
  const total = running[0].subarray(-POINT);
  const mean = [0, 1, 2, 3].map((channel) => total[channel] / total[AXES]);
  let best: Box = { members, mean, saving: 0, channel: 0, level: 0 };
  for (const [channel, sums] of running.entries()) {
    for (let at = 0; sums[at + AXES] < total[AXES]; at += POINT) {
      const weight = sums[at + AXES];
      if (weight === 0) continue;
      let offset = 0;
      for (let i = 0; i < AXES; i++) offset += (sums[at + i] - mean[i] * weight) ** 2;
      const saving = (offset * total[AXES]) / (weight * (total[AXES] - weight));
      if (saving > best.saving) best = { members, mean, saving, channel, level: at / POINT };
    }
  }
  return best;
}

/**
 * A first guess at `count` centres, or fewer if the points run out. They are the means of boxes,
 * made by always taking the cut that saves most error (Wu's greedy bipartition).
 */
function splitIntoBoxes(points: Points, count: number): Centre[] {
  const all = new Int32Array(points.length / POINT).map((_, i) => i * POINT);
  const boxes = [measure(points, all)];
  while (boxes.length < count) {
    const box = boxes.reduce((best, next) => (next.saving > best.saving ? next : best));
    if (box.saving === 0) break;
    const isLow = (at: number): boolean => points[at + box.channel] >> 8 <= box.level;
    const halves = [box.members.filter(isLow), box.members.filter((at) => !isLow(at))];
    boxes.splice(boxes.indexOf(box), 1, ...halves.map((half) => measure(points, half)));
  }
  return boxes.map(({ mean }) => mean);
}

/** The allowed colours that would most help the points nearest to them, best first. */
function candidatesFor(
  points: Points,
  errors: Float64Array,
  constrain: Constraint,
): Float64Array[] {
  const found = new Map<number, { colour: Float64Array; gain: number }>();
  const colour = new Float64Array(AXES);
  for (let i = 0, at = 0; at < points.length; i++, at += POINT) {
    for (let axis = 0; axis < AXES; axis++) colour[axis] = points[at + axis] | 0;
    constrain(colour, 0);
    const gain = (errors[i] - distance(points, at, colour, 0)) * points[at + AXES];
    if (gain <= 0) continue;
    // A double has room for five more bits.
    const key = colourKey(colour[0], colour[1], colour[2]) + (colour[3] >> 11) / 32;
    const known = found.get(key);
    if (known) known.gain += gain;
    else found.set(key, { colour: colour.slice(), gain });
  }
  const best = [...found.values()].sort((a, b) => b.gain - a.gain);
  return best.slice(0, MAX_CANDIDATES).map(({ colour }) => colour);
}

/**
 * Swaps centres for other allowed colours wherever that lowers the error (the swap step of
 * Schubert and Rousseeuw's FasterPAM). Undefined if no swap helps. In a coarse gamut, k-means
 * cannot make such jumps, and leaves several centres on one colour.
 */
function exchange(
  points: Points,
  start: readonly Centre[],
  constrain: Constraint,
): Centre[] | undefined {
  const centres = Float64Array.from(start.flat());
  const count = points.length / POINT;
  // Each point's two nearest centres and its distances to them, which tell what losing one costs.
  const [first, second] = [new Uint8Array(count), new Uint8Array(count)];
  const [toFirst, toSecond] = [new Float64Array(count), new Float64Array(count)];
  const consider = (point: number, centre: number): void => {
    const gap = distance(points, point * POINT, centres, centre * AXES);
    if (gap < toFirst[point]) {
      second[point] = first[point];
      toSecond[point] = toFirst[point];
      first[point] = centre;
      toFirst[point] = gap;
    } else if (gap < toSecond[point]) {
      second[point] = centre;
      toSecond[point] = gap;
    }
  };
  const considerAll = (point: number): void => {
    toFirst[point] = toSecond[point] = Infinity;
    for (let centre = 0; centre < start.length; centre++) consider(point, centre);
  };
  /** Puts `colour` in the place of the centre that is cheapest to lose, if that lowers the error. */
  const trySwap = (colour: Float64Array): boolean => {
    const losses = new Float64Array(start.length);
    let gain = 0;
    for (let i = 0, at = 0; i < count; i++, at += POINT) {
      const gap = distance(points, at, colour, 0);
      if (gap < toFirst[i]) gain += (toFirst[i] - gap) * points[at + AXES];
      else losses[first[i]] += (Math.min(gap, toSecond[i]) - toFirst[i]) * points[at + AXES];
    }
    const centre = losses.indexOf(Math.min(...losses));
    if (gain <= losses[centre]) return false;
    centres.set(colour, centre * AXES);
    for (let i = 0; i < count; i++) {
      if (first[i] === centre || second[i] === centre) considerAll(i);
      else consider(i, centre);
    }
    return true;
  };
  for (let point = 0; point < count; point++) considerAll(point);
  const swaps = candidatesFor(points, toFirst, constrain).filter(trySwap);
  return swaps.length > 0
    ? start.map((_, i) => [...centres.subarray(i * AXES, (i + 1) * AXES)])
    : undefined;
}
