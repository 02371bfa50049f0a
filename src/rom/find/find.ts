import { findMethod } from "../../compress/index.js";
import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type OptionsOf, readOptions, textOption, unflaggedOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { option, warnerOf } from "../../io/wording.js";
import { ROM_MACHINES } from "../header.js";
import { isConvincing } from "./convincing.js";
import { withFirstBlank } from "./first-blank.js";
import { tileGains } from "./gains.js";
import { type Find, Path } from "./path.js";
import { plainBits } from "./plain.js";
import { type Plan, planFor } from "./plan.js";
import type { Region } from "./region.js";
import { StreamSearch } from "./streams.js";
import { bestWidth } from "./width.js";

const MACHINE_NAMES = alternatives(ROM_MACHINES.map(({ machine }) => machine));

export const FIND_OPTIONS = {
  /** Try only this machine's formats. By default the file's header names the machine. */
  machine: textOption("NAME", `search as for ${MACHINE_NAMES}, whatever the header says`),
  /** Is called now and then with the number of bytes searched so far, and the file's size. */
  onProgress: unflaggedOption<(done: number, total: number) => void>(),
};

export type FindOptions = OptionsOf<typeof FIND_OPTIONS>;

/** Twice the largest cartridge. */
export const MAX_SEARCHED_MIB = 64;

/** The file is rated in pieces, each with some bytes before it to learn from and a tile after it. */
const PIECE = 32 * 1024;
const MARGIN = 512;
/** The most bits that a byte loses inside a region. */
const MOST_LOSS = 0.1;

function search(bytes: Uint8Array, plan: Plan, { onProgress }: FindOptions): Find[] {
  const { layouts, align } = plan;
  const path = new Path(layouts);
  const streams = new StreamSearch(bytes, plan.streams);
  for (let start = 0; start < bytes.length; start += PIECE) {
    const end = Math.min(start + PIECE, bytes.length);
    const from = Math.max(0, start - MARGIN);
    const piece = bytes.subarray(from, end + MARGIN);
    const plain = plainBits(piece);
    const gains = layouts.map((layout) =>
      tileGains(piece, plain, layout, { align, mostLoss: MOST_LOSS, leniency: 0 }),
    );
    for (let at = start; at < end; at++) {
      if (at % align === 0) {
        const stream = streams.at(at);
        if (stream) path.offerStream(stream);
        for (let i = 0; i < layouts.length; i++) {
          const first = at - from;
          const last = first + layouts[i].tileBytes;
          if (last <= piece.length)
            path.offerTile(at, i, gains[i][first], plain[last] - plain[first]);
        }
      }
      path.reach(at + 1);
    }
    onProgress?.(end, bytes.length);
  }
  return path.finds();
}

function asRegion(bytes: Uint8Array, find: Find): Region {
  const { offset, length, layout, score, compression } = find;
  const data = compression
    ? findMethod(compression).unpack(bytes, offset).data
    : bytes.subarray(offset, offset + length);
  return {
    offset,
    length,
    format: layout.name,
    width: bestWidth(data, layout),
    score: Number(score.toFixed(3)),
    tiles: data.length / layout.tileBytes,
    ...(compression ? { compression } : {}),
  };
}

/** The regions of tiles in a ROM or a dump, in order. They do not overlap. */
export function findGraphics(rom: Uint8Array, given: FindOptions = {}): Region[] {
  const bytes = checkBytes("the ROM", rom);
  if (bytes.length > MAX_SEARCHED_MIB * 2 ** 20) {
    fail("memory", `the ROM is over the limit of ${MAX_SEARCHED_MIB} MiB; search it in parts`);
  }
  const options = readOptions(FIND_OPTIONS, given);
  const plan = planFor(bytes, options.machine, warnerOf(options));
  if (options.onProgress !== undefined && typeof options.onProgress !== "function")
    fail("usage", `${option("onProgress")} is not a function; give one, or leave it out`);
  // Streams were put to this test before they were offered.
  const finds = search(bytes, plan, options).filter(
    ({ offset, length, layout, score, compression }) =>
      compression || isConvincing(bytes.subarray(offset, offset + length), layout, score),
  );
  return finds.map((find, i) => {
    const earliest = i > 0 ? finds[i - 1].offset + finds[i - 1].length : 0;
    return asRegion(bytes, withFirstBlank(bytes, find, earliest));
  });
}
