// The whole path from pictures to a sprite's asset.

import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { readOptions } from "../io/options.js";
import { quote } from "../io/text.js";
import { option } from "../io/wording.js";
import {
  type Asset,
  compressParts,
  type Part,
  type SpriteAnimation,
  type SpriteFrame,
} from "../output/index.js";
import { type Animation, checkFrames, isAnimation } from "../picture/animation.js";
import type { ImageInput } from "../picture/image.js";
import { packPalettes } from "../screens/index.js";
import { type Colouring, colourFrames } from "./colours.js";
import { cutFrames } from "./cut.js";
import {
  framesOf,
  type NamedAnimation,
  type SourceAnimation,
  type SourceFrames,
} from "./frames.js";
import { SPRITE_OPTIONS, type SpriteOptions } from "./options.js";
import type { Placement } from "./placement.js";
import type { SpriteView } from "./preview.js";
import { type SpriteSettings, spriteSettings } from "./settings.js";
import { packTables } from "./tables.js";
import { type StoredTiles, storeTiles, type TileRun } from "./tiles.js";
import {
  checkAreas,
  checkPieces,
  refuseTiles,
  type SpriteUsage,
  tilesFit,
  tooManyTiles,
  usageOf,
} from "./usage.js";

/** A still picture, which may be a sheet, or what `readAnimation` gives. */
export type SpritePicture = ImageInput | Animation;

export interface SpriteAsset extends Asset {
  readonly records: {
    readonly frames: readonly SpriteFrame[];
    readonly animations: readonly SpriteAnimation[];
  };
  /** The figures that `--stats` prints. */
  readonly usage: SpriteUsage;
  /** @internal What `drawSprite` needs to read the parts back. */
  readonly view: SpriteView;
}

/** A row of a sheet ends with its last frame that is not blank. */
function playedPart(
  { name, first, count, isRow }: SourceAnimation,
  frames: readonly SpriteFrame[],
): SpriteAnimation {
  const last = frames.slice(first, first + count).findLastIndex(({ pieces }) => pieces.length > 0);
  return { name, first, count: isRow ? last + 1 : count };
}

/**
 * A constant for the number of each animation that the artist named. A name with nothing that a
 * constant can spell gets none, and neither does one that is taken.
 */
function animationLabels(
  animations: readonly SourceAnimation[],
  constants: Asset["constants"],
  { warn }: SpriteSettings,
): Record<string, number> {
  const labels: Record<string, number> = {};
  const losers: string[] = [];
  for (const [i, { name, isNamed }] of animations.entries()) {
    if (!isNamed || !/\w/.test(name)) continue;
    const label = `animation_${name.replace(/\W/gu, "_")}`;
    if (label in labels || label in constants)
      losers.push(`animation ${i}, ${quote(name)}, gets no constant, since ${label} is taken`);
    else labels[label] = i;
  }
  const others = losers.length > 1 ? ` (and ${losers.length - 1} more get none)` : "";
  if (losers.length > 0) warn(`${losers[0]}${others}; rename it`);
  return labels;
}

/** The run of tiles that each frame owns, compressed by itself. */
function tilesOfFrames(
  tiles: Part,
  runs: readonly TileRun[],
  { machine, method }: SpriteSettings,
): Part[] {
  const known = new Map<TileRun, Part>();
  return runs.map((run) => {
    const [start, end] = [run.first, run.first + run.count].map((tile) => tile * machine.tileBytes);
    const asset = {
      encoder: "ff2sprite",
      constants: {},
      parts: [{ ...tiles, bytes: tiles.bytes.subarray(start, end) }],
    };
    const part =
      known.get(run) ??
      compressParts(asset, run.count > 0 ? method : undefined, ["tiles"]).parts[0];
    known.set(run, part);
    return part;
  });
}

/**
 * Games for the machines with many sizes of piece mostly stream their frames. So there, tiles that do
 * not all fit at once are no error.
 */
function storeFittingTiles(
  covers: readonly (readonly Placement[])[],
  colouring: Colouring,
  source: SourceFrames,
  settings: SpriteSettings,
): StoredTiles {
  const stored = storeTiles(covers, colouring, source, settings);
  if (tilesFit(stored, settings)) return stored;
  if (settings.streams || settings.sizes.length === 1) refuseTiles(stored, source, settings);
  const streamed = storeFittingTiles(covers, colouring, source, { ...settings, streams: true });
  settings.warn(
    `${tooManyTiles(stored, source, settings)}, so each frame has its own, to load as it is shown; add ${option("stream")} if that is meant`,
  );
  return streamed;
}

function encode(pictures: readonly NamedAnimation[], settings: SpriteSettings): SpriteAsset {
  const { options, machine, target, rules, sizes, basePalette, method } = settings;

  // Find the frames, and their palettes. An indexed picture keeps its indices if it can.
  const source = framesOf(pictures, options);
  const { width, height } = source;
  const colouring = colourFrames(source, settings);
  checkAreas(source, colouring.pixels, settings);

  // Cut them into pieces, and store those pieces' tiles.
  const covers = cutFrames(colouring, { width, height }, settings);
  checkPieces(source, covers, settings);
  const stored = storeFittingTiles(covers, colouring, source, settings);
  const tileCount = stored.entries.length / 64;

  // Pack all that into the machine's formats.
  const frames = source.frames.map(({ duration }, i) => ({ duration, pieces: stored.pieces[i] }));
  const animations = source.animations.map((one) => playedPart(one, frames));
  const centre = { x: width >> 1, y: height >> 1 };
  const pivot = options.pivot ?? (rules.pivotsAtCentre ? centre : { x: 0, y: 0 });
  const words = { bigEndian: machine.bigEndian, aligned: true };
  const tiles = { name: "tiles", bytes: new Uint8Array(tileCount * machine.tileBytes), ...words };
  machine.packer.pack(stored.entries, tiles.bytes);
  const palettes = packPalettes(colouring.entries, machine, options.usePalette);
  const parts = [
    tiles,
    { name: "palettes", bytes: palettes, ...words },
    ...packTables(frames, stored.runs, animations, pivot, settings),
  ];
  const constants = {
    width,
    height,
    tile_count: tileCount,
    palette_count: colouring.entryOf.length,
    colour_count: colouring.entries.length,
    frame_count: frames.length,
    animation_count: animations.length,
  };
  const sprite = {
    frames,
    animations,
    pivot,
    basePalette,
    pieceHeight: sizes[0].height,
    hasTileFile: options.hasTileFile ?? false,
    frameTiles: rules.framesOwnTiles ? tilesOfFrames(tiles, stored.runs, settings) : [],
  };
  return {
    ...compressParts({ encoder: "ff2sprite", constants, parts }, method, ["tiles"]),
    ...(target && { target: { ...target, sprite } }),
    labels: animationLabels(source.animations, constants, settings),
    records: { frames, animations },
    usage: usageOf(source, frames, stored, settings),
    view: { settings, tiles: tiles.bytes, palettes },
  };
}

/** Checks the options at once, and returns the function that makes one sprite of some pictures. */
export function spriteEncoding(
  options: SpriteOptions,
): (pictures: readonly NamedAnimation[]) => SpriteAsset {
  const settings = spriteSettings(options);
  return (pictures) => encode(pictures, settings);
}

/** Checks a caller's picture. */
function asAnimation(picture: SpritePicture, name?: string): NamedAnimation {
  const frames = checkFrames(picture);
  const { tags = [] } = isAnimation(picture) ? picture : {};
  for (const { first, count } of tags) {
    checkInteger("a tag's first frame", first, 0, frames.length - 1);
    checkInteger("a tag's count of frames", count, 1, frames.length - first);
  }
  return { frames, tags, name };
}

/** One sprite, as ff2sprite makes it, of a picture or of a Map of pictures by name. */
export function spriteAsset(
  pictures: SpritePicture | ReadonlyMap<string, SpritePicture>,
  options: SpriteOptions,
): SpriteAsset {
  const encodeAll = spriteEncoding(
    readOptions<Omit<SpriteOptions, "hasTileFile">>(SPRITE_OPTIONS, options),
  );
  if (!(pictures instanceof Map)) return encodeAll([asAnimation(pictures as SpritePicture)]);
  if (pictures.size === 0) fail("usage", "the Map has no pictures; give it one");
  return encodeAll(Array.from(pictures, ([name, picture]) => asAnimation(picture, String(name))));
}
