// BPS: "BPS1", the old and the new size, metadata, commands that write the new file in order, and the
// CRC-32 of the old file, of the new one and of the patch. Its specification calls the old file the
// source, and the new one the target.

import { MAX_ROM_MIB } from "../../convert/index.js";
import { concatBytes, utf8, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkLength } from "../../io/memory.js";
import { plural } from "../../io/text.js";
import { crc32 } from "../../picture/files/png/zlib.js";
import { COPIER_BYTES } from "../header.js";
import { type Command, commandsFor, KINDS } from "./delta.js";
import { PatchReader } from "./reader.js";

export const BPS_SIGNATURE = "BPS1";

const FOOTER_BYTES = 12;
/** Dumps of one game differ by such headers. */
const HEADERS = [
  { size: COPIER_BYTES, name: "a copier's header" },
  { size: 16, name: "an iNES header" },
];

/** How a patch knows a file. */
interface Identity {
  readonly length: number;
  readonly crc: number;
}

/** Seven bits a byte, lowest first. Each further byte counts from 1, so a number has one spelling. */
function numberBytes(value: number): number[] {
  const low = value % 128;
  return value < 128 ? [0x80 | low] : [low, ...numberBytes((value - low) / 128 - 1)];
}

function readNumber(reader: PatchReader): number {
  for (let value = 0, weight = 1; weight < 2 ** 49; weight *= 128, value += weight) {
    const [byte] = reader.take(1);
    value += (byte & 0x7f) * weight;
    if (byte & 0x80) return value;
  }
  return reader.damaged("it has a number that is too long");
}

function commandBytes({ kind, length, move }: Command): Uint8Array {
  const distance = move === undefined ? [] : numberBytes(Math.abs(move) * 2 + Number(move < 0));
  return Uint8Array.of(...numberBytes((length - 1) * 4 + KINDS.indexOf(kind)), ...distance);
}

export function makeBps(old: Uint8Array, edited: Uint8Array): Uint8Array {
  const sizes = [old.length, edited.length, 0].flatMap(numberBytes);
  const pieces = [utf8(BPS_SIGNATURE), Uint8Array.from(sizes)];
  let at = 0;
  for (const command of commandsFor(old, edited)) {
    pieces.push(commandBytes(command));
    if (command.kind === "targetRead") pieces.push(edited.subarray(at, at + command.length));
    at += command.length;
  }
  const patch = concatBytes([...pieces, new Uint8Array(FOOTER_BYTES)]);
  const footer = viewOf(patch.subarray(-FOOTER_BYTES));
  footer.setUint32(0, crc32(old), true);
  footer.setUint32(4, crc32(edited), true);
  footer.setUint32(8, crc32(patch.subarray(0, -4)), true);
  return patch;
}

/** The reader is left at the first command. */
function readHeader(patch: Uint8Array): {
  reader: PatchReader;
  source: Identity;
  target: Identity;
} {
  const reader = new PatchReader(patch.subarray(0, -FOOTER_BYTES), 0);
  reader.take(BPS_SIGNATURE.length);
  const footer = viewOf(patch.subarray(-FOOTER_BYTES));
  if (footer.getUint32(8, true) !== crc32(patch.subarray(0, -4)))
    reader.damaged("its checksum is wrong");
  const [source, target] = [0, 4].map((at) => ({
    length: readNumber(reader),
    crc: footer.getUint32(at, true),
  }));
  reader.take(readNumber(reader));
  return { reader, source, target };
}

function matches(file: Uint8Array, { length, crc }: Identity): boolean {
  return file.length === length && crc32(file) === crc;
}

export function isBpsFor(file: Uint8Array, patch: Uint8Array): boolean {
  return matches(file, readHeader(patch).source);
}

function describe({ length, crc }: Identity): string {
  return `${plural(length, "byte")} with the CRC-32 ${crc.toString(16).padStart(8, "0")}`;
}

function whyNotFor(rom: Uint8Array, source: Identity, target: Identity): string {
  if (matches(rom, target)) return "the ROM has this patch already; give the original";
  for (const { size, name } of HEADERS) {
    const header = `${name} of ${size} bytes`;
    if (matches(rom.subarray(size), source))
      return `the patch is for this ROM without ${header}; take that off, as tail -c +${size + 1} does`;
    if (source.length !== rom.length + size) continue;
    // The header's bytes are in the CRC too, so only a blank one can be confirmed.
    return matches(concatBytes([new Uint8Array(size), rom]), source)
      ? `the patch is for this ROM with ${header}; put ${size} zeros in front of it`
      : `the patch is for a ROM that is longer by ${header}; find the dump of ${describe(source)}`;
  }
  const given = describe({ length: rom.length, crc: crc32(rom) });
  return `the patch is for another ROM, of ${describe(source)}, and this has ${given}; find that dump`;
}

export function applyBps(old: Uint8Array, patch: Uint8Array): Uint8Array {
  const { reader, source, target } = readHeader(patch);
  if (!matches(old, source)) fail("read", whyNotFor(old, source, target));
  checkLength("the patched ROM", target.length, MAX_ROM_MIB);
  const edited = new Uint8Array(target.length);
  const cursors = { sourceCopy: 0, targetCopy: 0 };
  let at = 0;
  while (reader.left > 0) {
    const word = readNumber(reader);
    const [kind, length] = [KINDS[word % 4], Math.floor(word / 4) + 1];
    if (at + length > edited.length) reader.damaged("it writes past the end of the ROM");
    let from = at;
    if (kind === "sourceCopy" || kind === "targetCopy") {
      const move = readNumber(reader);
      from = cursors[kind] + Math.floor(move / 2) * (move % 2 ? -1 : 1);
      cursors[kind] = from + length;
    }
    if (kind === "targetRead") {
      edited.set(reader.take(length), at);
    } else if (from < 0 || (kind === "targetCopy" ? from >= at : from + length > old.length)) {
      reader.damaged("it copies from outside the ROM");
    } else if (kind === "targetCopy") {
      // A run is a copy that overlaps what it writes.
      for (let i = 0; i < length; i++) edited[at + i] = edited[from + i];
    } else {
      edited.set(old.subarray(from, from + length), at);
    }
    at += length;
  }
  if (!matches(edited.subarray(0, at), target))
    reader.damaged("it gives a ROM with a wrong checksum");
  return edited;
}
