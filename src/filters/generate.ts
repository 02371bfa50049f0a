import type { Sink } from "../io/bytes.js";
import { checkInteger } from "../io/numbers.js";
import { type Colour, toRgba } from "../palette/colour.js";
import { channelOf, FULL } from "../picture/rgba.js";
import { MAX_SIDE, type Size } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";
import { checkPiece, colourWriter } from "./move-pixels.js";

export const MAX_STEPS = 2 ** 31 - 1;

// The arithmetic here is in the same order as in ff-tools, so that it rounds the same way.

export function drawColour(sink: Sink, size: Size, colour: Colour): void {
  colourWriter(new PixelWriter(sink, size), toRgba(colour))(size.width * size.height);
}

function opaqueRow(width: number): Uint16Array {
  checkPiece("a row", checkInteger("the width", width, 0, MAX_SIDE));
  return new Uint16Array(width * 4).fill(FULL);
}

function setGrey(row: Uint16Array, x: number, unit: number): void {
  const value = channelOf(unit);
  row[x * 4] = value;
  row[x * 4 + 1] = value;
  row[x * 4 + 2] = value;
}

/** Upright grey stripes: `steps` periods of `wave` from left to right. */
export function drawWave(
  sink: Sink,
  size: Size,
  steps: number,
  wave: (angle: number) => number,
): void {
  checkInteger("the number of steps", steps, 1, MAX_STEPS);
  const row = opaqueRow(size.width);
  for (let x = 0; x < size.width; x++) {
    setGrey(row, x, wave(((x * Math.PI) / size.width) * 2 * steps) / 2 + 0.5);
  }
  const output = new PixelWriter(sink, size);
  for (let y = 0; y < size.height; y++) output.writeValues(row);
}

/** A white spot that fades to black at the edges of a square. */
export function drawGlow(sink: Sink, side: number): void {
  const row = opaqueRow(side);
  const output = new PixelWriter(sink, { width: side, height: side });
  for (let y = 0; y < side; y++) {
    const down = (y / side) * 2 - 1;
    for (let x = 0; x < side; x++) {
      const across = (x / side) * 2 - 1;
      setGrey(row, x, 1 - (across * across + down * down));
    }
    output.writeValues(row);
  }
}
