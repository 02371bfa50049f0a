// Screens that are built together are taken as one run of cells: the first screen's in reading
// order, then the second's, and so on.

import { atPlace } from "../io/error.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { rasterReader } from "../picture/raster.js";
import type { Paint, PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import type { Hardware } from "./hardware.js";
import { type MapSize, mapSizeOf, positionOf, type ScreenSettings } from "./settings.js";

export interface NamedPicture {
  /** What messages call it, where it is one of several. */
  readonly name?: string;
  readonly picture: PixelReader;
  /** What messages say in the place of "8,16 of NAME", for a picture that was put together. */
  readonly placeOf?: (x: number, y: number) => string;
  /** The tileset must have a tile that is all entry 0, whether or not the picture shows one. */
  readonly needsBlank?: boolean;
}

/** A picture of whole cells. Its pixels outside `size` are padding, and become entry 0. */
export interface ScreenInput extends NamedPicture {
  readonly size: Size;
  /** 1 for each cell that gets the priority bit. */
  readonly priorities?: Uint8Array;
}

/** A screen, and where its cells are among those of all the screens. */
export interface ScreenCells extends ScreenInput, MapSize {
  readonly firstCell: number;
}

/** The picture with all its pixels stored, so that its file may close and its tiles be read again. */
export function inMemory(picture: PixelReader): PixelReader {
  if (picture.stored) return picture;
  const { width, height, indexed } = picture;
  const bytes = picture.readBytes(new Uint8Array(picture.bytesLeft));
  const paint: Paint = (into, first) =>
    into.set(bytes.subarray(first * PIXEL_BYTES, first * PIXEL_BYTES + into.length));
  const stored = { bytes, pixelBytes: PIXEL_BYTES, paint };
  return rasterReader({ width, height, indexed, paint, stored });
}

export function numberCells(inputs: readonly ScreenInput[], machine: Hardware): ScreenCells[] {
  let count = 0;
  return inputs.map((input) => {
    const { columns, rows } = mapSizeOf(input.picture, machine);
    const firstCell = count;
    count += columns * rows;
    return { ...input, columns, rows, firstCell };
  });
}

export function screenWith(cell: number, screens: readonly ScreenCells[]): ScreenCells {
  let [low, high] = [0, screens.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (screens[middle].firstCell <= cell) low = middle;
    else high = middle - 1;
  }
  return screens[low];
}

/** "8,16", or "8,16 of title.png". */
export function placeOfCell(
  cell: number,
  screens: readonly ScreenCells[],
  machine: Hardware,
): string {
  const screen = screenWith(cell, screens);
  const [x, y] = positionOf(cell - screen.firstCell, screen, machine);
  return (
    screen.placeOf?.(x, y) ?? `${x},${y}${screen.name === undefined ? "" : ` of ${screen.name}`}`
  );
}

/** The start of a message: "the screen has", or "the 3 screens have". */
export function screensHave({ length }: readonly ScreenInput[]): string {
  return length === 1 ? "the screen has" : `the ${length} screens have`;
}

/** Puts the picture's name, if it has one, in front of a failure of `work`. */
export function atPicture<T>({ name }: NamedPicture, work: () => T): T {
  return name === undefined ? work() : atPlace(name, work);
}

/** Puts the picture's name, if it has one, in front of warnings. */
export function warningAt<Settings extends ScreenSettings>(
  { name }: NamedPicture,
  settings: Settings,
): Settings {
  if (name === undefined) return settings;
  return { ...settings, warn: (message) => settings.warn(`${name}: ${message}`) };
}
