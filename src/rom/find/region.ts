import { findMethod } from "../../compress/index.js";

/** Where a file has some tiles, and how it stores them. */
export type Place = Pick<Region, "offset" | "length" | "format" | "compression">;

/** A place that the search has found. It is plain data, so threads can pass it. */
export interface ScoredPlace extends Place {
  readonly score: number;
  /** The offset of its palette, if the ROM states that. */
  readonly palette?: number;
}

/** A run of tiles in a file. Its format, width, offset and length are options of `decodeImage`. */
export interface Region {
  readonly offset: number;
  /** In the file's bytes, so for a compressed region the length of its stream. */
  readonly length: number;
  readonly format: string;
  /** The width in pixels at which its tiles fit together best, or else 128. */
  readonly width: number;
  /** The share of bits saved by coding the bytes as tiles rather than as plain data. */
  readonly score: number;
  readonly tiles: number;
  readonly compression?: string;
  /** The offsets of its likeliest palettes, best first. Absent if none is likely. */
  readonly palettes?: readonly number[];
}

/** The tiles at a place, unpacked if they are compressed. */
export function tilesAt(bytes: Uint8Array, { offset, length, compression }: Place): Uint8Array {
  if (compression !== undefined) return findMethod(compression).unpack(bytes, offset).data;
  return bytes.subarray(offset, offset + length);
}
