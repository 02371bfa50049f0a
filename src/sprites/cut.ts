// Cuts every frame into pieces. Where tiles are stored once for all frames, what one frame costs
// depends on how the others are cut. So the frames are cut in turn, each to reuse the others' tiles,
// for as long as that helps.

import { formatSize, type Size } from "../picture/size.js";
import { FLIP_H, FLIP_V } from "../screens/index.js";
import { Artwork, areaInReach, flipped, roomFor } from "./artwork.js";
import type { Colouring } from "./colours.js";
import { type Choices, coverShape, type Effort } from "./cover.js";
import { overload } from "./lines.js";
import { fitsIn, gridPlacements, type Placement, type Priced } from "./placement.js";
import type { SpriteSettings } from "./settings.js";

/** Three costs: for each piece, for each tile that a frame shows, and for each tile that is stored. */
interface Costs {
  readonly piece: number;
  readonly shownTile: number;
  readonly storedTile: number;
}

/** A frame, and how many of the sprite's frames are it or its mirror image. */
interface DistinctFrame {
  readonly art: Artwork;
  copies: number;
}

interface HashedPlacement extends Placement {
  readonly hash: number;
}

type Cover = readonly HashedPlacement[];

/** The opaque pixels that the search may cover in all its passes over the frames. */
const PIXEL_BUDGET = 250_000;
/** This many pixels of a frame's area, even blank ones, take about as long as one that is opaque. */
const AREA_PER_PIXEL = 16;
const MAX_PASSES = 14;
/** With this many, each of three starts is improved, and not just the better of two. */
const THOROUGH_PASSES = 8;
/** On real sheets, more than this found almost nothing cheaper. */
const FULL_EFFORT: Effort = { beamWidth: 32, priceRounds: 30 };
const LOW_EFFORT: Effort = { beamWidth: 8, priceRounds: 16 };
/** The squares of a grid do not overlap, so only layers leave anything to choose. */
const GRID_EFFORT: Effort = { beamWidth: 2, priceRounds: 3 };

/**
 * A machine with one size of piece has little room for tiles, and keeps them all. The others are
 * mostly given each frame's tiles as they show it, so by default it is those that count.
 */
function costsOf({ options: { prefer }, sizes, streams }: SpriteSettings): Costs {
  const piece = { pieces: 64, tiles: 0.25, neither: sizes.length > 1 ? 2 : 1 }[prefer ?? "neither"];
  const keepsAll = !streams && (sizes.length === 1 || prefer === "tiles");
  return { piece, shownTile: keepsAll ? 0 : 1, storedTile: keepsAll ? 1 : 0 };
}

function tilesIn({ width, height }: Size): number {
  return (width * height) / 64;
}

/** The pieces that some covers have, counted by their hashes. */
class StoredPieces {
  readonly #counts = new Map<number, number>();
  readonly #sizes = new Set<string>();
  tiles = 0;

  /** Whether any piece of this size has ever been counted. */
  hasSize(size: Size): boolean {
    return this.#sizes.has(formatSize(size));
  }

  has(hash: number): boolean {
    return this.#counts.has(hash);
  }

  count(cover: Cover, change: 1 | -1): void {
    for (const piece of cover) {
      this.#sizes.add(formatSize(piece));
      const before = this.#counts.get(piece.hash) ?? 0;
      if (before + change === 0) this.#counts.delete(piece.hash);
      else this.#counts.set(piece.hash, before + change);
      if (before === 0 || before + change === 0) this.tiles += change * tilesIn(piece);
    }
  }
}

class Cutter {
  readonly #frames: readonly DistinctFrame[];
  readonly #settings: SpriteSettings;
  readonly #costs: Costs;
  readonly #sizes: readonly Size[];
  readonly #passes: number;
  readonly #leanest = new Map<Artwork, Placement[]>();

  constructor(frames: readonly DistinctFrame[], settings: SpriteSettings) {
    const workOf = ({ opaquePixels, width, height, palettes }: Artwork): number =>
      Math.max(opaquePixels, (width * height) / AREA_PER_PIXEL) * palettes.length;
    const pixels = frames.reduce((sum, { art }) => sum + workOf(art), 1);
    this.#frames = frames;
    this.#settings = settings;
    this.#costs = costsOf(settings);
    this.#sizes = settings.sizes.filter((size) => fitsIn(size, frames[0].art));
    this.#passes = Math.min(
      MAX_PASSES,
      Math.floor(PIXEL_BUDGET / pixels / Math.sqrt(this.#sizes.length)),
    );
  }

  cut(): (readonly Placement[])[] {
    const alone = (frame: DistinctFrame): Placement[] => this.#cover(frame, [], this.#effortFor(1));
    if (this.#costs.storedTile === 0) return this.#frames.map(alone);

    // Artists who draw in tiles repeat them on a grid, so no result may be worse than the grid's.
    const starts = [this.#onGrid(), this.#withRepeats(1)];
    const isThorough = this.#passes >= THOROUGH_PASSES;
    if (isThorough) starts.push(this.#withRepeats(0.125));
    const improved = starts.sort(this.#cheapestFirst).slice(0, isThorough ? undefined : 1);
    const passes = Math.floor((this.#passes - starts.length + 2) / improved.length);
    for (const covers of improved) this.#improve(covers, passes);
    // Cheap pieces can lead the search astray, and asking for fewer tiles should not give more.
    if (isThorough && this.#settings.options.prefer === "tiles") improved.push(this.#balanced());
    return improved.sort(this.#cheapestFirst)[0];
  }

  /** The covers that the frames have with no preference. */
  #balanced(): Cover[] {
    const options = { ...this.#settings.options, prefer: undefined };
    const covers = new Cutter(this.#frames, { ...this.#settings, options }).cut();
    return covers.map((cover, i) => this.#hashed(this.#frames[i].art, cover));
  }

  /** The full effort, if there is time for this many passes. */
  #effortFor(passes: number): Effort {
    return this.#passes >= passes ? FULL_EFFORT : LOW_EFFORT;
  }

  /** What a piece costs a frame, if this share of its tiles is new. */
  #priceOf(size: Size, { copies }: DistinctFrame, newShare: number): number {
    const { piece, shownTile, storedTile } = this.#costs;
    return piece + tilesIn(size) * (shownTile + (storedTile * newShare) / copies);
  }

  /** The cheapest cover that it finds, unless a dearer one is further within the machine's limits. */
  #cover(frame: DistinctFrame, listed: Choices["listed"], effort: Effort): Placement[] {
    const anywhere = this.#sizes.map((size) => ({ ...size, cost: this.#priceOf(size, frame, 1) }));
    const cover = coverShape(frame.art, { anywhere, listed }, effort);
    const excess = overload(cover, this.#settings);
    if (excess === 0) return cover;
    const leanest = this.#leanest.get(frame.art) ?? this.#leanestCover(frame.art);
    this.#leanest.set(frame.art, leanest);
    return overload(leanest, this.#settings) < excess ? leanest : cover;
  }

  /** Tries ever dearer pieces, and then pieces in rows, which do not overlap on any line. */
  #leanestCover(art: Artwork): Placement[] {
    const priced = (piece: number): Priced<Size>[] =>
      this.#sizes.map((size) => ({ ...size, cost: piece + tilesIn(size) }));
    const inRows = (): Choices => {
      const size = this.#sizes.reduce((a, b) => (tilesIn(b) > tilesIn(a) ? b : a));
      const placements = gridPlacements(art, size, { width: 1, height: size.height });
      return { anywhere: [], listed: placements.map((one) => ({ ...one, cost: 1 })) };
    };
    let best: Placement[] | undefined;
    for (const piece of [...(this.#sizes.length > 1 ? [4, 8, 16] : []), 256, undefined]) {
      const choices = piece ? { anywhere: priced(piece), listed: [] } : inRows();
      const cover = coverShape(art, choices, this.#effortFor(1));
      if (!best || overload(cover, this.#settings) < overload(best, this.#settings)) best = cover;
      if (overload(best, this.#settings) === 0) break;
    }
    return best ?? [];
  }

  /** The hash of each placement of the smallest piece that draws something. */
  #smallestHashes(art: Artwork): number[] {
    return art.palettes.flatMap((palette) =>
      Array.from(art.hashes(this.#sizes[0], palette, this.#settings.flips).filter(Boolean)),
    );
  }

  #hashed(art: Artwork, cover: readonly Placement[]): Cover {
    const known = new Map<string, Int32Array>();
    return cover.map(({ x, y, width, height, palette }) => {
      const key = `${width} ${height} ${palette}`;
      const hashes = known.get(key) ?? art.hashes({ width, height }, palette, this.#settings.flips);
      known.set(key, hashes);
      return { x, y, width, height, palette, hash: hashes[y * art.width + x] };
    });
  }

  #onGrid(): Cover[] {
    const [size] = this.#sizes;
    return this.#frames.map(({ art }) => {
      const listed = gridPlacements(art, size, size).map((one) => ({ ...one, cost: 1 }));
      return this.#hashed(art, coverShape(art, { anywhere: [], listed }, GRID_EFFORT));
    });
  }

  /**
   * Cuts each frame in the hope that the others will share the cost of every tile that they also have.
   * A lower `tileWeight` gives fewer pieces.
   */
  #withRepeats(tileWeight: number): Cover[] {
    const counts = new Map<number, number>();
    for (const { art } of this.#frames)
      for (const hash of this.#smallestHashes(art)) counts.set(hash, (counts.get(hash) ?? 0) + 1);
    const stored = new StoredPieces();
    return this.#frames.map((frame) => {
      const cover = this.#recut(frame, stored, (hash) => tileWeight / (counts.get(hash) ?? 1));
      stored.count(cover, 1);
      return cover;
    });
  }

  /**
   * Cuts a frame again, with stored tiles free to use. A piece of the smallest size may need new tiles
   * that other pieces will use too, so `shareOf` gives the part of their cost that it should count.
   */
  #recut(frame: DistinctFrame, stored: StoredPieces, shareOf: (hash: number) => number): Cover {
    const { art } = frame;
    const listed: Priced<Placement>[] = [];
    for (const size of this.#sizes.filter((one, i) => i === 0 || stored.hasSize(one))) {
      const { width, height } = size;
      for (const palette of art.palettes) {
        art.hashes(size, palette, this.#settings.flips).forEach((hash, at) => {
          if (hash === 0) return;
          const share = stored.has(hash) ? 0 : size === this.#sizes[0] ? shareOf(hash) : 1;
          const [x, y] = [at % art.width, Math.floor(at / art.width)];
          if (share < 1)
            listed.push({ x, y, width, height, palette, cost: this.#priceOf(size, frame, share) });
        });
      }
    }
    return this.#hashed(frame.art, this.#cover(frame, listed, this.#effortFor(MAX_PASSES)));
  }

  #improve(covers: Cover[], passes: number): void {
    const stored = new StoredPieces();
    for (const cover of covers) stored.count(cover, 1);
    for (let pass = 0, idle = 0; pass < passes && idle < 2; pass++) {
      const before = this.#totalOf(covers);
      for (const [i, frame] of this.#frames.entries()) {
        stored.count(covers[i], -1);
        // Every other pass hopes to use a tile twice, as in a frame that is symmetrical.
        const twice = pass % 2 === 1 ? this.#repeatedIn(frame.art) : undefined;
        const cover = this.#recut(frame, stored, (hash) => (twice?.has(hash) ? 0.5 : 1));
        const costWith = (own: Cover): number => {
          stored.count(own, 1);
          const cost = this.#costOfFrame(frame, own) + stored.tiles * this.#costs.storedTile;
          stored.count(own, -1);
          return cost;
        };
        if (costWith(cover) <= costWith(covers[i])) covers[i] = cover;
        stored.count(covers[i], 1);
      }
      idle = this.#totalOf(covers) < before ? 0 : idle + 1;
    }
  }

  #repeatedIn(art: Artwork): Set<number> {
    const [seen, repeated] = [new Set<number>(), new Set<number>()];
    for (const hash of this.#smallestHashes(art)) (seen.has(hash) ? repeated : seen).add(hash);
    return repeated;
  }

  /** All that a cover costs but its stored tiles. Passing a limit costs more than anything saves. */
  #costOfFrame(frame: DistinctFrame, cover: Cover): number {
    const pieces = cover.reduce((sum, piece) => sum + this.#priceOf(piece, frame, 0), 0);
    return pieces * frame.copies + overload(cover, this.#settings) * 1e6;
  }

  #totalOf(covers: readonly Cover[]): number {
    const stored = new StoredPieces();
    for (const cover of covers) stored.count(cover, 1);
    const frames = covers.reduce(
      (sum, cover, i) => sum + this.#costOfFrame(this.#frames[i], cover),
      0,
    );
    return frames + stored.tiles * this.#costs.storedTile;
  }

  readonly #cheapestFirst = (a: readonly Cover[], b: readonly Cover[]): number =>
    this.#totalOf(a) - this.#totalOf(b);
}

function mirrored(
  { x, y, width, height, palette }: Placement,
  frame: Size,
  flip: number,
): Placement {
  return {
    x: flip & FLIP_H ? frame.width - width - x : x,
    y: flip & FLIP_V ? frame.height - height - y : y,
    width,
    height,
    palette,
  };
}

/** The cover of each frame, in reading order. A frame that mirrors an earlier one has its mirrored cover. */
export function cutFrames(
  { pixels, entryOf }: Colouring,
  frame: Size,
  settings: SpriteSettings,
): Placement[][] {
  const room = roomFor(frame, settings);
  const distinct: DistinctFrame[] = [];
  const numbers = new Map<string, number>();
  // No colour's number is high enough to be a surrogate, so each is one character.
  const decoder = new TextDecoder("utf-16le", { ignoreBOM: true });
  const sources = pixels.map((colours) => {
    for (const flip of settings.flips) {
      const number = numbers.get(decoder.decode(flipped(colours, frame, flip)));
      if (number === undefined) continue;
      distinct[number].copies++;
      return { number, flip };
    }
    numbers.set(decoder.decode(colours), distinct.length);
    const area = areaInReach(colours, frame, room, settings.sizes);
    distinct.push({ art: new Artwork(colours, frame, area, entryOf), copies: 1 });
    return { number: distinct.length - 1, flip: 0 };
  });
  const covers = new Cutter(distinct, settings).cut().map((cover, i) => {
    const { x, y } = distinct[i].art;
    return cover.map((piece) => ({ ...piece, x: x + piece.x, y: y + piece.y }));
  });
  return sources.map(({ number, flip }) =>
    covers[number]
      .map((piece) => mirrored(piece, frame, flip))
      .sort((a, b) => a.y - b.y || a.x - b.x || a.palette - b.palette),
  );
}
