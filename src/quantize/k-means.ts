import { clampChannel } from "./gamut.js";

/** A colour's coordinates are red, green, blue and transparency, which is 0 unless alpha is kept. */
export const AXES = 4;
/** A point is its coordinates, and then a count of pixels. */
export const POINT = AXES + 1;

/** Weighted colours, end to end. */
export type Points = Float64Array;

/** The coordinates that stand for some of the points. */
export type Centre = readonly number[];

/** Moves the coordinates at an offset, which are whole numbers, to those of the nearest allowed colour. */
export type Constraint = (coordinates: Float64Array, at: number) => void;

/** A centre, and what its points add up to. */
interface Cluster {
  readonly centre: Centre;
  readonly weight: number;
  /** The weighted squared distances of its points. */
  readonly error: number;
}

/** The limit on centres, since `neighbours` packs a centre's number and a distance into one double. */
const MAX_CENTRES = 512;
/** For each centre: its weighted coordinates, the weight, and the error. */
const SUMS = AXES + 2;
const MAX_ROUNDS = 40;
/** A round that saves less than this part of the error is the last. */
const LEAST_ROUND_GAIN = 0.0005;
/** With no constraint, centres converge slowly, so each step overshoots the mean. It must be under 2. */
const OVERSHOOT = 1.7;
const MAX_CYCLES = 4;
const MAX_EXTRA_CENTRES = 8;
const LEAST_CYCLE_GAIN = 0.001;

/** The squared distance between the colours at two offsets. */
export function distance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const red = a[i] - b[j];
  const green = a[i + 1] - b[j + 1];
  const blue = a[i + 2] - b[j + 2];
  const clear = a[i + 3] - b[j + 3];
  return red * red + green * green + blue * blue + clear * clear;
}

/** How far another centre may be from a point's own and still be nearer, as `neighbours` measures. */
function reachOf(gap: number): number {
  return 4 * gap * MAX_CENTRES;
}

/**
 * For each centre, a row of the centres that its furthest point can reach, nearest first, and then
 * Infinity. Each element is the squared distance times `MAX_CENTRES`, plus the other centre's number.
 */
function neighbours(centres: Float64Array, furthest: Float64Array): Float64Array {
  const count = furthest.length;
  const rows = new Float64Array(count * count).fill(Infinity);
  for (let i = 0; i < count; i++) {
    const reach = reachOf(furthest[i]);
    let end = i * count;
    for (let j = 0; j < count; j++) {
      const other = Math.floor(distance(centres, i * AXES, centres, j * AXES)) * MAX_CENTRES + j;
      if (other < reach) rows[end++] = other;
    }
    rows.subarray(i * count, end).sort();
  }
  return rows;
}

/**
 * Gives each point to its nearest centre, and returns each centre's sums. If a point is at distance
 * d from its last centre, no centre that is 2d or more from that one can be nearer. That ends most
 * searches after a step or two (Phillips's sort-means).
 */
function assign(points: Points, centres: Float64Array, owners: Uint16Array): Float64Array {
  const count = centres.length / AXES;
  const gaps = new Float64Array(owners.length);
  const furthest = new Float64Array(count);
  for (let i = 0; i < owners.length; i++) {
    gaps[i] = distance(points, i * POINT, centres, owners[i] * AXES);
    if (gaps[i] > furthest[owners[i]]) furthest[owners[i]] = gaps[i];
  }
  const rows = neighbours(centres, furthest);
  const sums = new Float64Array(count * SUMS);
  for (let i = 0, at = 0; i < owners.length; i++, at += POINT) {
    let owner = owners[i];
    let least = gaps[i];
    const reach = reachOf(least);
    for (let j = owner * count, end = j + count; j < end && rows[j] < reach; j++) {
      const other = rows[j] & (MAX_CENTRES - 1);
      const gap = distance(points, at, centres, other * AXES);
      if (gap < least) {
        least = gap;
        owner = other;
      }
    }
    owners[i] = owner;
    const weight = points[at + AXES];
    const into = owner * SUMS;
    sums[into] += points[at] * weight;
    sums[into + 1] += points[at + 1] * weight;
    sums[into + 2] += points[at + 2] * weight;
    sums[into + 3] += points[at + 3] * weight;
    sums[into + AXES] += weight;
    sums[into + AXES + 1] += least * weight;
  }
  return sums;
}

function move(centres: Float64Array, sums: Float64Array, constrain?: Constraint): void {
  const step = constrain ? 1 : OVERSHOOT;
  for (let at = 0, from = 0; at < centres.length; at += AXES, from += SUMS) {
    const weight = sums[from + AXES];
    for (let i = 0; i < AXES; i++) {
      const way = weight > 0 ? sums[from + i] / weight - centres[at + i] : 0;
      centres[at + i] = clampChannel(Math.round(centres[at + i] + way * step));
    }
    constrain?.(centres, at);
  }
}

function totalError(clusters: readonly Cluster[]): number {
  return clusters.reduce((sum, { error }) => sum + error, 0);
}

/** Lloyd's algorithm: moves each centre to the mean of its points, or as near as `constrain` lets it. */
export function kMeans(
  points: Points,
  start: readonly Centre[],
  constrain?: Constraint,
): Cluster[] {
  const centres = Float64Array.from(start.flat());
  const owners = new Uint16Array(points.length / POINT);
  let sums = assign(points, centres, owners);
  let last = Infinity;
  for (let round = 1; ; round++) {
    move(centres, sums, constrain);
    sums = assign(points, centres, owners);
    const clusters = start.map((_, i) => ({
      centre: [...centres.subarray(i * AXES, (i + 1) * AXES)],
      weight: sums[i * SUMS + AXES],
      error: sums[i * SUMS + AXES + 1],
    }));
    const error = totalError(clusters);
    if (round === MAX_ROUNDS || error >= last * (1 - LEAST_ROUND_GAIN)) return clusters;
    last = error;
  }
}

export function centresOf(clusters: readonly Cluster[]): Centre[] {
  return clusters.map(({ centre }) => centre);
}

/** The centres, and a new one beside each of the `extra` with most error. */
function withExtraCentres(clusters: readonly Cluster[], extra: number): Centre[] {
  const worst = clusters.toSorted((a, b) => b.error - a.error).slice(0, extra);
  return [
    ...centresOf(clusters),
    ...worst.map(({ centre: [r, g, b, clear] }) => [r + 2, g + 3, b + 1, clear]),
  ];
}

/** How much error it adds to make two clusters one (Ward's measure). */
function mergeCost(a: Cluster, b: Cluster): number {
  let gap = 0;
  for (let i = 0; i < AXES; i++) gap += (a.centre[i] - b.centre[i]) ** 2;
  return (gap * a.weight * b.weight) / (a.weight + b.weight || 1);
}

function mergeCheapestPair(clusters: readonly Cluster[]): Cluster[] {
  let [a, b] = clusters;
  let least = Infinity;
  for (let i = 1; i < clusters.length; i++) {
    for (let j = 0; j < i; j++) {
      const cost = mergeCost(clusters[i], clusters[j]);
      if (cost < least) [a, b, least] = [clusters[i], clusters[j], cost];
    }
  }
  const weight = a.weight + b.weight;
  const share = b.weight / (weight || 1);
  const centre = a.centre.map((value, i) => value + (b.centre[i] - value) * share);
  const merged = { centre, weight, error: a.error + b.error + least };
  return [...clusters.filter((cluster) => cluster !== a && cluster !== b), merged];
}

/**
 * K-means that gets out of poor local minima, after Fritzke's "breathing k-means". Each cycle adds
 * centres where the error is greatest, runs k-means, and removes as many where they are least
 * missed. Its result is kept if it is better. After a cycle that saves little, the next adds half
 * as many.
 */
export function kMeansWithRetries(points: Points, start: readonly Centre[]): Centre[] {
  let best = kMeans(points, start);
  let extra = Math.min(start.length, MAX_EXTRA_CENTRES);
  for (let cycle = 0; cycle < MAX_CYCLES && extra > 0; cycle++) {
    let clusters = kMeans(points, withExtraCentres(best, extra));
    while (clusters.length > best.length) clusters = mergeCheapestPair(clusters);
    clusters = kMeans(points, centresOf(clusters));
    if (totalError(clusters) > totalError(best) * (1 - LEAST_CYCLE_GAIN)) extra >>= 1;
    if (totalError(clusters) < totalError(best)) best = clusters;
  }
  return centresOf(best);
}
