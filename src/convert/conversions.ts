// What bit2ff and ff2bit do, for the commands, for buffers and for Node streams alike.

import { decoding } from "../codec/decode.js";
import { encoding } from "../codec/encode.js";
import type { Conversion } from "../io/conversion.js";
import { fail } from "../io/failure.js";
import { withInput } from "../io/whole-input.js";
import { option } from "../io/wording.js";
import type { Colour } from "../palette/colour.js";
import type { Size } from "../picture/size.js";
import { MAX_SOURCE_MIB, readCArray } from "./c-array/read.js";
import { CArray } from "./c-array/write.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";
import { jobFor } from "./options.js";

/** Packed bytes to farbfeld. `announce` learns the picture's size before any of it is written. */
export function unpacking(
  options: DecodeOptions,
  colours: readonly Colour[] = [],
  announce?: (size: Size) => void,
): Conversion {
  const job = jobFor(options, colours);
  const { width, height, offset, fromC } = options;
  const conversion = decoding({ ...job, width, height, offset }, announce);
  if (fromC === undefined) return conversion;
  return withInput(conversion, "the source", MAX_SOURCE_MIB, (source) => readCArray(source, fromC));
}

/** Farbfeld to packed bytes. */
export function packing(options: EncodeOptions, colours: readonly Colour[] = []): Conversion {
  const shared = jobFor(options, colours);
  const { nearest, fallback, transparent, preferLast, background, toC, attribute } = options;
  const job = { ...shared, nearest, fallback, transparent, preferLast, background };
  if (toC !== undefined) {
    const array = new CArray(toC, attribute);
    return array.around(encoding(job, (size, length) => array.describe(size, length)));
  }
  if (attribute === undefined) return encoding(job);
  fail("usage", `${option("attribute")} belongs to a C array; add ${option("toC", "NAME")}`);
}
