// header of 128 bytes | frames, each: length u32 | magic | duration | chunks
// A chunk is: length u32 | type u16 | data. The format is described in Aseprite's ase-file-specs.md.
//
// Nothing is unpacked here, so a parsed sprite takes little more memory than its file.

import { hasSignature } from "../../../io/bytes.js";
import type { Tag } from "../../animation.js";
import { extended, MAX_ENTRIES } from "../../indexed.js";
import { type Rgba, rgba8 } from "../../rgba.js";
import type { Size } from "../../size.js";
import { Fields } from "../fields.js";
import type { Reporter } from "../kind.js";

export const LAYER_TYPE = { image: 0, group: 1, tilemap: 2 } as const;
export const CEL_TYPE = { raw: 0, linked: 1, compressed: 2, tilemap: 3 } as const;

export interface Layer {
  readonly name: string;
  /** Its name after those of its groups, as in "hero/arm". */
  readonly path: string;
  /** Its place among all layers and groups, from the back. */
  readonly index: number;
  readonly type: number;
  /** The group that it is in. */
  readonly parent?: Layer;
  readonly isVisible: boolean;
  readonly isBackground: boolean;
  /** A picture to trace over, which is never exported. */
  readonly isReference: boolean;
  /** 0 is the normal one. */
  readonly blendMode: number;
  /** 0 to 255. */
  readonly opacity: number;
  /** The key of a tilemap's tileset. */
  readonly tileset?: number;
}

/** What a cel shows, and shares with the cels that link to it. A tilemap's size is in tiles. */
export interface CelContent extends Size {
  readonly type: number;
  /** The rest of its chunk. */
  readonly bytes: Uint8Array;
}

/** What one layer has in one frame. */
export interface Cel {
  readonly layer: Layer;
  readonly x: number;
  readonly y: number;
  readonly opacity: number;
  /** How many layers further to the front it is drawn. */
  readonly zIndex: number;
  readonly content: CelContent;
}

export interface SpriteFrame {
  readonly duration: number;
  readonly cels: ReadonlyMap<Layer, Cel>;
  readonly palette: readonly Rgba[];
}

/** The size is that of one tile. */
export interface Tileset extends Size {
  readonly count: number;
  /** Whether an entry of 0 is an empty place. Older files use the highest number for that. */
  readonly zeroIsEmpty: boolean;
  /** The tiles one below the other, compressed. Absent if they are in another file. */
  readonly packed?: Uint8Array;
}

export interface Sprite extends Size {
  /** 1 for an index, 2 for grey and alpha, or 4 for red, green, blue and alpha. */
  readonly pixelBytes: number;
  readonly transparentIndex: number;
  /** Whether each group is flattened by itself, and has an opacity and a blend mode of its own. */
  readonly composesGroups: boolean;
  readonly layers: Layer[];
  readonly frames: SpriteFrame[];
  readonly tags: Tag[];
  readonly tilesets: Map<number, Tileset>;
}

const HEADER_BYTES = 128;
const FRAME_MAGIC = "\xfa\xf1";
const DEPTHS = [8, 16, 32];
/** Groups are drawn by recursion, with a canvas for each level. */
const MAX_GROUP_DEPTH = 32;

const HEADER_FLAG = { layerOpacity: 1, composesGroups: 2 } as const;
const LAYER_FLAG = { visible: 1, background: 8, reference: 64 } as const;
const CHUNK = {
  oldPalette: 0x0004,
  oldSixBitPalette: 0x0011,
  layer: 0x2004,
  cel: 0x2005,
  tags: 0x2018,
  palette: 0x2019,
  tileset: 0x2023,
} as const;
const DIRECTIONS: readonly Tag["direction"][] = [
  "forward",
  "reverse",
  "pingpong",
  "pingpong-reverse",
];

/** The magic number has only two bytes, so the depth and the first frame's are checked too. */
export function isAseprite(start: Uint8Array): boolean {
  const frameMagicAt = HEADER_BYTES + 4;
  return (
    hasSignature(start, "\xe0\xa5", 4) &&
    DEPTHS.includes(start[12] | (start[13] << 8)) &&
    (start.length < frameMagicAt + 2 || hasSignature(start, FRAME_MAGIC, frameMagicAt))
  );
}

function readText(chunk: Fields): string {
  return new TextDecoder().decode(chunk.bytes(chunk.u16()));
}

/** The groups that a layer is in, from the outermost, and then the layer. */
export function ancestry(layer: Layer | undefined): Layer[] {
  return layer ? [...ancestry(layer.parent), layer] : [];
}

function readLayer(chunk: Fields, sprite: Sprite, fileFlags: number, report: Reporter): Layer {
  const [flags, type, level] = [chunk.u16(), chunk.u16(), chunk.u16()];
  chunk.skip(4);
  const [blendMode, opacity] = [chunk.u16(), chunk.u8()];
  chunk.skip(3);
  if (level > MAX_GROUP_DEPTH) report.damaged(`it has groups over ${MAX_GROUP_DEPTH} deep`);
  const parent = ancestry(sprite.layers.at(-1))[level - 1];
  if (level > 0 && parent?.type !== LAYER_TYPE.group)
    report.damaged("a layer is in a group that is not there");
  const isBackground = (flags & LAYER_FLAG.background) !== 0;
  const blends = !isBackground && (type !== LAYER_TYPE.group || sprite.composesGroups);
  const name = readText(chunk);
  return {
    name,
    path: parent ? `${parent.path}/${name}` : name,
    index: sprite.layers.length,
    type,
    parent,
    isVisible: (flags & LAYER_FLAG.visible) !== 0,
    isBackground,
    isReference: (flags & LAYER_FLAG.reference) !== 0,
    blendMode: blends ? blendMode : 0,
    opacity: blends && fileFlags & HEADER_FLAG.layerOpacity ? opacity : 255,
    tileset: type === LAYER_TYPE.tilemap ? chunk.u32() : undefined,
  };
}

function readCel(chunk: Fields, { layers, frames }: Sprite, { damaged }: Reporter): Cel {
  const layer = layers[chunk.u16()] ?? damaged("a cel is on a layer that is not there");
  const [x, y, opacity] = [chunk.i16(), chunk.i16(), chunk.u8()];
  const [type, zIndex] = [chunk.u16(), chunk.i16()];
  chunk.skip(5);
  const content =
    type === CEL_TYPE.linked
      ? (frames[chunk.u16()]?.cels.get(layer)?.content ??
        damaged("a cel is linked to one that is not there"))
      : { type, width: chunk.u16(), height: chunk.u16(), bytes: chunk.bytes() };
  return { layer, x, y, opacity, zIndex, content };
}

/** Deleting frames can leave a tag that reaches past the last, so each is cut to those there are. */
function* readTags(chunk: Fields, frameCount: number): Generator<Tag> {
  const count = chunk.u16();
  chunk.skip(8);
  for (let i = 0; i < count; i++) {
    const [first, last] = [chunk.u16(), Math.min(chunk.u16(), frameCount - 1)];
    const direction = DIRECTIONS[chunk.u8()] ?? "forward";
    chunk.skip(12);
    const name = readText(chunk);
    if (first <= last) yield { name, first, count: last - first + 1, direction };
  }
}

function readTileset(chunk: Fields): Tileset {
  const [HAS_LINK, HAS_TILES, ZERO_IS_EMPTY] = [1, 2, 4];
  const [flags, count, width, height] = [chunk.u32(), chunk.u32(), chunk.u16(), chunk.u16()];
  chunk.skip(16);
  readText(chunk);
  if (flags & HAS_LINK) chunk.skip(8);
  const packed = flags & HAS_TILES ? chunk.bytes(chunk.u32()) : undefined;
  return { count, width, height, zeroIsEmpty: (flags & ZERO_IS_EMPTY) !== 0, packed };
}

/** A copy with `length` entries. A palette may be longer than 256, but no index reaches that far. */
function resized(palette: readonly Rgba[], length: number): Rgba[] {
  return extended(palette, Math.min(length, MAX_ENTRIES), rgba8(0, 0, 0)).slice(0, length);
}

/** A palette chunk holds the entries that differ from the frame `before`. */
function readPalette(chunk: Fields, before: readonly Rgba[]): Rgba[] {
  const HAS_NAME = 1;
  const [length, first, last] = [chunk.u32(), chunk.u32(), chunk.u32()];
  chunk.skip(8);
  const palette = resized(before, length || before.length);
  for (let i = first; i <= Math.min(last, palette.length - 1); i++) {
    const flags = chunk.u16();
    palette[i] = rgba8(chunk.u8(), chunk.u8(), chunk.u8(), chunk.u8());
    if (flags & HAS_NAME) readText(chunk);
  }
  return palette;
}

/** Packets, each: entries to skip | count | that many of red, green and blue. */
function readOldPalette(chunk: Fields, before: readonly Rgba[], isSixBit: boolean): Rgba[] {
  const channel = (): number => {
    const value = chunk.u8();
    return isSixBit ? ((value & 63) << 2) | ((value & 63) >> 4) : value;
  };
  let palette = [...before];
  for (let packets = chunk.u16(), i = 0; packets > 0 && i < MAX_ENTRIES; packets--) {
    i += chunk.u8();
    const end = Math.min(i + (chunk.u8() || MAX_ENTRIES), MAX_ENTRIES);
    if (end > palette.length) palette = resized(palette, end);
    for (; i < end; i++) palette[i] = rgba8(channel(), channel(), channel());
  }
  return palette;
}

export function parseSprite(bytes: Uint8Array, report: Reporter): Sprite {
  const within = (part: Uint8Array, what: string): Fields =>
    new Fields(part, () => report.damaged(`${what} ends too soon`));
  const file = within(bytes, "it");
  const header = within(file.bytes(HEADER_BYTES), "its header");
  header.skip(6);
  const [frameCount, width, height] = [header.u16(), header.u16(), header.u16()];
  const [depth, flags, usualDuration] = [header.u16(), header.u32(), header.u16()];
  header.skip(8);
  const transparentIndex = header.u8();
  header.skip(3);
  let palette = resized([], header.u16() || MAX_ENTRIES);
  if (frameCount === 0 || width === 0 || height === 0) report.damaged("it has no pixels");
  const sprite: Sprite = {
    width,
    height,
    pixelBytes: depth / 8,
    transparentIndex,
    composesGroups: (flags & HEADER_FLAG.composesGroups) !== 0,
    layers: [],
    frames: [],
    tags: [],
    tilesets: new Map(),
  };

  let hasNewPalette = false;
  while (sprite.frames.length < frameCount) {
    const frame = within(file.bytes(file.u32() - 4), "a frame");
    if (!hasSignature(frame.bytes(2), FRAME_MAGIC)) report.damaged("a frame has no magic number");
    const [oldChunkCount, duration] = [frame.u16(), frame.u16() || usualDuration];
    frame.skip(2);
    const cels = new Map<Layer, Cel>();
    for (let left = frame.u32() || oldChunkCount; left > 0; left--) {
      const chunk = within(frame.bytes(frame.u32() - 4), "a chunk");
      const type = chunk.u16();
      if (type === CHUNK.layer) {
        sprite.layers.push(readLayer(chunk, sprite, flags, report));
      } else if (type === CHUNK.cel) {
        const cel = readCel(chunk, sprite, report);
        cels.set(cel.layer, cel);
      } else if (type === CHUNK.tags) {
        for (const tag of readTags(chunk, frameCount)) sprite.tags.push(tag);
      } else if (type === CHUNK.tileset) {
        sprite.tilesets.set(chunk.u32(), readTileset(chunk));
      } else if (type === CHUNK.palette) {
        palette = readPalette(chunk, palette);
        hasNewPalette = true;
      } else if (!hasNewPalette && (type === CHUNK.oldPalette || type === CHUNK.oldSixBitPalette)) {
        palette = readOldPalette(chunk, palette, type === CHUNK.oldSixBitPalette);
      }
    }
    sprite.frames.push({ duration, cels, palette });
  }
  return sprite;
}
