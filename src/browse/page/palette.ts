import type { Format } from "../../codec/format.js";
import { FarbkitError, fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import { findWords, machineOf } from "../../machines/find.js";
import { readColourList } from "../../palette/files/colour-list.js";
import { isBmp, readBmpHeader } from "../../picture/files/bmp.js";
import { reporterFor } from "../../picture/files/kind.js";
import { isPng, readPngHeader } from "../../picture/files/png/chunks.js";
import type { Rgba } from "../../picture/rgba.js";
import type { HeldFile } from "./file.js";
import type { ViewReading } from "./scene.js";
import type { View } from "./view.js";

/** The place in a file that a view takes its colours from. */
export interface ChosenPalette {
  readonly name: string;
  /** Present if the colours are a machine's palette words. */
  readonly machine?: string;
  /** Where it starts: at a byte of the words, or else at an entry. */
  readonly at: number;
  /** The distance from `at` to the next palette, and the last place where one can start. */
  readonly step: number;
  readonly last: number;
  /** Fails if there is no palette there. The keys can still move on from such a place. */
  colours(): readonly Rgba[];
}

/** Only the header is read, since a browser can only unpack a PNG's pixels asynchronously. */
function pictureEntries({ name, bytes }: HeldFile, kind: "PNG" | "BMP"): readonly Rgba[] {
  const readHeader = kind === "PNG" ? readPngHeader : readBmpHeader;
  const report = reporterFor({ name: kind }, name, () => {});
  return (
    readHeader(bytes, report).palette ??
    fail("read", `${name} is not indexed; make a palette file of its colours with ff2pal`)
  );
}

function entriesOf(file: HeldFile): readonly Rgba[] {
  const { name, bytes } = file;
  if (isPng(bytes) || isBmp(bytes)) return pictureEntries(file, isPng(bytes) ? "PNG" : "BMP");
  return (
    readColourList(bytes, name) ??
    fail(
      "read",
      `${name} is no known kind of palette; convert it with ff2pal or, if it holds a machine's words, choose "Words in another file"`,
    )
  );
}

function fromPaletteFile(file: HeldFile, at: number, count: number): ChosenPalette {
  const { name } = file;
  const entries = entriesOf(file);
  const last = entries.length - 1;
  const colours = (): Rgba[] => {
    if (at <= last) return entries.slice(at, at + count);
    const wayOut = last < 0 ? "choose another" : `give a first entry from 0 to ${last}`;
    fail("usage", `${name} has ${plural(entries.length, "colour")}; ${wayOut}`);
  };
  return { name, at, step: count, last, colours };
}

function fromWords(file: HeldFile, machine: string, at: number, count: number): ChosenPalette {
  const { name, bytes } = file;
  const { wordBytes, read } = findWords(machine);
  // A word may hold several colours.
  const step = Math.ceil(count / read(new Uint8Array(wordBytes)).length) * wordBytes;
  const last = bytes.length - step;
  const colours = (): Rgba[] => {
    if (at > last) {
      const wayOut = last < 0 ? "choose a longer file" : `give an offset up to ${hex(last)}`;
      fail("usage", `${name} ends before the palette's ${plural(step, "byte")} do; ${wayOut}`);
    }
    try {
      return read(bytes.subarray(at, at + step)).slice(0, count);
    } catch (error) {
      // That error's advice is for a whole palette file, and does not fit here.
      if (!(error instanceof FarbkitError)) throw error;
      fail("read", `the bytes at ${hex(at)} are not all ${machine} colours; move the palette`);
    }
  };
  return { name, machine, at, step, last, colours };
}

/** The first colours of a palette that the worker has found. None if an edit has spoilt it since. */
export function coloursAt(
  file: HeldFile,
  machine: string,
  at: number,
  count: number,
): readonly Rgba[] {
  try {
    return fromWords(file, machine, at, count).colours();
  } catch (error) {
    if (error instanceof FarbkitError) return [];
    throw error;
  }
}

function ownMachine(format: Format): string {
  if (machineOf(format).words) return format.name;
  fail("usage", `${format.name} has no palette words of its own; choose a machine`);
}

/** Undefined for greys and contrast, and for direct colour. `second` is the file that was chosen for palettes. */
export function paletteOf(
  view: View,
  { format, depth }: ViewReading,
  file: HeldFile,
  second: HeldFile | undefined,
): ChosenPalette | undefined {
  if (["auto", "greys", "contrast"].includes(view.palette) || depth === undefined) return undefined;
  const source = view.palette === "words" ? file : second;
  if (!source) fail("usage", "the palette has no file yet; choose one, or drop it on its controls");
  return view.palette === "file"
    ? fromPaletteFile(source, view.paletteStart, 2 ** depth)
    : fromWords(source, view.machine ?? ownMachine(format), view.paletteOffset, 2 ** depth);
}
