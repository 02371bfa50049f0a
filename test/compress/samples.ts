import fc from "fast-check";
import { seededRandom } from "../support/random.js";

export function hex(text: string): Buffer {
  return Buffer.from(text.replaceAll(" ", ""), "hex");
}

/** Data with something for every method: literals, runs, and copies with a byte changed. */
export function patchwork(size: number, seed: number, symbols = 256): Buffer {
  const random = seededRandom(seed);
  const data = Buffer.alloc(size);
  for (let at = 0; at < size; ) {
    const end = Math.min(size, at + 1 + random(2 ** random(9)));
    const distance = at > 0 && random(4) > 0 ? 1 + random(Math.min(at, 2 ** random(17))) : 0;
    for (; at < end; at++) {
      data[at] = distance > 0 && random(16) > 0 ? data[at - distance] : random(symbols);
    }
  }
  return data;
}

/** Up to `most` units of `unit` bytes, and at least one. */
export function patchworks(most: number, unit = 1): fc.Arbitrary<Buffer> {
  return fc
    .tuple(fc.integer({ min: 1, max: most }), fc.nat(), fc.constantFrom(1, 2, 4, 256))
    .map(([units, seed, symbols]) => patchwork(units * unit, seed, symbols));
}
