import { errorCode } from "../../io/error.js";
import type { Reporter } from "./kind.js";
import { zlib } from "./png/zlib.js";

/** Deflate cannot pack more bytes than this into one. */
const BEST_RATIO = 1032;
/** Some programs write more rows than the header states. Other readers ignore them, and so do we. */
const MAX_SPARE_BYTES = 16 << 20;

/** The pixels in a zlib stream, which must give at least `length` bytes. */
export function inflate(packed: Uint8Array, length: number, { damaged }: Reporter): Uint8Array {
  const short = "it holds fewer pixels than its header states";
  if (length > packed.length * BEST_RATIO) damaged(short);
  let rows: Uint8Array;
  try {
    // With room for all in one piece nothing is copied, and only what is filled takes memory.
    rows = zlib().inflateSync(packed, {
      chunkSize: length + 64,
      maxOutputLength: length + MAX_SPARE_BYTES,
    });
  } catch (error) {
    const code = errorCode(error) ?? "";
    if (code === "ERR_BUFFER_TOO_LARGE") damaged("it holds far more pixels than its header states");
    if (!/^Z_(DATA_ERROR|BUF_ERROR|NEED_DICT)$/.test(code)) throw error;
    return damaged("its pixels cannot be unpacked");
  }
  return rows.length >= length ? rows : damaged(short);
}
