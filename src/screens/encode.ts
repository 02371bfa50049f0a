// The steps around `buildScreen`: checking the options, padding the picture, and making an asset.

import { checkBytes, concatBytes } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { checkInteger, roundUp } from "../io/numbers.js";
import { readOptions } from "../io/options.js";
import { option, worded } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import { type Asset, compressParts, oneFileWriter } from "../output/index.js";
import { toRgba } from "../palette/colour.js";
import { checkImage, createImage, type ImageInput } from "../picture/image.js";
import { indexedReaderOf, readerOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { formatSize, type Size } from "../picture/size.js";
import { checkDither } from "../quantize/index.js";
import { buildScreen, type EncodedScreen } from "./build.js";
import { readGivenColours } from "./colours.js";
import { FLIP_H, FLIP_V, screenMachines, TILE_SIDE } from "./hardware.js";
import { buildLossyScreen } from "./lossy.js";
import {
  ENCODE_SCREEN_OPTIONS,
  type EncodeScreenOptions,
  SCREEN_OPTIONS,
  type ScreenOptions,
} from "./options.js";
import {
  mapSizeOf,
  type ScreenEncodeSettings,
  type ScreenSettings,
  screenSettings,
} from "./settings.js";
import { unpackTiles } from "./tileset.js";
import { withStoredSize } from "./video-memory.js";

const PARTS = ["tiles", "map", "attributes", "palettes"] as const;

/** A screen as an asset, with the figures that `--stats` prints. */
export interface ScreenAsset extends Asset, Pick<EncodedScreen, "usage" | "psnr"> {}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: ImageInput, options: EncodeScreenOptions): EncodedScreen {
  const { toC, ...checked } = readOptions(ENCODE_SCREEN_OPTIONS, options);
  const write = oneFileWriter({ toC });
  const asset = screenEncoding(checked)(indexedReaderOf(image));
  const { usage, psnr, parts } = asset;
  const files = Object.fromEntries(parts.map(({ name, bytes }) => [name, bytes]));
  return {
    ...(files as Record<(typeof PARTS)[number], Uint8Array>),
    usage,
    ...(psnr !== undefined && { psnr }),
    ...(toC !== undefined && { header: concatBytes([...write(asset)]) }),
  };
}

/** As `encodeScreen`, but gives an asset. A second map, if the machine has one, is among its parts. */
export function screenAsset(image: ImageInput, options: ScreenOptions): Asset {
  const checked = readOptions<Omit<ScreenOptions, "dropsPalettes">>(SCREEN_OPTIONS, options);
  return screenEncoding(withSecondMap(checked))(indexedReaderOf(image));
}

/** The options for an output that has all the parts, and so has room for a second map. */
export function withSecondMap(options: ScreenOptions): ScreenOptions {
  const { screen } = findMachine(options.machine, "screen");
  return { ...options, attributes: options.attributes ?? screen.attributes?.followsMap === false };
}

function assetOf(
  screen: EncodedScreen,
  { width, height }: Size,
  { machine, method }: ScreenSettings,
): ScreenAsset {
  const { words, tileBytes, bigEndian } = machine;
  const colours = words.read(screen.palettes).length;
  const constants = {
    width,
    height,
    tile_count: screen.tiles.length / tileBytes,
    palette_count: Math.ceil(colours / machine.colours),
    colour_count: colours,
  };
  // Video memory is filled by words, or by DMA.
  const parts = PARTS.flatMap((name) => {
    const bytes = screen[name];
    return bytes ? [{ name, bytes, bigEndian, aligned: true }] : [];
  });
  const asset = compressParts({ encoder: "ff2map", constants, parts }, method, ["tiles", "map"]);
  return { ...asset, usage: screen.usage, psnr: screen.psnr };
}

/** Checks the options at once, and returns the function that encodes a picture. */
export function screenEncoding(options: ScreenOptions): (picture: PixelReader) => ScreenAsset {
  const { pad, priority, lossy } = options;
  const general = encodeSettings(options);
  return (picture) => {
    const size = pad ? mapSizeOf(inWholeTiles(picture)) : mapSizeOf(picture, general.block, true);
    if (priority && formatSize(checkImage(priority)) !== formatSize(picture)) {
      const sizes = `${formatSize(priority)}, and the screen ${formatSize(picture)}`;
      fail("read", `the ${option("priority")} mask is ${sizes}; make them one size`);
    }
    const settings = withStoredSize(general, size);
    const padded = padToWholeTiles(picture);
    const screen = lossy
      ? buildLossyScreen(padded.readImage(), picture, settings)
      : buildScreen(padded, picture, settings).screen;
    return assetOf(screen, picture, settings);
  };
}

function encodeSettings(options: ScreenOptions): ScreenEncodeSettings {
  const { usePalette, backdrop, useTiles, addTiles = true, dither, maxTiles } = options;
  const settings = screenSettings(options, options.attributes ?? false);
  const { machine, method, lacksSecondMap } = settings;
  if (options.priority) checkPriorityBit(settings);
  const clash = (["lossy", "backdrop"] as const).find((name) => options[name]);
  if (options.indices && clash)
    fail("usage", `give ${option("indices")} or ${option(clash)}, not both`);
  if (dither !== undefined) checkDither(dither);
  if (maxTiles !== undefined)
    checkInteger(option("maxTiles"), maxTiles, 1, Number.MAX_SAFE_INTEGER);
  if (!options.lossy && (dither ?? maxTiles) !== undefined) {
    const stray = option(dither === undefined ? "maxTiles" : "dither");
    fail("usage", `${stray} changes the picture; add ${option("lossy")}`);
  }
  if (!addTiles && (!useTiles?.length || options.keepDuplicates)) {
    const grow = worded("leave out `addTiles`", "add --tiles FILE");
    fail("usage", `the screen's own tiles have nowhere to go; ${grow}`);
  }
  const stored = useTiles && checkBytes(option("useTiles"), useTiles);
  const tiles =
    stored && method
      ? atPlace("the tiles to start from", () => method.unpack(stored).data)
      : stored;
  const canFlip = options.flips !== false && machine.entry.includes("H") && !lacksSecondMap;
  return {
    ...settings,
    options,
    givenColours: usePalette && readGivenColours(usePalette, machine),
    backdrop: backdrop === undefined ? undefined : toRgba(backdrop),
    givenTiles: tiles && unpackTiles(tiles, `the set of ${option("useTiles")}`, machine),
    flips: canFlip ? [0, FLIP_H, FLIP_V, FLIP_H | FLIP_V] : [0],
  };
}

function checkPriorityBit({ machine: { name, entry }, lacksSecondMap }: ScreenSettings): void {
  if (!entry.includes("o")) {
    const others = screenMachines((screen) => screen.entry.includes("o")).join(", ");
    const wayOut = `leave out ${option("priority")}, which is for ${others}`;
    fail("usage", `${name} has no priority bit; ${wayOut}`);
  }
  if (lacksSecondMap) {
    const wayOut = `add ${option("attributes", "FILE")}`;
    fail("usage", `the priority bit of ${name} is in its second map; ${wayOut}`);
  }
}

function inWholeTiles({ width, height }: Size): Size {
  return { width: roundUp(width, TILE_SIDE), height: roundUp(height, TILE_SIDE) };
}

/**
 * The padding repeats the last column and the last row, so that it brings no colour of its own. It
 * becomes entry 0 when the tiles are stored.
 */
function padToWholeTiles(picture: PixelReader): PixelReader {
  const { width, height } = inWholeTiles(picture);
  if (width === picture.width && height === picture.height) return picture;
  const pad = <Values extends Uint8Array | Uint16Array>(from: Values, to: Values): Values => {
    const step = to.length / (width * height);
    for (let y = 0; y < height; y++) {
      const start = Math.min(y, picture.height - 1) * picture.width * step;
      const row = from.subarray(start, start + picture.width * step);
      to.set(row, y * width * step);
      for (let x = picture.width; x < width; x++)
        to.set(row.subarray(-step), (y * width + x) * step);
    }
    return to;
  };
  const { data, palette, indices } = picture.readImage();
  const image = createImage({ width, height });
  pad(data, image.data);
  const padded = indices && pad(indices, new Uint8Array(width * height));
  return readerOf(image, palette && padded && { palette, indices: padded });
}
