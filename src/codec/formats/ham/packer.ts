import { missingColourCheck } from "../../../palette/index-checks.js";
import { PIXEL_BYTES } from "../../../picture/farbfeld.js";
import { boundToBuffers, pixelWords } from "../../../picture/fast-loops.js";
import type { FormatContext, Kernel, PixelPacker } from "../../format.js";
import { type Effects, ENTRIES, effectsOf, nextWords, rowCutter } from "./codes.js";
import { encoder } from "./encoder.js";

function decoder(context: FormatContext, effects: Effects): Kernel["unpack"] {
  const check = missingColourCheck(context);
  const eachRow = rowCutter(context.width);
  const held = new Int32Array(2);

  return boundToBuffers((input, output) => {
    const { nextFirst, nextSecond } = nextWords(effects);
    const [firsts, seconds] = pixelWords(output);
    const show = (from: number, to: number, count: number): void => {
      let first = held[0];
      let second = held[1];
      const end = (from + count) | 0;
      for (let i = from | 0, at = to << 1; i < end; i++, at = (at + 2) | 0) {
        first = nextFirst(input[i] & 63, first);
        second = nextSecond(input[i] & 63, second);
        firsts[at] = first;
        seconds[at] = second;
      }
      held[0] = first;
      held[1] = second;
    };
    return (codes, pixels) => {
      if (context.palette.length < ENTRIES) {
        check(codes.map((code) => (code & 0x30 ? 0 : code & 15)));
      }
      const [from, to] = [codes.byteOffset, pixels.byteOffset / PIXEL_BYTES];
      eachRow(codes.length, (start, end, startsRow) => {
        if (startsRow) held.set([nextFirst(0, 0), nextSecond(0, 0)]);
        show(from + start, to + start, end - start);
      });
    };
  });
}

export function holdAndModify(context: FormatContext): PixelPacker {
  const effects = effectsOf(context.palette);
  // Made at the first run, so that decoding does not pay for its tables and buffers.
  let pack: Kernel["pack"] | undefined;
  return {
    takes: "pixels",
    pixelBytes: 1,
    pack(pixels, codes) {
      pack ??= encoder(context, effects);
      pack(pixels, codes);
    },
    unpack: decoder(context, effects),
  };
}
