import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type OptionsOf, readOptions, textOption, unflaggedOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { option, warnerOf } from "../../io/wording.js";
import type { RomMachineName } from "../../machines/table.js";
import { ROM_MACHINES, readRomHeader } from "../header.js";
import { declaredTiles } from "./declared.js";
import { joinRegions } from "./join.js";
import { layoutNamed } from "./layout.js";
import { PaletteFinder } from "./palettes/finder.js";
import { type Region, type ScoredPlace, tilesAt } from "./region.js";
import { bestWidth } from "./runs.js";
import { SectionSearch } from "./sections.js";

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

function asRegion(bytes: Uint8Array, found: ScoredPlace, finder: PaletteFinder): Region {
  const { offset, length, format, score, compression, palette } = found;
  const layout = layoutNamed(format);
  const data = tilesAt(bytes, found);
  const palettes = palette === undefined ? finder.likeliest(found, LISTED_PALETTES) : [palette];
  return {
    offset,
    length,
    format,
    width: bestWidth(data, layout),
    score: Number(Math.max(0, score).toFixed(3)),
    tiles: data.length / layout.tileBytes,
    ...(compression ? { compression } : {}),
    ...(palettes.length > 0 ? { palettes } : {}),
  };
}

/** Gives what each section has. It tells `onSearched` of each byte once. */
export type SearchAll = (
  sections: SectionSearch,
  onSearched: (count: number) => void,
) => ScoredPlace[][];

/** The whole path of a search. `searchAll` does the slow part, on one thread or many. */
export function findWith(searchAll: SearchAll, rom: Uint8Array, given: FindOptions): Region[] {
  const bytes = checkBytes("the ROM", rom);
  if (bytes.length > MAX_SEARCHED_MIB * 2 ** 20) {
    fail("memory", `the ROM is over the limit of ${MAX_SEARCHED_MIB} MiB; search it in parts`);
  }
  const options = readOptions(FIND_OPTIONS, given);
  const { machine = readRomHeader(bytes)?.machine, onProgress } = options;
  if (machine === undefined) {
    warnerOf(options)(
      `the input has no header that we know, so every machine is tried; ${option("machine")} is faster and surer`,
    );
  }
  if (onProgress !== undefined && typeof onProgress !== "function")
    fail("usage", `${option("onProgress")} is not a function; give one, or leave it out`);

  const sections = new SectionSearch(bytes, machine);
  const { space, pointers } = sections;
  let done = 0;
  const found = searchAll(sections, (count) => {
    done += count;
    onProgress?.(done, bytes.length);
  });
  const places = joinRegions(bytes, found.flat(), declaredTiles(bytes, space, pointers), pointers);
  const finder = new PaletteFinder(bytes, places);
  return places.map((place) => asRegion(bytes, place, finder));
}

const searchInTurn: SearchAll = (sections, onSearched) =>
  Array.from({ length: sections.count }, (_, i) => sections.search(i, onSearched));

/** The regions of tiles in a ROM or a dump, in order. They do not overlap. This runs anywhere. */
export function findGraphics(rom: Uint8Array, options: FindOptions = {}): Region[] {
  return findWith(searchInTurn, rom, options);
}
