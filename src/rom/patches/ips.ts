// IPS: "PATCH", records, "EOF", and perhaps a length to cut the file to. Numbers are high byte first.
// A record is an offset, a count and that many bytes. A count of 0 marks a run: a count and one byte.

import { concatBytes, equalBytes, hasSignature, utf8 } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import type { Warn } from "../../io/wording.js";
import { PatchReader } from "./reader.js";

export const IPS_SIGNATURE = "PATCH";

const END = "EOF";
/** No record can start here, since its offset would read as the end. */
const END_AS_OFFSET = 0x454f46;
const MAX_OFFSET = 0xffffff;
const MAX_COUNT = 0xffff;
/** An offset and a count. Fewer unchanged bytes than this cost less than a new record. */
const RECORD_BYTES = 5;
const RUN_BYTES = 8;

interface IpsRecord {
  readonly offset: number;
  readonly count: number;
  /** The bytes, or the one byte of a run. */
  readonly data: Uint8Array | number;
}

function bigEndian(value: number, size: number): number[] {
  return Array.from({ length: size }, (_, i) => (value >> (8 * (size - 1 - i))) & 0xff);
}

function writeRecord({ offset, count, data }: IpsRecord): Uint8Array {
  const head = bigEndian(offset, 3);
  return typeof data === "number"
    ? Uint8Array.of(...head, 0, 0, ...bigEndian(count, 2), data)
    : concatBytes([Uint8Array.of(...head, ...bigEndian(count, 2)), data]);
}

function refuseSize(): never {
  fail("usage", "IPS cannot reach past 16 MiB, and the files differ there; make a BPS patch");
}

/** The stretches to write. They have every byte past the old end, as patchers differ on a gap there. */
function* changedSpans(old: Uint8Array, edited: Uint8Array): Generator<[number, number]> {
  for (let start = 0; start < edited.length; start++) {
    if (edited[start] === old[start]) continue;
    let end = start + 1;
    for (let at = end; at < edited.length && at <= end + RECORD_BYTES; at++) {
      if (edited[at] !== old[at]) end = at + 1;
    }
    if (end > MAX_OFFSET + 1) refuseSize();
    yield [start, end];
    start = end;
  }
}

/** The first record of the span from `start` to `end`: a run, or the bytes before the next run. */
function firstRecord(edited: Uint8Array, start: number, end: number): IpsRecord {
  const offset = start === END_AS_OFFSET ? start - 1 : start;
  const limit = Math.min(end, offset + MAX_COUNT);
  let at = offset;
  while (at < limit) {
    let next = at + 1;
    while (next < limit && edited[next] === edited[at]) next++;
    // A run saves the record that it replaces, and costs one more for any bytes on each side of it.
    const neighbours = Number(at > offset) + Number(next < end);
    if (next - at > RUN_BYTES + (neighbours - 1) * RECORD_BYTES) {
      if (at === offset) return { offset, count: next - at, data: edited[at] };
      if (at > start) break;
    }
    at = next;
  }
  return { offset, count: at - offset, data: edited.subarray(offset, at) };
}

export function makeIps(old: Uint8Array, edited: Uint8Array): Uint8Array {
  const isCut = edited.length < old.length;
  if (isCut && edited.length > MAX_OFFSET) refuseSize();
  const pieces = [utf8(IPS_SIGNATURE)];
  for (const [start, end] of changedSpans(old, edited)) {
    for (let at = start; at < end; ) {
      const record = firstRecord(edited, at, end);
      pieces.push(writeRecord(record));
      at = record.offset + record.count;
    }
  }
  pieces.push(utf8(END), Uint8Array.from(isCut ? bigEndian(edited.length, 3) : []));
  return concatBytes(pieces);
}

function readRecords(patch: Uint8Array): { records: IpsRecord[]; cut?: number } {
  const reader = new PatchReader(patch, IPS_SIGNATURE.length);
  const number = (size: number): number => reader.take(size).reduce((n, byte) => n * 256 + byte, 0);
  const records: IpsRecord[] = [];
  while (!hasSignature(patch, END, reader.position)) {
    const [offset, size] = [number(3), number(2)];
    const count = size || number(2);
    if (count === 0) reader.damaged("it has a run of no bytes");
    records.push({ offset, count, data: size > 0 ? reader.take(size) : number(1) });
  }
  reader.take(END.length);
  const cut = reader.left === 3 ? number(3) : undefined;
  if (reader.left > 0) reader.damaged("it goes on after its end mark");
  return { records, cut };
}

export function applyIps(old: Uint8Array, patch: Uint8Array, warn: Warn): Uint8Array {
  const { records, cut = Infinity } = readRecords(patch);
  const length = records.reduce(
    (end, { offset, count }) => Math.max(end, offset + count),
    old.length,
  );
  const edited = new Uint8Array(length);
  edited.set(old);
  for (const { offset, count, data } of records) {
    if (typeof data === "number") edited.fill(data, offset, offset + count);
    else edited.set(data, offset);
  }
  if (Number.isFinite(cut) && cut >= old.length)
    warn(`the patch is for a file of more than ${cut} bytes; check that this is the right ROM`);
  else if (records.length > 0 && equalBytes(edited.subarray(0, cut), old))
    warn("the patch changes nothing, so the ROM seems to have it already");
  return edited.subarray(0, cut);
}
