// One run of a ROM's bytes, raw or compressed: some tiles, a map or a palette.

import type { Method } from "../compress/index.js";
import { equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkInteger, hex, parseInteger } from "../io/numbers.js";
import { plural, quote } from "../io/text.js";

/** Where a part is in a file: its offset, and perhaps how many bytes it takes there. */
export type PartPlace = number | { readonly offset: number; readonly length?: number };

/** Bytes that take the place of as many in a file. */
export interface Change {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Some bytes of a ROM that the game is known to use. */
export interface Span {
  /** What messages call it, such as "the map". */
  readonly name: string;
  readonly offset: number;
  /** How many bytes of the ROM it takes. */
  readonly used: number;
}

export interface RomPart extends Span {
  readonly method?: Method;
  /** Unpacked, if it has a method. */
  readonly data: Uint8Array;
  /** Neither the user nor a stream told its length, so `data` may go on into something else. */
  readonly isOpenEnded?: boolean;
}

/** The span over which a change would write other bytes than the ROM has. */
export function spanHitBy(
  rom: Uint8Array,
  { offset, bytes }: Change,
  spans: readonly Span[],
): Span | undefined {
  return spans.find((span) => {
    const from = Math.max(offset, span.offset);
    const to = Math.min(offset + bytes.length, span.offset + span.used);
    return (
      from < to && !equalBytes(rom.subarray(from, to), bytes.subarray(from - offset, to - offset))
    );
  });
}

/** Reads `OFFSET` or `OFFSET:LENGTH`. */
export function parsePlace(text: string, flag: string): PartPlace {
  const [offset, length, ...rest] = text.split(":");
  if (rest.length > 0) fail("usage", `${flag} is ${quote(text)}; give OFFSET or OFFSET:LENGTH`);
  return {
    offset: parseInteger(flag, offset),
    length: length === undefined ? undefined : parseInteger(`the length in ${flag}`, length, 1),
  };
}

/** `usualLength` is for raw bytes whose place has no length. It learns how many the file has left. */
export function readPart(
  rom: Uint8Array,
  name: string,
  place: PartPlace,
  method: Method | undefined,
  usualLength: (available: number) => number,
): RomPart {
  const { offset, length } = typeof place === "number" ? { offset: place } : Object(place);
  checkInteger(`the offset of ${name}`, offset, 0, Number.MAX_SAFE_INTEGER);
  if (length !== undefined)
    checkInteger(`the length of ${name}`, length, 1, Number.MAX_SAFE_INTEGER);
  if (length === undefined && method?.hasNoEnd)
    fail(
      "usage",
      `nothing in a ${method.name} stream tells where it ends; give the place of ${name} as OFFSET:LENGTH`,
    );
  const available = Math.max(0, rom.length - offset);
  const used: number = length ?? (method ? available : usualLength(available));
  if (used === 0 || used > available)
    fail(
      "read",
      `the file ends at ${hex(rom.length)}, too soon for ${used > 0 ? `the ${plural(used, "byte")} of ` : ""}${name} at ${hex(offset)}; check the place`,
    );
  const upToEnd = rom.subarray(0, offset + used);
  if (method) return { name, offset, method, ...method.unpack(upToEnd, offset) };
  return { name, offset, used, data: upToEnd.subarray(offset), isOpenEnded: length === undefined };
}
