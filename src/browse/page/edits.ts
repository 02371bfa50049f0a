// The edits of a ROM. All are made anew from the original each time, so a stream always has the room
// that it first had, and any edit can be taken back.

import { findMethod } from "../../compress/index.js";
import { equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import type { Warn } from "../../io/wording.js";
import { addressesOf, readPart, repairChecksum, rewriteParts } from "../../rom/index.js";

/** New bytes for a place in the ROM. */
export interface Edit {
  /** The name of the picture that they came from. */
  readonly picture: string;
  readonly offset: number;
  readonly compress?: string;
  /** Unpacked, if the place has a stream. */
  readonly data: Uint8Array;
}

export interface EditedRom {
  readonly bytes: Uint8Array;
  /** What else had to change, such as a pointer. */
  readonly notes: readonly string[];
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
 * Whether an edit puts a whole tile that was edited, and is as in `current` now, back as it first
 * was. Fewer bytes may be so by chance.
 */
export function takesBack(
  original: Uint8Array,
  current: Uint8Array,
  edit: Edit,
  tileBytes: number,
): boolean {
  const first = partUnder(original, edit).data;
  for (let at = 0; at < first.length; at += tileBytes) {
    const [was, is, will] = [first, current, edit.data].map((data) =>
      data.subarray(at, at + tileBytes),
    );
    if (!equalBytes(is, was) && equalBytes(will, was)) return true;
  }
  return false;
}

/** A stream that has outgrown its place is moved, on a machine where that can be done. */
export function editedRom(original: Uint8Array, edits: readonly Edit[], warn: Warn): EditedRom {
  if (edits.length === 0) return { bytes: original, notes: [] };
  const bytes = new Uint8Array(original);
  const options = {
    moveTo: addressesOf(original) && ("auto" as const),
    onWarning: warn,
    asCommand: true,
  };
  const write = (some: readonly Edit[], from: Uint8Array): readonly string[] => {
    const parts = some.map((edit) => ({ part: partUnder(from, edit), data: edit.data }));
    const { changes, notes } = rewriteParts(bytes, parts, options);
    for (const change of changes) bytes.set(change.bytes, change.offset);
    return notes;
  };
  for (const edit of edits) if (edit.compress === undefined) write([edit], bytes);
  const streams = edits.filter(
    (edit) => edits.findLast((later) => isSameStream(edit, later)) === edit,
  );
  const notes = write(streams, original);
  const isRepaired =
    !equalBytes(bytes, original) && repairChecksum(original, bytes).repairedChecksum;
  return { bytes, notes: isRepaired ? [...notes, "repaired the checksum"] : notes };
}
