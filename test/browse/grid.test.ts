// The grid's arithmetic is held to what the codec draws.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Point } from "../../src/browse/page/grid.js";
import { Hack } from "../../src/browse/page/hack.js";
import { State } from "../../src/browse/page/state.js";
import { fromFragment } from "../../src/browse/page/view.js";
import { romIn } from "../../src/rom/index.js";
import { hex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

const SIZE = 1 << 14;

function draw(fragment: string, bytes: Uint8Array, offset = 0) {
  const state = new State(new Hack(romIn(bytes, "file")), () => {});
  state.room = 48;
  state.change({ ...fromFragment(fragment), zoom: 1, offset });
  if (!state.drawn) throw new Error(state.problem);
  const { scene, pixels } = state.drawn;
  return { grid: scene.reading.grid, ...pixels };
}

/** Whether the middle of a pixel lies within the corners, by counting the edges to its right. */
function encloses(corners: readonly Point[], x: number, y: number): boolean {
  const crossed = corners.filter(([fromX, fromY], i) => {
    const [, toY] = corners[(i + 1) % corners.length];
    return fromX > x && fromY > y !== toY > y;
  });
  return crossed.length % 2 === 1;
}

describe.each([
  "format=nes&width=40",
  "format=snes4&width=32&columns=true",
  "format=gb&width=32&block=8x16",
  "format=md&width=48&block=24x16&columns=true",
  "format=gba4&width=32&block=16x16",
  "format=%2B0&tile=3x5&width=21",
  "format=ssd1306&width=13",
  "format=ssd1306&width=15&block=5x16",
  "format=mono&width=21",
  "format=amiga&depth=3&width=40",
  "format=P&depth=2&width=13",
  "format=F8&width=20",
  "format=rgb888&width=7",
])("%s", (fragment) => {
  const blank = draw(fragment, new Uint8Array(SIZE));
  const { grid, width, height } = blank;
  const points = fc.tuple(fc.nat(width - 1), fc.nat(height - 1));

  /** Says, for each pixel, whether it changes when these bytes do. */
  function changedBy(start: number, length: number): (x: number, y: number) => boolean {
    const { data } = draw(fragment, new Uint8Array(SIZE).fill(255, start, start + length));
    return (x, y) => data[(y * width + x) * 4] !== blank.data[(y * width + x) * 4];
  }

  function mask(isSet: (x: number, y: number) => boolean): string {
    const row = (y: number) => Array.from({ length: width }, (_, x) => (isSet(x, y) ? "#" : "."));
    return Array.from({ length: height }, (_, y) => row(y).join("")).join("\n");
  }

  test("a dragged range is outlined around just the pixels that its bytes make", () => {
    const property = fc.property(points, points, (from, to) => {
      const ends = [from, to].map((point) => grid.cellsAt(point, height));
      const start = Math.min(ends[0].start, ends[1].start);
      const length = Math.max(ends[0].start, ends[1].start) + ends[0].length - start;
      const isChanged = changedBy(start, length);
      const outline = grid.outlineOf({ start, length }, height);
      expect([isChanged(...from), isChanged(...to)]).toEqual([true, true]);
      expect(mask((x, y) => encloses(outline, x, y))).toBe(mask(isChanged));
    });
    fc.assert(property, { numRuns: 20 });
  });

  test("the tile under a point has its bytes at the offset that is given for it", () => {
    const property = fc.property(points, (point) => {
      const { start, outline } = grid.tileAt(point, height);
      const isChanged = changedBy(start, grid.tileBytes);
      expect(encloses(outline, ...point)).toBe(true);
      expect(mask((x, y) => encloses(outline, x, y) && !isChanged(x, y))).not.toContain("#");
    });
    fc.assert(property, { numRuns: 20 });
  });

  if (fragment.includes("columns") && !fragment.includes("block")) return;
  test("a row further on, the picture has only moved up", () => {
    const bytes = randomBytes(SIZE);
    const row = width * grid.rowHeight * 4;
    const moved = draw(fragment, bytes, grid.rowBytes).data;
    expect(hex(moved.subarray(0, -row))).toBe(hex(draw(fragment, bytes).data.subarray(row)));
  });
});

test("a tile of a picture that is split into planes is given its byte in the first", () => {
  const { grid, height } = draw("format=epd3&width=16", new Uint8Array(SIZE));
  expect(grid.tileAt([8, 3], height).start).toBe(7);
});
