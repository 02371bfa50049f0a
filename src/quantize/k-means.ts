import { clamp, type Gamut } from "./gamut.js";
import { type Centre, distance, type Points } from "./histogram.js";

/** A centre, and what its points add up to. */
export interface Cluster {
  readonly centre: Centre;
  readonly weight: number;
  /** The weighted squared distances of its points. */
  readonly error: number;
}

/**
 * The limit on centres, since `neighbours` packs a centre's number and a distance into one double.
 */
const MAX_CENTRES = 512;
/** For each centre: weighted red, green and blue, the weight, and the error. */
const SUMS = 5;
const MAX_ROUNDS = 40;
/** A round that saves less than this part of the error is the last. */
const WORTHWHILE = 0.0005;
/** With no gamut, centres converge slowly, so each step overshoots the mean. It must be under 2. */
const OVERSHOOT = 1.7;

/**
 * For each centre, a row of all the centres, nearest first. Each element is the squared distance
 * times `MAX_CENTRES`, plus the number of the other centre.
 */
function neighbours(centres: Float64Array): Float64Array {
  const count = centres.length / 3;
  const rows = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      rows[i * count + j] = Math.floor(distance(centres, i * 3, centres, j * 3)) * MAX_CENTRES + j;
    }
    rows.subarray(i * count, (i + 1) * count).sort();
  }
  return rows;
}

/**
 * Gives each point to its nearest centre, and returns each centre's sums. If a point is at distance
 * d from its last owner, no centre that is 2d or more from that owner can be nearer. That ends most
 * searches after a step or two (Phillips's sort-means).
 */
function assign(points: Points, centres: Float64Array, owners: Uint16Array): Float64Array {
  const count = centres.length / 3;
  const rows = neighbours(centres);
  const sums = new Float64Array(count * SUMS);
  for (let i = 0, at = 0; i < owners.length; i++, at += 4) {
    let owner = owners[i];
    let least = distance(points, at, centres, owner * 3);
    const reach = 4 * least * MAX_CENTRES;
    for (let j = owner * count, end = j + count; j < end && rows[j] < reach; j++) {
      const other = rows[j] & (MAX_CENTRES - 1);
      const gap = distance(points, at, centres, other * 3);
      if (gap < least) {
        least = gap;
        owner = other;
      }
    }
    owners[i] = owner;
    const weight = points[at + 3];
    const into = owner * SUMS;
    sums[into] += points[at] * weight;
    sums[into + 1] += points[at + 1] * weight;
    sums[into + 2] += points[at + 2] * weight;
    sums[into + 3] += weight;
    sums[into + 4] += least * weight;
  }
  return sums;
}

function move(centres: Float64Array, sums: Float64Array, gamut?: Gamut): void {
  const step = gamut ? 1 : OVERSHOOT;
  for (let at = 0, from = 0; at < centres.length; at += 3, from += SUMS) {
    const weight = sums[from + 3];
    for (let i = 0; i < 3; i++) {
      const way = weight > 0 ? sums[from + i] / weight - centres[at + i] : 0;
      centres[at + i] = clamp(Math.round(centres[at + i] + way * step));
    }
    gamut?.nearest(centres[at], centres[at + 1], centres[at + 2], centres, at);
  }
}

export function totalError(clusters: readonly Cluster[]): number {
  return clusters.reduce((sum, { error }) => sum + error, 0);
}

/** Lloyd's algorithm: moves each centre to the mean of its points, or as near as `gamut` lets it. */
export function kMeans(points: Points, start: readonly Centre[], gamut?: Gamut): Cluster[] {
  const centres = Float64Array.from(start.flat());
  const owners = new Uint16Array(points.length / 4);
  let sums = assign(points, centres, owners);
  let last = Infinity;
  for (let round = 1; ; round++) {
    move(centres, sums, gamut);
    sums = assign(points, centres, owners);
    const clusters = start.map((_, i) => ({
      centre: [...centres.subarray(i * 3, i * 3 + 3)],
      weight: sums[i * SUMS + 3],
      error: sums[i * SUMS + 4],
    }));
    const error = totalError(clusters);
    if (round === MAX_ROUNDS || error >= last * (1 - WORTHWHILE)) return clusters;
    last = error;
  }
}

export function centresOf(clusters: readonly Cluster[]): Centre[] {
  return clusters.map(({ centre }) => centre);
}
