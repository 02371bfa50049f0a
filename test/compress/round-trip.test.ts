import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compress, decompress, findMethod, METHODS } from "../../src/compress/index.js";
import { randomBytes } from "../support/random.js";
import { patchworks } from "./samples.js";

/** Returns the size of the stream. */
function expectRoundTrip(name: string, data: Buffer): number {
  const method = findMethod(name);
  const stream = method.pack(data);
  const unpacked = decompress(Buffer.concat([stream, randomBytes(method.hasNoEnd ? 0 : 9)]), name);
  expect(data.equals(unpacked.data)).toBe(true);
  expect(unpacked.used).toBe(stream.length);
  return stream.length;
}

describe.each(METHODS)("$name", ({ name, alignment }) => {
  const unit = { psgaiden: 32, pb16: 8 }[name] ?? 1;
  const values = name === "neslib" ? 255 : 256;
  const inputs = patchworks(1280 / unit, unit).map((data) => data.map((byte) => byte % values));

  test("any data comes back", () => {
    fc.assert(fc.property(inputs, (data) => void expectRoundTrip(name, data)));
  });

  test("random bytes come back, and grow by little", () => {
    expect(expectRoundTrip(name, randomBytes(1 << 14, 1, values))).toBeLessThan(2 ** 14 * 1.126);
  });

  test("the padding is zeros, up to its alignment", () => {
    const data = randomBytes(32);
    const stream = findMethod(name).pack(data);
    const size = Math.ceil(stream.length / alignment) * alignment;
    expect(Buffer.from(compress(data, name))).toEqual(Buffer.concat([stream], size));
  });
});

test.each([
  ["lz10", 15_481],
  ["lz11", 15],
  ["rl30", 2022],
  ["zx0", 8],
  ["aplib", 8],
  ["gbcompress", 3073],
  ["psgaiden", 4098],
  ["lz4w", 1026],
  ["neslib", 1033],
  ["pb16", 16_384],
])("%s packs 128 KiB of zeros into %i bytes", (name, size) => {
  expect(expectRoundTrip(name, Buffer.alloc(1 << 17))).toBe(size);
});

/** Bytes that come again `distance` later, and nowhere between. */
function echo(distance: number, length: number): Buffer {
  const sound = randomBytes(length, 3, 255).map((byte) => byte + 1);
  return Buffer.concat([sound, Buffer.alloc(distance - length), sound]);
}

test.each([
  ["lz10", 4096],
  ["lz11", 4096],
  ["zx0", 32_640],
  ["gbcompress", 65_535],
  ["lz4w", 32_768],
])("%s copies from %i bytes back, and no farther", (name, farthest) => {
  const [within, beyond] = [0, 1].map((more) => expectRoundTrip(name, echo(farthest + more, 60)));
  expect(beyond - within).toBeGreaterThan(40);
});

test.each([127, 128, 1279, 1280, 31_999, 32_000])("aplib's lengths are right at %i", (distance) => {
  for (const length of [2, 3, 4, 40]) expectRoundTrip("aplib", echo(distance, length));
});

test("a view into a larger buffer is read from its own start", () => {
  const data = randomBytes(96, 1, 3).subarray(32);
  for (const { name } of METHODS) expectRoundTrip(name, data);
});
