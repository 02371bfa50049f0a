import { checkPlace, upToEnd } from "../codec/window.js";
import { findMethod } from "../compress/index.js";
import {
  type EncodeOptions,
  MAX_ROM_MIB,
  readerFor,
  repacking,
  unpackAt,
} from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { checkOptions } from "../io/options.js";
import { option } from "../io/wording.js";
import type { Colour } from "../palette/colour.js";
import type { Image } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { repairChecksum } from "./header.js";

const SOURCE_OPTIONS = ["toC", "toPython", "attribute", "cType"] as const;

export interface PatchOptions extends Omit<EncodeOptions, (typeof SOURCE_OPTIONS)[number]> {
  /** Where the graphics start in the file. */
  readonly offset: number;
  /** How many bytes of the file they take. A compressed stream tells that itself. */
  readonly length?: number;
}

export interface Patched {
  /** A copy of the file. */
  readonly bytes: Buffer;
  readonly repairedChecksum: boolean;
}

function checkPatch(options: PatchOptions): void {
  const { length, compress } = options;
  const stray = SOURCE_OPTIONS.find((name) => (options as EncodeOptions)[name] !== undefined);
  if (stray) fail("usage", `a patch is bytes, not source; leave out ${option(stray)}`);
  checkPlace(options);
  if (length === undefined && compress === undefined) {
    fail(
      "usage",
      `a sheet may be padded, so nothing tells where raw graphics end; add ${option("length", "N")}`,
    );
  }
}

/** Checks the options at once, and returns what patches a file. `colours` are a command line's. */
export function patching(
  options: PatchOptions,
  colours: readonly Colour[] = [],
): (file: Uint8Array, picture: PixelReader) => Patched {
  const repack = repacking(options, colours);
  checkPatch(options);
  const { offset, compress } = options;
  const method = compress === undefined ? undefined : findMethod(compress);

  /** The bytes to write at the offset. */
  const replacement = (file: Uint8Array, picture: PixelReader): Uint8Array => {
    if (!method) return repack(picture, upToEnd(file, options).subarray(offset));
    const { data, used } = unpackAt(file, options, method);
    const edited = repack(picture, data);
    // Our stream for the same data would differ from another packer's.
    if (Buffer.compare(edited, data) === 0) return new Uint8Array();
    const stream = method.pack(edited);
    if (stream.length <= used) return stream;
    fail(
      "write",
      `the picture compresses to ${stream.length} bytes, but the stream at offset ${offset} has only ${used}; simplify the picture, or move the data to free space`,
    );
  };

  return (file, picture) => {
    checkLength("the file", file.length, MAX_ROM_MIB);
    const bytes = Buffer.from(file);
    bytes.set(replacement(file, picture), offset);
    return { bytes, repairedChecksum: repairChecksum(file, bytes) };
  };
}

/** A file with a picture packed into it, as `ff2bit --patch` makes it. */
export function patch(
  file: Uint8Array,
  picture: Image | Uint8Array,
  options: PatchOptions,
): Patched {
  checkOptions(options, "format", "offset");
  return patching(options)(checkBytes("the file", file), readerFor(picture, options));
}
