import { ColourTable } from "../palette/colour-table.js";
import { NearestColour } from "../palette/nearest.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import {
  type Channels,
  clamp,
  darkestFirst,
  type Gamut,
  MIX_PARTS,
  pack,
  slackOf,
} from "./gamut.js";

/** A mix takes a search for each of its parts, so this many are remembered. */
const MAX_MIXES = 1 << 16;

/** A gamut of up to 65536 given colours, whatever their alpha. */
export class ColourList implements Gamut {
  readonly size: number;
  readonly #channels: Int32Array;
  readonly #search: NearestColour;
  /** The entries of the remembered mixes. `starts` maps a colour to its mix's offset. */
  readonly #mixes = new Uint16Array(MAX_MIXES * MIX_PARTS);
  #starts = new ColourTable();

  constructor(colours: readonly Rgba[]) {
    const distinct = new Map(colours.map(({ r, g, b }) => [pack(r, g, b), { r, g, b, a: FULL }]));
    const entries = [...distinct.values()].sort(darkestFirst);
    this.size = entries.length;
    this.#channels = Int32Array.from(entries.flatMap(({ r, g, b }) => [r, g, b]));
    this.#search = new NearestColour(entries);
  }

  nearest(r: number, g: number, b: number, into: Channels, at: number): void {
    this.#write(this.#search.find(r, g, b), into, at);
  }

  mix(r: number, g: number, b: number, part: number, into: Channels, at: number): void {
    if (this.#starts.size === MAX_MIXES) this.#starts = new ColourTable();
    const mixes = this.#mixes;
    const starts = this.#starts;
    let start = starts.get((r << 16) | g, b);
    if (start < 0) {
      start = starts.size * MIX_PARTS;
      starts.set((r << 16) | g, b, start);
      this.#plan(r, g, b, mixes.subarray(start, start + MIX_PARTS));
    }
    this.#write(mixes[start + part], into, at);
  }

  /** Knoll's pattern dither: each part makes up for the error of those before it. */
  #plan(r: number, g: number, b: number, parts: Uint16Array): void {
    const channels = this.#channels;
    const search = this.#search;
    const slack = slackOf(this);
    let red = r;
    let green = g;
    let blue = b;
    for (let i = 0; i < parts.length; i++) {
      const entry = search.find(clamp(red), clamp(green), clamp(blue));
      parts[i] = entry;
      red = clamp(r + red - channels[entry * 3], slack);
      green = clamp(g + green - channels[entry * 3 + 1], slack);
      blue = clamp(b + blue - channels[entry * 3 + 2], slack);
    }
    parts.sort();
  }

  #write(entry: number, into: Channels, at: number): void {
    into[at] = this.#channels[entry * 3];
    into[at + 1] = this.#channels[entry * 3 + 1];
    into[at + 2] = this.#channels[entry * 3 + 2];
  }
}
