import { CHUNK_BYTES, type Source } from "../io/bytes.js";
import { fail } from "../io/error.js";
import {
  bytesOf,
  PIXEL_BYTES,
  parseHeader,
  readHeaderBytes,
  refuseTruncated,
  swapIfLittleEndian,
} from "./farbfeld.js";
import { createImage, type Image, type Indexed } from "./image.js";
import type { Rgba } from "./rgba.js";
import { formatSize, type Size } from "./size.js";

/** Fills `into` with farbfeld pixels, from the picture's pixel `first` on. */
export type Paint = (into: Uint8Array, first: number) => void;

/** A decoded file's pixels as it holds them. Equal bytes there are equal colours. */
export interface Stored {
  /** Row by row. */
  readonly bytes: Uint8Array;
  readonly pixelBytes: number;
  readonly paint: Paint;
}

/** What is known of a picture before its pixels are read. */
export interface PictureHead extends Size {
  /** What errors call its file. */
  readonly name?: string;
  readonly indexed?: Indexed;
  readonly stored?: Stored;
}

/**
 * Reads one picture, in reading order, and nothing past its end. Pixels come as numbers or, for code
 * that only moves or compares them, as the bytes of farbfeld.
 */
export class PixelReader implements Size, Iterable<Rgba> {
  readonly width: number;
  readonly height: number;
  /** @internal */
  readonly indexed?: Indexed;
  /** @internal */
  readonly stored?: Stored;
  /** @internal The pixels as farbfeld has them, for a conversion that does its own reading. */
  readonly source: Source;
  readonly #name?: string;
  readonly #buffer = new Uint16Array(CHUNK_BYTES / 2);
  /** The values from `#next` up to `#end` are in the buffer, and not yet handed out. */
  #next = 0;
  #end = 0;
  #bytesRead = 0;
  #started = false;

  /** `source` has farbfeld's pixels. Unless the `head` is known, it starts with the header. */
  constructor(source: Source, head: PictureHead = parseHeader(readHeaderBytes(source))) {
    this.width = head.width;
    this.height = head.height;
    this.indexed = head.indexed;
    this.stored = head.stored;
    this.source = source;
    this.#name = head.name;
  }

  readPixel(): Rgba {
    if (!this.#hasMore()) this.#refuse("has no pixels left; stop at its last one");
    const values = this.#buffer;
    const i = this.#next;
    this.#next = i + 4;
    return { r: values[i], g: values[i + 1], b: values[i + 2], a: values[i + 3] };
  }

  /** The pixels that are left. */
  [Symbol.iterator](): Iterator<Rgba> {
    // A generator would take twice as long over each pixel.
    return {
      next: () =>
        this.#hasMore() ? { done: false, value: this.readPixel() } : { done: true, value: null },
    };
  }

  /** The channel values that are left, some whole pixels at a time. Each run overwrites the last. */
  *runs(): Generator<Uint16Array> {
    while (this.#hasMore()) {
      const run = this.#buffer.subarray(this.#next, this.#end);
      this.#next = this.#end;
      yield run;
    }
  }

  /** The whole picture, of which nothing may have been read. */
  readImage(): Image {
    if (this.#started) this.#refuse("has been read from; call readImage first, and once");
    // Read before allocating, so that a bare header fails as truncated whatever size it claims.
    const first = this.readBytes(bytesOf(this.#buffer));
    const image = createImage(this);
    const bytes = bytesOf(image.data);
    bytes.set(first);
    this.readBytes(bytes.subarray(first.length));
    swapIfLittleEndian(bytes);
    return { ...image, ...this.indexed };
  }

  /** @internal What `readBytes` has yet to give. */
  get bytesLeft(): number {
    return this.width * this.height * PIXEL_BYTES - this.#bytesRead;
  }

  /**
   * @internal Fills as much of `into` as the picture has left, and returns that part. Use either
   * this or the numbers on one picture, since those are read ahead.
   */
  readBytes(into: Uint8Array): Uint8Array {
    const wanted = into.subarray(0, Math.min(into.length, this.bytesLeft));
    const count = this.source.read(wanted);
    this.#started = true;
    this.#bytesRead += count;
    if (count < wanted.length) refuseTruncated(this, this.#bytesRead, this.#name);
    return wanted;
  }

  /** @internal Reads to the end of the picture, which shows that all of it is there. */
  skipRest(): void {
    this.#next = this.#end;
    while (this.bytesLeft > 0) this.readBytes(bytesOf(this.#buffer));
  }

  #hasMore(): boolean {
    return this.#next < this.#end || this.#refill();
  }

  #refill(): boolean {
    const bytes = this.readBytes(bytesOf(this.#buffer));
    swapIfLittleEndian(bytes);
    this.#next = 0;
    this.#end = bytes.length / 2;
    return this.#end > 0;
  }

  #refuse(problem: string): never {
    fail("usage", `the ${formatSize(this)} input ${problem}`);
  }
}
