// Packs a picture over bytes that are there already. Their length is fixed, and a sheet's is not.

import { pump } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { warnerOf } from "../io/wording.js";
import type { Colour } from "../palette/colour.js";
import { checkFitsMemory } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import type { EncodeOptions } from "./options.js";
import { overlay } from "./overlay.js";
import { encodeJobFor, packPicture } from "./pack.js";

/** Checks the options at once, and returns what gives the `old` bytes with a picture in their place. */
export function repacking(
  options: EncodeOptions,
  colours: readonly Colour[],
): (picture: PixelReader, old: Uint8Array) => Uint8Array {
  const job = encodeJobFor(options, colours);
  return (picture, old) => {
    checkFitsMemory(picture);
    let depth: number | undefined;
    const conversion = packPicture(job, options, picture, (_size, _length, chosen) => {
      depth = chosen || undefined;
    });
    const packed = new Uint8Array(old.length);
    let [length, lastMark] = [0, 0];
    pump(conversion, picture.source, {
      write(bytes) {
        const room = packed.subarray(length);
        room.set(bytes.subarray(0, room.length));
        const mark = bytes.findLastIndex((byte) => byte !== 0);
        if (mark >= 0) lastMark = length + mark + 1;
        length += bytes.length;
      },
    });
    if (lastMark > old.length) {
      fail(
        "write",
        `the picture needs ${plural(lastMark, "byte")} before its blank end, but the graphics that it replaces have ${old.length}; leave the sheet's padding blank, and check the format and the length`,
      );
    }
    if (length < old.length) {
      warnerOf(options)(
        `the picture fills only ${length} of the ${old.length} bytes, and the rest stay as they were`,
      );
    }
    const [now, before] = [packed, old].map((bytes) => bytes.subarray(0, length));
    packed.set(old.subarray(length), Math.min(length, old.length));
    now.set(overlay(now, before, { ...job, depth }, picture, options));
    return packed;
  };
}
