// The edits of a ROM. All are made anew from the original each time, so a stream always has the room
// that it first had, and any edit can be taken back.

import { findMethod } from "../../compress/index.js";
import { equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import type { Warn } from "../../io/wording.js";
import { addressesOf, readPart, repairChecksum, rewriteParts } from "../../rom/index.js";
import type { Range } from "./grid.js";

type RomEdit = ReturnType<typeof rewriteParts>;

/** New bytes for a place in the ROM. */
export interface Edit {
  /** The name of the picture that they came from. */
  readonly picture: string;
  readonly offset: number;
  readonly compress?: string;
  /** Unpacked, if the place has a stream. */
  readonly data: Uint8Array;
}

/** The new place of a stream, or a pointer to it. */
export interface MovedBytes extends Range {
  /** The stream's old offset. */
  readonly from: number;
}

export interface EditedRom {
  readonly bytes: Uint8Array;
  /** What else had to change, such as a pointer. */
  readonly notes: readonly string[];
  readonly moved: readonly MovedBytes[];
}

function isSameStream(a: Edit, b: Edit): boolean {
  return a.compress !== undefined && a.compress === b.compress && a.offset === b.offset;
}

function partUnder(rom: Uint8Array, { offset, compress, data }: Edit): ReturnType<typeof readPart> {
  const method = compress === undefined ? undefined : findMethod(compress);
  if (method?.hasNoEnd)
    fail(
      "usage",
      `nothing in a ${method.name} stream tells where it ends; use ff2bit --patch, with --length`,
    );
  return readPart(rom, "the graphics", offset, method, () => data.length);
}

/** Raw edits may lie over each other, but the bytes of a stream can only be edited as that stream. */
export function checkApart(original: Uint8Array, edit: Edit, earlier: readonly Edit[]): void {
  const endOf = (each: Edit): number => each.offset + partUnder(original, each).used;
  for (const other of earlier) {
    if ((edit.compress ?? other.compress) === undefined || isSameStream(edit, other)) continue;
    if (edit.offset < endOf(other) && other.offset < endOf(edit))
      fail(
        "write",
        `these bytes overlap those of ${other.picture} at ${hex(other.offset)}; undo that edit first`,
      );
  }
}

/**
 * The original has nothing where a stream was moved to, and a later edit may move it again. A picture
 * of those bytes, or of the pointer, would hold them as they are now.
 */
export function checkUnmoved({ start, length }: Range, moved: readonly MovedBytes[]): void {
  const hit = moved.find((each) => start < each.start + each.length && each.start < start + length);
  if (hit)
    fail(
      "write",
      `the bytes at ${hex(hit.start)} were written to move the stream at ${hex(hit.from)}; select others, or edit that stream at ${hex(hit.from)}`,
    );
}

/** What an edit's place held at first, and after each of the `earlier` edits. */
function versionsUnder(original: Uint8Array, edit: Edit, earlier: readonly Edit[]): Uint8Array[] {
  let version = partUnder(original, edit).data;
  const versions = [version];
  for (const other of earlier) {
    const shift = edit.offset - other.offset;
    if (isSameStream(edit, other)) version = other.data;
    else if ((edit.compress ?? other.compress) === undefined)
      version = version.map((byte, i) => other.data[i + shift] ?? byte);
    versions.push(version);
  }
  return versions;
}

/**
 * Whether an edit puts a whole tile back as it was before one of the `earlier` edits. Fewer bytes may
 * be so by chance.
 */
export function takesBack(
  original: Uint8Array,
  edit: Edit,
  earlier: readonly Edit[],
  tileBytes: number,
): boolean {
  const versions = versionsUnder(original, edit, earlier);
  const current = versions[earlier.length];
  for (let at = 0; at < current.length; at += tileBytes) {
    const tile = edit.data.subarray(at, at + tileBytes);
    const hasTile = (data: Uint8Array): boolean =>
      equalBytes(tile, data.subarray(at, at + tileBytes));
    if (!hasTile(current) && versions.some(hasTile)) return true;
  }
  return false;
}

function movedBytes({ changes, moves }: RomEdit): MovedBytes[] {
  return moves.flatMap(({ from, to, pointers }) =>
    changes
      .filter(({ offset }) => offset === to || pointers.includes(offset))
      .map(({ offset, bytes }) => ({ start: offset, length: bytes.length, from })),
  );
}

/** A stream that has outgrown its place is moved, on a machine where that can be done. */
export function editedRom(original: Uint8Array, edits: readonly Edit[], warn: Warn): EditedRom {
  if (edits.length === 0) return { bytes: original, notes: [], moved: [] };
  const bytes = new Uint8Array(original);
  const options = {
    moveTo: addressesOf(original) && ("auto" as const),
    onWarning: warn,
    asCommand: true,
  };
  const write = (some: readonly Edit[], from: Uint8Array): RomEdit => {
    const parts = some.map((edit) => ({ part: partUnder(from, edit), data: edit.data }));
    const written = rewriteParts(bytes, parts, options);
    for (const change of written.changes) bytes.set(change.bytes, change.offset);
    return written;
  };
  for (const edit of edits) if (edit.compress === undefined) write([edit], bytes);
  const streams = edits.filter(
    (edit) => edits.findLast((later) => isSameStream(edit, later)) === edit,
  );
  const written = write(streams, original);
  const isRepaired =
    !equalBytes(bytes, original) && repairChecksum(original, bytes).repairedChecksum;
  const notes = isRepaired ? [...written.notes, "repaired the checksum"] : written.notes;
  return { bytes, notes, moved: movedBytes(written) };
}
