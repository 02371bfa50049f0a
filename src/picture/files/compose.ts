// GIF and APNG store each frame as a rectangle that is drawn over the frames before it.

import { createImage, type Image, stripOf } from "../image.js";
import { NO_INDEX, withIndices } from "../indexed.js";
import { type Raster, rasterReader } from "../raster.js";
import { CLEAR, FULL, type Rgba } from "../rgba.js";
import type { Size } from "../size.js";
import type { Frames, PictureFile } from "./kind.js";
import { openImage } from "./sharp.js";

/** A palette's entry. */
export interface Background {
  readonly index: number;
  readonly colour: Rgba;
}

const NO_BACKGROUND: Background = { index: NO_INDEX, colour: CLEAR };

export interface PartialFrame extends Size {
  readonly left: number;
  readonly top: number;
  readonly duration: number;
  /** Whether its transparent pixels replace what is there too. */
  readonly replaces: boolean;
  /** What becomes of its rectangle once it has been shown. */
  readonly disposal: "keep" | "clear" | "restore";
  /** What "clear" leaves there, if not transparency. */
  readonly background?: Background;
  /** The palette that the whole frame should have, if its colours allow. */
  palette(): readonly Rgba[] | undefined;
  decode(): Raster;
}

/** A frame's pixels. `colours` has one for each entry if there are `indices`, else for each pixel. */
interface Source {
  readonly colours: Uint16Array;
  readonly words: Int32Array;
  readonly indices?: Uint8Array;
  readonly replaces: boolean;
}

/** Two words a pixel, which copy faster than four channels. */
function wordsOf(channels: Uint16Array): Int32Array {
  return new Int32Array(channels.buffer, channels.byteOffset, channels.length / 2);
}

class Canvas {
  readonly #image: Image;
  readonly #words: Int32Array;
  readonly #indices: Int16Array;

  constructor(size: Size) {
    this.#image = createImage(size);
    this.#words = wordsOf(this.#image.data);
    this.#indices = new Int16Array(size.width * size.height).fill(NO_INDEX);
  }

  /** For each row of a frame that is on the canvas: its first pixel there, and how many. */
  *#rowsOf({ left, top, width, height }: PartialFrame): Generator<[number, number]> {
    const count = Math.min(width, this.#image.width - left);
    const bottom = Math.min(top + height, this.#image.height);
    for (let y = top; count > 0 && y < bottom; y++) yield [y * this.#image.width + left, count];
  }

  draw(frame: PartialFrame): void {
    const raster = frame.decode();
    const { palette, indices } = raster.indexed ?? {};
    // An indexed frame is not widened first: that is slow, and it may be far larger than the canvas.
    const colours = (palette ? stripOf(palette) : rasterReader(raster).readImage()).data;
    const source = { colours, words: wordsOf(colours), indices, replaces: frame.replaces };
    let rowStart = 0;
    for (const [first, count] of this.#rowsOf(frame)) {
      this.#drawRow(source, rowStart, first, count);
      rowStart += frame.width;
    }
  }

  #drawRow(source: Source, start: number, first: number, count: number): void {
    const { colours, words, indices, replaces } = source;
    const { data } = this.#image;
    const canvasWords = this.#words;
    const canvasIndices = this.#indices;
    for (let pixel = start, to = first; to < first + count; pixel++, to++) {
      const from = indices ? indices[pixel] : pixel;
      const alpha = colours[from * 4 + 3];
      if (alpha === 0 && !replaces) continue;
      if (alpha === FULL || replaces || data[to * 4 + 3] === 0) {
        canvasWords[to * 2] = words[from * 2];
        canvasWords[to * 2 + 1] = words[from * 2 + 1];
      } else blend(data, to * 4, colours, from * 4);
      canvasIndices[to] = indices ? from : NO_INDEX;
    }
  }

  /** Call this before a frame is drawn. It returns what disposes of the frame. */
  disposerOf(frame: PartialFrame): () => void {
    const { data } = this.#image;
    const { disposal, background = NO_BACKGROUND } = frame;
    const rows = disposal === "keep" ? [] : [...this.#rowsOf(frame)];
    if (disposal === "restore") {
      const saved = rows.map(([first, count]) => ({
        first,
        colours: data.slice(first * 4, (first + count) * 4),
        indices: this.#indices.slice(first, first + count),
      }));
      return () => {
        for (const { first, colours, indices } of saved) {
          data.set(colours, first * 4);
          this.#indices.set(indices, first);
        }
      };
    }
    const colours = stripOf(Array(rows[0]?.[1] ?? 0).fill(background.colour)).data;
    return () => {
      for (const [first, count] of rows) {
        data.set(colours, first * 4);
        this.#indices.fill(background.index, first, first + count);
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
