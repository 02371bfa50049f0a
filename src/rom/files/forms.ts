// Dumps whose bytes are in another order than the console's. Offsets always count in the plain ROM.

import { concatBytes, hasSignature } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { COPIER_BYTES } from "../header.js";

/** A ROM, and the way back to the form in which it came. */
export interface RomFile {
  /** What messages call the file. */
  readonly name: string;
  /** The plain ROM. */
  readonly rom: Uint8Array;
  /** The file, or the one in its zip. */
  readonly stored: Uint8Array;
  /** How that differs from the plain ROM, as in "it is interleaved". Absent if it does not. */
  readonly form?: string;
  /** Its name in the zip, if it came in one. */
  readonly nameInZip?: string;
  /** A changed plain ROM, in that form. */
  store(rom: Uint8Array): Uint8Array;
}

interface Form {
  readonly name: string;
  /** It rearranges the bytes within each unit of this many. */
  readonly unit: number;
  /** Where in its unit the file has this byte of the plain unit. */
  placeOf(at: number): number;
  /** Whether a ROM that starts like this, once rearranged, is of a machine that has such dumps. */
  isPlain(start: Uint8Array): boolean;
}

const SMD_BLOCK = 0x4000;
/** At byte 8 of an SMD's header: the copier's mark, and its number for a Mega Drive game. */
const SMD_MARK = "\xaa\xbb\x06";
/** The signatures below end within this many bytes. */
const SIGNATURE_BYTES = 0x108;

const ARCHIVES = {
  "7-Zip": "7z\xbc\xaf\x27\x1c",
  RAR: "Rar!\x1a\x07",
  gzip: "\x1f\x8b\x08",
  xz: "\xfd7zXZ\0",
  "zip twice": "PK\x03\x04",
};

/** How much of a file's start tells its form. */
export const FORM_BYTES = COPIER_BYTES + SMD_BLOCK / 2 + SIGNATURE_BYTES;

function isMegaDrive(start: Uint8Array): boolean {
  return ["SEGA", " SEGA"].some((signature) => hasSignature(start, signature, 0x100));
}

function isNintendo64(start: Uint8Array): boolean {
  return hasSignature(start, "\x80\x37\x12\x40");
}

/** A block's first half has the bytes of odd addresses, and its second half those of even ones. */
const INTERLEAVED: Form = {
  name: "an interleaved dump",
  unit: SMD_BLOCK,
  placeOf: (at) => (at >> 1) + (at & 1 ? 0 : SMD_BLOCK / 2),
  isPlain: isMegaDrive,
};

const FORMS: readonly Form[] = [
  {
    name: "a byte-swapped dump",
    unit: 2,
    placeOf: (at) => 1 - at,
    isPlain: (start) => isMegaDrive(start) || isNintendo64(start),
  },
  { name: "a little-endian dump", unit: 4, placeOf: (at) => 3 - at, isPlain: isNintendo64 },
  INTERLEAVED,
];

/** The first bytes of the plain ROM, if `body` has this form. */
function plainStart(body: Uint8Array, { unit, placeOf }: Form): Uint8Array {
  return new Uint8Array(SIGNATURE_BYTES).map(
    (_, at) => body[at - (at % unit) + placeOf(at % unit)],
  );
}

/** The form of a file that has a copier's header of `headerBytes`. Only its start is looked at. */
function formOf(file: Uint8Array, headerBytes: number): Form | undefined {
  const body = file.subarray(headerBytes);
  // Some converters leave an SMD's header on a plain ROM.
  if (isMegaDrive(body)) return undefined;
  const isMarked = headerBytes > 0 && hasSignature(file, SMD_MARK, 8);
  const found = FORMS.find((form) => form.isPlain(plainStart(body, form)));
  return found ?? (isMarked ? INTERLEAVED : undefined);
}

/** Whether a file that starts like this may be rearranged, so that all of it has to be read. */
export function mayBeRearranged(start: Uint8Array): boolean {
  return [0, COPIER_BYTES].some((headerBytes) => formOf(start, headerBytes));
}

function rearranged(bytes: Uint8Array, { unit, placeOf }: Form, to: "plain" | "file"): Uint8Array {
  const sources = new Uint16Array(unit);
  for (let at = 0; at < unit; at++) {
    if (to === "plain") sources[at] = placeOf(at);
    else sources[placeOf(at)] = at;
  }
  const result = new Uint8Array(bytes.length);
  for (let start = 0; start < bytes.length; start += unit) {
    for (let at = 0; at < unit; at++) result[start + at] = bytes[start + sources[at]];
  }
  return result;
}

/** An archive that was taken for a ROM would be spoilt by a patch. */
function refuseArchive(file: Uint8Array, name: string): void {
  const [kind] = Object.entries(ARCHIVES).find(([, mark]) => hasSignature(file, mark)) ?? [];
  if (kind) fail("read", `${name} is packed by ${kind}; unpack it, and give the ROM itself`);
}

/** Takes a file that is no zip, or one from a zip. One of no form that we know is its own plain ROM. */
export function romIn(stored: Uint8Array, name: string): RomFile {
  refuseArchive(stored, name);
  // The size of a dump that was trimmed or cut short does not tell whether it has a header.
  const headerBytes = isMegaDrive(stored) || formOf(stored, 0) ? 0 : COPIER_BYTES;
  const form = formOf(stored, headerBytes);
  if (!form) return { name, stored, rom: stored, store: (rom) => rom };
  const body = stored.subarray(headerBytes);
  const units = `${form.name} has whole units of ${form.unit} bytes`;
  if (body.length % form.unit !== 0)
    fail("read", `${name} is cut short, as ${units}; get a whole copy of it`);
  const store = (rom: Uint8Array): Uint8Array => {
    if (rom.length % form.unit !== 0)
      fail("write", `the new ROM has ${rom.length} bytes, but ${units}; start from a plain dump`);
    const header = new Uint8Array(stored.subarray(0, headerBytes));
    // An SMD's first byte counts its blocks.
    if (form === INTERLEAVED && rom.length !== body.length)
      header.fill(rom.length / SMD_BLOCK, 0, 1);
    return concatBytes([header, rearranged(rom, form, "file")]);
  };
  return { name, stored, rom: rearranged(body, form, "plain"), form: form.name, store };
}
