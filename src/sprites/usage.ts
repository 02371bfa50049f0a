// What a sprite uses, measured against the limits of its machine and its toolchain.

import { fail } from "../io/error.js";
import { alternatives } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { durationInTicks, MAX_TICKS, type SpriteFrame } from "../output/index.js";
import { formatSize, type Size } from "../picture/size.js";
import { nameOfFrame, type SourceFrames } from "./frames.js";
import { lineUsage } from "./lines.js";
import { largestOf, type Placement } from "./placement.js";
import type { SpriteSettings } from "./settings.js";
import type { StoredTiles } from "./tiles.js";

interface Count {
  readonly used: number;
  readonly limit: number;
}

/** A count, for the first frame that has the most. */
interface WorstFrame extends Count {
  readonly frame: number;
}

export interface SpriteUsage {
  /** The tiles that are loaded at once: all of them, or a frame's if frames stream. */
  readonly tiles: WorstFrame;
  readonly palettes: Count;
  readonly piecesInFrame: WorstFrame;
  readonly piecesOnLine: WorstFrame;
  /** The widths of a line's pieces together, where the machine limits that. */
  readonly pixelsOnLine?: WorstFrame;
}

function worst(counts: readonly number[], limit: number): WorstFrame {
  const used = Math.max(...counts);
  return { used, limit, frame: counts.indexOf(used) };
}

function refuseFrame(
  source: SourceFrames,
  frame: number,
  needs: string,
  settings: SpriteSettings,
): never {
  const { most, of } = settings.limits.pieces;
  const isLargest = settings.sprites.sizes.at(-1) === settings.sizes.map(formatSize).join(" ");
  const larger = isLargest ? "" : `choose larger ${option("pieces")}, `;
  const asSheet = source.frames.length === 1 ? `; for a sheet, add ${option("cell", "WxH")}` : "";
  fail(
    "read",
    `${nameOfFrame(source.frames, frame)} needs ${needs} pieces, but ${of} has ${most}; ${larger}make it smaller or split it${asSheet}`,
  );
}

/** The fewest pieces that might do: by area, or by pixels so far apart that no piece has two of them. */
function leastPieces(colours: Uint16Array, frameWidth: number, sizes: readonly Size[]): number {
  const { width, height } = largestOf(sizes);
  /** For each column, the first row that is out of reach of all the pixels that were counted. */
  const freeFrom = new Int32Array(frameWidth);
  let [area, apart] = [0, 0];
  for (let at = 0; at < colours.length; at++) {
    if (colours[at] === 0) continue;
    area++;
    const [x, y] = [at % frameWidth, Math.floor(at / frameWidth)];
    if (y < freeFrom[x]) continue;
    apart++;
    freeFrom.fill(y + height, Math.max(0, x - width + 1), x + width);
  }
  return Math.max(apart, Math.ceil(area / (width * height)));
}

/** Refuses, before any search, frames that are all blank and a frame that is plainly too large. */
export function checkAreas(
  source: SourceFrames,
  pixels: readonly Uint16Array[],
  settings: SpriteSettings,
): void {
  const least = pixels.map((colours) => leastPieces(colours, source.width, settings.sizes));
  if (least.every((count) => count === 0))
    fail(
      "read",
      "every pixel is transparent, so there is no sprite; check the picture and its layers",
    );
  const frame = least.findIndex((count) => count > settings.limits.pieces.most);
  if (frame >= 0) refuseFrame(source, frame, `at least ${least[frame]}`, settings);
}

export function checkPieces(
  source: SourceFrames,
  covers: readonly (readonly Placement[])[],
  settings: SpriteSettings,
): void {
  const frame = covers.findIndex((cover) => cover.length > settings.limits.pieces.most);
  if (frame >= 0) refuseFrame(source, frame, `${covers[frame].length}`, settings);
}

/** Whether each frame's tiles can be loaded at once. */
export function tilesFit({ runs }: StoredTiles, { limits }: SpriteSettings): boolean {
  return runs.every(({ count }) => count <= limits.tiles.most);
}

/** Says that they cannot. */
export function tooManyTiles(
  { runs }: StoredTiles,
  source: SourceFrames,
  settings: SpriteSettings,
): string {
  const { limits, baseTile, streams } = settings;
  const { used, frame } = worst(
    runs.map(({ count }) => count),
    limits.tiles.most,
  );
  const needs = streams ? `${nameOfFrame(source.frames, frame)} needs` : "the frames need";
  const from = baseTile ? ` from ${option("baseTile", baseTile)}` : "";
  return `${needs} ${used} tiles, but sprites for ${limits.tiles.of} have ${limits.tiles.most}${from}`;
}

export function refuseTiles(
  stored: StoredTiles,
  source: SourceFrames,
  settings: SpriteSettings,
): never {
  const { options, streams } = settings;
  const ways = [
    options.prefer !== "tiles" && `add ${option("prefer", "tiles")}`,
    !streams && options.for === undefined && `add ${option("stream")}`,
    options.flips === false && `leave out ${worded("`flips: false`", "--no-flips")}`,
    "split the sprite",
  ];
  fail(
    "read",
    `${tooManyTiles(stored, source, settings)}; ${alternatives(ways.flatMap((way) => way || []))}`,
  );
}

/** Measures a sprite, and warns of what the machine cannot show as the artist drew it. */
export function usageOf(
  source: SourceFrames,
  frames: readonly SpriteFrame[],
  { runs }: StoredTiles,
  { sprites, limits, machine, warn }: SpriteSettings,
): SpriteUsage {
  const lines = frames.map(({ pieces }) => lineUsage(pieces));
  const { onLine, pixelsOnLine = Infinity } = sprites;
  const full = [...lines.keys()].filter(
    (i) => lines[i].pieces > onLine || lines[i].pixels > pixelsOnLine,
  );
  const andOthers = (all: readonly number[]): string =>
    all.length > 1 ? ` (and so do ${all.length - 1} more)` : "";
  if (full.length > 0) {
    const { pieces, pixels } = lines[full[0]];
    const [count, limit] =
      pieces > onLine ? [`${pieces} pieces`, onLine] : [`${pixels} pixels of pieces`, pixelsOnLine];
    warn(
      `${nameOfFrame(source.frames, full[0])} has ${count} on one line${andOthers(full)}, but ${machine.name} shows only ${limit}; make it narrower, or give it fewer colours`,
    );
  }
  const long = [...frames.keys()].filter((i) => durationInTicks(frames[i]) > MAX_TICKS);
  if (long.length > 0)
    warn(
      `${nameOfFrame(source.frames, long[0])} lasts ${frames[long[0]].duration} ms, but the tables hold at most ${MAX_TICKS} sixtieths of a second; repeat the frame to show it for longer`,
    );
  const palettes = new Set(frames.flatMap(({ pieces }) => pieces.map(({ palette }) => palette)));
  return {
    tiles: worst(
      runs.map(({ count }) => count),
      limits.tiles.most,
    ),
    palettes: { used: palettes.size, limit: limits.palettes.most },
    piecesInFrame: worst(
      frames.map(({ pieces }) => pieces.length),
      limits.pieces.most,
    ),
    piecesOnLine: worst(
      lines.map(({ pieces }) => pieces),
      onLine,
    ),
    ...(sprites.pixelsOnLine && {
      pixelsOnLine: worst(
        lines.map(({ pixels }) => pixels),
        pixelsOnLine,
      ),
    }),
  };
}
