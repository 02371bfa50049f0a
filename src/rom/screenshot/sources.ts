// The runs of bytes in which a part may lie: the ROM itself, and whatever unpacks from it.

import { findMethod, type Method } from "../../compress/index.js";
import type { RomMachine } from "../header.js";

export interface Source {
  readonly bytes: Uint8Array;
  /** Where its stream starts in the ROM. */
  readonly offset: number;
  /** Absent for the ROM itself. */
  readonly compression?: string;
}

/** A sub-palette, or a small map. */
const LEAST_UNPACKED = 32;
/** In bytes for each method. Repetitive data unpacks from every offset, and must not stall a search. */
const MOST_READ = 2 ** 27;
const MOST_KEPT = 2 ** 25;

/** A tool picks the lowest byte that the data lacks as neslib's tag, and the tag and 0 end the stream. */
function neslibStarts(rom: Uint8Array): (offset: number) => boolean {
  const isStart = new Uint8Array(rom.length);
  const next = new Float64Array(256).fill(Infinity);
  const nextEnd = next.slice();
  for (let at = rom.length - 1; at >= 0; at--) {
    const tag = rom[at];
    const end = nextEnd[tag];
    let lower = 0;
    while (lower < tag && next[lower] < end) lower++;
    isStart[at] = Number(lower === tag && end < Infinity);
    next[tag] = at;
    if (rom[at + 1] === 0) nextEnd[tag] = at;
  }
  return (offset) => isStart[offset] === 1;
}

/** A quick test of where a stream can start, for methods that would take long to fail elsewhere. */
const STARTS: Readonly<Record<string, (rom: Uint8Array) => (offset: number) => boolean>> = {
  lz10: (rom) => (offset) => rom[offset] === 0x10,
  lz11: (rom) => (offset) => rom[offset] === 0x11,
  rl30: (rom) => (offset) => rom[offset] === 0x30,
  // A count of up to 511 tiles.
  psgaiden: (rom) => (offset) => rom[offset + 1] <= 1 && rom[offset] + rom[offset + 1] > 0,
  neslib: neslibStarts,
};

/** For offsets in rising order, the ROM up to its next padding. No compressor leaves so long a run. */
function paddingAfter(rom: Uint8Array): (offset: number) => Uint8Array {
  const RUN = 256;
  let before = rom.subarray(0, 0);
  return (offset) => {
    if (offset + RUN <= before.length || before.length === rom.length) return before;
    let [end, run] = [offset + 1, 1];
    for (; end < rom.length && run < RUN; end++) run = rom[end] === rom[end - 1] ? run + 1 : 1;
    before = rom.subarray(0, Math.max(end, offset + 2 * RUN));
    return before;
  };
}

function streamsOf(rom: Uint8Array, method: Method, align: number, limit: number): Source[] {
  const mayStart = STARTS[method.name]?.(rom);
  // Nearly anything unpacks as neslib, whose true streams hold whole tiles or rows of a map.
  const unit = method.name === "neslib" ? 16 : 2;
  const upToPadding = paddingAfter(rom);
  const streams: Source[] = [];
  let [read, kept] = [0, 0];
  for (let offset = 0; offset < rom.length; offset += align) {
    if (mayStart && !mayStart(offset)) continue;
    // The limits are spread over the ROM, so that its start cannot use up what its end needs.
    const share = (1 + (3 * offset) / rom.length) / 4;
    if (read > MOST_READ * share || kept > MOST_KEPT * share) continue;
    const { ok, size, used } = method.measure(upToPadding(offset), offset, limit);
    read += used;
    if (!ok || size < LEAST_UNPACKED || size % unit !== 0 || used > size * 1.25) continue;
    kept += size;
    streams.push({ bytes: method.unpack(rom, offset).data, offset, compression: method.name });
  }
  return streams;
}

/** Every stream of the machine's methods that unpacks, to no more than `limit` bytes. Most are there by chance. */
export function findStreams(rom: Uint8Array, machine: RomMachine, limit: number): Source[] {
  const { display, align = 1 } = machine;
  return display.streams.flatMap((name) => streamsOf(rom, findMethod(name), align, limit));
}
