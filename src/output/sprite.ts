// The records of a sprite, which JSON writes and toolchains build their structures from.

import type { Size } from "../picture/size.js";
import type { Part, Target } from "./asset.js";

/** One hardware sprite. `x` and `y` are in pixels from its frame's top left corner. */
export interface Piece extends Size {
  readonly x: number;
  readonly y: number;
  /** Its first 8x8 tile in the part `tiles`, and its sub-palette in the part `palettes`. */
  readonly tile: number;
  readonly palette: number;
  readonly flipX: boolean;
  readonly flipY: boolean;
}

export interface SpriteFrame {
  /** In milliseconds, or 0 if it has none. */
  readonly duration: number;
  /** Earlier pieces are in front. */
  readonly pieces: readonly Piece[];
}

/** A run of frames. */
export interface SpriteAnimation {
  readonly name: string;
  readonly first: number;
  readonly count: number;
}

/** What a toolchain's structures need to know of a sprite. */
export interface LinkedSprite {
  readonly frames: readonly SpriteFrame[];
  readonly animations: readonly SpriteAnimation[];
  readonly pivot: { readonly x: number; readonly y: number };
  /** The height of the smallest piece that the program has chosen. */
  readonly pieceHeight: number;
  readonly basePalette: number;
  /** The tiles have a file of their own. */
  readonly hasTileFile: boolean;
  /** The tiles of each frame, if frames own their tiles. Equal frames have the same part. */
  readonly frameTiles: readonly Part[];
}

/** The longest that a frame can last, since every table has a byte for it. */
export const MAX_TICKS = 255;

export function spriteOf({ sprite }: Target): LinkedSprite {
  if (!sprite) throw new TypeError("the asset is no sprite");
  return sprite;
}

/** A duration in sixtieths of a second. One that is not 0 takes at least one. */
export function durationInTicks({ duration }: SpriteFrame): number {
  return duration === 0 ? 0 : Math.max(1, Math.round((duration * 60) / 1000));
}

/** A duration as a table's byte holds it. The encoder has warned of any that is cut short. */
export function storedTicks(frame: SpriteFrame): number {
  return Math.min(MAX_TICKS, durationInTicks(frame));
}
