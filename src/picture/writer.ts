import { CHUNK_BYTES, type Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { bytesOf, formatHeader, swapIfLittleEndian } from "./farbfeld.js";
import { FULL, type Rgba } from "./rgba.js";
import { formatSize, type Size } from "./size.js";

function storable(value: number): number {
  return (value & FULL) === value ? value : Math.min(Math.max(value, 0), FULL) | 0;
}

/**
 * Writes the pixels of one picture from numbers, in reading order. Each number is clamped to
 * 0..65535 and truncated. They are buffered, and the picture's last value flushes them.
 */
export class PixelWriter implements Size {
  readonly width: number;
  readonly height: number;
  readonly #sink: Sink;
  readonly #buffer = new Uint16Array(CHUNK_BYTES / 2);
  #length = 0;
  /** Where the buffer or the picture ends, whichever is first. */
  #capacity = 0;
  #flushed = 0;

  /** Writes the header. */
  constructor(sink: Sink, size: Size) {
    sink.write(formatHeader(size));
    this.width = size.width;
    this.height = size.height;
    this.#sink = sink;
    this.#startBuffer();
  }

  /** One channel of a pixel. */
  writeValue(value: number): void {
    if (this.#capacity === 0) this.#refuseCount("more");
    this.#buffer[this.#length++] = storable(value);
    if (this.#length === this.#capacity) this.#flush();
  }

  writePixel({ r, g, b, a }: Rgba): void {
    const at = this.#length;
    if (at + 4 >= this.#capacity) {
      for (const value of [r, g, b, a]) this.writeValue(value);
      return;
    }
    const buffer = this.#buffer;
    buffer[at] = storable(r);
    buffer[at + 1] = storable(g);
    buffer[at + 2] = storable(b);
    buffer[at + 3] = storable(a);
    this.#length = at + 4;
  }

  /** An opaque grey pixel. */
  writeGrey(value: number): void {
    this.writePixel({ r: value, g: value, b: value, a: FULL });
  }

  /** Any number of channel values, such as a run or the `data` of an image. */
  writeValues(values: Uint16Array): void {
    for (let done = 0; done < values.length; ) {
      if (this.#capacity === 0) this.#refuseCount("more");
      const piece = values.subarray(done, done + this.#capacity - this.#length);
      this.#buffer.set(piece, this.#length);
      this.#length += piece.length;
      done += piece.length;
      if (this.#length === this.#capacity) this.#flush();
    }
  }

  /** @internal Whole pixels as the file has them. Use either this or the numbers on one picture. */
  writeBytes(bytes: Uint8Array): void {
    this.#flushed += bytes.length / 2;
    this.#startBuffer();
    this.#sink.write(bytes);
  }

  /** Fails unless the picture is whole. */
  end(): void {
    if (this.#capacity > 0) this.#refuseCount((this.#flushed + this.#length) / 4);
  }

  #startBuffer(): void {
    this.#length = 0;
    // `| 0` keeps it a small integer, which the engine compares fastest.
    this.#capacity =
      Math.min(this.#buffer.length, this.width * this.height * 4 - this.#flushed) | 0;
  }

  #flush(): void {
    const bytes = bytesOf(this.#buffer.subarray(0, this.#length));
    swapIfLittleEndian(bytes);
    this.#flushed += this.#length;
    this.#startBuffer();
    this.#sink.write(bytes);
  }

  #refuseCount(pixels: number | "more"): never {
    fail(
      "usage",
      `the output is ${formatSize(this)} pixels, but the filter wrote ${pixels}; write each pixel once`,
    );
  }
}
