// The one way out: every encoder returns an asset, and any language here can write it.

import { concatBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { type OptionsOf, readOptions, type ValuesOf } from "../io/options.js";
import { alternatives } from "../io/text.js";
import { option } from "../io/wording.js";
import type { Asset } from "./asset.js";
import { c } from "./c.js";
import { json } from "./json.js";
import { bytesOfSource, type Language, type SourceText, type SourceWriter } from "./language.js";
import type { FileContents } from "./listing.js";
import { python } from "./python.js";

export { type Asset, checkAssetBytes, compressParts, type Part, type Target } from "./asset.js";
export type { CType } from "./c-array.js";
export { animationAsset, frameTable } from "./frames.js";
export { bytesOfSource, type SourceWriter } from "./language.js";
export { type FileContents, SHARED_NAME } from "./listing.js";
export { LVGL_8_HEADER_BYTES, LVGL_HEADER_BYTES } from "./lvgl.js";
export {
  durationInTicks,
  type LinkedSprite,
  MAX_TICKS,
  type Piece,
  type SpriteAnimation,
  type SpriteFrame,
  storedTicks,
} from "./sprite.js";
export {
  type AdafruitGlyph,
  type LvglFont,
  type LvglGlyph,
  type LvglKerning,
  type LvglRange,
  lvglIdBytes,
  type PlainGlyph,
  type PlainPair,
} from "./toolchains/font/records.js";
export {
  checkToolchainHasC,
  chosenToolchain,
  TOOLCHAIN_OPTIONS,
  type ToolchainName,
  targetOf,
} from "./toolchains/index.js";
export { warnOfLostColours, warnOfShadeOrder } from "./toolchains/palettes.js";
export type { LevelTraits, SpriteRules, Toolchain } from "./toolchains/toolchain.js";

const LANGUAGES = [c, python, json] as const;

type AllOptions<Rows> = Rows extends readonly [{ readonly options: infer First }, ...infer Rest]
  ? First & AllOptions<Rest>
  : unknown;

/** The options of every language. */
export const SOURCE_OPTIONS: AllOptions<typeof LANGUAGES> = Object.assign(
  {},
  ...LANGUAGES.map(({ options }) => options),
);
export type WriteAssetOptions = OptionsOf<typeof SOURCE_OPTIONS>;

const { header: _, ...ONE_FILE_OPTIONS } = SOURCE_OPTIONS;

/** The options for a library call that returns one file, and so cannot write a header beside it. */
export { ONE_FILE_OPTIONS };

/** The option that chooses a language, for messages. */
function choiceOf({ options }: Language): string {
  const [[name, { flag }]] = Object.entries(options);
  return option(name, flag?.argument);
}

/** The language that the options ask for, with the name of its option, or undefined for raw bytes. */
export function chosenLanguage(
  options: ValuesOf<typeof SOURCE_OPTIONS>,
  hasManyInputs = false,
): { name: string; write: SourceWriter } | undefined {
  const values: Readonly<Record<string, unknown>> = options;
  let chosen: { name: string; write: SourceWriter } | undefined;
  for (const language of LANGUAGES as readonly Language[]) {
    const [[name, { flag }], ...others] = Object.entries(language.options);
    const stray = others.find(([other]) => values[other] !== undefined && values[other] !== false);
    if (flag?.argument ? values[name] !== undefined : values[name]) {
      if (chosen) fail("usage", `give ${option(chosen.name)} or ${option(name)}, not both`);
      chosen = { name, write: language.writer(values, hasManyInputs) };
    } else if (stray) {
      fail("usage", `${option(stray[0])} belongs to ${language.noun}; add ${choiceOf(language)}`);
    }
  }
  return chosen;
}

/**
 * The C and Python that ff2bit writes for one picture, and ff2map's C, have always had only its
 * size as constants. Programs may use the other names for themselves, so these forms gain none.
 */
export function withUsualConstants(
  asset: Asset,
  { toC, toPython, header }: Pick<WriteAssetOptions, "toC" | "toPython"> & { header?: unknown },
): Asset {
  const language =
    asset.encoder === "ff2bit" ? (toC ?? toPython) : asset.encoder === "ff2map" && toC;
  const { width, height, frame_count: frameCount } = asset.constants;
  return language && !header && !asset.target && frameCount === undefined
    ? { ...asset, constants: { width, height } }
    : asset;
}

/** Checks the options at once, and returns what gives a lone asset as one file, raw or in a language. */
export function oneFileWriter(
  options: ValuesOf<typeof ONE_FILE_OPTIONS>,
): (asset: Asset) => Iterable<Uint8Array> {
  const language = chosenLanguage(options);
  return (asset) =>
    language
      ? bytesOfSource(
          language.write({ assets: [{ asset: withUsualConstants(asset, options) }], isSet: false })
            .source,
        )
      : [asset.parts[0].bytes];
}

export interface WrittenAsset {
  readonly source: string;
  /** Only if the options asked for one. */
  readonly header?: string;
}

/** What must be the same in all the assets of one file. */
function shapeOf(asset: Asset): string {
  const isAsset =
    typeof asset?.encoder === "string" &&
    Array.isArray(asset.parts) &&
    asset.parts.length > 0 &&
    asset.parts.every(
      (part) => typeof part?.name === "string" && part.bytes instanceof Uint8Array,
    ) &&
    Object.values(asset.constants ?? [undefined]).every(
      (value) => Number.isInteger(value) && value >= 0,
    );
  if (!isAsset)
    fail(
      "usage",
      "there is no asset to write; give one from pixelAsset or the like, or a Map of them by name",
    );
  const { parts, constants, lvglFormat, target, encoder } = asset;
  const form = target ? [target.toolchain, encoder] : !lvglFormat;
  return JSON.stringify([
    parts.map(({ name }) => name),
    Object.keys(constants),
    form,
    asset.isForLvgl8,
  ]);
}

function contentsOf(given: Asset | ReadonlyMap<string, Asset>): FileContents {
  const isSet = given instanceof Map && given.size > 0;
  const assets = isSet
    ? Array.from(given, ([picture, asset]) => ({ picture: String(picture), asset }))
    : [{ asset: given as Asset }];
  if (new Set(assets.map(({ asset }) => shapeOf(asset))).size > 1)
    fail("usage", "the assets differ in their parts or constants; make them all in one way");
  if (new Set(assets.map(({ asset }) => asset.shared)).size > 1)
    fail("usage", "the assets do not share the same parts; make them all in one call");
  return { assets, isSet };
}

/** An asset as source code or JSON. A Map of assets by name also gets a count and a table. */
export function writeAsset(
  assets: Asset | ReadonlyMap<string, Asset>,
  options: WriteAssetOptions,
): WrittenAsset {
  const contents = contentsOf(assets);
  const language =
    chosenLanguage(readOptions(SOURCE_OPTIONS, options), contents.isSet) ??
    fail("usage", `no language is chosen; add ${alternatives(LANGUAGES.map(choiceOf))}`);
  const { source, header } = language.write(contents);
  const decoded = (text: SourceText): string =>
    new TextDecoder().decode(concatBytes([...bytesOfSource(text)]));
  return { source: decoded(source), ...(header && { header: decoded(header) }) };
}
