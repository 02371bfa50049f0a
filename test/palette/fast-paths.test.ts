import fc from "fast-check";
import { expect, test } from "vitest";
import { toRgba } from "../../src/palette/colour.js";
import { painter } from "../../src/palette/painter.js";
import { cachedLookUp } from "../../src/palette/pixel-cache.js";
import { hex, indexed } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

/** The size of the picture chooses between the general path and the fast one. */
const TOTALS = [1, 2 ** 30];
const NAN_BITS = ["7ff0000000000001", "010000000000f07f"];
const colour = fc.oneof(
  fc.stringMatching(/^[0-9a-f]{16}$/),
  fc.constantFrom("0".repeat(16), "f".repeat(16), ...NAN_BITS),
);
const palette = fc.array(colour, { minLength: 1, maxLength: 256 });
const run = fc.record({ from: fc.nat(50), to: fc.nat(50), count: fc.nat(200) });

test.each(TOTALS)("a picture of %i pixels is painted from its palette", (total) => {
  fc.assert(
    fc.property(palette, run, fc.nat(), (palette, { from, count }, seed) => {
      const indices = randomBytes(250, seed, palette.length);
      const output = new Uint8Array(1600);
      painter(indices, output, total, palette.map(toRgba))(output.subarray(0, count * 8), from);
      const expected = indexed(indices.subarray(from, from + count), palette, 1).subarray(16);
      expect(hex(output)).toBe(hex(expected).padEnd(3200, "0"));
    }),
  );
});

test.each(TOTALS)("a picture of %i pixels gets the indices that were decided", (total) => {
  fc.assert(
    fc.property(palette, fc.array(run), fc.nat(), (palette, runs, seed) => {
      const chosen = randomBytes(250, seed, palette.length);
      const input = new Uint8Array(indexed(chosen, palette).subarray(16));
      const decide = (pixel) => palette.indexOf(palette[chosen[pixel]]);
      const [indices, expected] = [Buffer.alloc(250, 0xa5), Buffer.alloc(250, 0xa5)];
      const lookUp = cachedLookUp(input, indices, total, decide);
      for (const { from, to, count } of runs) {
        lookUp(from, to, count);
        for (let i = 0; i < count; i++) expected[to + i] = decide(from + i);
      }
      expect(hex(indices)).toBe(hex(expected));
    }),
  );
});

test.each(TOTALS)("a picture of %i pixels stays right when colours share a slot", (total) => {
  const chosen = randomBytes(200_000, 1);
  // 65,536 colours, in a cache that holds a quarter of them.
  const input = new Uint8Array(800_000).map((_, i) =>
    i % 8 < 2 ? chosen[(i >> 3) * 2 + (i % 8)] : 0,
  );
  const decide = (pixel) => (input[pixel * 8] + input[pixel * 8 + 1]) & 255;
  const indices = new Uint8Array(100_000);
  cachedLookUp(input, indices, total, decide)(0, 0, indices.length);
  expect(indices.findIndex((index, i) => index !== decide(i))).toBe(-1);
});
