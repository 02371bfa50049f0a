// The library's calls for one screen, and for many that share their tiles or palettes.

import { concatBytes } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { readOptions } from "../io/options.js";
import { option } from "../io/wording.js";
import { type Asset, oneFileWriter } from "../output/index.js";
import { type AnimationInput, isAnimation } from "../picture/animation.js";
import type { ImageInput } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { checkSheetOptions, framesIn } from "../picture/sheet.js";
import { type ScreenAsset, screenEncoding, sharedParts, withSecondMap } from "./asset.js";
import type { ScreenUsage } from "./build.js";
import type { NamedPicture } from "./cells.js";
import { animatedScreen } from "./frames.js";
import {
  ENCODE_SCREEN_OPTIONS,
  ENCODE_SCREENS_OPTIONS,
  type EncodeScreenOptions,
  type EncodeScreensOptions,
  SCREEN_ASSET_OPTIONS,
  SCREEN_ASSETS_OPTIONS,
  type ScreenAssetOptions,
  type ScreenAssetsOptions,
  type ScreenFiles,
} from "./options.js";

export interface EncodedScreen extends ScreenFiles {
  readonly palettes: Uint8Array;
  /** With `lossy`, how like the picture the screen is, in decibels. Infinity if it is the same. */
  readonly psnr?: number;
  /** What `toC` asked for. */
  readonly header?: Uint8Array;
  readonly usage: ScreenUsage;
}

function encodedScreen({ files, usage, psnr }: ScreenAsset): EncodedScreen {
  return { ...files, usage, ...(psnr !== undefined && { psnr }) };
}

/** An asset is all that its caller gets, so it needs a second map, and must not lose new tiles. */
function forAssets<Options extends ScreenAssetOptions>(options: Options): Options {
  if (options.mapOnly && !options.useTiles && options.addTiles === undefined)
    fail("usage", `a map alone would have no tiles; add ${option("useTiles")}`);
  return { ...withSecondMap(options), addTiles: options.addTiles ?? !options.mapOnly };
}

function namedPictures(images: ReadonlyMap<string, ImageInput>): NamedPicture[] {
  if (!(images instanceof Map) || images.size === 0)
    fail("usage", "there are no screens; give a Map of one or more images by name");
  return Array.from(images, ([key, image]) => {
    const name = String(key);
    return { name, picture: atPlace(name, () => indexedReaderOf(image)) };
  });
}

function encodeAll(
  images: ReadonlyMap<string, ImageInput>,
  options: ScreenAssetsOptions,
): [string, ScreenAsset][] {
  const assets = screenEncoding(options).many(namedPictures(images), sharedParts(options.share));
  return [...images.keys()].map((name, i) => [name, assets[i]]);
}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: ImageInput, options: EncodeScreenOptions): EncodedScreen {
  const { toC, ...checked } = readOptions(ENCODE_SCREEN_OPTIONS, options);
  const write = oneFileWriter({ toC });
  const isLinked = toC !== undefined && checked.for !== undefined;
  const asset = screenEncoding(isLinked ? withSecondMap(checked) : checked).one(
    indexedReaderOf(image),
  );
  return {
    ...encodedScreen(asset),
    ...(toC !== undefined && { header: concatBytes([...write(asset)]) }),
  };
}

/** As `encodeScreen`, but gives an asset. A second map, if the machine has one, is among its parts. */
export function screenAsset(image: AnimationInput, options: ScreenAssetOptions): Asset {
  const checked = readOptions(SCREEN_ASSET_OPTIONS, options);
  checkSheetOptions(checked);
  const encoding = screenEncoding(forAssets(checked));
  if (isAnimation(image) || checked.cell) return animatedScreen(encoding, framesIn(image, checked));
  return encoding.one(indexedReaderOf(image));
}

/** Screens by name that have one set of tiles and of sub-palettes, and so the same array for each. */
export function encodeScreens(
  images: ReadonlyMap<string, ImageInput>,
  options: EncodeScreensOptions,
): Map<string, EncodedScreen> {
  const assets = encodeAll(images, readOptions(ENCODE_SCREENS_OPTIONS, options));
  return new Map(assets.map(([name, asset]) => [name, encodedScreen(asset)]));
}

/** As `encodeScreens`, but gives assets. What they have in common is the asset `shared` of each. */
export function screenAssets(
  images: ReadonlyMap<string, ImageInput>,
  options: ScreenAssetsOptions,
): Map<string, Asset> {
  return new Map(encodeAll(images, forAssets(readOptions(SCREEN_ASSETS_OPTIONS, options))));
}
