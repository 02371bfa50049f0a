// Makes any picture into one that the machine can show, and encodes that.

import { FarbkitError } from "../io/error.js";
import { fail } from "../io/failure.js";
import { checkInteger } from "../io/numbers.js";
import { option } from "../io/wording.js";
import { greyRamp } from "../palette/colour.js";
import { paintFromTable, rasterReader } from "../picture/files/raster.js";
import type { Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { FULL, isTransparent, OPAQUE, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { checkDither, fitScreen } from "../quantize/index.js";
import { assemble, type EncodedScreen, type Request } from "./assemble.js";
import { mirror } from "./flips.js";
import { TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import type { EncodeScreenOptions, Settings } from "./options.js";
import { withWholeTiles } from "./pad.js";
import type { Scheme } from "./scheme.js";

export function checkLossy({
  lossy,
  dither,
  maxTiles,
  addTiles = true,
}: EncodeScreenOptions): void {
  if (dither !== undefined) checkDither(dither);
  if (maxTiles !== undefined)
    checkInteger(option("maxTiles"), maxTiles, 1, Number.MAX_SAFE_INTEGER);
  const stray = (dither !== undefined && "dither") || (maxTiles !== undefined && "maxTiles");
  if (stray && !lossy)
    fail("usage", `${option(stray)} changes the picture; add ${option("lossy")}`);
  if (lossy && !addTiles) fail("usage", `${option("lossy")} draws new tiles; let them be written`);
}

/** Whether the opaque pixels have at most `most` colours. It is a quick way to tell a photograph. */
function hasFewColours({ data }: Image, most: number): boolean {
  const seen = new Set<number>();
  for (let at = 0; at < data.length && seen.size <= most; at += 4) {
    if (data[at + 3] >= OPAQUE)
      seen.add((data[at] * 0x10000 + data[at + 1]) * 0x10000 + data[at + 2]);
  }
  return seen.size <= most;
}

/** The picture as it is, if it fits with no two colours made one. */
function exactly(
  image: Image,
  size: Size,
  settings: Settings,
  request: Request,
): ReturnType<typeof assemble> | undefined {
  if (!hasFewColours(image, settings.reach.palettes * settings.machine.colours)) return undefined;
  const warnings: string[] = [];
  try {
    const held = { ...settings, warn: (message: string) => warnings.push(message) };
    const result = assemble(indexedReaderOf(image), size, held, request);
    if (result.scheme.inks.merged) return undefined;
    for (const message of warnings) settings.warn(message);
    return result;
  } catch (error) {
    if (error instanceof FarbkitError) return undefined;
    throw error;
  }
}

/** An indexed picture that is like `image`, and keeps to the machine's sub-palettes and tiles. */
function likenessOf(image: Image, { machine, reach }: Settings, request: Request): PixelReader {
  const { name, colours, areaSide, words, grey } = machine;
  const { palette, backdrop, flips, known, options } = request;
  const asShown = (colour: Rgba): Rgba => ({
    ...words.read(words.write([colour]))[0],
    a: colour.a,
  });
  const usual =
    grey && (!backdrop || isTransparent(backdrop)) ? greyRamp(colours).reverse() : undefined;
  const room = Math.max(1, reach.tiles - (known?.length ?? 0) / TILE_PIXELS);
  const indexed = fitScreen(image, {
    machine: name,
    chart: options.chart,
    palettes: reach.palettes,
    colours,
    areaSide,
    tiles: options.keepDuplicates ? Infinity : room,
    mirrors: flips.map(mirror),
    backdrop: backdrop && asShown(backdrop),
    given: palette?.slice(0, reach.palettes * colours).map(asShown) ?? usual,
    dither: options.dither ?? "none",
  });
  const { width, height } = image;
  return rasterReader({
    width,
    height,
    indexed,
    paint: paintFromTable(indexed.indices, indexed.palette),
  });
}

/** In decibels, over the red, green and blue of the opaque pixels within `size`. */
function psnrOf({ width, data }: Image, size: Size, scheme: Scheme, { machine }: Settings): number {
  const { mosaic, areaOf, chosen, entries, written, inks } = scheme;
  const shown = written.map((ink, i) =>
    inks.widen(machine.opaque || i % machine.colours ? ink : written[0]),
  );
  let [sum, count] = [0, 0];
  for (let y = 0; y < size.height; y++) {
    for (let x = 0, at = y * width * 4; x < size.width; x++, at += 4) {
      if (data[at + 3] < OPAQUE) continue;
      const cell = (y >> 3) * mosaic.columns + (x >> 3);
      const palette = chosen[areaOf[cell]];
      const value = mosaic.squares[mosaic.cells[cell]][(y & 7) * TILE_SIDE + (x & 7)];
      const { r, g, b } = shown[palette * machine.colours + (entries[palette].get(value) ?? 0)];
      sum += (data[at] - r) ** 2 + (data[at + 1] - g) ** 2 + (data[at + 2] - b) ** 2;
      count += 3;
    }
  }
  return sum === 0 ? Infinity : 10 * Math.log10((FULL ** 2 * count) / sum);
}

export function encodeLossily(
  picture: PixelReader,
  general: Settings,
  request: Request,
): EncodedScreen {
  const tiles = Math.min(general.reach.tiles, request.options.maxTiles ?? Infinity);
  const settings = { ...general, reach: { ...general.reach, tiles } };
  const image = withWholeTiles(picture).readImage();
  // The likeness keeps its padding: to blank that would part tiles which have been merged.
  const { screen, scheme } =
    exactly(image, picture, settings, request) ??
    assemble(likenessOf(image, settings, request), image, settings, request);
  return { ...screen, psnr: psnrOf(image, picture, scheme, settings) };
}
