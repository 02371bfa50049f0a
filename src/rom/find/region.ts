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
}
