import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileEncoding } from "../../src/convert/frames.js";
import {
  createDecodeStream,
  createEncodeStream,
  decode,
  encode,
  FarbkitError,
} from "../../src/index.js";
import { pump } from "../../src/io/conversion.js";
import { MemorySink, MemorySource } from "../../src/io/memory.js";
import { PixelReader } from "../../src/picture/reader.js";
import { header, hex, sizeOf } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

function* cut(bytes, lengths) {
  for (let at = 0, i = 0; at < bytes.length; at += lengths[i++ % lengths.length]) {
    yield bytes.subarray(at, at + lengths[i % lengths.length]);
  }
}

function through(stream, bytes, lengths = [65536]) {
  return pipeline(Readable.from(cut(bytes, lengths)), stream, buffer);
}

test("streams give what buffers give, however the input is cut", async () => {
  const format = fc.constantFrom(
    "B",
    "w",
    "P",
    "X",
    "Z",
    "F8",
    "s2",
    "h",
    "snes4",
    "ssd1306",
    "amiga",
    "rgb888",
  );
  const lengths = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
  const height = fc.constantFrom(8, 16, "auto");
  await fc.assert(
    fc.asyncProperty(
      format,
      height,
      fc.nat(20),
      lengths,
      async (format, height, offset, lengths) => {
        const packed = randomBytes(1200, offset);
        const options = { format, width: 24, height, offset };
        const farbfeld = decode(packed, options);
        expect(hex(await through(createDecodeStream(options), packed, lengths))).toBe(
          hex(farbfeld),
        );
        expect(hex(await through(createEncodeStream(options), farbfeld, lengths))).toBe(
          hex(encode(farbfeld, options)),
        );
      },
    ),
  );
});

/** Encodes from a source that, like a pipe, has only so many bytes ready at each read. */
function encodeAsReady(farbfeld, options, lengths) {
  const [source, sink] = [new MemorySource(farbfeld), new MemorySink()];
  let reads = 0;
  const read = (into, least = into.length) =>
    source.read(into.subarray(0, Math.max(least, lengths[reads++ % lengths.length])));
  const head = new PixelReader(source);
  pump(fileEncoding(options)(head), { read }, sink);
  return Buffer.from(sink.bytes());
}

test.each([
  ["B", {}],
  ["snes4", {}],
  ["rgb565", {}],
  ["h", {}],
  ["h", { palette: ["000000", "ff8000"], nearest: true }],
  ["h", { palette: ["000000", "ff8000"], fallback: 1 }],
])("%s %j gives the same bytes however much a pipe holds", (format, matching) => {
  const size = { width: 200, height: 400 };
  const farbfeld = decode(randomBytes(160_000), { format, ...size });
  const options = { format, ...matching };
  const expected = encode(farbfeld, options);
  const lengths = fc.array(fc.integer({ min: 1, max: 70_000 }), { minLength: 2 });
  fc.assert(
    fc.property(lengths, (lengths) => encodeAsReady(farbfeld, options, lengths).equals(expected)),
    { numRuns: 6 },
  );
});

test.each([1, 7, 8, 9, 5000])("a pipe that ends %i bytes early is truncated", (missing) => {
  const farbfeld = Buffer.concat([header(200, 200), Buffer.alloc(320_000 - missing, 255)]);
  expect(() => encodeAsReady(farbfeld, { format: "B" }, [1001])).toThrow(
    new RegExp(`truncated.* ${320_000 - missing}\\b`),
  );
});

test("a height of auto takes more input than is kept in memory", async () => {
  const packed = randomBytes(4_500_000);
  const options = { format: "rgb888", width: 1000, height: "auto" };
  const farbfeld = await through(createDecodeStream(options), packed);
  expect(sizeOf(farbfeld)).toEqual([1000, 1500]);
  expect(encode(farbfeld, options).equals(packed)).toBe(true);
});

test("a stream works only as fast as it is read", async () => {
  // Without back-pressure this would try to make 32 GiB.
  const stream = createDecodeStream({ format: "B", width: 65536, height: 65536, pad: true });
  stream.end(Buffer.alloc(1));
  for await (const chunk of stream) {
    expect(sizeOf(chunk)).toEqual([65536, 65536]);
    expect(stream.readableLength).toBeLessThan(1 << 20);
    break;
  }
});

test("bad options throw at once, and bad input fails the pipeline", async () => {
  expect(() => createEncodeStream({ format: "nope" })).toThrow(FarbkitError);
  await expect(
    through(createEncodeStream({ format: "B" }), header(65536, 65536)),
  ).rejects.toMatchObject({
    kind: "read",
    message: expect.stringContaining("truncated"),
  });
});

test("a writer may reuse its buffer once it has been called back", async () => {
  const options = { format: "Z", width: 1, height: 2 };
  const stream = createDecodeStream(options);
  const byte = Buffer.of(1);
  stream.write(byte, () => stream.end(byte.fill(2)));
  expect(await buffer(stream)).toEqual(decode(Buffer.of(1, 2), options));
});

test("a stream that is destroyed closes with no error", async () => {
  const stream = createDecodeStream({ format: "nes", width: 8, height: 8 });
  await once(stream.destroy(), "close");
  expect(stream.errored).toBeNull();
});
