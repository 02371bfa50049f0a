// A filter that only moves pixels can move indices too. It is given a picture whose red channel
// holds the indices, and the colours are put back afterwards.

import type { Sink } from "../io/bytes.js";
import type { Warn } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import { type Image, type Indexed, stripOf } from "../picture/image.js";
import { drawImage } from "../picture/in-memory.js";
import { droppableIndices, MAX_ENTRIES } from "../picture/indexed.js";
import { paintFromTable, rasterReader } from "../picture/raster.js";
import type { PixelReader } from "../picture/reader.js";
import { CLEAR, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";

/** A filter that moves pixels about. Any pixels that it adds have the colour `border`. */
export type PixelMover = (input: PixelReader, sink: Sink, border: Rgba) => void;

/** The number that stands for the border, after all the indices. */
const BORDER = MAX_ENTRIES;

function asPixel(index: number): Rgba {
  return { ...CLEAR, r: index };
}

/** The border takes the first entry of its colour, or else a new one at the end of the palette. */
function borderIndex(palette: readonly Rgba[], border: Rgba): number {
  const index = palette.findIndex((entry) =>
    border.a === 0 ? entry.a === 0 : formatColour(entry) === formatColour(border),
  );
  return index >= 0 ? index : palette.length;
}

export function moveIndices(
  { width, height }: Size,
  { palette, indices }: Indexed,
  move: PixelMover,
  border: Rgba = CLEAR,
  warn?: Warn,
): Image {
  const paint = paintFromTable(indices, Array.from(palette.keys(), asPixel));
  const image = drawImage((sink) =>
    move(rasterReader({ width, height, paint }), sink, asPixel(BORDER)),
  );
  const { data } = image;
  const colours = new Uint16Array((BORDER + 1) * 4);
  colours.set(stripOf(palette).data);
  colours.set(stripOf([border]).data, BORDER * 4);
  const added = borderIndex(palette, border);
  const moved = new Uint8Array(data.length / 4);
  // Programs crop a picture and then paint on its colours alone, which must keep working.
  droppableIndices.add(moved);
  let hasBorder = false;
  for (let i = 0; i < moved.length; i++) {
    const index = data[i * 4];
    hasBorder ||= index === BORDER;
    moved[i] = index === BORDER ? added : index;
    for (let channel = 0; channel < 4; channel++)
      data[i * 4 + channel] = colours[index * 4 + channel];
  }
  if (!hasBorder || added < palette.length) return { ...image, palette, indices: moved };
  if (added < MAX_ENTRIES) return { ...image, palette: [...palette, border], indices: moved };
  warn?.(
    "the palette is full and lacks the border's colour, so the indices are lost; give the border a colour from the palette",
  );
  return image;
}
