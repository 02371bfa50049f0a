import { PixelFeed } from "../codec/pixel-feed.js";
import { viewOf } from "../io/bytes.js";
import type { Step } from "../io/conversion.js";
import { type Warn, worded } from "../io/wording.js";
import { ColourTable } from "../palette/colour-table.js";
import { placeOn, type Ramp, separateShades, shadeAt } from "../palette/shades.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { checkFitsMemory } from "../picture/image.js";
import { getPixel, isTransparent, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";

/** What is noted for a transparent pixel. */
const NO_COLOUR = 0xffff;

/**
 * No pixel's shade is known until all the colours have been counted. While there are no more colours
 * than shades, this notes each pixel as its colour's number. After that, it notes its brightness.
 */
class ShadeCounter {
  readonly notes: Uint16Array;
  /** In order of first appearance, until there are more than shades. */
  colours: Rgba[] | undefined = [];
  hasClear = false;
  readonly #numbers = new ColourTable();
  #length = 0;
  readonly #ramp: Ramp;

  constructor(size: Size, ramp: Ramp) {
    this.#ramp = ramp;
    checkFitsMemory(size);
    this.notes = new Uint16Array(size.width * size.height);
  }

  add(pixels: Uint8Array): void {
    const view = viewOf(pixels);
    for (let at = 0; at < pixels.length; at += PIXEL_BYTES) {
      const colour = getPixel(view, at);
      const note = isTransparent(colour) ? this.#noteClear() : this.#note(colour);
      this.notes[this.#length++] = note;
    }
  }

  #noteClear(): number {
    this.hasClear = true;
    if (this.colours?.length === this.#ramp.count) this.#switchToBrightness(this.colours);
    return NO_COLOUR;
  }

  #note(colour: Rgba): number {
    const { colours } = this;
    const numbers = this.#numbers;
    if (!colours) return this.#placeOf(colour);
    const known = numbers.get((colour.r << 16) | colour.g, colour.b);
    if (known >= 0) return known;
    if (colours.length + Number(this.hasClear) === this.#ramp.count) {
      this.#switchToBrightness(colours);
      return this.#placeOf(colour);
    }
    numbers.set((colour.r << 16) | colour.g, colour.b, colours.length);
    return colours.push(colour) - 1;
  }

  #placeOf(colour: Rgba): number {
    return Math.min(placeOn(this.#ramp, colour), NO_COLOUR - 1);
  }

  #switchToBrightness(colours: readonly Rgba[]): void {
    const { notes } = this;
    const places = colours.map((colour) => this.#placeOf(colour));
    for (let i = 0; i < this.#length; i++) if (notes[i] !== NO_COLOUR) notes[i] = places[notes[i]];
    this.colours = undefined;
  }
}

/** Reads a picture's farbfeld pixels, and returns the index of each by its brightness. */
export function* readShades(
  size: Size,
  ramp: Ramp,
  warn: Warn,
): Generator<Step, Uint8Array, number> {
  const feed = new PixelFeed(size);
  const start = yield* feed.read();
  const counter = new ShadeCounter(size, ramp);
  counter.add(start);
  while (feed.bytesLeft > 0) counter.add(yield* feed.read());

  const { notes, colours, hasClear } = counter;
  const first = hasClear ? 1 : 0;
  if (!colours && ramp.count - first === 1) {
    warn(
      `transparency takes one of the two indices, so all colours get the other; lay the picture over a colour first, with ${worded("readPicture's `background`", "2ff --background")}`,
    );
  }
  const own = colours && separateShades(colours, ramp, first);
  const indices = new Uint8Array(notes.length);
  for (let i = 0; i < notes.length; i++) {
    if (notes[i] !== NO_COLOUR) indices[i] = own ? own[notes[i]] : shadeAt(notes[i], ramp, first);
  }
  return indices;
}
