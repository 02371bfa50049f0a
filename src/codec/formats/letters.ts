import { viewOf } from "../../io/bytes.js";
import type { Format, IndexPacker } from "../format.js";
import { chunkyMap } from "./chunky.js";
import { holdAndModify } from "./ham/packer.js";
import { parsePlaneMap, planeMapPacker } from "./plane-map.js";

type Traits = Omit<Format, "name">;

/** Indices side by side, in units of `bytes` bytes. */
function packed(
  depth: number,
  highFirst: boolean,
  layout: IndexPacker["layout"],
  bytes = 1,
): IndexPacker {
  const tile = { width: (bytes * 8) / depth, height: 1 };
  return planeMapPacker(parsePlaneMap(chunkyMap(depth, highFirst)), tile, layout);
}

function planes(description: string, text: string, rows: number): Traits {
  const map = parsePlaneMap(text);
  const packer = (): IndexPacker => planeMapPacker(map, { width: 8, height: rows }, "stream");
  return { description, depths: [map.depth], packer };
}

function lowBitsOfBytes(depth: number): IndexPacker {
  const mask = ((1 << depth) - 1) * 0x01010101;
  return {
    ...packed(8, true, "stream"),
    unpack(bytes, indices) {
      const [from, into] = [viewOf(bytes), viewOf(indices)];
      const odd = bytes.length & 3;
      for (let i = 0; i < odd; i++) indices[i] = bytes[i] & mask;
      for (let i = odd; i < bytes.length; i += 4)
        into.setInt32(i, from.getInt32(i, true) & mask, true);
    },
  };
}

/** The letters that come in both cases: upper case has the leftmost pixel in the high bits. */
function inBothCases(letter: string, upper: boolean, rows: number): Traits | undefined {
  const sign = upper ? "+" : "-";
  switch (letter) {
    case "B":
      return {
        description: "rows padded to a byte",
        depths: [1, 2, 4],
        packer: ({ depth }) => packed(depth, upper, "rows"),
      };
    case "W":
      return {
        description: "rows padded to two bytes",
        depths: [1],
        packer: () => packed(1, upper, "rows", 2),
      };
    case "P":
      return {
        description: "rows run on with no padding",
        depths: [1, 2, 4],
        packer: ({ depth }) => packed(depth, upper, "stream"),
      };
    case "F":
      return planes("two planes of n bytes; F8 is a strip of NES tiles", `${sign}0;1`, rows);
    case "S":
      return planes("two pairs of planes; S8 is a strip of SNES tiles", `${sign}0,1;2,3`, rows);
    default:
      return undefined;
  }
}

const IN_ONE_CASE: Readonly<Record<string, Traits | undefined>> = {
  X: {
    description: "a byte a pixel, of which the low bits count",
    depths: [1, 2, 4],
    packer: ({ depth }) => lowBitsOfBytes(depth),
  },
  Z: { description: "a byte a pixel", depths: [8], packer: () => packed(8, true, "stream") },
  h: { description: "Hold-And-Modify, a byte a pixel", depths: [4], packer: holdAndModify },
};

export const LETTERS = "BbWwPpXZFfSsh";

/** Whether the number after this letter means anything. */
export function takesNumber(letter: string): boolean {
  return "FfSs".includes(letter);
}

/** A format of the C `bit2ff` and `ff2bit`. A `number` of 0 counts as 1. */
export function letterFormat(letter: string, number = 0): Format | undefined {
  const capital = letter.toUpperCase();
  const traits = IN_ONE_CASE[letter] ?? inBothCases(capital, letter === capital, number || 1);
  return traits && { name: letter + (number && takesNumber(letter) ? number : ""), ...traits };
}
