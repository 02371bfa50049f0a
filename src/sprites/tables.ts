// Our own tables of pieces, frames and animations. ff2sprite(1) describes them.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { packEntry } from "../machines/sprite-entry.js";
import { type Part, type SpriteAnimation, type SpriteFrame, storedTicks } from "../output/index.js";
import type { Point } from "./options.js";
import type { SpriteSettings } from "./settings.js";
import type { TileRun } from "./tiles.js";

/** The most pieces, and the most tiles, that a word can count. */
const MAX_COUNT = 0xffff;

class TableWriter {
  readonly #bytes: number[] = [];
  readonly #bigEndian?: boolean;

  constructor(bigEndian?: boolean) {
    this.#bigEndian = bigEndian;
  }

  byte(value: number): void {
    this.#bytes.push(value);
  }

  word(value: number): void {
    this.#bytes.push(...(this.#bigEndian ? [value >> 8, value] : [value, value >> 8]));
  }

  part(name: string): Part {
    return { name, bytes: Uint8Array.from(this.#bytes), bigEndian: this.#bigEndian, aligned: true };
  }
}

/** A byte can hold offsets that are all signed or all unsigned, but not both. */
function checkOffsetsFitBytes(frames: readonly SpriteFrame[], pivot: Point): void {
  for (const axis of ["x", "y"] as const) {
    const offsets = [
      ...new Set(frames.flatMap(({ pieces }) => pieces.map((one) => one[axis] - pivot[axis]))),
    ];
    const [least, most] = [Math.min(...offsets), Math.max(...offsets)];
    if (least >= -128 && most <= (least < 0 ? 127 : 255)) continue;
    fail(
      "read",
      `pieces lie from ${least} to ${most} pixels from the pivot in ${axis}, which a byte cannot hold; move ${option("pivot")} to the middle, or make the frames smaller`,
    );
  }
}

export function packTables(
  frames: readonly SpriteFrame[],
  runs: readonly TileRun[],
  animations: readonly SpriteAnimation[],
  pivot: Point,
  { machine, entry, sizes, baseTile, basePalette }: SpriteSettings,
): Part[] {
  const [pieceTable, frameTable, animationTable] = [0, 1, 2].map(
    () => new TableWriter(machine.bigEndian),
  );
  const unit = entry.split(" ")[0].length === 8 ? "byte" : "word";
  if (unit === "byte") checkOffsetsFitBytes(frames, pivot);
  const firsts = new Map<string, number>();
  let count = 0;
  for (const [i, frame] of frames.entries()) {
    const key = JSON.stringify(frame.pieces);
    const first = firsts.get(key) ?? count;
    for (const piece of firsts.has(key) ? [] : frame.pieces) {
      const size = sizes.findIndex(
        (one) => one.width === piece.width && one.height === piece.height,
      );
      const fields = {
        ...piece,
        tile: baseTile + piece.tile - runs[i].first,
        palette: basePalette + piece.palette,
        size,
      };
      for (const value of [piece.x - pivot.x, piece.y - pivot.y, ...packEntry(entry, fields)])
        pieceTable[unit](value);
      count++;
    }
    firsts.set(key, first);
    frameTable.word(first);
    frameTable.byte(frame.pieces.length);
    frameTable.byte(storedTicks(frame));
    frameTable.word(runs[i].first);
    frameTable.word(runs[i].count);
  }
  const tiles = Math.max(...runs.map((run) => run.first + run.count));
  if (Math.max(count, tiles) > MAX_COUNT) {
    const fact = `the frames have ${count} pieces and ${tiles} tiles`;
    fail("read", `${fact}, but the tables count to ${MAX_COUNT}; make several sprites of them`);
  }
  for (const animation of animations) {
    animationTable.word(animation.first);
    animationTable.word(animation.count);
  }
  return [pieceTable.part("pieces"), frameTable.part("frames"), animationTable.part("animations")];
}
