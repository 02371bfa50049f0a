// For any colour, the mix of a panel's inks that looks most like it.

import { FULL } from "../picture/rgba.js";
import { labOf, lightOf, luminance } from "./light.js";

/** Red, green and blue light, where the panel's black is 0 and its white is 1. */
export type Light = readonly number[];

/** A colour that the inks cannot reach gives up saturation before lightness, which has the detail. */
const LIGHTNESS_WEIGHT = 1.5;
/** The eye sees fine grain in brightness more than in colour, which counts this much beside it. */
const CHROMA_WEIGHT = 0.7;
/**
 * Where coloured inks make up the greys, an ideal mix is fragile: if dark dots spread at all, it turns
 * dark and green. So those are mixed as this root of their light (the n of Yule and Nielsen).
 */
const DOT_GAIN = 1.2;
const MAX_SWEEPS = 60;
const LEAST_MOVE = 1e-4;
/** A share that is less than this is rounding error. */
const TINY = 1e-6;
/** Mixes are worked out for this many evenly spaced values of each channel, and interpolated. */
const NODES = 18;
const NODE_STEP = FULL / (NODES - 1);

function dot(a: Light, b: Light): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function minus(a: Light, b: Light): Light {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

function cross(a: Light, b: Light): Light {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Coordinates that add up as light does, and in which distance is how much two dots stand out. */
export function grainOf([r, g, b]: Light): Light {
  return [luminance(r, g, b), CHROMA_WEIGHT * (r - g), CHROMA_WEIGHT * 0.5 * ((r + g) / 2 - b)];
}

function lookOf(light: Light): Light {
  const lab = labOf(light[0], light[1], light[2]);
  lab[0] *= LIGHTNESS_WEIGHT;
  return lab;
}

function blend(inks: readonly Light[], shares: readonly number[]): Light {
  const sum = [0, 0, 0];
  for (let i = 0; i < inks.length; i++)
    for (let c = 0; c < 3; c++) sum[c] += inks[i][c] * shares[i];
  return sum;
}

/**
 * The shares of the inks whose blend looks most like `wanted`. From the nearest ink, it moves area
 * from one ink to another for as long as that helps. Each sweep takes the look to be linear in the light.
 */
function closestShares(inks: readonly Light[], wanted: Light): number[] {
  const goal = lookOf(wanted);
  const gaps = inks.map((ink) => Math.hypot(...minus(lookOf(ink), goal)));
  const nearest = gaps.indexOf(Math.min(...gaps));
  const shares = inks.map((_, i): number => (i === nearest ? 1 : 0));
  for (let sweep = 0, moved = 1; sweep < MAX_SWEEPS && moved > LEAST_MOVE; sweep++) {
    const now = blend(inks, shares);
    const look = lookOf(now);
    const slopes = inks.map((ink) =>
      minus(lookOf(now.map((value, c) => value + (ink[c] - value) * TINY)), look),
    );
    let miss = minus(goal, look);
    moved = 0;
    for (let from = 0; from < inks.length; from++) {
      for (let to = 0; to < inks.length && shares[from] > 0; to++) {
        const way = minus(slopes[to], slopes[from]);
        const area = Math.min(shares[from], (dot(miss, way) * TINY) / dot(way, way));
        if (!(area > 0)) continue;
        shares[from] -= area;
        shares[to] += area;
        const step = area / TINY;
        miss = minus(miss, [way[0] * step, way[1] * step, way[2] * step]);
        moved += area;
      }
    }
  }
  return shares;
}

/** Four inks that do not lie in a plane. */
interface Tetrahedron {
  readonly corners: readonly number[];
  /** With a colour's offset from the first corner, their dot products are the other corners' shares. */
  readonly inverse: readonly Light[];
}

function tetrahedraOf(inks: readonly Light[]): Tetrahedron[] {
  const subsets = Array.from({ length: 2 ** inks.length }, (_, bits) =>
    [...inks.keys()].filter((i) => (bits >> i) & 1),
  );
  return subsets.flatMap((corners) => {
    if (corners.length !== 4) return [];
    const [a, b, c] = corners.slice(1).map((corner) => minus(inks[corner], inks[corners[0]]));
    const volume = dot(a, cross(b, c));
    if (Math.abs(volume) < TINY) return [];
    const normals = [cross(b, c), cross(c, a), cross(a, b)];
    return [{ corners, inverse: normals.map((normal) => normal.map((value) => value / volume)) }];
  });
}

export class InkMixes {
  readonly #inks: readonly Light[];
  readonly #tetrahedra: readonly Tetrahedron[];
  /** The squared length of each ink's `grainOf`. Of two mixes of one colour, the lower sum has less grain. */
  readonly #grains: readonly number[];
  /** The shares at each node that has been needed so far. */
  readonly #nodes: (readonly number[] | undefined)[] = new Array(NODES ** 3).fill(undefined);
  readonly #nodeLights: readonly number[];
  /** For each channel value, the node below it, plus how far its light is on the way to the next. */
  readonly #places = new Float64Array(FULL + 1);

  constructor(inks: readonly Light[]) {
    const power = inks.length > 3 ? 1 / DOT_GAIN : 1;
    const root = (light: number): number => Math.sign(light) * Math.abs(light) ** power;
    const lights = Array.from({ length: NODES }, (_, i) => lightOf(i / (NODES - 1)));
    this.#nodeLights = lights.map(root);
    this.#inks = inks.map((ink) => ink.map(root));
    this.#tetrahedra = tetrahedraOf(this.#inks);
    this.#grains = inks.map(grainOf).map((grain) => dot(grain, grain));
    for (let value = 0; value <= FULL; value++) {
      const node = Math.min(Math.floor(value / NODE_STEP), NODES - 2);
      const part = (lightOf(value / FULL) - lights[node]) / (lights[node + 1] - lights[node]);
      this.#places[value] = node + part;
    }
  }

  /**
   * Writes each ink's share of the area for an sRGB colour. The interpolation is tetrahedral, so a grey
   * depends on grey nodes alone.
   */
  find(r: number, g: number, b: number, shares: Float64Array): void {
    const places = this.#places;
    const x = Math.min(Math.floor(places[r]), NODES - 2);
    const y = Math.min(Math.floor(places[g]), NODES - 2);
    const z = Math.min(Math.floor(places[b]), NODES - 2);
    const red = places[r] - x;
    const green = places[g] - y;
    const blue = places[b] - z;
    const most = Math.max(red, green, blue);
    const least = Math.min(red, green, blue);
    const middle = red + green + blue - most - least;
    const first = (x * NODES + y) * NODES + z;
    const last = first + NODES * NODES + NODES + 1;
    shares.fill(0);
    this.#add(first, 1 - most, shares);
    this.#add(
      first + (red === most ? NODES * NODES : green === most ? NODES : 1),
      most - middle,
      shares,
    );
    this.#add(
      last - (blue === least ? 1 : green === least ? NODES : NODES * NODES),
      middle - least,
      shares,
    );
    this.#add(last, least, shares);
  }

  #add(node: number, weight: number, shares: Float64Array): void {
    if (weight < TINY) return;
    this.#nodes[node] ??= this.#sharesAt(node);
    const own = this.#nodes[node];
    for (let i = 0; i < own.length; i++) shares[i] += own[i] * weight;
  }

  #sharesAt(node: number): number[] {
    const wanted = [NODES * NODES, NODES, 1].map(
      (step) => this.#nodeLights[Math.floor(node / step) % NODES],
    );
    let shares = this.#smoothest(wanted);
    if (!shares) {
      const closest = closestShares(this.#inks, wanted);
      shares = this.#smoothest(blend(this.#inks, closest)) ?? closest;
    }
    return shares.map((share) => (share < LEAST_MOVE ? 0 : share));
  }

  /** Of the mixes of four inks that give exactly this light, the one with the least grain. */
  #smoothest(light: Light): number[] | undefined {
    let best: number[] | undefined;
    let least = Infinity;
    for (const { corners, inverse } of this.#tetrahedra) {
      const offset = minus(light, this.#inks[corners[0]]);
      const b = dot(inverse[0], offset);
      const c = dot(inverse[1], offset);
      const d = dot(inverse[2], offset);
      if (Math.min(1 - b - c - d, b, c, d) < -TINY) continue;
      const parts = [1 - b - c - d, b, c, d];
      const grain = parts.reduce((sum, part, i) => sum + part * this.#grains[corners[i]], 0);
      if (grain >= least) continue;
      least = grain;
      best = this.#inks.map((_, ink) => parts[corners.indexOf(ink)] ?? 0);
    }
    return best;
  }
}
