import { checkBytes, type Sink } from "../io/bytes.js";
import { checkOptions } from "../io/options.js";
import { option } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import { painter } from "../palette/painter.js";
import { sharedColourCheck } from "../palette/shared-colours.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import type { Image } from "../picture/image.js";
import { drawImage } from "../picture/in-memory.js";
import { CLEAR, type Rgba } from "../picture/rgba.js";
import { PixelWriter } from "../picture/writer.js";
import { readScreen, type Screen } from "./decode.js";
import { mirror } from "./flips.js";
import { TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import type { DecodeScreenOptions, ScreenFiles } from "./options.js";

/** The colour that each entry shows. On most machines every entry 0 shows the first, the backdrop. */
function shownColours({ entries, settings: { machine } }: Screen, clear?: boolean): Rgba[] {
  return entries.map((colour, i) => {
    if (i % machine.colours !== 0) return colour;
    if (clear) return CLEAR;
    return machine.opaque ? colour : entries[0];
  });
}

/** Writes farbfeld. `visit` is shown each row of tiles, as indices into all the sub-palettes. */
function draw(
  screen: Screen,
  shown: readonly Rgba[],
  sink: Sink,
  visit: (indices: Uint8Array) => void,
): void {
  const { width, height, map, tiles } = screen;
  const { machine } = screen.settings;
  const band = new Uint8Array(width * TILE_SIDE);
  const pixels = new Uint8Array(band.length * PIXEL_BYTES);
  const paint = painter(band, pixels, width * height, shown);
  const drawCell = (cell: number, left: number): void => {
    const tile = map.tiles[cell] * TILE_PIXELS;
    const palette = map.palettes[cell] * machine.colours;
    const flip = mirror(map.flips[cell]);
    for (let i = 0; i < TILE_PIXELS; i++) {
      band[(i >> 3) * width + left + (i & 7)] = palette + tiles[tile + (i ^ flip)];
    }
  };
  const output = new PixelWriter(sink, screen);
  for (let cell = 0; cell < map.tiles.length; ) {
    for (let left = 0; left < width; left += TILE_SIDE) drawCell(cell++, left);
    visit(band);
    paint(pixels, 0);
    output.writeBytes(pixels);
  }
}

/** Writes the farbfeld picture that a machine would show. */
export function drawScreen(files: ScreenFiles, options: DecodeScreenOptions, sink: Sink): void {
  const screen = readScreen(files, options);
  const { machine, warn } = screen.settings;
  const shown = shownColours(screen, options.clear);
  draw(
    screen,
    shown,
    sink,
    sharedColourCheck(shown, warn, "use --png to keep them", machine.colours),
  );
}

/** The picture that a machine would show, with its sub-palettes end to end as its palette. */
export function decodeScreen(files: ScreenFiles, options: DecodeScreenOptions): Image {
  checkOptions(options, "machine", "width", "height");
  const { tiles, map, palettes = map, attributes = map } = files;
  for (const [part, bytes] of Object.entries({ tiles, map, palettes, attributes })) {
    checkBytes(option(part), bytes);
  }
  const screen = readScreen(files, options);
  const shown = shownColours(screen, options.clear);
  const palette = options.clear ? shown : screen.entries;
  // An entry 0 that is never shown keeps its colour, and its pixels become the backdrop's.
  const indexFor = palette.map((colour, i) =>
    formatColour(colour) === formatColour(shown[i]) ? i : 0,
  );
  const indices = new Uint8Array(screen.width * screen.height);
  let done = 0;
  const keep = (band: Uint8Array): void => {
    for (let i = 0; i < band.length; i++) indices[done++] = indexFor[band[i]];
  };
  return { ...drawImage((sink) => draw(screen, shown, sink, keep)), palette, indices };
}
