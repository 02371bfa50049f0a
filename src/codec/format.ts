import type { MatchContext } from "../palette/matcher.js";
import type { Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";

/** A way to store pixels as bytes. It knows nothing of streams, arguments or files. */
export interface Format {
  readonly name: string;
  /** The sizes of palette index that it has, in bits, smallest first. None for direct colour. */
  readonly depths: readonly number[];
  /** The machine or use, for `farbkit formats`. */
  readonly description?: string;
  /** Whether its greys run from white to black when there is no palette. */
  readonly whiteFirst?: boolean;
  /** @internal The palette, in hex, of a display whose colours are fixed and are not greys. */
  readonly colours?: readonly string[];
  /** @internal The letters of direct colour's channels, such as `rgba` or `l`. */
  readonly channels?: string;
  /** @internal Taken as words, its bytes come high byte first. */
  readonly bigEndian?: boolean;
  /** Called once for each picture, so a packer may keep state from one run to the next. */
  packer(context: FormatContext): IndexPacker | PixelPacker;
}

export interface FormatContext extends MatchContext {
  /** One of the format's `depths`, or 0 if it has none. */
  readonly depth: number;
  /** What direct colour lays transparent pixels over. */
  readonly background: Rgba;
}

/** Both calls take runs of any length, and must set every byte of their second argument. */
export interface Kernel {
  pack(from: Uint8Array, bytes: Uint8Array): void;
  unpack(bytes: Uint8Array, into: Uint8Array): void;
}

/** Packs whole tiles of palette indices: a byte a pixel, tile after tile, each row by row. */
export interface IndexPacker extends Kernel {
  readonly takes: "indices";
  /** The smallest group of pixels that is packed by itself. */
  readonly tile: Size;
  readonly tileBits: number;
  /**
   * How tiles are cut from the picture:
   * - `stream`: from its pixels in reading order, whatever its width; the last tile is padded.
   * - `rows`: left to right, then down; tiles at the edges are padded.
   * - `sheet`: as `rows`, but a partial tile is an error unless the user asks for padding.
   */
  readonly layout: "stream" | "rows" | "sheet";
  /** @internal Its planes each cover the whole picture, so it is given all of that in one run. */
  readonly atOnce?: true;
}

/** Packs farbfeld pixels, in reading order, for a format that stores more than indices. */
export interface PixelPacker extends Kernel {
  readonly takes: "pixels";
  readonly pixelBytes: number;
}
