/** The price of what a format cannot write. A sum of two or three is still a 32-bit number. */
export const NEVER = 2 ** 28;

/** What things cost, in bits, in a format that can repeat its last distance after literals. */
export interface Prices {
  /** In rising order, the distances after which copies cost more. The last is the farthest. */
  readonly windows: readonly number[];
  /** What a repeat uses before there has been a copy, or 0 if it must wait for one. */
  readonly firstDistance: number;
  readonly shortestRepeat: 1 | 2;
  literals(start: number, end: number): number;
  /** A copy that gives its distance, of two bytes or more. */
  copy(distance: number, length: number, afterCopy: boolean): number;
  repeat(length: number): number;
}

/** A copy, and through `previous` a whole way to write the data up to its end. */
export interface Copy {
  readonly start: number;
  readonly end: number;
  readonly distance: number;
  /** The size of the stream up to here. */
  readonly bits: number;
  /** What lies between its end and this start is literals. */
  readonly previous: Copy | undefined;
}
