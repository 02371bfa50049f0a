import fc from "fast-check";
import { expect, test } from "vitest";
import { ColourPacker } from "../../src/screens/pack-colours.js";
import { seededRandom } from "../support/random.js";
import { sample } from "./generate.js";

/** The fewest palettes, by trying every way to share the sets out. */
function optimum(sets, capacity, palettes = [], best = sets.length) {
  if (palettes.length >= best) return best;
  if (sets.length === 0) return palettes.length;
  const [set, ...rest] = sets;
  return [...palettes, []].reduce((least, palette, i) => {
    const joined = [...new Set([...palette, ...set])];
    return joined.length > capacity
      ? least
      : optimum(rest, capacity, palettes.toSpliced(i, 1, joined), least);
  }, best);
}

function pack(sets, capacity, goal) {
  const packer = new ColourPacker(sets, capacity);
  packer.improve(goal ? 1e7 : 2e5, goal);
  const { palettes } = packer;
  expect(palettes.filter((palette) => palette.length > capacity)).toEqual([]);
  const isHeld = (set) =>
    palettes.some((palette) => set.every((colour) => palette.includes(colour)));
  expect(sets.filter((set) => !isHeld(set))).toEqual([]);
  return packer;
}

test("small problems get the fewest palettes there can be, and a bound no higher", () => {
  const set = fc.uniqueArray(fc.nat(8), { minLength: 1, maxLength: 3 });
  const sets = fc.array(set, { minLength: 4, maxLength: 11 });
  fc.assert(
    fc.property(sets, fc.integer({ min: 3, max: 6 }), (some, capacity) => {
      const { count, bound } = pack(some, capacity);
      expect(count).toBe(optimum(some, capacity));
      expect(bound).toBeLessThanOrEqual(count);
    }),
    { numRuns: 200 },
  );
});

test("every pair of 7 colours fits 7 palettes of 3, as the Fano plane shows", () => {
  const colours = [0, 1, 2, 3, 4, 5, 6];
  const pairs = colours.flatMap((a) => colours.slice(a + 1).map((b) => [a, b]));
  expect(pack(pairs, 3)).toMatchObject({ count: 7, bound: 7 });
});

test("scraps of 8 overlapping palettes, too hard for the greedy start, fit 8 again", () => {
  const random = seededRandom(4);
  const palettes = Array.from({ length: 8 }, () => sample(random, Array(60).keys(), 15));
  const sets = Array.from({ length: 500 }, () =>
    sample(random, palettes[random(8)], 2 + random(4)),
  );
  expect(new ColourPacker(sets, 15).count).toBeGreaterThan(8);
  expect(pack(sets, 15, 8).count).toBe(8);
});
