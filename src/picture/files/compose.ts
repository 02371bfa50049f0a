// GIF and APNG store each frame as a rectangle that is drawn over the frames before it.

import { createImage, type Image } from "../image.js";
import { NO_INDEX, withIndices } from "../indexed.js";
import { type Raster, rasterReader } from "../raster.js";
import { FULL, type Rgba } from "../rgba.js";
import type { Size } from "../size.js";
import type { Frames, PictureFile } from "./kind.js";
import { openImage } from "./sharp.js";

export interface PartialFrame extends Size {
  readonly left: number;
  readonly top: number;
  readonly duration: number;
  /** Whether its transparent pixels replace what is there too. */
  readonly replaces: boolean;
  /** What becomes of its rectangle once it has been shown. */
  readonly disposal: "keep" | "clear" | "restore";
  /** The palette that the whole frame should have, if its colours allow. */
  palette(): readonly Rgba[] | undefined;
  decode(): Raster;
}

class Canvas {
  readonly #image: Image;
  readonly #indices: Int16Array;

  constructor(size: Size) {
    this.#image = createImage(size);
    this.#indices = new Int16Array(size.width * size.height).fill(NO_INDEX);
  }

  /** For each row of a frame that is on the canvas: its first pixel there, and how many. */
  *#rowsOf({ left, top, width, height }: PartialFrame): Generator<[number, number]> {
    const count = Math.min(width, this.#image.width - left);
    const bottom = Math.min(top + height, this.#image.height);
    for (let y = top; count > 0 && y < bottom; y++) yield [y * this.#image.width + left, count];
  }

  draw(frame: PartialFrame): void {
    const { data } = this.#image;
    const { data: source, indices } = rasterReader(frame.decode()).readImage();
    let rowStart = 0;
    for (const [first, count] of this.#rowsOf(frame)) {
      for (let from = rowStart, to = first; to < first + count; from++, to++) {
        const alpha = source[from * 4 + 3];
        if (alpha === 0 && !frame.replaces) continue;
        const isCopied = alpha === FULL || frame.replaces || data[to * 4 + 3] === 0;
        if (isCopied) for (let i = 0; i < 4; i++) data[to * 4 + i] = source[from * 4 + i];
        else blend(data, to * 4, source, from * 4);
        this.#indices[to] = indices ? indices[from] : NO_INDEX;
      }
      rowStart += frame.width;
    }
  }

  /** Call this before a frame is drawn. It returns what disposes of the frame. */
  disposerOf(frame: PartialFrame): () => void {
    const { data } = this.#image;
    const rows = frame.disposal === "keep" ? [] : [...this.#rowsOf(frame)];
    const saved = (frame.disposal === "restore" ? rows : []).map(([first, count]) => ({
      colours: data.slice(first * 4, (first + count) * 4),
      indices: this.#indices.slice(first, first + count),
    }));
    return () => {
      for (const [i, [first, count]] of rows.entries()) {
        data.set(saved[i]?.colours ?? new Uint16Array(count * 4), first * 4);
        this.#indices.set(saved[i]?.indices ?? new Int16Array(count).fill(NO_INDEX), first);
      }
    };
  }

  snapshot(palette?: readonly Rgba[]): Image {
    const image = { ...this.#image, data: this.#image.data.slice() };
    return (palette && withIndices(image, this.#indices, palette)) ?? image;
  }
}

/** Lays one pixel over another. Two of 8 bits a channel give one of 8 bits. */
function blend(data: Uint16Array, to: number, source: Uint16Array, from: number): void {
  const own = source[from + 3];
  const through = (data[to + 3] * (FULL - own)) / FULL;
  let step = 257;
  for (let i = 0; i < 4; i++) if (source[from + i] % 257 || data[to + i] % 257) step = 1;
  for (let i = 0; i < 3; i++) {
    const mean = (source[from + i] * own + data[to + i] * through) / (own + through);
    data[to + i] = Math.round(mean / step) * step;
  }
  data[to + 3] = Math.round((own + through) / step) * step;
}

/** The whole frames from the one at `first` on. Those before it are drawn, but not copied. */
export function* composeFrames(
  size: Size,
  frames: readonly PartialFrame[],
  first = 0,
): Generator<Image> {
  const canvas = new Canvas(size);
  for (const [i, frame] of frames.entries()) {
    const dispose = canvas.disposerOf(frame);
    canvas.draw(frame);
    if (i >= first) yield canvas.snapshot(frame.palette());
    dispose();
  }
}

export function composedFrames(size: Size, frames: readonly PartialFrame[]): Frames {
  function* read(first: number, end: number): Generator<PictureFile> {
    let i = first;
    for (const image of composeFrames(size, frames.slice(0, end), first))
      yield { ...openImage(image), duration: frames[i++].duration };
  }
  return { count: frames.length, read };
}
