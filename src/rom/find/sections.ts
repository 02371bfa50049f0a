// A file is searched in sections. Each needs nothing from the others, so threads can share them, and
// the result is the same however many there are.

import { BLANK_LOSS, tileGains } from "./picture.js";
import { cumulativePlainBits } from "./plain.js";
import { Pointers } from "./pointers.js";
import type { ScoredPlace } from "./region.js";
import { looksLikeTiles } from "./runs.js";
import { Segmenter, type TileRun } from "./segmenter.js";
import { merged, promisingStretches, type Stretch } from "./sieve.js";
import { type SearchSpace, searchSpaceFor } from "./space.js";
import { MOST_UNPACKED, StreamSearch } from "./streams.js";

const SECTION = 512 * 1024;
/** A section's search goes this far into its neighbours, so that runs are judged across its ends. */
const OVERLAP = 4096;
/** It is scored in pieces. Each has a margin: before it to learn from, after it for a tile. */
const PIECE = 32 * 1024;
const MARGIN = 512;
/** For `tileGains`. */
const RAW = { mostLoss: 0.1, leniency: 0.02 };

/** What the models say of the bytes from `offset` on. */
interface Ratings {
  readonly offset: number;
  readonly plain: Float64Array;
  /** For each layout, what a tile saves. */
  readonly gains: readonly Float32Array[];
}

/** Rates a stretch of a piece that starts at `from`, in each layout only where that has `stretches`. */
function rate(
  piece: Uint8Array,
  from: number,
  [first, last]: Stretch,
  stretches: readonly Stretch[][],
  { layouts, align }: SearchSpace,
): Ratings {
  const plain = cumulativePlainBits(piece.subarray(first, last));
  const gains = layouts.map((layout, i) => {
    const all = new Float32Array(last - first).fill(-RAW.mostLoss * layout.tileBytes);
    for (const [start, end] of stretches[i].filter(([start]) => start >= first && start < last)) {
      const itsPlain = plain.subarray(start - first, end - first + 1);
      const some = tileGains(piece.subarray(start, end), itsPlain, layout, { align, ...RAW });
      all.set(some.subarray(0, Math.max(0, some.length - layout.tileBytes + 1)), start - first);
    }
    return all;
  });
  return { offset: from + first, plain, gains };
}

/** The part of a run that a section lists: a stream or the tiles that start from `start` up to `end`. */
function partIn(run: TileRun, start: number, end: number): ScoredPlace[] {
  const { offset, length, layout, score, compression } = run;
  const found = { offset, length, format: layout.name, score };
  if (compression) return offset >= start && offset < end ? [{ ...found, compression }] : [];
  const [first, last] = [start, end].map((edge) => {
    const tiles = Math.ceil((edge - offset) / layout.tileBytes);
    return offset + Math.max(0, Math.min(length, tiles * layout.tileBytes));
  });
  return first < last ? [{ ...found, offset: first, length: last - first }] : [];
}

export class SectionSearch {
  /** How many sections the file has. */
  readonly count: number;
  readonly space: SearchSpace;
  readonly pointers: Pointers;

  /** With no `machine`, all are tried. */
  constructor(
    readonly bytes: Uint8Array,
    machine: string | undefined,
  ) {
    this.count = Math.ceil(bytes.length / SECTION);
    this.space = searchSpaceFor(machine);
    this.pointers = new Pointers(bytes, this.space.rom);
  }

  /** How many bytes a section has. */
  sizeOf(index: number): number {
    return Math.min(SECTION, this.bytes.length - index * SECTION);
  }

  /** The tiles of a section, in order. `onSearched` is told of its bytes, a few at a time. */
  search(index: number, onSearched?: (count: number) => void): ScoredPlace[] {
    const { bytes, space } = this;
    const start = index * SECTION;
    const end = start + this.sizeOf(index);
    const segmenter = new Segmenter(space.layouts);
    const last = Math.min(end + OVERLAP, bytes.length);
    const streams = new StreamSearch(bytes.subarray(0, last + MOST_UNPACKED), space.streams);
    this.#offerPiece(Math.max(0, start - OVERLAP), start, segmenter, streams);
    for (let at = start; at < end; at += PIECE) {
      this.#offerPiece(at, Math.min(at + PIECE, end), segmenter, streams);
      onSearched?.(Math.min(PIECE, end - at));
    }
    this.#offerPiece(end, last, segmenter, streams);
    // Streams have passed this test already.
    const isTiles = ({ offset, length, layout, score, compression }: TileRun): boolean =>
      compression !== undefined ||
      looksLikeTiles(bytes.subarray(offset, offset + length), layout, score);
    return segmenter
      .finish()
      .filter(isTiles)
      .flatMap((run) => partIn(run, start, end));
  }

  /** Offers the streams and the tiles that start from `start` up to `end`. */
  #offerPiece(start: number, end: number, segmenter: Segmenter, streams: StreamSearch): void {
    const { bytes, space } = this;
    segmenter.expectStreams(streams.within(start, end, space.align));
    const from = Math.max(0, start - MARGIN);
    const piece = bytes.subarray(from, end + MARGIN);
    const stretches = space.layouts.map((layout) => promisingStretches(piece, layout));
    let reached = start;
    const skipTo = (next: number): void => {
      const skipped = bytes.subarray(reached, next);
      const isBlank = skipped.every((byte) => byte === skipped[0]);
      segmenter.chargeRuns(skipped.length * (isBlank ? BLANK_LOSS : RAW.mostLoss));
    };
    for (const stretch of merged(stretches.flat())) {
      const [first, last] = [Math.max(start, from + stretch[0]), Math.min(end, from + stretch[1])];
      if (first >= last) continue;
      skipTo(first);
      this.#offerTiles(first, last, segmenter, rate(piece, from, stretch, stretches, space));
      reached = last;
    }
    skipTo(end);
  }

  #offerTiles(
    start: number,
    end: number,
    segmenter: Segmenter,
    { offset, plain, gains }: Ratings,
  ): void {
    const { layouts, align } = this.space;
    const isTarget = new Uint8Array(end - start);
    for (const { target } of this.pointers.to(start, end)) isTarget[target - start] = 1;
    for (let at = start; at < end; at += align) {
      segmenter.reach(at);
      const here = at - offset;
      for (let i = 0; i < layouts.length; i++) {
        const next = Math.min(here + layouts[i].tileBytes, plain.length - 1);
        segmenter.offerTile(
          at,
          i,
          gains[i][here],
          plain[next] - plain[here],
          isTarget[at - start] > 0,
        );
      }
    }
  }
}
