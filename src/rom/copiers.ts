// An LZ4W stream may copy from the bytes before it in the ROM, so a change to those can spoil a
// picture that was never edited. This finds such streams.

import { METHODS, type Method } from "../compress/index.js";
import { equalBytes } from "../io/bytes.js";
import { roundUp } from "../io/numbers.js";
import { addressesOf } from "./addresses.js";
import { findRomMachine, readRomHeader } from "./header.js";
import type { Change } from "./part.js";

/** How far back a stream can copy from. */
const REACH = 0x10000;
/** Pointers and bytes that only look like a stream's seldom give a whole tile. */
const LEAST_DATA = 32;
const MOST_DATA = 2 ** 20;

/** The streams that follow one another from `offset` on, as a resource compiler writes them. */
function streamsFrom(rom: Uint8Array, offset: number, method: Method): number[] {
  const starts: number[] = [];
  for (let at = offset; at < offset + REACH; ) {
    const { ok, size, used } = method.measure(rom, at, MOST_DATA);
    if (!ok || size === 0) break;
    starts.push(at);
    at += roundUp(used, method.alignment);
  }
  return starts;
}

/**
 * The offsets of the streams that `changes`, which are in order, would make unpack differently. It
 * tries each that a pointer leads to and, if the changes are to a stream of `own`, each after that.
 */
export function streamsSpoiltBy(
  rom: Uint8Array,
  changes: readonly Change[],
  own?: Method,
): number[] {
  const header = readRomHeader(rom);
  const usual = (header && findRomMachine(header.machine).streams) ?? [];
  const method = METHODS.find(
    (one) => one.copiesFromFile && (one === own || usual.includes(one.name)),
  );
  const last = changes.at(-1);
  if (!method || !last) return [];
  const end = last.offset + last.bytes.length;
  const addresses = addressesOf(rom);
  const pointedAt =
    addresses?.pointersTo(end, end + REACH).map((at) => addresses.targetAt(at)) ?? [];
  const following = method === own ? streamsFrom(rom, end, method) : [];

  const spoilt = Uint8Array.from(rom.subarray(0, end + REACH + MOST_DATA));
  for (const { offset, bytes } of changes) spoilt.set(bytes, offset);
  const isSpoilt = (start: number, leastData: number): boolean => {
    const { ok, size } = method.measure(spoilt, start, MOST_DATA);
    if (!ok || size < leastData || start % method.alignment !== 0) return false;
    return !equalBytes(method.unpack(rom, start).data, method.unpack(spoilt, start).data);
  };
  return [...new Set([...following, ...pointedAt])]
    .filter((start) => isSpoilt(start, following.includes(start) ? 1 : LEAST_DATA))
    .sort((a, b) => a - b);
}
