import type { Duplex } from "node:stream";
import { type Conversion, withWholeInput } from "../io/conversion.js";
import { ConversionStream } from "../io/conversion-stream.js";
import { LimitedSink } from "../io/memory.js";
import { readOptions } from "../io/options.js";
import { warnerOf } from "../io/wording.js";
import { HEADER_BYTES, isFarbfeld, parseHeader } from "../picture/farbfeld.js";
import { SIGNATURE_BYTES } from "../picture/files/kind.js";
import { checkedConversion } from "../picture/files/mangled.js";
import { checkKind, MAX_FILE_MIB, readerFor } from "../picture/files/open.js";
import { checkSelectable, selectionOf } from "../picture/selection.js";
import { fileEncoding } from "./frames.js";
import {
  DECODE_OPTIONS,
  type DecodeOptions,
  ENCODE_OPTIONS,
  type EncodeOptions,
  readRegionOptions,
} from "./options.js";
import { unpacking } from "./unpack.js";

/** `decode` as a stream, for a picture of any size. */
export function createDecodeStream(options: DecodeOptions): Duplex {
  return new ConversionStream(unpacking(readRegionOptions(DECODE_OPTIONS, options)));
}

/** `encode` as a stream, for a picture of any size. */
export function createEncodeStream(options: EncodeOptions): Duplex {
  const convert = fileEncoding(readOptions(ENCODE_OPTIONS, options));
  const selection = selectionOf(options);
  function* convertingAnyFile(): Conversion {
    const buffer = new Uint8Array(HEADER_BYTES);
    const start = buffer.subarray(0, yield { read: buffer });
    if (isFarbfeld(start)) {
      checkSelectable(selection, "the input is farbfeld");
      return yield* checkedConversion(convert(parseHeader(start)), start);
    }
    const file = new LimitedSink("the input", MAX_FILE_MIB);
    const more = new Uint8Array(SIGNATURE_BYTES - HEADER_BYTES);
    file.write(start);
    file.write(more.subarray(0, yield { read: more }));
    checkKind(file.bytes());
    yield* withWholeInput(file, (bytes) => {
      const reader = readerFor(bytes, warnerOf(options), selection);
      return [convert(reader), reader.source];
    });
  }
  return new ConversionStream(convertingAnyFile());
}
