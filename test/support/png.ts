// Builds and takes apart PNG with no help from the code under test.

import { crc32, deflateSync, inflateSync } from "node:zlib";

export function chunk(type, data = []) {
  const bytes = Buffer.concat([
    Buffer.alloc(4),
    Buffer.from(type),
    Buffer.from(data),
    Buffer.alloc(4),
  ]);
  bytes.writeUInt32BE(bytes.length - 12);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** `rows` have their filter bytes, and `chunks` go before them. */
export function png({ width, height, depth = 8, type, interlace = 0, chunks = [], rows }) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, type, 0, 0, interlace]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", header),
    ...chunks,
    chunk("IDAT", deflateSync(Buffer.from(rows))),
    chunk("IEND"),
  ]);
}

/** An indexed PNG of these rows of indices. The palette's colours are rrggbb or rrggbbaa. */
export function indexedRows(palette, rows) {
  const entries = palette.map((colour) => Buffer.from(colour.padEnd(8, "f"), "hex"));
  const chunks = [
    chunk("PLTE", Buffer.concat(entries.map((entry) => entry.subarray(0, 3)))),
    chunk(
      "tRNS",
      entries.map((entry) => entry[3]),
    ),
  ];
  const size = { width: rows[0].length, height: rows.length };
  return png({ ...size, type: 3, chunks, rows: rows.flatMap((row) => [0, ...row]) });
}

/** An indexed PNG of `height` equal rows. */
export function indexedPng(palette, row, height = 8) {
  return indexedRows(palette, Array(height).fill(row));
}

/** The palette and the first row of indices of an indexed PNG. */
export function takeApart(file) {
  const found = { tRNS: Buffer.alloc(0) };
  for (let at = 8; at < file.length; at += file.readUInt32BE(at) + 12) {
    found[file.toString("latin1", at + 4, at + 8)] = file.subarray(
      at + 8,
      at + 8 + file.readUInt32BE(at),
    );
  }
  const depth = found.IHDR[8];
  const bytes = inflateSync(found.IDAT).subarray(1);
  const alpha = (i) => (found.tRNS[i] < 255 ? found.tRNS.toString("hex", i, i + 1) : "");
  return {
    palette: found.PLTE.toString("hex")
      .match(/.{6}/g)
      .map((colour, i) => colour + alpha(i)),
    row: Array.from(
      { length: found.IHDR.readUInt32BE() },
      (_, x) => (bytes[(x * depth) >> 3] >> (8 - depth - ((x * depth) & 7))) % 2 ** depth,
    ),
  };
}
