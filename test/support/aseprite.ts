// Writes Aseprite files from a description, with no help from the code under test.
//
//   aseprite({
//     width: 2, height: 1,
//     palette: ["000000", "ff0000"],            // makes it indexed; else pixels are hex colours
//     layers: [{ name: "body" }],               // from the back; this may be left out
//     frames: [
//       { duration: 80, cels: [{ pixels: [[0, 1]] }] },
//       { cels: [{ link: 0 }] },
//     ],
//     tags: [{ name: "walk", first: 0, count: 2, direction: "pingpong" }],
//   })
//
// A layer may have: hidden, background, reference, group, level (its depth in groups), opacity,
// blendMode, tileset. A cel may have: layer (a number or a name), x, y, opacity, zIndex, and one of
// pixels (rows), link (a frame) and tiles (rows of entries). With raw, pixels are not compressed.
// A frame may have a palette of its own, and more chunks.

import { deflateSync } from "node:zlib";

function numbers(bytes) {
  return (...values) =>
    Buffer.from(values.flatMap((value) => [0, 8, 16, 24].slice(0, bytes).map((by) => value >> by)));
}
const [u8, u16, u32] = [1, 2, 4].map(numbers);
const zeros = (count) => Buffer.alloc(count);
const text = (name) => Buffer.concat([u16(Buffer.byteLength(name)), Buffer.from(name)]);
const rgba = (colour) => Buffer.from(colour.padEnd(8, "f"), "hex");

function withLength(parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([u32(body.length + 4), body]);
}

export function asepriteChunk(type, ...parts) {
  return withLength([u16(type), ...parts]);
}

/** `style` is "new", "old" or "six-bit". */
function paletteChunk(palette, style) {
  const entries = palette.map(rgba);
  if (style === "new") {
    const range = u32(palette.length, 0, palette.length - 1);
    return asepriteChunk(0x2019, range, zeros(8), ...entries.flatMap((entry) => [u16(0), entry]));
  }
  const [type, shift] = style === "old" ? [0x0004, 0] : [0x0011, 2];
  const colours = entries.map((entry) => entry.subarray(0, 3).map((value) => value >> shift));
  return asepriteChunk(type, u16(1), u8(0, palette.length), ...colours);
}

function layerChunk(layer) {
  const { name, hidden, background, reference, group, tileset } = layer;
  const { level = 0, blendMode = 0, opacity = 255 } = layer;
  const flags = (hidden ? 2 : 3) | (background ? 12 : 0) | (reference ? 64 : 0);
  const type = tileset === undefined ? Number(group ?? 0) : 2;
  const fields = [u16(flags, type, level, 0, 0, blendMode), u8(opacity), zeros(3), text(name)];
  return asepriteChunk(0x2004, ...fields, ...(type === 2 ? [u32(tileset)] : []));
}

/** An index, or a colour in hex: vvaa for grey, and otherwise rrggbb[aa]. */
function pixelBytes(rows) {
  const bytes = (pixel) => (pixel.length === 4 ? Buffer.from(pixel, "hex") : rgba(pixel));
  const all = rows.flatMap((row) => [...row]);
  return typeof all[0] === "number" ? Buffer.from(all) : Buffer.concat(all.map(bytes));
}

export const TILE_FLIP = { x: 2 ** 31, y: 2 ** 30, diagonal: 2 ** 29 };

function celContent({ pixels, raw, link, tiles }) {
  if (link !== undefined) return [1, u16(link)];
  const rows = pixels ?? tiles;
  const size = u16(rows[0].length, rows.length);
  if (raw) return [0, size, pixelBytes(rows)];
  if (pixels) return [2, size, deflateSync(pixelBytes(rows))];
  const masks = u32(2 ** 29 - 1, ...Object.values(TILE_FLIP));
  return [3, size, u16(32), masks, zeros(10), deflateSync(u32(...tiles.flat()))];
}

function celChunk(cel, layers) {
  const { layer = 0, x = 0, y = 0, opacity = 255, zIndex = 0 } = cel;
  const index = typeof layer === "number" ? layer : layers.findIndex(({ name }) => name === layer);
  const [type, ...content] = celContent(cel);
  const fields = [u16(index, x, y), u8(opacity), u16(type, zIndex), zeros(5)];
  return asepriteChunk(0x2005, ...fields, ...content);
}

function tagsChunk(tags) {
  const directions = ["forward", "reverse", "pingpong", "pingpong-reverse"];
  const each = tags.flatMap(({ name, first, count, direction = "forward" }) => [
    u16(first, first + count - 1),
    u8(directions.indexOf(direction)),
    zeros(12),
    text(name),
  ]);
  return asepriteChunk(0x2018, u16(tags.length), zeros(8), ...each);
}

/** `tiles` are each rows of pixels. With `external`, they are in another file. With `old`, 0 is a tile. */
function tilesetChunk({ tiles, external, old }, id) {
  const packed = deflateSync(pixelBytes(tiles.flat()));
  const size = u16(tiles[0][0].length, tiles[0].length, 1);
  const head = [
    u32(id, (external ? 1 : 2) | (old ? 0 : 4), tiles.length),
    size,
    zeros(14),
    text(""),
  ];
  return asepriteChunk(0x2023, ...head, ...(external ? [u32(1, 0)] : [u32(packed.length), packed]));
}

export function aseprite(sprite) {
  const { width, height, palette, frames, layers = [{ name: "Layer 1" }] } = sprite;
  const { depth = palette ? 8 : 32, transparentIndex = 0, tags = [], tilesets = [] } = sprite;
  const { flags = 1, paletteStyle = "new", oldChunkCount = false } = sprite;
  const opening = [
    ...(palette ? [paletteChunk(palette, paletteStyle)] : []),
    ...tilesets.map(tilesetChunk),
    ...(tags.length > 0 ? [tagsChunk(tags)] : []),
    ...layers.map(layerChunk),
  ];
  const body = frames.map((frame, i) => {
    const chunks = [
      ...(i === 0 ? opening : []),
      ...(frame.palette ? [paletteChunk(frame.palette, paletteStyle)] : []),
      ...(frame.cels ?? []).map((cel) => celChunk(cel, layers)),
      ...(frame.chunks ?? []),
    ];
    const head = u16(0xf1fa, chunks.length, frame.duration ?? 100, 0);
    return withLength([head, u32(oldChunkCount ? 0 : chunks.length), ...chunks]);
  });
  return withLength([
    u16(0xa5e0, frames.length, width, height, depth),
    u32(flags),
    u16(100),
    zeros(8),
    u32(transparentIndex),
    u16(palette?.length ?? 0),
    u8(1, 1),
    u16(0, 0, 16, 16),
    zeros(84),
    ...body,
  ]);
}
