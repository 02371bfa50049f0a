// Small files of the artists' kinds, built with no help from the code under test.

import { deflateSync } from "node:zlib";
import { unhex } from "../support/pictures.js";
import { chunk } from "../support/png.js";

const le16 = (...values) => Buffer.from(values.flatMap((value) => [value, value >> 8]));
const be16 = (...values) => le16(...values).swap16();
const be32 = (...values) => be16(...values.flatMap((value) => [value >>> 16, value]));
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** A clear code before each pixel keeps every code one byte long. Tables have 4 colours. */
export function gif({ width, height = 1, table, background = 0, frames }) {
  const blocks = frames.map((frame) => {
    const { left = 0, top = 0, rows, delay = 0, disposal = 1, clear, interlaced } = frame;
    const codes = [...rows.flat().flatMap((index) => [128, index]), 129];
    return join(
      [0x21, 0xf9, 4, (disposal << 2) | (clear !== undefined), ...le16(delay), clear ?? 0, 0],
      [0x2c, ...le16(left, top, rows[0].length, rows.length)],
      [(frame.table ? 0x81 : 0) | (interlaced ? 0x40 : 0)],
      unhex(frame.table?.join("") ?? ""),
      [7, codes.length, ...codes, 0],
    );
  });
  return join(
    "GIF89a",
    le16(width, height),
    [0x81, background, 0],
    unhex(table.join("")),
    ...blocks,
    ";",
  );
}

/** One row high. A frame's `row` is hex: indices if there is a palette, else red, green, blue, alpha. */
export function apng({ width, palette, still, frames }) {
  const packed = (row) => deflateSync(unhex(`00${row}`));
  let sequence = 0;
  const chunks = frames.flatMap(({ row, left = 0, delay = [1, 10], disposal = 0, over = 0 }, i) => {
    const place = be32(sequence++, unhex(row).length / (palette ? 1 : 4), 1, left, 0);
    return [
      chunk("fcTL", join(place, be16(...delay), [disposal, over])),
      i === 0 && !still
        ? chunk("IDAT", packed(row))
        : chunk("fdAT", join(be32(sequence++), packed(row))),
    ];
  });
  return join(
    unhex("89504e470d0a1a0a"),
    chunk("IHDR", join(be32(width, 1), [8, palette ? 3 : 6, 0, 0, 0])),
    chunk("acTL", be32(frames.length, 0)),
    ...(palette ? [chunk("PLTE", unhex(palette.join(""))), chunk("tRNS", [0])] : []),
    ...(still ? [chunk("IDAT", packed(still))] : []),
    ...chunks,
    chunk("IEND"),
  );
}

export function pcx({ width, height = 1, depth, planes = 1, lineBytes = 2, ...rest }) {
  const { left = 3, version = 5, encoding = 1, palette = "", pixels, after = "" } = rest;
  const header = Buffer.alloc(128);
  join([10, version, encoding, depth], le16(left, 7, left + width - 1, height + 6)).copy(header);
  unhex(palette).copy(header, 16);
  join([planes], le16(lineBytes)).copy(header, 65);
  return join(header, unhex(pixels), unhex(after));
}

/** `alphaUse` adds an extension area that states it. */
export function tga({ type, width, height = 1, depth, flags = 0, pixels, alphaUse, ...rest }) {
  const { note = "", entries = "", firstEntry = 0, entryDepth = 24 } = rest;
  const count = unhex(entries).length / Math.ceil(entryDepth / 8);
  const file = join(
    [note.length, count > 0, type, ...le16(firstEntry, count), count && entryDepth],
    [...le16(0, 0, width, height), depth, flags],
    note,
    unhex(entries + pixels),
  );
  if (alphaUse === undefined) return file;
  const area = join(le16(495), Buffer.alloc(492), [alphaUse]);
  return join(file, area, le16(file.length, 0, 0, 0), "TRUEVISION-XFILE.\0");
}

export function ilbm({ width, height = 1, planes, masking = 0, compression = 0, ...rest }) {
  const { clear = 0, form = "ILBM", body, ...others } = rest;
  const fields = [planes, masking, compression, 0];
  const header = join(be16(width, height, 0, 0), fields, be16(clear, 0x101, width, height));
  const chunks = Object.entries({ BMHD: header.toString("hex"), ...others, BODY: body }).map(
    ([name, data]) => {
      const { length } = unhex(data);
      return join(name, be32(length), unhex(data), Buffer.alloc(length % 2));
    },
  );
  const content = join(form, ...chunks);
  return join("FORM", be32(content.length), content);
}

export function qoi(width, channels, operations) {
  return join("qoif", be32(width, 1), [channels, 0], unhex(`${operations}0000000000000001`));
}

const [K, R, G, B, W] = ["000000", "ff0000", "00ff00", "0000ff", "ffffff"];
const XBM = "#define a_width 3\n#define a_height 2\nstatic char a_bits[] = {\n0x01, 0x06 };\n";

/** What each is, the file, its colours, and its indices if it has any. */
// biome-ignore format: a file on each line
export const STILLS = [
  ["GIF", gif({ width: 3, table: [B, R, R, G], frames: [{ rows: [[2, 0, 1]] }] }), [R, B, R], "2,0,1"],
  ["GIF, transparent", gif({ width: 2, table: [B, R, R, G], frames: [{ rows: [[3, 0]], clear: 3 }] }), ["00000000", B], "3,0"],
  ["GIF, interlaced", gif({ width: 1, height: 5, table: [K, R, G, B], frames: [{ rows: [[0], [1], [2], [3], [3]], interlaced: true }] }), [K, B, G, B, R], "0,3,2,3,1"],
  ["GIF, smaller than its screen", gif({ width: 2, table: [B, R, R, G], frames: [{ rows: [[2]], left: 1 }] }), ["00000000", R], "4,2"],
  ["PCX, 1 bit", pcx({ width: 3, depth: 1, pixels: "a000" }), [W, K, W], "1,0,1"],
  ["PCX, from left of the screen", pcx({ width: 3, depth: 1, left: -1, pixels: "a000" }), [W, K, W], "1,0,1"],
  ["PCX, 2 planes", pcx({ width: 4, depth: 1, planes: 2, palette: K + R + G + R, pixels: "5000 3000" }), [K, R, G, R], "0,1,2,3"],
  ["PCX, 4 bits, no runs", pcx({ width: 3, depth: 4, encoding: 0, palette: B + R + G, pixels: "21 00" }), [G, R, B], "2,1,0"],
  ["PCX, 8 bits, a run over two rows", pcx({ width: 2, height: 2, depth: 8, pixels: "c301 c1ff", after: `0c${K}${R}${K.repeat(253)}${B}` }), [R, R, R, B], "1,1,1,255"],
  ["PCX, 24 bits", pcx({ width: 1, depth: 8, planes: 3, pixels: "1200 3400 5600" }), ["123456"]],
  ["PCX, 32 bits", pcx({ width: 1, depth: 8, planes: 4, pixels: "1200 3400 5600 7800" }), ["12345678"]],
  ["TGA, indexed from entry 1", tga({ type: 1, width: 3, depth: 8, note: "hi", firstEntry: 1, entries: B + R + B, pixels: "030201" }), [R, B, R], "3,2,1"],
  ["TGA, a palette with alpha", tga({ type: 9, width: 3, depth: 8, entryDepth: 32, entries: `${B}00${R}ff`, pixels: "8101 0000" }), [B, B, "ff000000"], "1,1,0"],
  ["TGA, from the bottom", tga({ type: 2, width: 1, height: 2, depth: 24, pixels: "563412 ffffff" }), [W, "123456"]],
  ["TGA, from the top right", tga({ type: 3, width: 2, height: 2, depth: 8, flags: 0x30, pixels: "11223344" }), ["222222", "111111", "444444", "333333"]],
  ["TGA, 16 bits", tga({ type: 2, width: 2, depth: 16, pixels: "007c 1080" }), [R, "000084"]],
  ["TGA, a bit of alpha", tga({ type: 2, width: 2, depth: 16, flags: 1, pixels: "007c 1080" }), ["ff000000", "000084"]],
  ["TGA, grey and alpha", tga({ type: 11, width: 2, depth: 16, flags: 8, pixels: "81 4080" }), ["40404080", "40404080"]],
  ["TGA, unused alpha", tga({ type: 2, width: 1, depth: 32, pixels: "56341200" }), ["123456"]],
  ["TGA, alpha stated to be none", tga({ type: 2, width: 1, depth: 32, flags: 8, pixels: "56341280", alphaUse: 2 }), ["123456"]],
  ["TGA, premultiplied", tga({ type: 2, width: 1, depth: 32, flags: 8, pixels: "00113333", alphaUse: 4 }), ["ff550033"]],
  ["ILBM", ilbm({ width: 4, planes: 2, ANNO: "41", CMAP: K + R + G + R, body: "5000 3000" }), [K, R, G, R], "0,1,2,3"],
  ["ILBM, runs", ilbm({ width: 2, planes: 2, compression: 1, CMAP: K + R + G + B, body: "80 ffc0 014000" }), [R, B], "1,3"],
  ["ILBM, no palette", ilbm({ width: 2, planes: 2, body: "8000 4000" }), ["555555", "aaaaaa"], "1,2"],
  ["ILBM, a transparent colour", ilbm({ width: 2, planes: 1, masking: 2, clear: 1, CMAP: R + G, body: "4000" }), [R, "00ff0000"], "0,1"],
  ["ILBM, a mask", ilbm({ width: 2, planes: 1, masking: 1, CMAP: R + G, body: "4000 4000" }), ["ff000000", G], "0,1"],
  ["ILBM, a mask that splits an index", ilbm({ width: 3, planes: 1, masking: 1, CMAP: R + G, body: "2000 6000" }), ["ff000000", R, G], "2,0,1"],
  ["ILBM, half-brite", ilbm({ width: 2, planes: 6, CAMG: "00000080", CMAP: `${K}ee8822`, body: `c000${"0000".repeat(4)}4000` }), ["ee8822", "774411"], "1,33"],
  // Codes 1f 01 28 34, and then 2f.
  ["ILBM, HAM6", ilbm({ width: 4, height: 2, planes: 6, CAMG: "00000800", CMAP: "112233445566", body: `c000 8000 9000 a000 9000 3000${"f000".repeat(4)}0000f000` }), ["1122ff", "445566", "885566", "884466", ...Array(4).fill("ff2233")]],
  ["ILBM, HAM8", ilbm({ width: 1, planes: 8, CAMG: "00000800", CMAP: "112233", body: `${"0000".repeat(5)}8000 0000 8000` }), ["812233"]],
  ["ILBM, 24 planes", ilbm({ width: 1, planes: 24, body: `8000${"0000".repeat(8)}8000${"0000".repeat(13)}8000` }), ["010280"]],
  ["ILBM, a byte a pixel", ilbm({ width: 1, height: 2, planes: 8, form: "PBM ", CMAP: R + G, body: "0100 0000" }), [G, R], "1,0"],
  ["QOI", qoi(7, 4, "fe102030 76 a59c c1 ff01020304 15"), ["102030", "111f30", ...Array(3).fill("172439"), "01020304", "102030"]],
  ["XBM", Buffer.from(XBM), [K, W, W, W, K, K]],
  ["XBM, of X10", Buffer.from(XBM.replace("char", "short").replace("0x01", "0xff01")), [K, W, W, W, K, K]],
];

const TABLE = [K, R, G, B];

/** What each is, the file, and for each frame its colours, its indices if it has any, and its duration. */
// biome-ignore format: a frame on each line
export const ANIMATIONS = [
  ["a GIF whose frames are disposed of in each way", gif({ width: 2, table: TABLE, frames: [
    { rows: [[1, 0]], clear: 0, delay: 7 },
    { rows: [[2]], left: 1, disposal: 3, delay: 300 },
    { rows: [[3]], disposal: 2 },
    { rows: [[2, 2]], left: 1 },
  ] }), [[`${R},00000000`, "1,0", 70], [`${R},${G}`, "1,2", 3000], [`${B},00000000`, "3,0"], [`00000000,${G}`, "0,2"]]],
  ["an opaque GIF, which is cleared to its background colour", gif({ width: 2, table: TABLE, background: 3, frames: [
    { rows: [[1, 1]], disposal: 2 },
    { rows: [[2]], clear: 0, disposal: 2 },
    { rows: [[1]], left: 1 },
  ] }), [[`${R},${R}`, "1,1"], [`${G},${B}`, "2,3"], [`00000000,${R}`, "4,1"]]],
  ["a GIF of a block that moves over an empty screen", gif({ width: 2, table: TABLE, background: 3, frames: [
    { rows: [[1]], disposal: 2 },
    { rows: [[1]], left: 1 },
  ] }), [[`${R},00000000`, "1,4"], [`00000000,${R}`, "4,1"]]],
  ["a GIF that marks what is unchanged with an index that it shows", gif({ width: 2, table: TABLE, frames: [
    { rows: [[1, 2]] },
    { rows: [[1, 3]], clear: 1 },
  ] }), [[`${R},${G}`, "1,2"], [`${R},${B}`, "1,3"]]],
  ["a GIF with a table for each frame", gif({ width: 2, table: TABLE, frames: [
    { rows: [[1, 1]] },
    { rows: [[1]], table: [K, W, K, K] },
    { rows: [[1, 0]], table: [G, B, K, K] },
  ] }), [[`${R},${R}`, "1,1"], [`${W},${R}`], [`${B},${G}`, "1,0"]]],
  ["an indexed APNG", apng({ width: 2, palette: [K, R, R, B], frames: [
    { row: "0102", delay: [1, 60] },
    { row: "0003", over: 1, disposal: 2, delay: [5, 0] },
    { row: "00", disposal: 1 },
  ] }), [[`${R},${R}`, "1,2", 17], [`${R},${B}`, "1,3", 50], [`00000000,${R}`, "0,2", 100]]],
  ["an APNG that blends, and whose still picture is no frame", apng({ width: 2, still: "ffffffff ffffffff", frames: [
    { row: "ff0000ff ff0000ff" },
    { row: "0000ff33", left: 1, over: 1, disposal: 1 },
    { row: "00ff0080" },
  ] }), [[`${R},${R}`, undefined, 100], [`${R},cc0033`, undefined, 100], ["00ff0080,00000000", undefined, 100]]],
];
