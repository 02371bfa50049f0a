import type { EncodeJob } from "../codec/options.js";
import type { PixelFeed } from "../codec/pixel-feed.js";
import { viewOf } from "../io/bytes.js";
import type { Step } from "../io/conversion.js";
import { option } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import { ColourTable } from "../palette/colour-table.js";
import {
  placeOn,
  type Ramp,
  separateShades,
  shadeAt,
  warnOfPulledApart,
} from "../palette/shades.js";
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

/** Transparency takes index 0. Warns if the opaque `colours`, undefined if many, needed that shade. */
function warnOfLostShade(
  colours: readonly Rgba[] | undefined,
  ramp: Ramp,
  { machine, invert, warn }: EncodeJob,
): void {
  const wayOut = `lay the picture over a colour first, with ${option("background", "COLOUR")}`;
  if (!colours && ramp.count === 2) {
    warn?.(`transparency takes one of the two indices, so all colours get the other; ${wayOut}`);
  }
  // On a console the palette gives index 1 any colour, and an inverted negative is right again.
  if (!colours?.length || machine?.clearAtZero || invert) return;
  if (colours.some((colour) => shadeAt(placeOn(ramp, colour), ramp) > 0)) return;
  const outcome = ramp.count === 2 ? "comes out as a negative" : "can hardly be seen";
  warn?.(
    `transparency takes the shade of #${formatColour(colours[0])}, so the picture ${outcome}; ${wayOut}`,
  );
}

/** Reads a picture's farbfeld pixels, and returns the index of each by its brightness. */
export function* readShades(
  feed: PixelFeed,
  size: Size,
  ramp: Ramp,
  job: EncodeJob,
): Generator<Step, Uint8Array, number> {
  const start = yield* feed.read();
  const counter = new ShadeCounter(size, ramp);
  counter.add(start);
  while (feed.bytesLeft > 0) counter.add(yield* feed.read());

  const { notes, colours, hasClear } = counter;
  const first = hasClear ? 1 : 0;
  const own = colours && separateShades(colours, ramp, first);
  if (hasClear) warnOfLostShade(colours, ramp, job);
  if (own && job.warn) {
    const wayOut = `make them one colour, or use ${ramp.count === 2 ? option("threshold", "N") : option("nearest")}`;
    warnOfPulledApart(colours, own, ramp, wayOut, job.warn);
  }
  const indices = new Uint8Array(notes.length);
  for (let i = 0; i < notes.length; i++) {
    if (notes[i] !== NO_COLOUR) indices[i] = own ? own[notes[i]] : shadeAt(notes[i], ramp, first);
  }
  return indices;
}
