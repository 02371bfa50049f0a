import { checkPlace, upToEnd } from "../codec/window.js";
import { optionalMethod } from "../compress/index.js";
import {
  MAX_ROM_MIB,
  PACK_OPTIONS,
  readRegionOptions,
  repacking,
  unpackAt,
} from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { integerOption, type OptionsOf } from "../io/options.js";
import { option, warnerOf } from "../io/wording.js";
import { SOURCE_OPTIONS, TOOLCHAIN_OPTIONS } from "../output/index.js";
import type { Colour } from "../palette/colour.js";
import { readerFor } from "../picture/files/open.js";
import type { ImageInput } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { SELECTION_OPTIONS, selectionOf } from "../picture/selection.js";
import { type ChecksumOutcome, repairChecksum } from "./checksum.js";
import { checkMoveOptions, MOVE_OPTIONS, type Move } from "./move.js";
import type { Change } from "./part.js";
import { type RomEdit, rewriteParts } from "./rewrite.js";

export const PLACE_OPTIONS = {
  /** Where the graphics start in the file. */
  offset: {
    ...integerOption("N", "where the graphics start in that file"),
    isRequired: true as const,
  },
  /** How many bytes of the file they take. A compressed stream tells that itself. */
  length: integerOption("N", "how many bytes they take, if they are raw", 1),
};

const PATCH_OPTIONS = { ...PACK_OPTIONS, ...SELECTION_OPTIONS, ...PLACE_OPTIONS, ...MOVE_OPTIONS };
export interface PatchOptions extends OptionsOf<typeof PATCH_OPTIONS> {}

export interface Patched extends ChecksumOutcome {
  /** A copy of the file. */
  readonly bytes: Buffer;
  /** The streams that `moveTo` gave a new place, if there are any. */
  readonly moves?: readonly Move[];
}

/** Refuses the options of a language, since a patch is bytes. */
export function checkNoLanguage(options: object): void {
  const stray = Object.keys({ ...SOURCE_OPTIONS, ...TOOLCHAIN_OPTIONS }).find(
    (name) => Object(options)[name],
  );
  if (stray) fail("usage", `a patch is bytes, not source; leave out ${option(stray)}`);
}

/**
 * Checks the options at once, and returns what gives the changes to a file. `colours` are a command
 * line's.
 */
export function patching(
  options: PatchOptions,
  colours: readonly Colour[] = [],
): (file: Uint8Array, picture: PixelReader) => RomEdit {
  const repack = repacking(options, colours);
  checkPlace(options);
  const { offset, length, compress } = options;
  const method = optionalMethod(compress);
  checkMoveOptions(options, method !== undefined);
  if (length === undefined && !method) {
    fail(
      "usage",
      `a sheet may be padded, so nothing tells where raw graphics end; add ${option("length", "N")}`,
    );
  }
  if (length === undefined && method?.hasNoEnd)
    fail(
      "usage",
      `nothing in a ${method.name} stream tells where it ends; add ${option("length", "N")}`,
    );

  return (file, picture) => {
    checkLength("the file", file.length, MAX_ROM_MIB);
    const old = method
      ? unpackAt(file, options, method)
      : { data: upToEnd(file, options).subarray(offset), used: length ?? 0 };
    const part = { name: "the graphics", offset, method, ...old };
    return rewriteParts(file, [{ part, data: repack(picture, old.data) }], options);
  };
}

/** A copy of `file` with the changes made, and with its checksum repaired. */
export function patchBytes(file: Uint8Array, changes: readonly Change[]): Patched {
  const bytes = Buffer.from(file);
  for (const change of changes) bytes.set(change.bytes, change.offset);
  return {
    bytes,
    ...(bytes.equals(file) ? { repairedChecksum: false } : repairChecksum(file, bytes)),
  };
}

/** What a call of the library gives for an edit. */
export function patchedBy(file: Uint8Array, { changes, moves }: RomEdit): Patched {
  return { ...patchBytes(file, changes), ...(moves.length > 0 && { moves }) };
}

/** A file with a picture packed into it, as `ff2bit --patch` makes it. */
export function patch(
  file: Uint8Array,
  picture: ImageInput | Uint8Array,
  options: PatchOptions,
): Patched {
  checkNoLanguage(options);
  const checked = readRegionOptions(PATCH_OPTIONS, options);
  const editOf = patching(checked);
  const old = checkBytes("the file", file);
  const reader = readerFor(picture, warnerOf(options), selectionOf(checked));
  return patchedBy(old, editOf(old, reader));
}
