import type { Sink } from "../../io/bytes.js";
import { type FsImage, IMAGE_SYMBOL, writeFsImage } from "./image.js";

/** With an id on the first line, the linker takes the text as it is and renames no labels. */
const HEAD = `##:ivm64:obj-id: ivmfs
# Written by ivm64-fsgen for ivm64-gcc. Link it ahead of an empty ivmfs.c.
EXPORT ${IMAGE_SYMBOL}
${IMAGE_SYMBOL}:
`;

const WORD_BYTES = 8;
const LINE_BYTES = 256;
const WORD_TEXT = " 0x0000000000000000";
const OPENING = "data8 [";
const DIGITS = Buffer.from("0123456789abcdef");

function blankLine(bytes: number): Buffer {
  return Buffer.from(`${OPENING}${WORD_TEXT.repeat(Math.ceil(bytes / WORD_BYTES))} ]\n`);
}

/** Puts `bytes` into a line as little-endian words. */
function fillLine(line: Buffer, bytes: Uint8Array): Buffer {
  for (let i = 0; i < bytes.length; i++) {
    const at = OPENING.length + ((i >> 3) + 1) * WORD_TEXT.length - 2 - (i & 7) * 2;
    line[at] = DIGITS[bytes[i] >> 4];
    line[at + 1] = DIGITS[bytes[i] & 15];
  }
  return line;
}

/** Writes the image as an ivm64 object, which is assembly text with each `data8` on one line. */
export function writeIvm64Object(image: FsImage, sink: Sink): void {
  const line = blankLine(LINE_BYTES);
  const pending = new Uint8Array(LINE_BYTES);
  let filled = 0;
  sink.write(Buffer.from(HEAD));
  writeFsImage(image, {
    write(bytes) {
      for (let done = 0; done < bytes.length; ) {
        const piece = bytes.subarray(done, done + LINE_BYTES - filled);
        pending.set(piece, filled);
        done += piece.length;
        filled = (filled + piece.length) % LINE_BYTES;
        if (filled === 0) sink.write(fillLine(line, pending));
      }
    },
  });
  if (filled > 0) sink.write(fillLine(blankLine(filled), pending.subarray(0, filled)));
}
