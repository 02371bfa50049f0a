import { CHUNK_BYTES } from "../io/bytes.js";
import type { Step } from "../io/conversion.js";
import { roundUp } from "../io/numbers.js";
import { PIXEL_BYTES, refuseTruncated } from "../picture/farbfeld.js";
import type { Size } from "../picture/size.js";

/** The most that is read at once. From a file, this measured faster than one chunk. */
export const FEED_BYTES = 4 * CHUNK_BYTES;

/** Reads the farbfeld pixels of one picture for a conversion, as `PixelReader` does by blocking. */
export class PixelFeed {
  /** Every run is read to the start of this. */
  readonly buffer: Uint8Array;
  #found = 0;
  readonly #size: Size;
  readonly #prepare?: (pixels: Uint8Array) => void;

  /** `prepare` is shown each run before anything else is, and may change it. */
  constructor(size: Size, prepare?: (pixels: Uint8Array) => void) {
    this.#size = size;
    this.#prepare = prepare;
    this.buffer = new Uint8Array(Math.max(PIXEL_BYTES, Math.min(FEED_BYTES, this.bytesLeft)));
  }

  get bytesLeft(): number {
    return this.#size.width * this.#size.height * PIXEL_BYTES - this.#found;
  }

  /** The next pixels: `enough` bytes if the picture has them, and any more that are ready. */
  *read(enough = FEED_BYTES): Generator<Step, Uint8Array, number> {
    const room = this.buffer.subarray(0, this.bytesLeft);
    const least = Math.min(enough, room.length);
    let count = yield { read: room, least };
    const whole = roundUp(count, PIXEL_BYTES);
    if (count >= least && count < whole) count += yield { read: room.subarray(count, whole) };
    this.#found += count;
    if (count < Math.max(least, whole)) refuseTruncated(this.#size, this.#found);
    const pixels = room.subarray(0, count);
    this.#prepare?.(pixels);
    return pixels;
  }

  /** The pixels from `run`, the last that was read, to the end, in a buffer of their own. */
  *readOn(run: Uint8Array): Generator<Step, Uint8Array, number> {
    const pixels = new Uint8Array(run.length + this.bytesLeft);
    pixels.set(run);
    for (let at = run.length; at < pixels.length; at = pixels.length - this.bytesLeft)
      pixels.set(yield* this.read(), at);
    return pixels;
  }
}
