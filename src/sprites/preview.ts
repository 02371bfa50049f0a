// Draws a sprite from its packed tiles and palettes, with a line around each piece.

import { fail } from "../io/error.js";
import type { Piece } from "../output/index.js";
import { createImage, type Image } from "../picture/image.js";
import { FULL, type Rgba, rgba8 } from "../picture/rgba.js";
import type { SpriteAsset } from "./encode.js";
import type { SpriteSettings } from "./settings.js";
import { tileOffset } from "./tiles.js";

/** A sprite's tiles before any compression, and what it takes to read them. */
export interface SpriteView {
  readonly settings: SpriteSettings;
  readonly tiles: Uint8Array;
  readonly palettes: Uint8Array;
}

/** A line is one pixel wide, so enlarging leaves the art beneath it visible. */
const SCALE = 4;
/** A preview that would have more pixels than this is enlarged less. */
const MAX_PIXELS = 2 ** 24;
/** The frames in a row, unless a sheet's rows are longer. */
const COLUMNS = 8;
/** Space around each frame. */
const BORDER = 2;

const PAGE = rgba8(48, 48, 56);
const BEHIND_FRAME = rgba8(112, 120, 136);
/** Each of a frame's pieces has the next of these, so that overlapping ones can be told apart. */
const LINES = [
  rgba8(255, 64, 64),
  rgba8(64, 255, 64),
  rgba8(255, 255, 0),
  rgba8(0, 224, 255),
  rgba8(255, 64, 255),
];

function fill(
  { width, data }: Image,
  x: number,
  y: number,
  across: number,
  down: number,
  { r, g, b }: Rgba,
): void {
  const pixel = [r, g, b, FULL];
  for (let row = y; row < y + down; row++)
    for (let column = x; column < x + across; column++) data.set(pixel, (row * width + column) * 4);
}

/** The entry that a piece shows at one of its pixels. */
function entryAt(
  entries: Uint8Array,
  { sprites }: SpriteSettings,
  piece: Piece,
  x: number,
  y: number,
): number {
  const column = piece.flipX ? piece.width - 1 - x : x;
  const row = piece.flipY ? piece.height - 1 - y : y;
  const tile = piece.tile + tileOffset(sprites, piece, column >> 3, row >> 3);
  return entries[tile * 64 + (row & 7) * 8 + (column & 7)];
}

/** Every frame of a sprite, enlarged and with its pieces outlined, as `ff2sprite --preview` draws it. */
export function drawSprite(sprite: SpriteAsset): Image {
  if (!sprite?.view) fail("usage", "there is no sprite to draw; give what spriteAsset returns");
  const { settings, tiles, palettes } = sprite.view;
  const { frames, animations } = sprite.records;
  const { machine, options } = settings;
  const entries = new Uint8Array((tiles.length / machine.tileBytes) * 64);
  machine.packer.unpack(tiles, entries);
  const colours = machine.words.read(palettes);

  // Each frame gets room for the pieces that stick out of any.
  const { width, height } = sprite.constants;
  let [left, top, right, bottom] = [0, 0, width, height];
  for (const piece of frames.flatMap(({ pieces }) => pieces)) {
    [left, right] = [Math.min(left, piece.x), Math.max(right, piece.x + piece.width)];
    [top, bottom] = [Math.min(top, piece.y), Math.max(bottom, piece.y + piece.height)];
  }
  const [across, down] = [right - left + 2 * BORDER, bottom - top + 2 * BORDER];
  const columns = (options.cell && animations[1]?.first) || Math.min(COLUMNS, frames.length);
  const rows = Math.ceil(frames.length / columns);
  const room = Math.floor(Math.sqrt(MAX_PIXELS / (columns * across * rows * down)));
  const scale = Math.max(1, Math.min(SCALE, room));
  const image = createImage({ width: columns * across * scale, height: rows * down * scale });
  fill(image, 0, 0, image.width, image.height, PAGE);

  for (const [i, { pieces }] of frames.entries()) {
    const frameX = ((i % columns) * across + BORDER - left) * scale;
    const frameY = (Math.floor(i / columns) * down + BORDER - top) * scale;
    fill(image, frameX, frameY, width * scale, height * scale, BEHIND_FRAME);
    for (const piece of pieces.toReversed()) {
      for (let y = 0; y < piece.height; y++) {
        for (let x = 0; x < piece.width; x++) {
          const entry = entryAt(entries, settings, piece, x, y);
          if (entry === 0) continue;
          const colour = colours[piece.palette * machine.colours + entry];
          fill(
            image,
            frameX + (piece.x + x) * scale,
            frameY + (piece.y + y) * scale,
            scale,
            scale,
            colour,
          );
        }
      }
    }
    for (const [j, piece] of pieces.entries()) {
      const [x, y] = [frameX + piece.x * scale, frameY + piece.y * scale];
      const [w, h, line] = [piece.width * scale, piece.height * scale, LINES[j % LINES.length]];
      for (const edge of [0, 1]) {
        fill(image, x, y + edge * (h - 1), w, 1, line);
        fill(image, x + edge * (w - 1), y, 1, h, line);
      }
    }
  }
  return image;
}
