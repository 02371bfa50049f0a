import { viewOf } from "../../../io/bytes.js";
import { hashPixel } from "../../../palette/colour-table.js";
import type { Matching } from "../../../palette/matcher.js";
import { pixelWords } from "../../../picture/fast-loops.js";
import {
  type Effects,
  ENTRIES,
  type Held,
  nextBa,
  nextRg,
  nextWords,
  OPAQUE_BIT,
  SET_BLUE,
  SET_GREEN,
  SET_RED,
} from "./codes.js";

const SLOT_BITS = 13;
const { clz32 } = Math;
const CHANGES = (SET_BLUE << 16) | (SET_RED << 8) | SET_GREEN;

/** Codes pixels from `start` on, and returns the first that it cannot give back exactly, or `end`. */
type ExactCoder = (held: Held, start: number, end: number) => number;

function slotOf(first: number, second: number): number {
  return hashPixel(first, second, 32 - SLOT_BITS);
}

/** Reads `input` and writes `codes`, which hold one run of pixels at a time. */
export function exactCoder(
  effects: Effects,
  { preferLast, transparent }: Matching,
  input: Uint8Array,
  codes: Uint8Array,
): ExactCoder {
  const entries = Array.from({ length: ENTRIES }, (_, i) => (preferLast ? ENTRIES - 1 - i : i));
  const { nextFirst, nextSecond } = nextWords(effects);
  const view = viewOf(input);
  const [firsts, seconds] = pixelWords(input);
  const [reds, greens, blues] = [0, 2, 4].map((at) => input.subarray(at, at + input.length - 4));
  // Every pixel counts as opaque, unless transparent ones have been given an index.
  const anyAlpha = transparent === undefined ? OPAQUE_BIT : 0;
  /** In the top byte, 64 plus the entry that a colour with this hash may be. */
  const likelyEntries = new Int32Array(1 << SLOT_BITS);
  for (const entry of entries.toReversed()) {
    if (((nextBa(effects, entry, 0) | anyAlpha) & OPAQUE_BIT) === 0) continue;
    likelyEntries[slotOf(nextFirst(entry, 0), nextSecond(entry, 0))] = (64 | entry) << 24;
  }

  const repeats = (i: number): boolean =>
    firsts[i << 1] === firsts[(i - 1) << 1] && seconds[i << 1] === seconds[(i - 1) << 1];
  /** In the order of `CHANGES`. */
  const highBytes = (i: number): number =>
    (blues[i << 3] << 16) | (reds[i << 3] << 8) | greens[i << 3];

  const gives = (code: number, rg: number, ba: number, held: Held): boolean =>
    nextRg(effects, code, held.rg) === rg && nextBa(effects, code, held.ba) === ba;

  /** The first of the entries, green, red and blue that gives the colour, or -1. */
  const findCode = (i: number, held: Held): number => {
    const rg = view.getInt32(i * 8);
    const ba = view.getInt32(i * 8 + 4);
    if (((ba | anyAlpha) & OPAQUE_BIT) === 0) return -1;
    if (likelyEntries[slotOf(firsts[i << 1], seconds[i << 1])] !== 0) {
      for (const entry of entries) if (gives(entry, rg, ba, held)) return entry;
    }
    if (gives(SET_GREEN | ((rg >> 12) & 15), rg, ba, held)) return SET_GREEN | ((rg >> 12) & 15);
    if (gives(SET_RED | (rg >>> 28), rg, ba, held)) return SET_RED | (rg >>> 28);
    return gives(SET_BLUE | (ba >>> 28), rg, ba, held) ? SET_BLUE | (ba >>> 28) : -1;
  };

  /** The fast path, after a pixel that was coded exactly. It stops at its first wrong guess. */
  const guessCodes = (start: number, end: number): number => {
    const stop = end | 0;
    let i = start | 0;
    let before = highBytes(i - 1);
    let heldFirst = firsts[(i - 1) << 1];
    let heldSecond = seconds[(i - 1) << 1];
    for (; i < stop; i = (i + 1) | 0) {
      const first = firsts[i << 1];
      const second = seconds[i << 1];
      const entry = likelyEntries[slotOf(first, second)];
      const now = highBytes(i);
      // A branch would often be mispredicted. So the four possible codes are the bytes of one word,
      // and the first byte of a second word that is not 0 selects one of them.
      const candidates = entry | CHANGES | ((now >> 4) & 0x0f0f0f);
      const reasons = entry | (now ^ before) | 1;
      const code = ((candidates << (clz32(reasons) & 24)) >>> 24) & 63;
      if (nextFirst(code, heldFirst) !== first || nextSecond(code, heldSecond) !== second) break;
      codes[i] = code;
      heldFirst = first;
      heldSecond = second;
      before = now;
    }
    return i;
  };

  return (held, start, end) => {
    for (let i = start; i < end; ) {
      const code = findCode(i, held);
      if (code < 0) return i;
      // The guess for a repeated pixel is green. Where it is wrong, it is wrong for the whole run.
      const repeated = i > start && repeats(i);
      do codes[i++] = code;
      while (repeated && i < end && repeats(i));
      i = guessCodes(i, end);
      held.rg = view.getInt32(i * 8 - 8);
      held.ba = view.getInt32(i * 8 - 4);
    }
    return end;
  };
}
