import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compress, decompress, findMethod, METHODS } from "../../src/compress/index.js";
import { FarbkitError } from "../../src/io/error.js";
import { hex, patchwork } from "./samples.js";

const DATA = patchwork(320, 5);

describe.each(METHODS)("$name", (method) => {
  const stream = method.pack(DATA);

  test("a stream that is cut anywhere is an error, with that offset", () => {
    for (let length = 0; length < stream.length; length++) {
      // A stream with no end may stop between any two packets.
      if (method.hasNoEnd && method.measure(stream.subarray(0, length), 0, 320).ok) continue;
      expect(() => method.unpack(stream.subarray(0, length))).toThrow(
        `the ${method.name} stream is cut short at offset ${length};`,
      );
    }
  });

  test("a stream within a file is read there, and its errors count from the file's start", () => {
    const file = Buffer.concat([Buffer.alloc(100, 0xff), stream]);
    const { data, used } = method.unpack(file, 100);
    expect([Buffer.from(data), used]).toEqual([DATA, stream.length]);
    expect(() => method.unpack(file.subarray(0, 110), 100)).toThrow(
      "from offset 100 is cut short at offset 110;",
    );
  });

  test("a limit is held to the byte", () => {
    expect(method.measure(stream, 0, 320)).toEqual({ ok: true, size: 320, used: stream.length });
    expect(method.measure(stream, 0, 319).ok).toBe(false);
    expect(() => method.unpack(stream, 0, 319)).toThrow("the limit of 319 unpacked bytes");
  });

  test("damaged streams and noise give data or an error of ours, as `measure` foretells", () => {
    const changes = fc.array(fc.tuple(fc.nat(stream.length - 1), fc.nat(255)), { maxLength: 4 });
    const damaged = changes.map((list) => {
      const bytes = stream.slice();
      for (const [at, value] of list) bytes[at] = value;
      return bytes;
    });
    fc.assert(
      fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 64, size: "max" })), (bytes) => {
        const measured = method.measure(bytes, 0, 1 << 16);
        if (!measured.ok) {
          expect(() => method.unpack(bytes, 0, 1 << 16)).toThrow(FarbkitError);
          return;
        }
        const { data, used } = method.unpack(bytes.subarray(0, measured.used));
        expect({ ok: true, size: data.length, used }).toEqual(measured);
        expect(data.length).toBeLessThanOrEqual(1 << 16);
      }),
      { numRuns: 500 },
    );
  });
});

test.each([
  ["lz10", "11 010000 00 07", "does not start with 0x10 at offset 0"],
  ["lz11", "10 010000 00 07", "does not start with 0x11 at offset 0"],
  ["rl30", "10 010000 00 07", "does not start with 0x30 at offset 0"],
  ["lz10", "10 040000 40 07 0001", "copies from before the start of its data at offset 7"],
  ["zx0", "e0 41 fd", "copies from before the start of its data at offset 2"],
  ["zx0-classic", "c0 41 00 60", "has too large a distance at offset 3"],
  ["zx0", "00".repeat(20), "has a number of over 30 bits at offset 7"],
  ["aplib", `41 bf ${"ff".repeat(20)}`, "has a number of over 30 bits at offset 8"],
  ["aplib", "41 80", "copies from a distance of 0 at offset 1"],
  ["aplib", "41 e4", "copies from before the start of its data at offset 1"],
  ["gbcompress", "c0 07 80 feff 00", "copies from before the start of its data at offset 4"],
  ["psgaiden", "0100 20 01", "copies a plane that its tile does not have yet at offset 3"],
  ["lz4w", "1101 abcd 0000 0000", "copies from before the start of its data at offset 3"],
  ["lz4w", "0002 ffff 0000 0000", "copies from further on in its file at offset 3"],
  ["neslib", "01 01 05 01 00", "copies from before the start of its data at offset 2"],
])("%s refuses %s", (name, stream, cause) => {
  expect(() => decompress(hex(stream), name)).toThrow(
    `the ${name} stream ${cause}; check the method, and where the stream starts`,
  );
});

test.each([
  ["zx0", "80 41 00 00 00 00 00 20"],
  ["aplib", "41 a5 01 55 55 55 55 55 54"],
  ["gbcompress", "7f0102".repeat(2 ** 17 + 1)],
])("%s cannot ask for more than 16 MiB", (name, stream) => {
  expect(() => decompress(hex(stream), name)).toThrow(
    "passes the limit of 16777216 unpacked bytes",
  );
});

test.each([
  ["lz10", 2 ** 24 - 1],
  ["lz11", 2 ** 24 - 1],
  ["rl30", 2 ** 24 - 1],
  ["zx0", 2 ** 21],
  ["aplib", 2 ** 21],
  ["gbcompress", 2 ** 24],
  ["psgaiden", 65_535 * 32],
])("%s packs no more than %i bytes", (name, limit) => {
  expect(() => compress(new Uint8Array(limit + 1), name)).toThrow(
    `the data is ${limit + 1} bytes, and the limit for ${name} is ${limit}; split it`,
  );
});

test("data that a method cannot hold is refused", () => {
  for (const name of ["zx0", "zx0-classic", "aplib"]) {
    expect(() => compress(hex(""), name)).toThrow(`the data is empty, which ${name} cannot hold`);
  }
  expect(() => compress(new Uint8Array(40), "psgaiden")).toThrow("the data has 8 over");
  expect(() => compress(new Uint8Array(13), "pb16")).toThrow("the data has 5 over");
  const everyByte = Uint8Array.from({ length: 256 }, (_, i) => i);
  expect(() => compress(everyByte, "neslib")).toThrow("has all 256 values of a byte");
});

test("lz4w copies from the file before it, if that is there", () => {
  const file = hex("aaaa bbbb cccc dddd 1001 1234 fffb 0000 8056");
  expect(Buffer.from(findMethod("lz4w").unpack(file, 8).data)).toEqual(
    hex("1234 bbbb cccc dddd 56"),
  );
  expect(() => decompress(file.subarray(8), "lz4w")).toThrow(
    "read it where it lies in the whole ROM",
  );
});

test("a method's name may be in any case, and a wrong one gets the nearest", () => {
  expect(findMethod("aPLib").name).toBe("aplib");
  expect(() => findMethod("zxo")).toThrow('"zxo" is not a method of compression (nearest: zx0)');
});

test("what is not bytes is refused", () => {
  expect(() => compress("text" as never, "lz10")).toThrow("the data must be bytes");
  expect(() => decompress([0x10] as never, "lz10")).toThrow("the stream must be bytes");
});

test("signed bytes are packed as the same bytes", () => {
  const signed = new Int8Array(DATA.buffer, DATA.byteOffset, DATA.length) as never;
  expect(compress(signed, "lz10")).toEqual(compress(DATA, "lz10"));
  const stream = new Int8Array(compress(DATA, "zx0")) as never;
  expect(Buffer.from(decompress(stream, "zx0").data)).toEqual(DATA);
});
