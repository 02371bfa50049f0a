// ff2bit, ff2pal, ff2map and ff-quantize must make the same thing of a picture. The machines' words
// are worked out here from their manuals, with no help from the code under test.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratch } from "../support/commands.js";
import { hex, picture } from "../support/pictures.js";
import { seededRandom } from "../support/random.js";

/** The bits of a channel, the shifts of red, green and blue, and the entries of a sub-palette. */
const MACHINES = {
  gba4: { bits: 5, shifts: [0, 5, 10], size: 16 },
  gbc: { bits: 5, shifts: [0, 5, 10], size: 4 },
  snes4: { bits: 5, shifts: [0, 5, 10], size: 16 },
  md: { bits: 3, shifts: [1, 5, 9], size: 16, isBigEndian: true },
  sms: { bits: 2, shifts: [0, 2, 4], size: 16, isByte: true },
  gg: { bits: 4, shifts: [0, 4, 8], size: 16 },
  pce: { bits: 3, shifts: [3, 6, 0], size: 16 },
  wsc: { bits: 4, shifts: [8, 4, 0], size: 16 },
  // These have a chart of colours in the place of levels. The NES's is a part of the usual one.
  nes: {
    chart: { 15: "000000", 48: "ffffff", 0: "666666", 22: "b53120", 33: "64b0ff", 42: "5ce430" },
    size: 4,
    isByte: true,
  },
  gb: { chart: { 0: "ffffff", 1: "aaaaaa", 2: "555555", 3: "000000" }, size: 4, isPacked: true },
};
const CLEAR = "clear";
/** Colours that differ by noise merge, and a Game Boy's entries may need the palette that is saved. */
const EXPECTED_WARNINGS = /.* (cannot tell|scrambles the shades) .*\n/g;
const cwd = scratch();
const file = (name) => readFileSync(join(cwd, name));

function output(line, input?) {
  const [name, ...args] = line.split(" ");
  const { status, stdout, stderr } = run(name, args, { cwd, input });
  expect({ status, stderr: stderr.replace(EXPECTED_WARNINGS, "") }, line).toEqual({
    status: 0,
    stderr: "",
  });
  return stdout;
}

/** A tile in colours that fit once narrowed. With `noise`, its pixels differ in the dropped bits. */
function randomTile({ bits, shifts, chart, size, isPacked }, random, noise) {
  const hasClear = random(3) > 0;
  // ff-quantize leaves the Game Boy's white to transparency.
  const choices = Object.entries(chart ?? {}).slice(Number(hasClear && isPacked === true));
  const painters = Array.from({ length: 1 + random(size - Number(hasClear)) }, () => {
    if (chart) {
      const [word, colour] = choices[random(choices.length)];
      return () => ({ colour, word: Number(word) });
    }
    const levels = shifts.map(() => random(2 ** bits));
    return () => ({
      colour: hex(levels.map((level) => (level << (8 - bits)) + (noise ? random(2) : 0))),
      word: levels.reduce((word, level, i) => word | (level << shifts[i]), 0),
    });
  });
  const pixels = Array.from({ length: 64 }, () =>
    hasClear && random(4) === 0
      ? { colour: hex([random(256), 0, 0, 0]), word: CLEAR }
      : painters[random(painters.length)](),
  );
  const colours = pixels.map(({ colour }) => colour);
  return { farbfeld: picture(colours, 8), words: pixels.map(({ word }) => word) };
}

/** The word that each pixel of a tile shows. A sprite's entry 0 is transparent. */
function shown(name, tiles, palette, isSprite) {
  const { isByte, isPacked, isBigEndian, size } = MACHINES[name];
  const drawn = output(
    `bit2ff 8 8 ${name}${isPacked ? " 000000 555555 aaaaaa ffffff" : ""}`,
    tiles,
  );
  return Array.from({ length: 64 }, (_, i) => {
    const index = Math.round((drawn[16 + i * 8] * (size - 1)) / 255);
    if (isSprite && index === 0) return CLEAR;
    if (isPacked) return (palette[0] >> (index * 2)) & 3;
    if (isByte) return palette[index];
    return isBigEndian ? palette.readUInt16BE(index * 2) : palette.readUInt16LE(index * 2);
  });
}

test.each(Object.keys(MACHINES))("the four commands agree on tiles for %s", (name) => {
  const random = seededRandom(name.charCodeAt(1) * 7 + name.length);
  for (let round = 0; round < 12; round++) {
    const noise = round % 2 === 1 && !MACHINES[name].chart;
    const { farbfeld, words } = randomTile(MACHINES[name], random, noise);
    writeFileSync(join(cwd, "art.ff"), farbfeld);
    const check = (what, tiles, palette) =>
      expect(shown(name, tiles, palette, words.includes(CLEAR)), `${what}, round ${round}`).toEqual(
        words,
      );

    const palette = output(`ff2pal --as ${name} -i art.ff`);
    check("ff2bit", output(`ff2bit ${name} --palette art.ff --save-palette p -i art.ff`), palette);
    expect(hex(file("p"))).toBe(hex(palette));
    check("ff2bit by words", output(`ff2bit ${name} --palette ${name}:p -i art.ff`), palette);

    output(`ff2map ${name} --tiles t --map m --vram --palettes s -i art.ff`);
    check("ff2map", file("t"), file("s"));
    check("ff2bit by ff2map's", output(`ff2bit ${name} --palette ${name}:s -i art.ff`), file("s"));

    if (noise) continue;
    const indexed = output(`ff-quantize --machine ${name} --png -i art.ff`);
    const tiles = output(`ff2bit ${name}`, indexed);
    check("ff-quantize", tiles, output(`ff2pal --as ${name}`, indexed));
    output(`ff2map ${name} --tiles t --map m --vram --palettes s`, indexed);
    expect(hex(file("t"))).toBe(hex(tiles));
    check("ff-quantize, then ff2map", tiles, file("s"));
  }
});
