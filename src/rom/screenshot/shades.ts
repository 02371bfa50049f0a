// A grey machine's palette is one byte, which any ROM has in many places. So it is looked for in
// the instructions that set it. Emulators tint the shades, and only their order can be compared.

import { luma601 } from "../../palette/colour.js";
import type { Rgba } from "../../picture/rgba.js";
import type { Hardware } from "../../screens/index.js";
import type { Sightings } from "./compare.js";

/** Whether the palette has the order of light and dark that the screenshot has. */
export function hasOrderOf(
  palette: readonly Rgba[],
  sightings: Sightings,
  rgbs: readonly number[],
): boolean {
  const pairs = [...sightings].map(([index, { colour }]) => {
    const rgb = rgbs[colour];
    return [palette[index].g, luma601(rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff)];
  });
  return pairs.every(([a, b]) => pairs.every(([c, d]) => Math.sign(a - c) === Math.sign(b - d)));
}

/** The offsets of the bytes with that order. Each of the `instructions` is in hex, with `__` for the byte. */
export function findShades(
  rom: Uint8Array,
  { words }: Hardware,
  instructions: readonly string[],
  isRight: (palette: readonly Rgba[]) => boolean,
): number[] {
  return instructions.flatMap((instruction) => {
    const code = instruction.split(" ").map((byte) => Number.parseInt(byte, 16));
    const operand = code.findIndex(Number.isNaN);
    const offsets: number[] = [];
    for (let at = rom.indexOf(code[0]); at >= 0; at = rom.indexOf(code[0], at + 1)) {
      if (!code.every((byte, i) => i === operand || rom[at + i] === byte)) continue;
      if (isRight(words.read(rom.subarray(at + operand, at + operand + 1))))
        offsets.push(at + operand);
    }
    return offsets;
  });
}
