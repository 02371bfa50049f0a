import { seededRandom } from "../support/random.js";

/** What the hardware documents say, written apart from the table in src. */
// biome-ignore format: a machine on each line
export const HARDWARE = {
  nes:   { tiles: 256,  palettes: 4,  colours: 4,   shared: true,  flips: false },
  gb:    { tiles: 256,  palettes: 1,  colours: 4,   shared: false, flips: false },
  gbc:   { tiles: 512,  palettes: 8,  colours: 4,   shared: false, flips: true,  bits: 5 },
  snes2: { tiles: 1024, palettes: 8,  colours: 4,   shared: true,  flips: true,  bits: 5 },
  snes4: { tiles: 1024, palettes: 8,  colours: 16,  shared: true,  flips: true,  bits: 5 },
  snes8: { tiles: 1024, palettes: 1,  colours: 256, shared: true,  flips: true,  bits: 5 },
  mode7: { tiles: 256,  palettes: 1,  colours: 256, shared: true,  flips: false, bits: 5 },
  gba4:  { tiles: 1024, palettes: 16, colours: 16,  shared: true,  flips: true,  bits: 5 },
  gba8:  { tiles: 1024, palettes: 1,  colours: 256, shared: true,  flips: true,  bits: 5 },
  md:    { tiles: 2048, palettes: 4,  colours: 16,  shared: true,  flips: true,  bits: 3 },
  sms:   { tiles: 512,  palettes: 2,  colours: 16,  shared: false, flips: true,  bits: 2 },
  gg:    { tiles: 512,  palettes: 2,  colours: 16,  shared: false, flips: true,  bits: 4 },
  pce:   { tiles: 2048, palettes: 16, colours: 16,  shared: true,  flips: false, bits: 3 },
  wsc:   { tiles: 1024, palettes: 16, colours: 16,  shared: true,  flips: true,  bits: 4 },
  ngpc:  { tiles: 512,  palettes: 16, colours: 4,   shared: true,  flips: true,  bits: 4 },
  nes1:  { tiles: 256,  palettes: 4,  colours: 2,   shared: true,  flips: false },
  gb1:   { tiles: 256,  palettes: 1,  colours: 2,   shared: false, flips: false },
};

const NES_COLOURS = [
  0x000000, 0xffffff, 0x666666, 0xadadad, 0x002a88, 0x6c0600, 0x005200, 0x155fd9, 0xb53120,
  0x388700, 0x64b0ff, 0xea9e22, 0x5ce430, 0xf7d8a5, 0xc676ff, 0x48cdde,
];

export const GREYS = [0xffffff, 0xaaaaaa, 0x555555, 0x000000];

/** A farbfeld file. `colourAt(x, y)` gives 0xrrggbb, or undefined for a transparent pixel. */
export function paint(width, height, colourAt) {
  const file = Buffer.alloc(16 + width * height * 8);
  file.write("farbfeld");
  file.writeUInt32BE(width, 8);
  file.writeUInt32BE(height, 12);
  for (let y = 0, at = 16; y < height; y++) {
    for (let x = 0; x < width; x++, at += 8) {
      const rgb = colourAt(x, y);
      if (rgb === undefined) continue;
      file[at] = file[at + 1] = rgb >> 16;
      file[at + 2] = file[at + 3] = rgb >> 8;
      file[at + 4] = file[at + 5] = rgb;
      file[at + 6] = file[at + 7] = 255;
    }
  }
  return file;
}

/** `count` different items. */
export function sample(random, items, count) {
  const left = [...items];
  return Array.from({ length: count }, () => left.splice(random(left.length), 1)[0]);
}

function someColours(random, machine, count) {
  const { bits } = HARDWARE[machine];
  if (!bits) {
    const all = machine.startsWith("gb") ? GREYS : NES_COLOURS;
    return sample(random, all, Math.min(count, all.length));
  }
  const level = () => {
    const digits = random(2 ** bits)
      .toString(2)
      .padStart(bits, "0");
    return Number.parseInt(digits.repeat(4).slice(0, 8), 2);
  };
  const colours = new Set();
  while (colours.size < Math.min(count, 8 ** bits)) {
    colours.add((level() << 16) | (level() << 8) | level());
  }
  return [...colours];
}

/**
 * A screen that `machine` can show, painted from random tiles, sub-palettes and flips.
 * - `pool`: how many colours the sub-palettes draw on; the fewer, the more they overlap.
 * - `detail`: the most entries that one tile uses.
 * - `recolour`: whether a tile appears under any sub-palette, or always under the same.
 * - `clear`: whether entry 0 is transparent.
 */
export function legalScreen(machine, settings) {
  const hardware = HARDWARE[machine];
  const { seed = 1, columns = 32, rows = 28, recolour = true, clear = false } = settings;
  const { tiles = 100, palettes = hardware.palettes, detail = hardware.colours } = settings;
  const { pool = palettes * hardware.colours, flips = hardware.flips } = settings;
  const random = seededRandom(seed);
  const colours = someColours(random, machine, Math.max(pool, hardware.colours));
  const subPalettes = Array.from({ length: palettes }, () =>
    hardware.shared || clear
      ? [clear ? undefined : colours[0], ...sample(random, colours.slice(1), hardware.colours - 1)]
      : sample(random, colours, hardware.colours),
  );
  const patterns = Array.from({ length: tiles }, () => {
    const entries = sample(random, subPalettes[0].keys(), 2 + random(detail - 1));
    return Array.from({ length: 64 }, () => entries[random(entries.length)]);
  });
  const areaSide = machine.startsWith("nes") ? 2 : 1;
  const areaPalettes = Array.from({ length: columns * rows }, () => random(palettes));
  const cells = areaPalettes.map((_, cell) => {
    const [x, y] = [cell % columns, Math.floor(cell / columns)];
    const palette = areaPalettes[(y - (y % areaSide)) * columns + x - (x % areaSide)];
    const own = palette + palettes * random(Math.floor(tiles / palettes));
    const pattern = patterns[recolour ? random(tiles) : own % tiles];
    return { pattern, colours: subPalettes[palette], flip: flips ? random(4) : 0 };
  });
  return paint(columns * 8, rows * 8, (x, y) => {
    const { pattern, colours, flip } = cells[(y >> 3) * columns + (x >> 3)];
    return colours[
      pattern[(flip & 2 ? 7 - (y & 7) : y & 7) * 8 + (flip & 1 ? 7 - (x & 7) : x & 7)]
    ];
  });
}
