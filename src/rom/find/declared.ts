// Tiles whose place the ROM states, so that their regions are exact.

import { findMethod } from "../../compress/index.js";
import { viewOf } from "../../io/bytes.js";
import { readRomHeader } from "../header.js";
import type { TileLayout } from "./layout.js";
import type { Pointers } from "./pointers.js";
import { type ScoredPlace, tilesAt } from "./region.js";
import type { SearchSpace } from "./space.js";
import { MOST_UNPACKED, scoreOf } from "./streams.js";

/** A stated place may hold other data, so its tiles must still score this much, mostly below 0. */
const LEAST_SCORE = -0.15;
const BANK = 8192;

/** The banks of a ROM's own memory for tiles, but for those that are blank or hold other data. */
function tileBanks(bytes: Uint8Array, { rom, layouts: [layout] }: SearchSpace): ScoredPlace[] {
  // A dump that is searched as a machine's may lack the header that this is read from.
  const hasHeader = rom !== undefined && readRomHeader(bytes)?.machine === rom.machine;
  const start = (hasHeader ? rom.videoRom?.(bytes) : undefined) ?? bytes.length;
  const banks: ScoredPlace[] = [];
  for (let offset = start; offset + BANK <= bytes.length; offset += BANK) {
    const bank = bytes.subarray(offset, offset + BANK);
    if (bank.every((byte) => byte === bank[0])) continue;
    const score = scoreOf(bank, layout);
    if (score >= LEAST_SCORE) banks.push({ offset, length: BANK, format: layout.name, score });
  }
  return banks;
}

/** By the number that a `TileSet` has for them. */
const SGDK_METHODS = [undefined, "aplib", "lz4w"] as const;
const TILE_SET_BYTES = 8;
const MOST_COLOURS = 64;
/** In every version of an `AnimationFrame`, the pointer to its `TileSet` is within these bytes. */
const FRAME_BYTES = 44;
const MOST_ITEMS = 255;

function isFirstVisit(visited: Set<number>, at: number): boolean {
  if (visited.has(at)) return false;
  visited.add(at);
  return true;
}

/**
 * Reads the structures that SGDK's rescomp writes. All are big-endian, with 32-bit pointers.
 *
 *   TileSet           method (2), number of tiles (2), data
 *   Palette           in early versions an index (2), then the number of colours (2), data
 *   Image             palette, tile set, map
 *   SpriteDefinition  ..., palette, number of animations (2), a list of pointers to them
 *   Animation         number of frames (1, or 2 in early versions), a list of pointers to them
 */
class SgdkResources {
  /** By the offset of their `TileSet`. */
  readonly #sets = new Map<number, ScoredPlace>();
  /** For some of those, the offset of the colours. */
  readonly #palettes = new Map<number, number>();
  /** Each is read once, or lists that all lead to the same lists would take hours. */
  readonly #animations = new Set<number>();
  readonly #frames = new Set<number>();
  readonly #bytes: Uint8Array;
  readonly #view: DataView;

  constructor(bytes: Uint8Array, layout: TileLayout, pointers: Pointers) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    const all = pointers.to(0, bytes.length);
    for (const { at } of all) {
      const set = this.#tileSetAt(at - 4, layout);
      // Eight bytes that say "raw" occur by chance, so something must point to them as well.
      if (set && (set.compression || pointers.to(at - 4, at - 3, 1).length > 0))
        this.#sets.set(at - 4, set);
    }
    for (const { at, target } of all) {
      const colours = this.#coloursOf(target);
      if (colours === undefined) continue;
      for (const set of [this.#pointerAt(at + 4), ...this.#setsOfSprite(at + 4)]) {
        if (this.#sets.has(set) && !this.#palettes.has(set)) this.#palettes.set(set, colours);
      }
    }
  }

  /** Each tile set with its palette, if an image or a sprite names both. */
  *tileSets(): Generator<ScoredPlace> {
    for (const [at, set] of this.#sets) yield { ...set, palette: this.#palettes.get(at) };
  }

  #wordAt(at: number): number {
    return at >= 0 && at + 2 <= this.#bytes.length ? this.#view.getUint16(at) : -1;
  }

  /** Negative if it leads out of the ROM. */
  #pointerAt(at: number): number {
    const { length } = this.#bytes;
    const target = at > 0 && at + 4 <= length ? this.#view.getUint32(at) : length;
    return target > 0 && target < length && target % 2 === 0 ? target : -length;
  }

  #tileSetAt(at: number, { name: format, tileBytes }: TileLayout): ScoredPlace | undefined {
    const [method, size] = [this.#wordAt(at), this.#wordAt(at + 2) * tileBytes];
    if (method < 0 || method >= SGDK_METHODS.length || size <= 0 || size > MOST_UNPACKED)
      return undefined;
    const offset = this.#pointerAt(at + 4);
    const compression = SGDK_METHODS[method];
    if (compression === undefined) {
      const holdsItself = offset < at + TILE_SET_BYTES && at < offset + size;
      return offset + size > this.#bytes.length || holdsItself
        ? undefined
        : { offset, length: size, format, score: 0 };
    }
    const stream = findMethod(compression).measure(this.#bytes, offset, size);
    return stream.ok && stream.size === size
      ? { offset, length: stream.used, format, compression, score: 0 }
      : undefined;
  }

  /** Where the colours are, if a `Palette` is at `at`. */
  #coloursOf(at: number): number | undefined {
    const start = this.#wordAt(at) === 0 ? at + 2 : at;
    const [count, data] = [this.#wordAt(start), this.#pointerAt(start + 2)];
    if (count < 1 || count > MOST_COLOURS || data < 0) return undefined;
    for (let i = 0; i < count; i++) if (this.#wordAt(data + 2 * i) & ~0x0eee) return undefined;
    return data;
  }

  /** The targets of a list of `count` pointers, to which there is a pointer at `at`. */
  #listAt(at: number, count: number): number[] {
    const list = this.#pointerAt(at);
    if (list < 0 || count < 1 || count > MOST_ITEMS) return [];
    const items = Array.from({ length: count }, (_, i) => this.#pointerAt(list + 4 * i));
    return items.every((item) => item >= 0) ? items : [];
  }

  /** What may be the `TileSet` of each new frame, if a sprite's number of animations is at `at`. */
  #setsOfSprite(at: number): number[] {
    return this.#listAt(at + 2, this.#wordAt(at))
      .filter((animation) => isFirstVisit(this.#animations, animation))
      .flatMap((animation) =>
        this.#listAt(animation + 2, this.#bytes[animation] || this.#wordAt(animation)),
      )
      .filter((frame) => isFirstVisit(this.#frames, frame))
      .flatMap((frame) => {
        const fields = Array.from({ length: FRAME_BYTES / 2 }, (_, i) =>
          this.#pointerAt(frame + 2 * i),
        );
        return fields.find((target) => this.#sets.has(target)) ?? [];
      });
  }
}

/** With nothing else to vouch for it, a raw tile set must score this much. */
const LEAST_LONE_SCORE = 0.02;

function sgdkTileSets(bytes: Uint8Array, layout: TileLayout, pointers: Pointers): ScoredPlace[] {
  const sets = [...new SgdkResources(bytes, layout, pointers).tileSets()];
  const isSure = ({ compression, palette }: ScoredPlace): boolean =>
    compression !== undefined || palette !== undefined;
  // Only a game that was built with SGDK has any that are sure.
  if (!sets.some(isSure)) return [];
  const kept: ScoredPlace[] = [];
  const isTaken = new Uint8Array(bytes.length);
  for (const set of [...sets.filter(isSure), ...sets.filter((set) => !isSure(set))]) {
    const taken = isTaken.subarray(set.offset, set.offset + set.length);
    if (taken.includes(1)) continue;
    const score = scoreOf(tilesAt(bytes, set), layout);
    if (!isSure(set) && score < LEAST_LONE_SCORE) continue;
    taken.fill(1);
    kept.push({ ...set, score });
  }
  return kept.sort((a, b) => a.offset - b.offset);
}

/** The regions that a ROM's header or its toolchain's structures give, in order and apart. */
export function declaredTiles(
  bytes: Uint8Array,
  space: SearchSpace,
  pointers: Pointers,
): ScoredPlace[] {
  // LZ4W is SGDK's own, so it marks the machine that SGDK is for.
  const hasSgdk = space.rom?.streams?.includes("lz4w");
  return hasSgdk ? sgdkTileSets(bytes, space.layouts[0], pointers) : tileBanks(bytes, space);
}
