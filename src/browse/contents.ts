// What the writer of a page and its script agree on.

import { fail } from "../io/error.js";

/** The largest cartridges have this much. A browser holds the file several times over. */
export const MAX_BROWSED_MIB = 64;

/** Graphics that the page marks. What `findGraphics` returns will do. */
export interface PageRegion {
  readonly offset: number;
  /** In the file's bytes, so for a compressed region the length of its stream. */
  readonly length: number;
  readonly format: string;
  readonly width: number;
  readonly compression?: string;
}

/** What a page says of its file, as JSON. */
export interface PageContents {
  readonly name: string;
  /** In order of their offsets. Absent if nobody has searched. */
  readonly regions?: readonly PageRegion[];
}

export function checkBrowsable(name: string, size: number): void {
  if (size <= MAX_BROWSED_MIB * 2 ** 20) return;
  fail("memory", `${name} is over the limit of ${MAX_BROWSED_MIB} MiB; split it`);
}
