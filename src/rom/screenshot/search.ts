// What the steps of one search share: the ROM, the frame, and what has been worked out from them.

import type { Image } from "../../picture/image.js";
import type { Size } from "../../picture/size.js";
import { flipsOf, type Hardware, hardwareOf, screenMachines } from "../../screens/index.js";
import { TileLayout } from "../find/layout.js";
import type { RomMachine } from "../header.js";
import { type Frame, frameOf } from "./frame.js";
import { type Grid, likelyGrids } from "./grid.js";
import { PaletteSearch } from "./palettes.js";
import { type Sheet, SheetSearch } from "./sheets.js";
import { findStreams, type Source } from "./sources.js";

/** The room that a stream may take beside the tiles of a screen, as a map or as more tiles. */
const STREAM_ROOM = 2;

export class Search {
  readonly rom: Uint8Array;
  readonly traits: RomMachine;
  readonly screens: readonly Size[];
  readonly frame: Frame;
  readonly grids: readonly Grid[];
  /** The ROM, and then its streams once they have been added. */
  readonly sources: Source[] = [];
  readonly sheets: Sheet[] = [];
  readonly #formats: readonly (readonly [Hardware, TileLayout])[];
  readonly #sheetSearch: SheetSearch;
  readonly #palettes = new Map<Hardware, PaletteSearch>();

  constructor(rom: Uint8Array, screenshot: Image, traits: RomMachine) {
    this.rom = rom;
    this.traits = traits;
    this.screens = traits.display.sizes.split(" ").map((size) => {
      const [width, height] = size.split("x").map(Number);
      return { width, height };
    });
    this.#formats = traits.tiles
      .filter((name) => screenMachines().includes(name))
      .map((name) => [hardwareOf(name), new TileLayout(name)]);
    const flips = flipsOf(this.#formats[0][0]);
    this.frame = frameOf(screenshot, this.screens[0]);
    this.grids = likelyGrids(this.frame, flips);
    this.#sheetSearch = new SheetSearch(this.grids, flips);
    this.#add({ bytes: rom, offset: 0 });
  }

  get align(): number {
    return this.traits.align ?? 1;
  }

  /** This takes longer than all else, so it waits until the raw bytes have proved not to be enough. */
  addStreams(): void {
    const room = Math.max(...this.#formats.map(([{ tiles, tileBytes }]) => tiles * tileBytes));
    for (const stream of findStreams(this.rom, this.traits, STREAM_ROOM * room)) this.#add(stream);
    this.#palettes.clear();
  }

  palettesOf(machine: Hardware): PaletteSearch {
    const search =
      this.#palettes.get(machine) ?? new PaletteSearch(machine, this.sources, this.align);
    this.#palettes.set(machine, search);
    return search;
  }

  #add(source: Source): void {
    this.sources.push(source);
    for (const [machine, layout] of this.#formats)
      this.sheets.push(...this.#sheetSearch.sheetsIn(source, machine, layout, this.align));
  }
}
