// The steps after `buildScreens`: laying out each map, and making an asset of the parts.

import { concatBytes } from "../io/bytes.js";
import { readOptions } from "../io/options.js";
import { findMachine } from "../machines/find.js";
import { type Asset, compressParts, oneFileWriter, targetOf } from "../output/index.js";
import type { ImageInput } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { BuiltScreen, ScreenUsage } from "./build.js";
import { screenBuilder } from "./builder.js";
import { packMap } from "./map.js";
import {
  ENCODE_SCREEN_OPTIONS,
  type EncodeScreenOptions,
  SCREEN_OPTIONS,
  type ScreenFiles,
  type ScreenOptions,
} from "./options.js";
import type { ScreenSettings } from "./settings.js";
import { warnOfMisfit, withStoredSize } from "./video-memory.js";

export interface EncodedScreen extends ScreenFiles {
  readonly palettes: Uint8Array;
  /** With `lossy`, how like the picture the screen is, in decibels. Infinity if it is the same. */
  readonly psnr?: number;
  /** What `toC` asked for. */
  readonly header?: Uint8Array;
  readonly usage: ScreenUsage;
}

const PARTS = ["tiles", "map", "attributes", "palettes"] as const;

/** A screen as an asset, with the figures that `--stats` prints. */
export interface ScreenAsset extends Asset, Pick<EncodedScreen, "usage" | "psnr"> {}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: ImageInput, options: EncodeScreenOptions): EncodedScreen {
  const { toC, ...checked } = readOptions(ENCODE_SCREEN_OPTIONS, options);
  const write = oneFileWriter({ toC });
  const asset = screenEncoding(checked.for === undefined ? checked : withSecondMap(checked))(
    indexedReaderOf(image),
  );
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
  // Toolchains link the attributes as an array of their own, even where they could follow the map.
  const isApart =
    options.for === undefined
      ? screen.attributes?.followsMap === false
      : screen.attributes !== undefined;
  return { ...options, attributes: options.attributes ?? isApart };
}

function assetOf(built: BuiltScreen, settings: ScreenSettings): ScreenAsset {
  const { machine, method } = settings;
  const { width, height } = built;
  warnOfMisfit(built, built.usage.tiles.used, settings);
  const screen = { ...built, ...packMap(built, withStoredSize(settings, built)) };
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
  const { settings, build } = screenBuilder(options);
  const target = targetOf(options, "ff2map", settings.machine.name);
  return (picture) => ({ ...assetOf(build([{ picture }])[0], settings), ...target });
}
