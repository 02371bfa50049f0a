// Reads ff2sprite's raw tables as its manual describes them, with no help from the code under test.

import { seededRandom } from "../support/random.js";

const planar = (places) => (tile, x, y) =>
  places.reduce((sum, at, plane) => sum | (((tile[at(y)] >> (7 - x)) & 1) << plane), 0);
const signed = (byte) => (byte << 24) >> 24;

const GAME_BOY = { tileBytes: 16, colours: 4, pixel: planar([(y) => 2 * y, (y) => 2 * y + 1]) };
const SEGA = {
  tileBytes: 32,
  colours: 16,
  pieceBytes: 3,
  pixel: planar([0, 1, 2, 3].map((plane) => (y) => 4 * y + plane)),
  piece: ([tile]) => ({ tile, palette: 0 }),
};
const GBA_SIZES = [
  ["8x8", "16x16", "32x32", "64x64"],
  ["16x8", "32x8", "32x16", "64x32"],
  ["8x16", "8x32", "16x32", "32x64"],
];
const gbaPiece = (unit) => (words) => ({
  size: GBA_SIZES[words[0] >> 14][(words[0] >> 6) & 3],
  flipX: words[0] & 0x10,
  flipY: words[0] & 0x20,
  tile: (words[1] & 1023) / unit,
  palette: words[1] >> 12,
});

/** `piece` reads what follows a piece's position. */
export const MACHINES = {
  nes: {
    tileBytes: 16,
    colours: 4,
    pixel: planar([(y) => y, (y) => y + 8]),
    piece: ([tile, flags], [size]) => ({
      tile: size === "8x16" ? (tile & 254) + (tile & 1) * 256 : tile,
      palette: flags & 3,
      flipX: flags & 0x40,
      flipY: flags & 0x80,
    }),
  },
  gb: {
    ...GAME_BOY,
    piece: ([tile, flags]) => ({
      tile,
      palette: (flags >> 4) & 1,
      flipX: flags & 0x20,
      flipY: flags & 0x40,
    }),
  },
  gbc: {
    ...GAME_BOY,
    piece: ([tile, flags]) => ({
      tile: tile + (flags & 8) * 32,
      palette: flags & 7,
      flipX: flags & 0x20,
      flipY: flags & 0x40,
    }),
  },
  sms: SEGA,
  gg: SEGA,
  md: {
    tileBytes: 32,
    colours: 16,
    pieceBytes: 8,
    bigEndian: true,
    pixel: (tile, x, y) => (tile[y * 4 + (x >> 1)] >> (x & 1 ? 0 : 4)) & 15,
    tileAt: (column, row, _, rows) => column * rows + row,
    piece: ([size, word]) => ({
      size: `${((size >> 10) + 1) * 8}x${(((size >> 8) & 3) + 1) * 8}`,
      tile: word & 2047,
      palette: word >> 13,
      flipX: word & 0x800,
      flipY: word & 0x1000,
    }),
  },
  snes4: {
    tileBytes: 32,
    colours: 16,
    pieceBytes: 8,
    pixel: planar([0, 1, 16, 17].map((start) => (y) => start + 2 * y)),
    tileAt: (column, row) => row * 16 + column,
    piece: ([size, word], sizes) => ({
      size: sizes[size >> 1],
      tile: word & 511,
      palette: (word >> 9) & 7,
      flipX: word & 0x4000,
      flipY: word & 0x8000,
    }),
  },
  gba4: {
    tileBytes: 32,
    colours: 16,
    pieceBytes: 8,
    pixel: (tile, x, y) => (tile[y * 4 + (x >> 1)] >> (x & 1 ? 4 : 0)) & 15,
    piece: gbaPiece(1),
  },
  gba8: {
    tileBytes: 64,
    colours: 256,
    pieceBytes: 8,
    pixel: (tile, x, y) => tile[y * 8 + x],
    piece: gbaPiece(2),
  },
};

export function partsOf(asset) {
  return Object.fromEntries(asset.parts.map(({ name, bytes }) => [name, Buffer.from(bytes)]));
}

/** Each frame of the raw tables. A piece's `rest` is its bytes or words after its position. */
export function readTables(machine, { pieces, frames }) {
  const { pieceBytes = 4, bigEndian } = MACHINES[machine];
  const word = (bytes, at) => (bigEndian ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at));
  return Array.from({ length: frames.length / 8 }, (_, i) => ({
    ticks: frames[i * 8 + 3],
    firstTile: word(frames, i * 8 + 4),
    tileCount: word(frames, i * 8 + 6),
    pieces: Array.from({ length: frames[i * 8 + 2] }, (_, j) => {
      const own = pieces.subarray((word(frames, i * 8) + j) * pieceBytes).subarray(0, pieceBytes);
      if (pieceBytes < 8)
        return { x: signed(own[0]), y: signed(own[1]), rest: [...own.subarray(2)] };
      const [x, y, ...rest] = [0, 2, 4, 6].map((at) => word(own, at));
      return { x: (x << 16) >> 16, y: (y << 16) >> 16, rest };
    }),
  }));
}

/** The index that each pixel of each frame shows, or 0. It throws if a piece shows outside its frame. */
export function drawIndices(asset, options) {
  const { machine, baseTile = 0, basePalette = 0, pivot = { x: 0, y: 0 } } = options;
  const sizes = (options.pieces ?? "8/16")
    .split("/")
    .map((size) => (/x/.test(size) ? size : `${size}x${size}`));
  const { tileBytes, colours, pixel, piece: read, tileAt } = MACHINES[machine];
  const { width, height } = asset.constants;
  const parts = partsOf(asset);
  return readTables(machine, parts).map(({ pieces, firstTile, tileCount }) => {
    const loaded = parts.tiles.subarray(firstTile * tileBytes, (firstTile + tileCount) * tileBytes);
    const frame = Array(width * height).fill(0);
    for (const { x: left, y: top, rest } of pieces) {
      const { size = sizes[0], tile, palette, flipX, flipY } = read(rest, sizes);
      const [across, down] = size.split("x").map(Number);
      for (let i = 0; i < across * down; i++) {
        const [x, y] = [i % across, Math.floor(i / across)];
        const [u, v] = [flipX ? across - 1 - x : x, flipY ? down - 1 - y : y];
        const offset =
          tileAt?.(u >> 3, v >> 3, across / 8, down / 8) ?? (v >> 3) * (across / 8) + (u >> 3);
        const bytes = loaded.subarray((tile - baseTile + offset) * tileBytes);
        if (tile < baseTile || bytes.length < tileBytes)
          throw new Error(`tile ${tile} is not loaded`);
        const entry = pixel(bytes, u & 7, v & 7);
        const [column, row] = [pivot.x + left + x, pivot.y + top + y];
        if (entry === 0) continue;
        if (column < 0 || column >= width || row < 0 || row >= height)
          throw new Error("outside the frame");
        frame[row * width + column] ||= (palette - basePalette) * colours + entry;
      }
    }
    return frame;
  });
}

/** Frames of round patches, each pixel one of `values` or 0. Every third mirrors the one before. */
export function blobs({ width, height }, count, values, seed) {
  const random = seededRandom(seed);
  const frames = [];
  for (let i = 0; i < count; i++) {
    const frame = Array(width * height).fill(0);
    for (const value of [...values, ...values].slice(0, Math.max(4, values.length))) {
      const [x, y, radius] = [
        random(width),
        random(height),
        2 + random(Math.min(width, height)) / 4,
      ];
      for (const at of frame.keys())
        if (Math.hypot((at % width) - x, Math.floor(at / width) - y) < radius) frame[at] = value;
    }
    const mirror = (_, at) => frames[i - 1][at - (at % width) + width - 1 - (at % width)];
    frames.push(i % 3 === 2 ? frame.map(mirror) : frame);
  }
  return frames;
}

/** Rows of letters as one picture. `.` is transparent, and `key` has the others' colours in hex. */
export function drawn(rows, key = { "#": "ff0000" }) {
  const lines = rows.trim().split(/\s+/);
  return imageOf(
    [...lines.join("")].map((letter) => key[letter]),
    lines[0].length,
  );
}

/** A picture of colours in hex. Undefined is transparent. */
export function imageOf(colours, width) {
  const channels = colours.flatMap((colour = "00000000") => [
    ...Buffer.from(colour.padEnd(8, "f"), "hex"),
  ]);
  return {
    width,
    height: colours.length / width,
    data: Uint16Array.from(channels, (byte) => byte * 257),
  };
}

export function animationOf(images, tags = []) {
  return { frames: images.map((image) => ({ image })), tags };
}

/** Colours that every machine with colour can tell apart. */
export const COLOURS =
  "ff0000 00ff00 0000ff ffff00 ff00ff 00ffff ffffff 000000 aa5500 5555ff 55aa00 aaaaaa 550055 ffaaaa 005555".split(
    " ",
  );

/** An indexed picture. By default entry 0 is transparent, and the others take `COLOURS` in turn. */
export function indexedImage(indices, width, colours = undefined) {
  const entries =
    colours ??
    Array.from({ length: Math.max(3, ...indices) + 1 }, (_, i) =>
      i ? COLOURS[(i - 1) % 15] : undefined,
    );
  const palette = entries.map((colour) => {
    const [r, g, b, a] = imageOf([colour], 1).data;
    return { r, g, b, a };
  });
  return {
    ...imageOf(
      indices.map((index) => entries[index]),
      width,
    ),
    palette,
    indices: Uint8Array.from(indices),
  };
}
