import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { candidates } from "../../src/guess/candidates.js";
import { bestReadings, NoPicture } from "../../src/guess/guess.js";
import { pictureBits } from "../../src/guess/model.js";
import { rankReadings } from "../../src/guess/rank.js";
import { MemorySource } from "../../src/io/memory.js";
import { ROOT } from "../support/commands.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { pack, scatter } from "./scenes.js";

const guessAt = (bytes) => bestReadings(new MemorySource(bytes), { top: 1000 });

function best(bytes) {
  const [{ format, depth, width }] = guessAt(bytes).readings;
  return [format.name, depth, width];
}

test("each layout is tried once, and names the formats that share it", () => {
  expect(
    candidates().map(({ format, depth, aliases }) => [depth, format.name, ...aliases].join(" ")),
  ).toEqual([
    ...["1 B mono", "2 B", "4 B", "1 b xbm", "2 b", "4 b", "8 Z", "2 st", "4 st", "1 ssd1306"],
    ...["8 gba8 mode7", "2 nes", "2 gb gbc snes2 ws", "4 snes4 pce", "8 snes8", "4 gba4", "4 md"],
    ...["4 sms gg wsc", "2 ngpc", "1 +0", "16 rgb565", "16 rgb565be"],
  ]);
});

describe("a drawing", () => {
  test.each(candidates().map(({ format, depth }) => [format.name, depth]))(
    "stored as %s at depth %i is put first, at its width",
    (format, depth) => {
      const width = format === "st" ? 112 : 88;
      const art = scatter(width, 64, Math.min(2 ** depth, 40));
      expect(best(pack(art, format, depth))).toEqual([format, depth, width]);
    },
  );

  test.each([2, 3, 4, 5, 6, 8])(
    "stored as amiga at depth %i is put first, at its width",
    (depth) => {
      const art = scatter(112, 64, Math.min(2 ** depth, 200));
      expect(best(pack(art, "amiga", depth))).toEqual(["amiga", depth, 112]);
    },
  );

  test.each([
    ["Z", 8, 37, 37],
    ["rgb565", 16, 135, 135],
    ["ssd1306", 1, 84, 84],
    ["B", 1, 122, 128],
    ["b", 4, 2048, 2048],
  ])("in %s at depth %i and %i wide is given the width %i", (format, depth, width, stored) => {
    const art = scatter(width, 48, Math.min(2 ** depth, 12));
    expect(best(pack(art, format, depth))).toEqual([format, depth, stored]);
  });

  test("that is cut off in the middle of a row keeps its width", () => {
    expect(best(pack(scatter(90, 64, 16), "B", 4).subarray(0, 2000))).toEqual(["B", 4, 90]);
  });

  test("whose tiles are shuffled keeps its format", () => {
    const bytes = pack(scatter(128, 128, 16), "snes4", 4);
    const tiles = Array.from({ length: 256 }, (_, i) => bytes.subarray(i * 32, (i + 1) * 32));
    const random = seededRandom(1);
    const shuffled = [...tiles].map(() => tiles.splice(random(tiles.length), 1)[0]);
    expect(best(Buffer.concat(shuffled))).toEqual(["snes4", 4, 128]);
  });
});

test.each([13, 15, 21])("twelve like frames %i wide cost less than three alone", (side) => {
  const random = seededRandom(side);
  const figure = scatter(side, side, 40).indices.map((index) => (random(3) ? index : random(40)));
  const frames = Array.from({ length: 12 }, () => figure.with(random(figure.length), random(40)));
  const sheet = Array.from({ length: side }, (_, y) =>
    frames.flatMap((frame) => frame.slice(y * side, (y + 1) * side)),
  ).flat();
  const candidate = candidates().find(({ format }) => format.name === "Z");
  const alone = pictureBits(Uint16Array.from(figure), candidate, side);
  expect(pictureBits(Uint16Array.from(sheet), candidate, 12 * side) / alone).toBeLessThan(3);
});

test("a picture that is drawn four times costs little more than one copy", () => {
  const bytes = pack(scatter(64, 64, 16), "Z", 8);
  const candidate = candidates().find(({ format }) => format.name === "Z");
  const [once, fourTimes] = [1, 4].map((copies) =>
    pictureBits(candidate.unpack(Buffer.concat(Array(copies).fill(bytes))), candidate, 64),
  );
  expect(fourTimes / once).toBeLessThan(1.5);
});

test.each([
  ["Z", 8],
  ["rgb565", 16],
  ["rgb565be", 16],
])("smooth shading with grain, as in a photograph, is found in %s", (format, depth) => {
  const random = seededRandom(1);
  const levels = Array.from({ length: 75 * 60 }, (_, i) => {
    const [x, y] = [i % 75, Math.floor(i / 75)];
    return 120 + 60 * Math.sin((x * x) / 200) + 50 * Math.cos((y * y) / 300);
  });
  const grainy = (level) => Math.round(level) + random(7);
  const colours = levels.map(
    (level) => (grainy(level) << 16) | (grainy(level * 0.8) << 8) | grainy(level / 2),
  );
  const indices = depth === 8 ? levels.map(grainy) : [...levels.keys()];
  const bytes = pack({ width: 75, height: 60, colours, indices }, format, depth);
  expect(best(bytes)).toEqual([format, depth, 75]);
});

describe("nothing looks like a picture", () => {
  const text = readFileSync(join(ROOT, "LICENSE"));
  test.each([
    ["random bytes", randomBytes(8192)],
    ["a few random bytes", randomBytes(64)],
    ["random bytes with most bits clear", randomBytes(4096, 1, 16)],
    ["random bytes padded with 0xff", Buffer.concat([randomBytes(3000), Buffer.alloc(1096, 0xff)])],
    ["a compressed picture", gzipSync(pack(scatter(128, 128, 16), "B", 4))],
    ["English", text],
    ["erased flash", Buffer.alloc(4096, 0xff)],
    ["one byte", Buffer.of(7)],
  ])("in %s", (_, bytes) => {
    expect(() => guessAt(bytes)).toThrow(NoPicture);
  });
});

test("any bytes get finite scores, best first, at widths of whole cells", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }), (bytes) => {
      const readings = rankReadings(bytes, bytes.length);
      const scores = readings.map(({ score }) => score);
      expect(scores.filter((score) => !(Number.isFinite(score) && score < 1))).toEqual([]);
      expect(scores).toEqual(scores.toSorted((a, b) => b - a));
      expect(readings.filter(({ width, cell }) => width % cell.width !== 0)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

// Scores compare only if no depth is coded more cheaply than a real coder could do it.
test.each([1, 2, 4])(
  "at depth %i, the odds of all small pictures add up to no more than 1",
  (depth) => {
    const candidate = candidates().find((some) => some.depth === depth);
    const length = 12 / depth;
    let total = 0;
    for (let n = 0; n < 2 ** 12; n++) {
      const cells = Uint16Array.from({ length }, (_, i) => (n >> (i * depth)) % 2 ** depth);
      total += 2 ** -pictureBits(cells, candidate, 3);
    }
    expect(total).toBeLessThanOrEqual(1);
    // A little is wasted, on the first pixel and on saying that the first block is no copy.
    expect(total).toBeGreaterThan(0.25);
  },
);
