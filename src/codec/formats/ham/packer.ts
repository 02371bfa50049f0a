import { wholePixels } from "../../../farbfeld/pixel-views.js";
import type { FormatContext, Kernel, PixelPacker } from "../../format.js";
import { missingColourCheck } from "../../missing-colours.js";
import { type Effects, ENTRIES, effectsOf, nextPixelBy, rowCutter } from "./codes.js";
import { encoder } from "./encoder.js";

function decoder(context: FormatContext, effects: Effects): Kernel["unpack"] {
  const check = missingColourCheck(context);
  const eachRow = rowCutter(context.width);
  const nextPixel = nextPixelBy(effects);
  const firstEntry = nextPixel(0, 0n);
  let held = firstEntry;

  /** Reads back the pixel before: V8 would allocate a BigInt that went round the loop. */
  function showRest(codes: Uint8Array, pixels: BigInt64Array, start: number, end: number): void {
    for (let i = start; i < end; i++) pixels[i] = nextPixel(codes[i] & 63, pixels[i - 1]);
  }

  return (codes, output) => {
    if (context.palette.length < ENTRIES) check(codes.map((code) => (code & 0x30 ? 0 : code & 15)));
    const pixels = wholePixels(output);
    eachRow(codes.length, (start, end, startsRow) => {
      pixels[start] = nextPixel(codes[start] & 63, startsRow ? firstEntry : held);
      showRest(codes, pixels, start + 1, end);
      held = pixels[end - 1];
    });
  };
}

export function holdAndModify(context: FormatContext): PixelPacker {
  const effects = effectsOf(context.palette);
  return {
    takes: "pixels",
    pixelBytes: 1,
    pack: encoder(context, effects),
    unpack: decoder(context, effects),
  };
}
