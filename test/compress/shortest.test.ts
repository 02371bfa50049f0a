// Each parse against a slow search that tries everything, written from the layouts alone.
import fc from "fast-check";
import { expect, test } from "vitest";
import { findMethod } from "../../src/compress/index.js";
import { MatchFinder, SortedSuffixes } from "../../src/compress/parse/matches.js";
import { patchworks } from "./samples.js";

function matchLength(data: Buffer, at: number, distance: number): number {
  let length = 0;
  while (at + length < data.length && data[at + length] === data[at + length - distance]) length++;
  return length;
}

function longestMatch(data: Buffer, at: number, nearest: number, farthest: number): number {
  let longest = 0;
  for (let distance = nearest; distance <= Math.min(at, farthest); distance++) {
    longest = Math.max(longest, matchLength(data, at, distance));
  }
  return longest;
}

test("suffixes are sorted", () => {
  fc.assert(
    fc.property(patchworks(500), (data) => {
      const sorted = [...data.keys()].sort((a, b) => data.subarray(a).compare(data.subarray(b)));
      expect([...new SortedSuffixes(data).starts]).toEqual(sorted);
    }),
  );
});

test("the finder gives the longest match in its range", () => {
  const span = fc.integer({ min: 1, max: 60 });
  fc.assert(
    fc.property(patchworks(1500), span, span, (data, nearest, more) => {
      const finder = new MatchFinder(new SortedSuffixes(data), nearest, nearest + more);
      for (let at = nearest; at < data.length; at++) {
        finder.moveTo(at);
        const { length, distance } = finder;
        if (length !== longestMatch(data, at, nearest, nearest + more)) return false;
        if (length > 0 && matchLength(data, at, distance) !== length) return false;
        if (length > 0 && (distance < nearest || distance > nearest + more)) return false;
      }
      return true;
    }),
    { numRuns: 40 },
  );
});

/** The bits of the cheapest item for `n` bytes, given how far each kind of item could reach. */
type Price = (n: number, reach: Record<"far" | "any" | "bytes" | "words", number>) => number;

function only(possible: boolean, bits: number): number {
  return possible ? bits : Infinity;
}

const PRICES: [method: string, fixedBytes: number, price: Price][] = [
  ["lz10", 4, (n, { far }) => Math.min(9 * n, only(n >= 3 && n <= Math.min(far, 18), 17))],
  [
    "lz11",
    4,
    (n, { far }) => Math.min(9 * n, only(n >= 3 && n <= far, n > 272 ? 33 : n > 16 ? 25 : 17)),
  ],
  [
    "rl30",
    4,
    (n, { bytes }) =>
      Math.min(only(n <= 128, 8 + 8 * n), only(n >= 3 && n <= Math.min(bytes, 130), 16)),
  ],
  [
    "gbcompress",
    1,
    (n, { any, bytes, words }) =>
      Math.min(
        only(n <= 64, 8 + 8 * n),
        only(n <= Math.min(any, 64), 24),
        only(n >= 2 && n <= Math.min(bytes, 64), 16),
        only(n % 2 === 0 && n <= Math.min(words, 128), 24),
      ),
  ],
];

test.each(PRICES)("no %s stream is shorter than ours", (name, fixedBytes, price) => {
  fc.assert(
    fc.property(patchworks(600), (data) => {
      const bits = [0, ...Array.from(data, () => Infinity)];
      for (let at = 0; at < data.length; at++) {
        const reach = {
          far: longestMatch(data, at, 2, at),
          any: longestMatch(data, at, 1, at),
          bytes: 1 + matchLength(data, at + 1, 1),
          words: 2 + matchLength(data, at + 2, 2),
        };
        for (let end = at + 1; end <= data.length; end++) {
          bits[end] = Math.min(bits[end], bits[at] + price(end - at, reach));
        }
      }
      expect(findMethod(name).pack(data).length).toBe(fixedBytes + Math.ceil(bits.at(-1) / 8));
    }),
    { numRuns: 30 },
  );
});

test("no lz4w stream is shorter than ours", () => {
  const copyWords = (data: Buffer, at: number, farthest: number): number => {
    let longest = 0;
    for (let back = 1; back <= Math.min(at, farthest); back++) {
      longest = Math.max(longest, matchLength(data, 2 * at, 2 * back) >> 1);
    }
    return longest;
  };
  fc.assert(
    fc.property(patchworks(500, 2), (data) => {
      const size = data.length / 2;
      const reach = Array.from({ length: size + 1 }, (_, at) => [
        copyWords(data, at, 256),
        copyWords(data, at, at),
      ]);
      const words = [0, ...Array(size).fill(Infinity)];
      for (let start = 0; start < size; start++) {
        for (let at = start; at <= Math.min(start + 15, size); at++) {
          const [near, far] = reach[at];
          for (let n = 0; n <= Math.min(far, 257); n++) {
            const more = n === 0 || (n >= 2 && n <= Math.min(near, 16)) ? 0 : only(n >= 3, 1);
            words[at + n] = Math.min(words[at + n], words[start] + 1 + at - start + more);
          }
        }
      }
      expect(findMethod("lz4w").pack(data).length).toBe(2 * (words[size] + 2));
    }),
    { numRuns: 20 },
  );
});

const log2 = (n: number): number => Math.floor(Math.log2(n));

/** For data under 128 bytes, where all distances cost the same. */
interface RepeatingFormat {
  readonly firstDistance: number;
  readonly endBits: number;
  literals(data: Buffer, start: number, end: number): number;
  repeat(n: number): number;
  copy(n: number): number;
}

const REPEATING: Record<string, RepeatingFormat> = {
  zx0: {
    firstDistance: 1,
    endBits: 18,
    literals: (_, start, end) => Number(start > 0) + 2 * log2(end - start) + 1 + 8 * (end - start),
    repeat: (n) => 2 + 2 * log2(n),
    copy: (n) => only(n >= 2, 10 + 2 * log2(n - 1)),
  },
  aplib: {
    firstDistance: 0,
    endBits: 11,
    literals(data, start, end) {
      let bits = 0;
      for (let at = start; at < end; at++) {
        const near = data[at] === 0 || longestMatch(data, at, 1, 15) > 0;
        bits += at === 0 ? 8 : near ? 7 : 9;
      }
      return bits;
    },
    repeat: (n) => only(n >= 2, 4 + 2 * log2(n)),
    copy: (n) => (n <= 3 ? only(n >= 2, 11) : 12 + 2 * log2(n - 2)),
  },
};

/** Keeps the cheapest way to each place for every last distance. */
function fewestBits(data: Buffer, format: RepeatingFormat): number {
  const table = () => Array.from({ length: data.length + 1 }, () => Array(128).fill(Infinity));
  const [afterCopy, afterLiterals] = [table(), table()];
  afterCopy[0][format.firstDistance] = 0;
  for (let at = 0; at < data.length; at++) {
    const best = Math.min(...afterCopy[at], ...afterLiterals[at]);
    for (let end = at + 1; end <= data.length; end++) {
      const literals = format.literals(data, at, end);
      for (let last = 0; last <= Math.max(at, 1); last++) {
        afterLiterals[end][last] = Math.min(
          afterLiterals[end][last],
          afterCopy[at][last] + literals,
        );
      }
    }
    for (let distance = 1; distance <= at; distance++) {
      for (let n = matchLength(data, at, distance); n > 0; n--) {
        const row = afterCopy[at + n];
        const repeat = afterLiterals[at][distance] + format.repeat(n);
        row[distance] = Math.min(row[distance], best + format.copy(n), repeat);
      }
    }
  }
  return Math.min(...afterCopy.at(-1), ...afterLiterals.at(-1)) + format.endBits;
}

test.each(Object.keys(REPEATING))("%s finds the shortest stream for small data", (name) => {
  const misses = fc.sample(patchworks(100), 60).filter((data) => {
    return findMethod(name).pack(data).length !== Math.ceil(fewestBits(data, REPEATING[name]) / 8);
  });
  // The search is not exhaustive, so it may now and then lose the bit that starts a byte.
  expect(misses.length).toBeLessThanOrEqual(1);
});
