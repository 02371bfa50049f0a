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
};
const CLEAR = "clear";
const cwd = scratch();
const file = (name) => readFileSync(join(cwd, name));

function output(line, input?) {
  const [name, ...args] = line.split(" ");
  const { status, stdout, stderr } = run(name, args, { cwd, input });
  expect({ status, stderr: stderr.replace(/.* cannot tell .*\n/g, "") }, line).toEqual({
    status: 0,
    stderr: "",
  });
  return stdout;
}

/** A tile in colours that fit once narrowed. With `noise`, its pixels differ in the dropped bits. */
function randomTile({ bits, shifts, size }, random, noise) {
  const hasClear = random(3) > 0;
  const levels = Array.from({ length: 1 + random(size - Number(hasClear)) }, () =>
    shifts.map(() => random(2 ** bits)),
  );
  const pixels = Array.from({ length: 64 }, () => {
    if (hasClear && random(4) === 0) return { colour: hex([random(256), 0, 0, 0]), word: CLEAR };
    const own = levels[random(levels.length)];
    return {
      colour: hex(own.map((level) => (level << (8 - bits)) + (noise ? random(2) : 0))),
      word: own.reduce((word, level, i) => word | (level << shifts[i]), 0),
    };
  });
  const colours = pixels.map(({ colour }) => colour);
  return { farbfeld: picture(colours, 8), words: pixels.map(({ word }) => word) };
}

/** The word that each pixel of a tile shows. A sprite's entry 0 is transparent. */
function shown(name, tiles, palette, isSprite) {
  const { isByte, isBigEndian, size } = MACHINES[name];
  const drawn = output(`bit2ff 8 8 ${name}`, tiles);
  return Array.from({ length: 64 }, (_, i) => {
    const index = Math.round((drawn[16 + i * 8] * (size - 1)) / 255);
    if (isSprite && index === 0) return CLEAR;
    if (isByte) return palette[index];
    return isBigEndian ? palette.readUInt16BE(index * 2) : palette.readUInt16LE(index * 2);
  });
}

test.each(Object.keys(MACHINES))("the four commands agree on tiles for %s", (name) => {
  const random = seededRandom(name.charCodeAt(1) * 7 + name.length);
  for (let round = 0; round < 12; round++) {
    const noise = round % 2 === 1;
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
