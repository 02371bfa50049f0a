import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyFilter } from "../../src/filters/filter.js";
import * as farbkit from "../../src/index.js";
import { MemorySink, MemorySource } from "../../src/io/memory.js";
import { expectFailure, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { header, hex, picture } from "../support/pictures.js";
import { testWith } from "../support/tools.js";
import { noise } from "./support.js";

const { clamp, createImage, forEachPosition, fromUnit, toUnit } = farbkit;
const { pixelAt, pixelView, readFarbfeld, wrapCoords, writeFarbfeld } = farbkit;

const ONE = { width: 1, height: 1 };
const SIX = picture(
  [1, 2, 3, 4, 5, 6].map((n) => `0${n}00 0002 0003 0004`.replaceAll(" ", "")),
  3,
);

async function filtered(input, filter) {
  const sink = new MemorySink();
  await applyFilter(filter, [], new MemorySource(input), sink);
  return Buffer.from(sink.bytes());
}

describe("colours", () => {
  test("clamp holds any number to 0..1", () => {
    expect([-1, 0.25, 7, Number.NaN, Infinity].map(clamp)).toEqual([0, 0.25, 1, 0, 1]);
  });

  test("fromUnit clamps and truncates, alpha too", () => {
    expect(fromUnit({ r: -1, g: 2, b: 0.5, a: 0.9 })).toEqual({
      r: 0,
      g: 65535,
      b: 32767,
      a: 58981,
    });
  });

  test("every value comes back from 0..1 as it was", () => {
    expect(toUnit({ r: 0, g: 13107, b: 65535, a: 39321 })).toEqual({ r: 0, g: 0.2, b: 1, a: 0.6 });
    const values = Array.from({ length: 65536 }, (_, i) => i);
    expect(values.filter((r) => fromUnit(toUnit({ r, g: 0, b: 0, a: 0 })).r !== r)).toEqual([]);
  });
});

describe("positions", () => {
  test("forEachPosition goes row by row, and pixelAt finds each pixel in host order", () => {
    const image = readFarbfeld(SIX);
    const seen = [];
    forEachPosition(image, (at) => seen.push(`${at.x},${at.y}=${pixelAt(image, at).r}`));
    expect(seen.join(" ")).toBe("0,0=256 1,0=512 2,0=768 0,1=1024 1,1=1280 2,1=1536");
    expect(pixelAt(image, { x: 0, y: 1 })).toEqual({ r: 1024, g: 2, b: 3, a: 4 });
  });

  test("writing to a pixelView changes that pixel alone", () => {
    const image = createImage({ width: 1, height: 3 });
    pixelView(image, { x: 0, y: 1 }).fill(0x1234);
    expect(writeFarbfeld(image)).toEqual(picture(["00000000", "1234".repeat(4), "00000000"], 1));
  });

  test.each([
    [3, 0],
    [0, 2],
    [-1, 1],
    [0.5, 0],
    [0, Number.NaN],
  ])("a 3x2 picture has no pixel %d,%d", (x, y) => {
    for (const find of [pixelAt, pixelView]) {
      expect(() => find(readFarbfeld(SIX), { x, y })).toThrow(`has no pixel ${x},${y}`);
    }
  });

  test.each([
    [1, 0, 2, 1],
    [2, 1, 0, 0],
    [-2, -2, 2, 1],
    [-301, 40, 0, 1],
  ])("1,1 plus %d,%d wraps to %d,%d in 3x2", (dx, dy, x, y) => {
    expect(wrapCoords({ x: 1, y: 1 }, { width: 3, height: 2 }, { x: dx, y: dy })).toEqual({ x, y });
  });
});

describe("reading and writing", () => {
  const COPIES = {
    readPixel: (input, output) =>
      forEachPosition(input, () => output.writePixel(input.readPixel())),
    iteration(input, output) {
      for (const pixel of input) output.writePixel(pixel);
    },
    runs(input, output) {
      for (const values of input.runs()) output.writeValues(values);
    },
    readImage: (input, output) => output.writeValues(input.readImage().data),
    writeValue(input, output) {
      for (const value of input.readImage().data) output.writeValue(value);
    },
    "a pixel, then runs"(input, output) {
      if (input.width > 0) output.writePixel(input.readPixel());
      COPIES.runs(input, output);
    },
  };

  test.each(Object.keys(COPIES))("a copy through %s changes nothing", async (way) => {
    const unchanged = async (width) => {
      const original = noise(width, 1);
      const copy = await filtered(original, ({ readHeader, writeHeader }) => {
        const input = readHeader();
        COPIES[way](input, writeHeader(input));
      });
      return copy.equals(original);
    };
    const examples = [[0], [8191], [8192], [8193], [16384]];
    await fc.assert(fc.asyncProperty(fc.nat(20_000), unchanged), { examples, numRuns: 12 });
  });

  test("numbers are clamped, truncated and written big-endian", async () => {
    const bytes = await filtered(Buffer.of(), ({ writeHeader }) => {
      const output = writeHeader({ width: 3, height: 1 });
      output.writePixel({ r: -1, g: 65536, b: 258.9, a: Number.NaN });
      for (const value of [2 ** 32 + 1, -0.5, Infinity, 1]) output.writeValue(value);
      output.writeGrey(0x1234);
    });
    expect(hex(bytes)).toBe(hex(picture(["0000ffff01020000", "ffff0000ffff0001", "123412341234"])));
  });

  test("a second header is found however little of the first picture was read", async () => {
    await filtered(Buffer.concat([noise(100, 100), SIX]), ({ readHeader }) => {
      const first = readHeader();
      first.readPixel();
      expect(readHeader().readPixel().r).toBe(256);
      expect(() => first.readPixel()).toThrow(/no pixels left/);
    });
  });

  test.each([
    [
      "too few pixels",
      ({ writeHeader }) => writeHeader({ width: 2, height: 1 }).writeGrey(0),
      /2x1 pixels, but the filter wrote 1;/,
    ],
    [
      "too many values",
      ({ writeHeader }) => writeHeader(ONE).writeValues(new Uint16Array(5)),
      /wrote more/,
    ],
    [
      "a pixel in an empty picture",
      ({ writeHeader }) => writeHeader({ width: 0, height: 1 }).writeGrey(0),
      /wrote more/,
    ],
    ["a header inside a picture", ({ writeHeader }) => [ONE, ONE].map(writeHeader), /wrote 0;/],
    [
      "a size with a fraction",
      ({ writeHeader }) => writeHeader({ width: 1.5, height: 1 }),
      /the width is 1.5/,
    ],
    [
      "readImage after a pixel",
      ({ readHeader }) => {
        const input = readHeader();
        input.readPixel();
        input.readImage();
      },
      /call readImage first/,
    ],
  ])("%s is a usage error", async (_, filter, message) => {
    await expect(filtered(SIX, filter)).rejects.toMatchObject({
      kind: "usage",
      message: expect.stringMatching(message),
    });
  });
});

describe("runFilter", () => {
  const cwd = scratchWithFixtures();
  const runBody = (body, script = "node f.cjs", input = SIX) => {
    const program = `const { fail, runFilter } = require("farbkit");
      runFilter("mine", async ({ args, readHeader, writeHeader }) => { ${body} });`;
    writeFileSync(join(cwd, "f.cjs"), program);
    return sh(script, { cwd, input });
  };
  const LARGE = "writeHeader({ width: 512, height: 512 }).writeValues(new Uint16Array(1 << 20))";

  test("hands over the arguments, and waits for an async filter", () => {
    const body =
      "await new Promise(setImmediate); writeHeader({ width: 1, height: 1 }).writeGrey(-args[0])";
    expect(succeeded(runBody(body, "node f.cjs -258"))).toEqual(picture(["010201020102"]));
  });

  test.each([
    ['fail("usage", "give a\\nnumber")', /^mine: give a\\x0anumber/, 1],
    ['fail("read")', /^mine: cannot read the input/, 2],
    ['fail("write")', /^mine: cannot write the output/, 3],
    ['fail("memory")', /^mine: out of memory/, 4],
  ])("%s is one line and a status", (body, message, status) => {
    expectFailure(runBody(body), message, status);
  });

  test("a truncated picture exits 2, and a full disk 3", () => {
    expectFailure(runBody("[...readHeader()]", "node f.cjs", header(1, 1)), /truncated/, 2);
    expectFailure(runBody(LARGE, "node f.cjs > /dev/full"), /no space left/, 3);
  });

  test("a bug in the filter keeps its stack", () => {
    const { status, stderr } = runBody("args.nothing()");
    expect(stderr).toMatch(/TypeError: args.nothing is not a function\n +at .*f\.cjs/);
    expect(status).toBe(1);
  });

  test("ends quietly when its reader goes away", () => {
    expect(succeeded(runBody(LARGE, "node f.cjs | head -c 8")).toString()).toBe("farbfeld");
  });

  testWith("script")("refuses a terminal a picture, but not text", () => {
    const onTerminal = "script -qec 'ff-glow 2 | node f.cjs' /dev/null";
    expect(runBody("console.log(String(readHeader().width))", onTerminal, "").text.trim()).toBe(
      "2",
    );
    expect(runBody(LARGE, onTerminal, "").text).toMatch(/^mine: will not write binary data/);
  });
});
