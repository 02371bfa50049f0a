import type { Centre, Points } from "./histogram.js";
import { type Cluster, centresOf, kMeans, totalError } from "./k-means.js";

const MAX_BREATHS = 4;
/** A breath adds some centres and then removes as many. This is the most that it adds. */
const DEEPEST = 8;
/** After a breath that saves less than this part of the error, the next adds half as many. */
const WORTHWHILE = 0.001;

/** The centres, and a twin beside each of the `extra` with most error. */
function withTwins(clusters: readonly Cluster[], extra: number): Centre[] {
  const worst = clusters.toSorted((a, b) => b.error - a.error).slice(0, extra);
  const twins = worst.map(({ centre: [r, g, b] }) => [r + 2, g + 3, b + 1]);
  return [...centresOf(clusters), ...twins];
}

/** How much error it adds to make two clusters one (Ward's measure). */
function mergeCost(a: Cluster, b: Cluster): number {
  let gap = 0;
  for (let i = 0; i < 3; i++) gap += (a.centre[i] - b.centre[i]) ** 2;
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
 * K-means that gets out of poor local minima: it adds centres where the error is, lets all settle,
 * takes as many away where they are least missed, and keeps the result if it is better (after
 * Fritzke's breathing k-means).
 */
export function breathingKMeans(points: Points, start: readonly Centre[]): Cluster[] {
  let best = kMeans(points, start);
  let depth = Math.min(start.length, DEEPEST);
  for (let breath = 0; breath < MAX_BREATHS && depth > 0; breath++) {
    let clusters = kMeans(points, withTwins(best, depth));
    while (clusters.length > best.length) clusters = mergeCheapestPair(clusters);
    clusters = kMeans(points, centresOf(clusters));
    if (totalError(clusters) > totalError(best) * (1 - WORTHWHILE)) depth >>= 1;
    if (totalError(clusters) < totalError(best)) best = clusters;
  }
  return best;
}
