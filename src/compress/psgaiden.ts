// Phantasy Star Gaiden's compression takes Master System tiles apart into their four planes of
// eight bytes, and describes each plane in the shortest of a few ways.

import { fail } from "../io/error.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Measured, Strategy } from "./method.js";

const PLANES = 4;
const ROWS = 8;
const TILE_BYTES = PLANES * ROWS;

/** A tile's first byte has one of these for each plane. */
const ZEROS = 0;
const ONES = 1;
const CODED = 2;
const RAW = 3;

/** The codes that refer to an earlier plane of the tile, whose number is added to them. */
const REFERENCES = [
  { code: 0x00, invert: 0x00, masked: false },
  { code: 0x10, invert: 0xff, masked: false },
  { code: 0x20, invert: 0x00, masked: true },
  { code: 0x40, invert: 0xff, masked: true },
] as const;

/** A mask has a bit for each row, the top row highest. Where it is clear, a literal follows. */
const EVERY_ROW = 0xff;

/** A plane, less its literals: `head` tells how to make the rows that `mask` picks. */
interface Description {
  readonly kind: number;
  readonly head: readonly number[];
  readonly mask: number;
}

function rowsOf(tile: Uint8Array, plane: number): number[] {
  return Array.from({ length: ROWS }, (_, row) => tile[row * PLANES + plane]);
}

function maskOf(rows: readonly number[], predicted: (row: number) => number): number {
  return rows.reduce((mask, value, row) => (mask << 1) | Number(value === predicted(row)), 0);
}

function isLiteral(mask: number, row: number): boolean {
  return (mask & (0x80 >> row)) === 0;
}

function sizeOf({ head, mask }: Description): number {
  let size = head.length;
  for (let row = 0; row < ROWS; row++) size += Number(isLiteral(mask, row));
  return size;
}

function describe(rows: readonly number[], earlier: readonly number[][]): Description {
  if (rows.every((value) => value === 0x00)) return { kind: ZEROS, head: [], mask: EVERY_ROW };
  if (rows.every((value) => value === 0xff)) return { kind: ONES, head: [], mask: EVERY_ROW };
  // A mask of under three rows could be taken for a reference. It never beats RAW, which is first.
  const ways: Description[] = [{ kind: RAW, head: [], mask: 0 }];
  for (const common of rows) {
    const mask = maskOf(rows, () => common);
    ways.push({ kind: CODED, head: [mask, common], mask });
  }
  for (const [plane, source] of earlier.entries()) {
    for (const { code, invert, masked } of REFERENCES) {
      const mask = maskOf(rows, (row) => source[row] ^ invert);
      if (masked) ways.push({ kind: CODED, head: [code + plane, mask], mask });
      else if (mask === EVERY_ROW) ways.push({ kind: CODED, head: [code + plane], mask });
    }
  }
  return ways.reduce((best, way) => (sizeOf(way) < sizeOf(best) ? way : best));
}

function encode(data: Uint8Array, encoder: Encoder): void {
  if (data.length % TILE_BYTES !== 0) {
    fail(
      "read",
      `psgaiden packs whole tiles of ${TILE_BYTES} bytes, and the data has ${data.length % TILE_BYTES} over; pad it, or use another method`,
    );
  }
  encoder.littleEndian(data.length / TILE_BYTES, 2);
  for (let at = 0; at < data.length; at += TILE_BYTES) {
    const tile = data.subarray(at, at + TILE_BYTES);
    const planes = Array.from({ length: PLANES }, (_, plane) => rowsOf(tile, plane));
    const described = planes.map((rows, plane) => describe(rows, planes.slice(0, plane)));
    for (const { kind } of described) encoder.bits(kind, 2);
    for (const [plane, { head, mask }] of described.entries()) {
      const literals = planes[plane].filter((_, row) => isLiteral(mask, row));
      for (const byte of [...head, ...literals]) encoder.byte(byte);
    }
  }
}

function referenceFor(first: number): (typeof REFERENCES)[number] | undefined {
  return REFERENCES.find(({ code }) => first >= code && first < code + PLANES - 1);
}

function decodePlane(decoder: Decoder, kind: number, tile: Uint8Array, plane: number): void {
  let mask = kind === RAW ? 0 : EVERY_ROW;
  // A row is this value, exclusive-or the same row of the source if there is one.
  let value = kind === ONES ? 0xff : 0x00;
  let source: number | undefined;
  if (kind === CODED) {
    const first = decoder.byte();
    const reference = referenceFor(first);
    if (reference) {
      source = first - reference.code;
      if (source >= plane) decoder.refuse("copies a plane that its tile does not have yet");
      if (reference.masked) mask = decoder.byte();
      value = reference.invert;
    } else {
      mask = first;
      value = decoder.byte();
    }
  }
  for (let row = 0; row < ROWS; row++) {
    const predicted = source === undefined ? value : value ^ tile[row * PLANES + source];
    tile[row * PLANES + plane] = isLiteral(mask, row) ? decoder.byte() : predicted;
  }
}

function decode(decoder: Decoder): void {
  const size = decoder.littleEndian(2) * TILE_BYTES;
  if (!decoder.hasRoom(size)) return;
  const tile = new Uint8Array(TILE_BYTES);
  while (decoder.ok && decoder.size < size) {
    for (let plane = 0; plane < PLANES; plane++) decodePlane(decoder, decoder.bits(2), tile, plane);
    for (const byte of tile) decoder.put(byte);
  }
}

/** A mask pays for itself and the byte beside it if it picks this many rows. */
const LEAST_PICKED = 3;

function pickedBy(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Whether any value is there so often that a mask should have picked it. */
function hasCommonValue(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at <= end - LEAST_PICKED; at++) {
    let count = 1;
    for (let other = at + 1; other < end; other++) count += Number(bytes[other] === bytes[at]);
    if (count >= LEAST_PICKED) return true;
  }
  return false;
}

/** Where the plane at `at` ends, or -1 if a compressor would not have written it so. */
function tightPlaneEnd(bytes: Uint8Array, at: number, kind: number, plane: number): number {
  if (kind === RAW) return hasCommonValue(bytes, at, at + ROWS) ? -1 : at + ROWS;
  if (kind !== CODED) return at;
  const [first, second] = [bytes[at], bytes[at + 1]];
  const reference = referenceFor(first);
  if (reference && first - reference.code >= plane) return -1;
  if (reference && !reference.masked) return at + 1;
  const picked = pickedBy(reference ? second : first);
  const end = at + 2 + ROWS - picked;
  if (picked < LEAST_PICKED) return -1;
  if (picked === ROWS) return reference || second === 0x00 || second === 0xff ? -1 : end;
  for (let literal = at + 2; !reference && literal < end; literal++) {
    if (bytes[literal] === second) return -1;
  }
  return end;
}

/** Padding reads as blank tiles. A real set has no more than this many in a row. */
const MOST_BLANKS = 64;

function measureTight(bytes: Uint8Array, start: number, limit: number): Measured {
  const size = (bytes[start] | (bytes[start + 1] << 8)) * TILE_BYTES;
  let at = start + 2;
  let ok = size <= limit;
  for (let done = 0, blanks = 0; ok && done < size; done += TILE_BYTES) {
    const kinds = bytes[at++];
    blanks = kinds === bytes[at] && kinds === 0 ? blanks + 1 : 0;
    for (let plane = 0; ok && plane < PLANES; plane++) {
      const end = tightPlaneEnd(bytes, at, (kinds >> (6 - 2 * plane)) & 3, plane);
      ok = end >= 0 && end <= bytes.length && blanks <= MOST_BLANKS;
      if (ok) at = end;
    }
  }
  return { ok, size, used: at - start };
}

export const psgaiden: Strategy<"psgaiden"> = {
  name: "psgaiden",
  description: "Master System tiles, of Phantasy Star Gaiden",
  alignment: 1,
  capacity: 0xffff * TILE_BYTES,
  measureTight,
  encode,
  decode,
};
