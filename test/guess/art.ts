// Turns a folder of other people's pixel art into dumps whose right reading is known.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readPicture } from "../../src/convert/read-picture.js";
import { readPalette } from "../../src/index.js";
import { pack } from "./scenes.js";

const FILES_PER_SOURCE = 50;
const MIN_PIXELS = 1024;
const MAX_PIXELS = 32768;
const MAX_WIDTH = 1024;

const RASTERS = { 1: ["B", "b", "ssd1306"], 2: ["B", "b"], 4: ["B", "b"], 8: ["Z"] };
const TILES = {
  1: ["+0"],
  2: ["nes", "gb", "ngpc"],
  4: ["snes4", "sms", "md", "gba4"],
  8: ["snes8", "gba8"],
};

const digest = (bytes) => createHash("sha1").update(bytes).digest();
const keyOf = (r, g, b, a) => (a < 0x8000 ? -1 : ((r >> 8) << 16) | (g & 0xff00) | (b >> 8));

/** The middle rows of a PNG as indices, in the order of its own palette. None if it is unfit. */
async function loadArt(png) {
  const { width, height: rows, data } = await readPicture(png);
  const height = Math.min(rows, Math.floor(MAX_PIXELS / width / 8) * 8);
  if (width < 16 || width > MAX_WIDTH || height < 16 || width * height < MIN_PIXELS) return;
  const start = Math.floor((rows - height) / 16) * 8 * width;
  const keys = Array.from({ length: width * height }, (_, i) =>
    keyOf(...data.subarray((start + i) * 4, (start + i + 1) * 4)),
  );
  const used = new Set(keys);
  if (used.size < 2 || used.size > 256) return;
  const indexed = png[25] === 3;
  const own = indexed ? (await readPalette(png)).map(({ r, g, b, a }) => keyOf(r, g, b, a)) : [];
  const colours = [...new Set([...own, ...used])].filter((key) => used.has(key));
  return { width, height, colours, indices: keys.map((key) => colours.indexOf(key)) };
}

/** The art in two colours, parted at its mean brightness. */
function inOneBit(art) {
  const levels = art.colours.map((key) =>
    key < 0 ? 0 : (key >> 16) * 3 + ((key >> 8) & 255) * 6 + (key & 255),
  );
  const mean = art.indices.reduce((sum, index) => sum + levels[index], 0) / art.indices.length;
  return { ...art, indices: art.indices.map((index) => Number(levels[index] > mean)) };
}

function dump(art, format, depth) {
  const tiled = TILES[depth]?.includes(format) ?? false;
  const step = tiled ? 8 : format.toUpperCase() === "B" ? 8 / depth : 1;
  const width = Math.ceil(art.width / step) * step;
  return { bytes: pack(art, format, depth), format, depth, width, tiled };
}

/** The dumps of one picture. Its hash chooses among the formats, so that we do not. */
function* dumpsOf(art, hash) {
  const pick = (choices, byte) => choices[hash[byte] % choices.length];
  const depth = [1, 2, 4, 8].find((bits) => art.colours.length <= 2 ** bits);
  yield { kind: "rows", ...dump(art, pick(RASTERS[depth], 1), depth) };
  yield { kind: "tiles", ...dump(art, pick(TILES[depth], 2), depth) };
  const extra = hash[3] % 3;
  if (extra === 0) yield { kind: "RGB565", ...dump(art, pick(["rgb565", "rgb565be"], 4), 16) };
  if (extra === 1 && depth > 1) {
    const bits = inOneBit(art);
    if (bits.indices.includes(1)) yield { kind: "one bit", ...dump(bits, pick(RASTERS[1], 4), 1) };
  }
  if (extra === 2 && depth < 8) {
    const format = pick([...RASTERS[depth * 2], ...TILES[depth * 2]], 4);
    yield { kind: "too deep", ...dump(art, format, depth * 2) };
  }
}

/** The dumps of each folder in `root`, from its first fit PNG and NES .chr files by hash. */
export async function* artDumps(root) {
  for (const source of readdirSync(root).sort()) {
    const files = readdirSync(join(root, source))
      .filter((name) => /\.(png|chr)$/i.test(name))
      .map((name) => {
        const bytes = readFileSync(join(root, source, name));
        return { name, bytes, hash: digest(bytes) };
      })
      .sort((a, b) => Buffer.compare(a.hash, b.hash));
    let taken = 0;
    for (const { name, bytes, hash } of files) {
      if (taken === FILES_PER_SOURCE) break;
      if (/chr$/i.test(name)) {
        if (bytes.length < MIN_PIXELS / 4) continue;
        yield { source, name, kind: "CHR files", bytes, format: "nes", depth: 2, tiled: true };
      } else {
        const art = await loadArt(bytes);
        if (!art) continue;
        for (const made of dumpsOf(art, hash)) yield { source, name, ...made };
      }
      taken++;
    }
  }
}

/** Format and depth must agree, and the width too unless the dump is tiles, which have none. */
export function isRight(guess, truth) {
  return (
    guess.format === truth.format &&
    guess.depth === truth.depth &&
    (truth.tiled || guess.width === truth.width)
  );
}
