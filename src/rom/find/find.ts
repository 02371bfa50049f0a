import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type OptionsOf, readOptions, textOption, unflaggedOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { option, type Warn, warnerOf } from "../../io/wording.js";
import { findFormat, machineOf } from "../../machines/find.js";
import type { Machine } from "../../machines/machine.js";
import type { RomMachineName } from "../../machines/table.js";
import { findRomMachine, ROM_MACHINES, type RomMachine, readRomHeader } from "../header.js";
import { TileLayout } from "./layout.js";
import { PaletteFinder } from "./palettes/finder.js";
import { tileGains } from "./picture.js";
import { cumulativePlainBits } from "./plain.js";
import { type Region, tilesAt } from "./region.js";
import { bestWidth, looksLikeTiles, withFirstBlank } from "./runs.js";
import { Segmenter, type TileRun } from "./segmenter.js";
import { StreamSearch } from "./streams.js";

const MACHINE_NAMES = alternatives(ROM_MACHINES.map(({ machine }) => machine));

export const FIND_OPTIONS = {
  /** Try only this machine's formats. By default the file's header names the machine. */
  machine: textOption<RomMachineName>(
    "NAME",
    `search as for ${MACHINE_NAMES}, whatever the header says`,
  ),
  /** Is called now and then with the number of bytes searched so far, and the file's size. */
  onProgress: unflaggedOption<(done: number, total: number) => void>(),
};

export type FindOptions = OptionsOf<typeof FIND_OPTIONS>;

/** Twice the largest cartridge. */
export const MAX_SEARCHED_MIB = 64;

const LISTED_PALETTES = 3;

/** The file is scored in pieces. Each has a margin: before it to learn from, after it for a tile. */
const PIECE = 32 * 1024;
const MARGIN = 512;
/** The most bits that a byte loses inside a region. */
const MOST_LOSS = 0.1;

/** The layouts, offsets and methods of compression that a search tries. */
interface SearchSpace {
  readonly layouts: readonly TileLayout[];
  /** Only offsets that are a multiple of this. */
  readonly align: number;
  /** For each method of compression, the layouts that its streams may hold. */
  readonly streams: ReadonlyMap<string, readonly TileLayout[]>;
}

/** Test bytes that tell layouts apart. Each value occurs once, because 167 is odd. */
const PROBE = Uint8Array.from({ length: 256 }, (_, i) => i * 167);

/** These machines' distinct layouts, if bit-guess tries them too, under the names that it uses. */
function layoutsOf(machines: readonly RomMachine[]): TileLayout[] {
  const marked = (guess: Machine["guess"]): string[] =>
    machines
      .flatMap(({ tiles }) => tiles)
      .filter((name) => machineOf(findFormat(name)).guess === guess);
  const names = [...marked("first"), ...marked(undefined)];
  const distinct = new Map<string, TileLayout>();
  for (const name of names) {
    const layout = new TileLayout(name);
    const pixels = layout.unpack(PROBE).join();
    if (!distinct.has(pixels)) distinct.set(pixels, layout);
  }
  return [...distinct.values()];
}

/** What to try for the machine that is named, or else for the one in the file's header. */
function searchSpaceFor(bytes: Uint8Array, machine: string | undefined, warn: Warn): SearchSpace {
  const name = machine ?? readRomHeader(bytes)?.machine;
  if (name !== undefined) {
    const { tiles, align = 1, streams = [] } = findRomMachine(name);
    const layouts = tiles.map((format) => new TileLayout(format));
    return { layouts, align, streams: new Map(streams.map((method) => [method, layouts])) };
  }
  warn(
    `the input has no header that we know, so every machine is tried; ${option("machine")} is faster and surer`,
  );
  const methods = new Set(ROM_MACHINES.flatMap(({ streams = [] }) => streams));
  const layoutsFor = (method: string): TileLayout[] =>
    layoutsOf(ROM_MACHINES.filter(({ streams }) => streams?.includes(method)));
  const streams = new Map([...methods].map((method) => [method, layoutsFor(method)]));
  return { layouts: layoutsOf(ROM_MACHINES), align: 1, streams };
}

function search(bytes: Uint8Array, space: SearchSpace, { onProgress }: FindOptions): TileRun[] {
  const { layouts, align } = space;
  const segmenter = new Segmenter(layouts);
  const streams = new StreamSearch(bytes, space.streams);
  for (let start = 0; start < bytes.length; start += PIECE) {
    const end = Math.min(start + PIECE, bytes.length);
    const from = Math.max(0, start - MARGIN);
    const piece = bytes.subarray(from, end + MARGIN);
    const plain = cumulativePlainBits(piece);
    const gains = layouts.map((layout) =>
      tileGains(piece, plain, layout, { align, mostLoss: MOST_LOSS, leniency: 0 }),
    );
    for (let at = start; at < end; at++) {
      if (at % align === 0) {
        const stream = streams.at(at);
        if (stream) segmenter.offerStream(stream);
        for (let i = 0; i < layouts.length; i++) {
          const first = at - from;
          const last = first + layouts[i].tileBytes;
          if (last <= piece.length)
            segmenter.offerTile(at, i, gains[i][first], plain[last] - plain[first]);
        }
      }
      segmenter.reach(at + 1);
    }
    onProgress?.(end, bytes.length);
  }
  return segmenter.runs();
}

function asRegion(bytes: Uint8Array, run: TileRun): Region {
  const { offset, length, layout, score, compression } = run;
  const data = tilesAt(bytes, { offset, length, format: layout.name, compression });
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
  const space = searchSpaceFor(bytes, options.machine, warnerOf(options));
  if (options.onProgress !== undefined && typeof options.onProgress !== "function")
    fail("usage", `${option("onProgress")} is not a function; give one, or leave it out`);
  // Streams have passed this test already.
  const runs = search(bytes, space, options).filter(
    ({ offset, length, layout, score, compression }) =>
      compression || looksLikeTiles(bytes.subarray(offset, offset + length), layout, score),
  );
  const regions = runs.map((run, i) => {
    const earliest = i > 0 ? runs[i - 1].offset + runs[i - 1].length : 0;
    return asRegion(bytes, withFirstBlank(bytes, run, earliest));
  });
  const finder = new PaletteFinder(bytes, regions);
  return regions.map((region) => {
    const palettes = finder.likeliest(region, LISTED_PALETTES);
    return palettes.length > 0 ? { ...region, palettes } : region;
  });
}
