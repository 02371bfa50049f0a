import { viewOf } from "../../../io/bytes.js";
import { Matcher } from "../../../palette/matcher.js";
import { PIXEL_BYTES } from "../../../picture/farbfeld.js";
import { CLEAR, getPixel, isTransparent, type Rgba } from "../../../picture/rgba.js";
import type { FormatContext, Kernel } from "../../format.js";
import {
  type Effects,
  type Held,
  LEVEL,
  nextBa,
  nextRg,
  OPAQUE_BIT,
  rowCutter,
  SET_BLUE,
  SET_GREEN,
  SET_RED,
} from "./codes.js";
import { exactCoder } from "./exact.js";
import { RowSearch } from "./search.js";

/** The most pixels that are coded at once, and so the furthest that a search looks ahead. */
const RUN_PIXELS = 1 << 15;
const CHANNELS = ["g", "r", "b"] as const;
const SET = { g: SET_GREEN, r: SET_RED, b: SET_BLUE };

/**
 * A change of one channel that gives the wanted red, green and blue, whatever its alpha. Given
 * the pixel before, it is as lenient as the C tool: a level drops its channel's low bits, and that
 * channel counts as held for as long as the picture leaves it alone.
 */
function looseChange(want: Rgba, { rg, ba }: Held, before?: Rgba): number | undefined {
  if ((ba & OPAQUE_BIT) === 0) return undefined;
  const held = { r: rg >>> 16, g: rg & 0xffff, b: ba >>> 16 };
  const isHeld = (channel: keyof typeof SET): boolean =>
    want[channel] === held[channel] ||
    (want[channel] === before?.[channel] && (want[channel] >> 12) * LEVEL === held[channel]);
  const changed = CHANNELS.find(
    (channel) =>
      (before !== undefined || want[channel] % LEVEL === 0) &&
      CHANNELS.every((other) => other === channel || isHeld(other)),
  );
  return changed && SET[changed] | (want[changed] >> 12);
}

/** Codes each pixel against the colour that the decoder will hold, so that a miss does not spread. */
export function encoder(context: FormatContext, effects: Effects): Kernel["pack"] {
  const { width, matching } = context;
  const matcher = new Matcher(context);
  const { transparentIndex } = matcher;
  // Each run is copied to these, because V8 compiles the loops with them as constants.
  const input = new Uint8Array(RUN_PIXELS * PIXEL_BYTES);
  const codes = new Uint8Array(RUN_PIXELS);
  const pixels = viewOf(input);
  const codeExactly = exactCoder(effects, matching, input, codes);
  const search = matching.nearest
    ? new RowSearch(effects, context.palette, () => matcher.noteUse(transparentIndex, true))
    : undefined;
  const eachRow = rowCutter(width);
  const held: Held = { rg: 0, ba: 0 };
  let lastOfRun = CLEAR;
  let sharedIndex = false;
  let done = 0;

  function inexactCode(i: number): number {
    const want = getPixel(pixels, i * PIXEL_BYTES);
    const before = i > 0 ? getPixel(pixels, (i - 1) * PIXEL_BYTES) : lastOfRun;
    return (
      matcher.find(want) ??
      looseChange(want, held, matching.fallback === undefined ? undefined : before) ??
      matcher.substitute(want, done + i)
    );
  }

  function hold(code: number): void {
    held.rg = nextRg(effects, code, held.rg);
    held.ba = nextBa(effects, code, held.ba);
  }

  function codeRow(start: number, end: number, startsRow: boolean): void {
    if (startsRow) hold(0);
    const { rg, ba } = held;
    let i = codeExactly(held, start, end);
    if (search && i < end) {
      search.code(Object.assign(held, { rg, ba }), pixels, codes, start, end);
      return;
    }
    for (; i < end; i = codeExactly(held, i + 1, end)) {
      codes[i] = inexactCode(i);
      hold(codes[i]);
    }
  }

  function codeRun(count: number): void {
    eachRow(count, codeRow);
    // The matcher warns of opaque pixels on the transparent index, but has not seen most pixels.
    for (let i = 0; !sharedIndex && i < count; i++) {
      sharedIndex =
        codes[i] === transparentIndex && !isTransparent(getPixel(pixels, i * PIXEL_BYTES));
      if (sharedIndex) matcher.noteUse(transparentIndex, false);
    }
    lastOfRun = getPixel(pixels, (count - 1) * PIXEL_BYTES);
    done += count;
  }

  return (from, into) => {
    for (let first = 0; first < into.length; first += RUN_PIXELS) {
      const count = Math.min(RUN_PIXELS, into.length - first);
      input.set(from.subarray(first * PIXEL_BYTES, (first + count) * PIXEL_BYTES));
      codeRun(count);
      into.set(codes.subarray(0, count), first);
    }
  };
}
