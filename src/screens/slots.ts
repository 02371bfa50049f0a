// Which slots of a screen's tile set may get a new tile.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import type { UnpackedScreen } from "./decode.js";
import { TILE_PIXELS } from "./hardware.js";
import { tilesNamedBy } from "./map.js";
import type { ScreenFiles, TileList } from "./options.js";
import { tileAfter, tilesOfCell } from "./tile-file.js";
import { blankSlots, formatRanges, listedSlots, numbersOf, range } from "./tile-list.js";

/** What is known of a tile set beside the screen itself. */
export interface SlotOptions {
  readonly freeTiles?: TileList;
  /** All the other maps that use these tiles, unpacked. */
  readonly otherMaps?: readonly Uint8Array[];
  /** Nothing told where the tiles start and end, so those beyond the maps' may be other data. */
  readonly isOpenEnded?: boolean;
}

export class Slots {
  /** The slots that are known to hold tiles. */
  readonly known: ReadonlySet<number>;
  readonly #screen: UnpackedScreen;
  readonly #options: SlotOptions;
  /** Those that something will still show. */
  readonly #kept = new Set<number>();
  readonly #listed: readonly number[];
  /** Those that the screen showed before the edit. */
  readonly #own: readonly number[];
  readonly #blank: readonly number[];
  readonly #taken: number[] = [];

  constructor(screen: UnpackedScreen, files: ScreenFiles, options: SlotOptions) {
    const { map, tiles, settings } = screen;
    const { machine, baseTile, wraps, lacksSecondMap } = settings;
    this.#screen = screen;
    this.#options = options;
    const nameable = wraps ? 256 : (lacksSecondMap ? 256 : machine.tiles) - baseTile;
    const count = Math.min(tiles.length / TILE_PIXELS, nameable);
    const slotsOf = (named: Iterable<number>): number[] =>
      [...new Set(named)].flatMap((tile) => this.of(tile));
    this.#own = slotsOf(map.tiles).sort((a, b) => a - b);
    const others = (options.otherMaps ?? []).flatMap((other) =>
      slotsOf(tilesNamedBy(other, map, settings, false)),
    );
    const outside = slotsOf(tilesNamedBy(files.map, map, settings, true));
    for (const slot of [...others, ...outside]) this.#kept.add(slot);

    const used = [...new Set([...this.#own, ...others])].filter(
      (slot) => slot >= 0 && slot < count,
    );
    const set = options.isOpenEnded
      ? range(Math.min(...used), Math.max(...used))
      : range(0, count - 1);
    this.#blank = blankSlots(tiles, set);
    this.#listed = listedSlots(options.freeTiles ?? [], count, this.#blank, settings);
    this.known = new Set([...set, ...this.#listed]);
  }

  /** The map's numbers for the slots that have been taken. */
  get taken(): number[] {
    return numbersOf(this.#taken, this.#screen.settings);
  }

  /** The slots of the set that have been kept or taken. */
  get shown(): number[] {
    return [...this.#kept].filter((slot) => this.known.has(slot));
  }

  /** The slots that a cell shows, if its entry names `tile`. */
  of(tile: number): number[] {
    const { settings } = this.#screen;
    return tilesOfCell(settings.machine).map((offset) => tileAfter(tile, offset, settings));
  }

  /** Notes that a cell shows `tile` after the edit. */
  keep(tile: number): void {
    for (const slot of this.of(tile)) this.#kept.add(slot);
  }

  /**
   * Gives each new tile a slot, once all that stay have been kept. `oldTiles` has the tile that each
   * replaces, whose slot spares the map a change. But the user's list comes first, as a screen
   * that we know nothing of may share any other tile.
   */
  take(oldTiles: readonly number[]): number[] {
    const unused = this.#options.otherMaps ? [...this.#blank, ...this.known] : [];
    const free = new Set([...this.#listed, ...this.#own, ...unused]);
    const isFree = (tile: number): boolean =>
      this.of(tile).every((slot) => free.has(slot) && !this.#kept.has(slot));
    const chosen: number[] = [];
    const choose = (candidatesFor: (old: number) => readonly number[]): void => {
      for (const [i, old] of oldTiles.entries()) {
        const tile = i in chosen ? undefined : candidatesFor(old).find(isFree);
        if (tile === undefined) continue;
        chosen[i] = tile;
        this.keep(tile);
        this.#taken.push(...this.of(tile));
      }
    };
    const all = [...free];
    choose(() => this.#listed);
    choose((old) => [old]);
    choose(() => all);
    const found = Object.keys(chosen).length;
    return found === oldTiles.length ? chosen : this.#refuse(oldTiles.length, found);
  }

  #refuse(needed: number, found: number): never {
    const { otherMaps, isOpenEnded } = this.#options;
    const blank = this.#blank.filter((slot) => !this.#kept.has(slot));
    const numbers = formatRanges(numbersOf(blank, this.#screen.settings));
    const which = numbers.length > 40 ? "" : ` (${numbers})`;
    const waysOut = [
      blank.length > 0
        ? `add ${option("freeTiles", "blank")} if nothing uses the ${plural(blank.length, "blank tile")}${which}`
        : `list tiles that nothing else uses in ${option("freeTiles")}`,
      ...(isOpenEnded ? ["give the length of the tiles"] : []),
      otherMaps ? "simplify the edit" : `name the maps that share them in ${option("otherMaps")}`,
    ];
    fail(
      "write",
      `the edit needs ${plural(needed, "new tile")}, but the set has free slots for ${found}; ${waysOut.join(", or ")}`,
    );
  }
}
