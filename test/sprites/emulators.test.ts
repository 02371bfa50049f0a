// Each console draws every frame from the raw tables, and the result is compared with the picture.

import { expect } from "vitest";
import { spriteAsset } from "../../src/index.js";
import { MEDNAFEN, screenOf } from "../support/mednafen.js";
import { testWith } from "../support/tools.js";
import { CONSOLES } from "./consoles.js";
import { animationOf, blobs, imageOf, partsOf, readTables } from "./support.js";

const BRIGHT = ["ff0000", "00ff00", "0000ff", "ffff00", "ffffff"];
const NES = ["b53120", "5ce430", "4240ff", "e4e594", "ffffff"];
const SHADES = ["aaaaaa", "555555", "000000"];
const MANY = [
  ...BRIGHT,
  ...["55", "aa"].flatMap((v) => [
    `${v}0000`,
    `00${v}00`,
    `0000${v}`,
    `${v}${v}00`,
    `00${v}${v}`,
    `${v}00${v}`,
  ]),
];

const CASES = [
  [NES, 24, { machine: "nes", baseTile: 7, basePalette: 1 }],
  [NES, 24, { machine: "nes", pieces: "8x16", baseTile: 245 }],
  [SHADES, 24, { machine: "gb", basePalette: 1, baseTile: 9 }],
  [SHADES, 24, { machine: "gb", pieces: "8x16", baseTile: 9 }],
  [BRIGHT, 24, { machine: "gbc", pieces: "8x16", baseTile: 240, basePalette: 5 }],
  [BRIGHT, 24, { machine: "sms", baseTile: 20 }],
  [BRIGHT, 24, { machine: "gg", pieces: "8x16", baseTile: 21 }],
  [MANY, 56, { machine: "md", baseTile: 1100, basePalette: 2 }],
  [MANY, 40, { machine: "snes4", baseTile: 205, basePalette: 3 }],
  [BRIGHT, 40, { machine: "snes4", pieces: "16/32", stream: true }],
  [MANY, 44, { machine: "gba4", baseTile: 600, basePalette: 9 }],
  [MANY, 44, { machine: "gba8", baseTile: 200, prefer: "pieces" }],
];

const channels = (colour) => [...Buffer.from(colour, "hex")];

/** How far a shown colour is from a wanted one, for an emulator whose levels run from `low` to `high`. */
function distance(wanted, shown, low, high) {
  const stretched = channels(shown).map((value) => ((value - low) * 255) / (high - low));
  return Math.hypot(...channels(wanted).map((value, i) => value - stretched[i]));
}

for (const [colours, side, options] of CASES) {
  testWith(MEDNAFEN)(`an emulator shows every frame with ${JSON.stringify(options)}`, async () => {
    const { machine, baseTile = 0, basePalette = 0, pieces: size } = options;
    const { rom, module, screen } = CONSOLES[machine];
    const values = [...colours.keys()].map((i) => i + 1);
    // The third frame mirrors the second, and the fourth is the first upside down.
    const frames = blobs({ width: side, height: side }, 3, values, side).map((one) =>
      one.map((i) => colours[i - 1]),
    );
    // A line of every colour, which takes layers where one sub-palette is too small.
    frames[0].splice(0, colours.length, ...colours);
    frames.push(frames[0].toReversed());
    const parts = partsOf(
      spriteAsset(animationOf(frames.map((one) => imageOf(one, side))), options),
    );

    const shownFor = new Map();
    const tileBytes =
      parts.tiles.length /
      Math.max(...readTables(machine, parts).map((one) => one.firstTile + one.tileCount));
    const show = async ({ pieces, firstTile, tileCount }, i) => {
      const [left, top] = [30 + i, 41];
      const tiles = parts.tiles.subarray(
        firstTile * tileBytes,
        (firstTile + tileCount) * tileBytes,
      );
      const placed = pieces.map(({ x, y, rest }) => ({ x: left + x, y: top + y, rest }));
      const program = rom({
        machine,
        tiles,
        palettes: parts.palettes,
        pieces: placed,
        baseTile,
        basePalette,
        size,
      });
      for (const [at, shown] of (await screenOf(program, module, screen)).entries()) {
        const [x, y] = [(at % screen[0]) - left, Math.floor(at / screen[0]) - top];
        const wanted =
          (x >= 0 && x < side && frames[i][y * side + x]) ||
          (machine === "gb" ? "ffffff" : "000000");
        shownFor.set(wanted, (shownFor.get(wanted) ?? new Set()).add(shown));
      }
    };
    await Promise.all(readTables(machine, parts).map(show));

    // Emulators have their own tints. So each colour must show as just one, and as the nearest of those.
    const all = [...shownFor.values()].flatMap((set) => [...set]);
    const range = [Math.min, Math.max].map((pick) => pick(...all.flatMap(channels)));
    const nearest = (wanted) =>
      all.reduce((a, b) => (distance(wanted, b, ...range) < distance(wanted, a, ...range) ? b : a));
    expect([...shownFor].map(([wanted, set]) => [wanted, ...set])).toEqual(
      [...shownFor.keys()].map((wanted) => [wanted, nearest(wanted)]),
    );
    expect(new Set(all).size).toBe(colours.length + 1);
  });
}
