// The steps after `buildScreens`: laying out each map, compressing the parts, and making assets.

import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import { type Asset, compressParts, type Part, targetOf } from "../output/index.js";
import type { PixelReader } from "../picture/reader.js";
import type { BuiltScreen } from "./build.js";
import { screenBuilder } from "./builder.js";
import { atPicture, type NamedPicture, warningAt } from "./cells.js";
import { packMap } from "./map.js";
import {
  PARTS,
  type ScreenAssetOptions,
  type ScreenFiles,
  type ScreenOptions,
  type ScreenPart,
  type SharedPart,
} from "./options.js";
import type { ScreenEncodeSettings, ScreenSettings } from "./settings.js";
import { warnOfMisfit, withStoredSize } from "./video-memory.js";

/** A screen as an asset, with the figures that `--stats` prints. */
export interface ScreenAsset extends Asset, Pick<BuiltScreen, "usage" | "psnr"> {
  /** Every part, with those that the asset shares or leaves out. */
  readonly files: ScreenFiles & { readonly palettes: Uint8Array };
}

export interface ScreenEncoding {
  readonly settings: ScreenEncodeSettings;
  one(picture: PixelReader): ScreenAsset;
  /** An asset for each picture. They have the `shared` parts in common. */
  many(pictures: readonly NamedPicture[], shared: readonly SharedPart[]): ScreenAsset[];
}

/** The parts that a value of the option `share` stands for. */
export function sharedParts(share: string = "all"): SharedPart[] {
  const word = String(share).toLowerCase();
  if (word === "all") return ["tiles", "palettes"];
  if (word === "tiles" || word === "palettes") return [word];
  fail("usage", `${option("share")} is ${quote(String(share))}; give tiles, palettes or all`);
}

/** The options for an output that has all the parts, and so has room for a second map. */
export function withSecondMap<Options extends ScreenOptions>(options: Options): Options {
  const { attributes } = findMachine(options.machine, "screen").screen;
  // Toolchains link the attributes as an array of their own, even where they could follow the map.
  const isApart = attributes !== undefined && (!attributes.followsMap || options.for !== undefined);
  return { ...options, attributes: options.attributes ?? isApart };
}

/** An asset of those of a screen's parts that are `wanted`, with the constants that describe them. */
function assetOf(
  screen: BuiltScreen,
  wanted: readonly ScreenPart[],
  settings: ScreenSettings,
): Asset {
  const { machine, methods } = settings;
  const { width, height, tiles, palettes } = screen;
  const hasMap = wanted.includes("map");
  const files = {
    tiles,
    palettes,
    ...(hasMap && packMap(screen, withStoredSize(settings, screen))),
  };
  const colours = machine.words.read(palettes).length;
  const constants = {
    ...(hasMap && { width, height }),
    ...(wanted.includes("tiles") && { tile_count: tiles.length / machine.tileBytes }),
    ...(wanted.includes("palettes") && {
      palette_count: Math.ceil(colours / machine.paletteSize),
      colour_count: colours,
    }),
  };
  // Video memory is filled by words, or by DMA.
  const parts = wanted.flatMap((name): Part[] => {
    const bytes = files[name];
    return bytes ? [{ name, bytes, bigEndian: machine.bigEndian, aligned: true }] : [];
  });
  const plain: Asset = { encoder: "ff2map", constants, parts, namesLonePart: true };
  return wanted.reduce((asset, name) => compressParts(asset, methods[name], [name]), plain);
}

/** The asset without its tiles and palettes, and the constants of those. */
function onlyMap({ constants, parts, ...rest }: Asset): Asset {
  const isOfMap = (name: string): boolean => /^(width|height|map|attributes)/.test(name);
  return {
    ...rest,
    constants: Object.fromEntries(Object.entries(constants).filter(([name]) => isOfMap(name))),
    parts: parts.filter(({ name }) => isOfMap(name)),
  };
}

/** Checks the options at once, and returns what encodes pictures by them. */
export function screenEncoding(options: ScreenOptions & ScreenAssetOptions): ScreenEncoding {
  const { settings, build } = screenBuilder(options);
  const target = targetOf(options, "ff2map", settings.machine.name);
  const finish = (screen: BuiltScreen, own: ScreenSettings, shared?: Asset): ScreenAsset => {
    const { usage, psnr } = screen;
    warnOfMisfit(screen, usage.tiles.used, own);
    const common = shared?.parts ?? [];
    const wanted = PARTS.filter((name) => !common.some((part) => part.name === name));
    const asset = assetOf(screen, wanted, own);
    const bytes = [...asset.parts, ...common].map(({ name, bytes }) => [name, bytes]);
    const listed = options.mapOnly ? onlyMap(asset) : { ...asset, ...(shared && { shared }) };
    return { ...listed, ...target, files: Object.fromEntries(bytes), usage, psnr };
  };
  return {
    settings,
    one: (picture) => finish(build([{ picture }])[0], settings),
    many(pictures, parts) {
      const screens = build(pictures, parts);
      const shared = { ...assetOf(screens[0], parts, settings), ...target };
      return pictures.map((one, i) =>
        atPicture(one, () => finish(screens[i], warningAt(one, settings), shared)),
      );
    },
  };
}
