// Makes any picture into one that the machine can show, and encodes that.

import { FarbkitError, fail } from "../io/error.js";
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
import { type EncodeScreenOptions, gridOf, type Settings } from "./options.js";
import { withWholeTiles } from "./pad.js";
import type { Scheme } from "./scheme.js";
import { roomBesideMap } from "./video-memory.js";

export function checkLossy({ lossy, dither, maxTiles }: EncodeScreenOptions): void {
  if (dither !== undefined) checkDither(dither);
  if (maxTiles !== undefined)
    checkInteger(option("maxTiles"), maxTiles, 1, Number.MAX_SAFE_INTEGER);
  const stray = (dither !== undefined && "dither") || (maxTiles !== undefined && "maxTiles");
  if (stray && !lossy)
    fail("usage", `${option(stray)} changes the picture; add ${option("lossy")}`);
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

/** The picture as it is, if it fits with no two colours made one. Its warnings are only collected. */
function exactly(
  image: Image,
  size: Size,
  settings: Settings,
  request: Request,
): (ReturnType<typeof assemble> & { warnings: string[] }) | undefined {
  if (!hasFewColours(image, settings.reach.palettes * settings.machine.colours)) return undefined;
  const warnings: string[] = [];
  try {
    const held = { ...settings, warn: (message: string) => warnings.push(message) };
    const result = assemble(indexedReaderOf(image), size, held, request);
    return result.scheme.inks.merged ? undefined : { ...result, warnings };
  } catch (error) {
    if (error instanceof FarbkitError) return undefined;
    throw error;
  }
}

/** The sub-palettes to keep: the user's, those of art that lacks only tiles, or a grey machine's. */
function paletteToKeep(
  image: Image,
  settings: Settings,
  request: Request,
): readonly Rgba[] | undefined {
  const { machine, reach } = settings;
  const { palette, backdrop, options } = request;
  if (palette) return palette.slice(0, reach.palettes * machine.colours);
  const ample = { ...settings, reach: { ...reach, tiles: Infinity } };
  const own = exactly(image, image, ample, {
    ...request,
    options: { ...options, addTiles: true },
  })?.scheme;
  if (own) return own.written.map((ink) => own.inks.widen(ink));
  const isUsual = machine.grey && (!backdrop || isTransparent(backdrop));
  return isUsual ? greyRamp(machine.colours).reverse() : undefined;
}

/** An indexed picture that is like `image`, and keeps to the machine's sub-palettes and tiles. */
function likenessOf(image: Image, settings: Settings, request: Request): PixelReader {
  const { machine, reach } = settings;
  const { name, colours, areaSide, words } = machine;
  const { backdrop, flips, known = new Uint8Array(), options } = request;
  const { keepDuplicates, addTiles = true, chart, dither = "none" } = options;
  const asShown = (colour: Rgba): Rgba => ({
    ...words.read(words.write([colour]))[0],
    a: colour.a,
  });
  const knownCount = known.length / TILE_PIXELS;
  // Where the base tile leaves no room at all there is a warning, and it is the base that must change.
  const limit = Math.min(reach.tiles, roomBesideMap(gridOf(image), settings) || Infinity);
  const room = Math.max(knownCount > 0 ? 0 : 1, addTiles ? limit - knownCount : 0);
  const indexed = fitScreen(image, {
    machine: name,
    chart,
    palettes: reach.palettes,
    colours,
    areaSide,
    tiles: keepDuplicates ? Infinity : room,
    known: Array.from({ length: knownCount }, (_, i) =>
      known.subarray(i * TILE_PIXELS, (i + 1) * TILE_PIXELS),
    ),
    mirrors: flips.map(mirror),
    backdrop: backdrop && asShown(backdrop),
    given: paletteToKeep(image, settings, request)?.map(asShown),
    dither,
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
  const exact = exactly(image, picture, settings, request);
  for (const message of exact?.warnings ?? []) settings.warn(message);
  if (!exact && settings.machine.attributes === "high bytes" && !settings.attributes) {
    settings.warn(
      `a ${settings.machine.name} map alone has one sub-palette; add ${option("attributes", "FILE")} for a better likeness`,
    );
  }
  // The likeness has its colours in it already. It keeps its padding, as to blank that would part
  // tiles which have been merged.
  const asItIs = { ...request, palette: undefined, backdrop: undefined };
  const { screen, scheme } =
    exact ?? assemble(likenessOf(image, settings, request), image, settings, asItIs);
  return { ...screen, psnr: psnrOf(image, picture, scheme, settings) };
}
