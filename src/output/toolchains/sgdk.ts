// SGDK's structures, as its resource compiler links them. They are written as initialisers, so that
// SGDK's own headers lay them out.

import { fail } from "../../io/error.js";
import { alternatives, quote } from "../../io/text.js";
import { option } from "../../io/wording.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { Asset, Part, Target } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { type SpriteAnimation, type SpriteFrame, spriteOf, storedTicks } from "../sprite.js";
import { arrayCode, type Element, findPart, partOf } from "./arrays.js";
import { levelTablesCode } from "./level-tables.js";
import type { Code, Toolchain } from "./toolchain.js";

const U8: Element = ["u8", "uint8_t"];
const U16: Element = ["u16", "uint16_t"];
const U32: Element = ["u32", "uint32_t"];

/** The machine's whole palette. An artist's file repeats those colours to mark priority. */
const MAX_COLOURS = 64;

/** A piece's offsets are bytes, and so is an animation's count of frames. */
const MAX_FRAME_SIDE = 248;
const MAX_FRAMES = 255;

/** SGDK's number for each method that it unpacks. */
const COMPRESSION: Readonly<Record<string, number>> = { aplib: 1, lz4w: 2 };

/** Defines a structure. Unless it `isPrivate`, the header declares it. */
function structure(
  type: string,
  symbol: string,
  fields: Readonly<Record<string, number | string>>,
  isPrivate: boolean,
): Code {
  const values = Object.entries(fields).map(([name, value]) => `.${name} = ${value}`);
  const storage = isPrivate ? "static const" : "const";
  return {
    names: [symbol],
    declarations: isPrivate ? "" : `extern const ${type} ${symbol};\n`,
    definitions: [`\n${storage} ${type} ${symbol} = { ${values.join(", ")} };\n`],
  };
}

/** The `compression` field for a part. */
function compressionOf({ method }: Part): number {
  if (method === undefined) return 0;
  const methods = alternatives(Object.keys(COMPRESSION));
  return COMPRESSION[method] ?? fail("usage", `sgdk cannot unpack ${method}; use ${methods}`);
}

/** The array that the structure `symbol` points to, as `symbol_data`. A stream is an array of bytes. */
function dataCode(writeArray: ArrayWriter, symbol: string, part: Part, element: Element): Code {
  const words = { ...part, aligned: true, bigEndian: true };
  return arrayCode(writeArray, `${symbol}_data`, words, part.method ? U8 : element, true);
}

function paletteCode(
  writeArray: ArrayWriter,
  symbol: string,
  part: Part,
  isPrivate: boolean,
): Code[] {
  const bytes = part.bytes.subarray(0, MAX_COLOURS * 2);
  const fields = { length: bytes.length / 2, data: `(u16 *)${symbol}_data` };
  return [
    dataCode(writeArray, symbol, { ...part, bytes }, U16),
    structure("Palette", symbol, fields, isPrivate),
  ];
}

function tileSetCode(
  writeArray: ArrayWriter,
  symbol: string,
  part: Part,
  numTile: number,
  isPrivate: boolean,
): Code[] {
  const tiles = numTile > 0 ? `(u32 *)${symbol}_data` : 0;
  const fields = { compression: numTile > 0 ? compressionOf(part) : 0, numTile, tiles };
  return [
    numTile > 0 ? dataCode(writeArray, symbol, part, U32) : {},
    structure("TileSet", symbol, fields, isPrivate),
  ];
}

/** An `Image`. What many screens share is a `TileSet` and a `Palette`, and a map alone is a `TileMap`. */
function screenCode({ symbol, asset, shared }: ListedAsset, writeArray: ArrayWriter): Code[] {
  const { width, height, tile_count } = asset.constants;
  const [tiles, palettes, map] = ["tiles", "palettes", "map"].map((name) => findPart(asset, name));
  const isPrivate = map !== undefined;
  const own = [
    ...(palettes ? paletteCode(writeArray, `${symbol}_palette`, palettes, isPrivate) : []),
    ...(tiles ? tileSetCode(writeArray, `${symbol}_tileset`, tiles, tile_count, isPrivate) : []),
  ];
  if (!map) return own;
  const isImage = tiles !== undefined || shared !== undefined;
  const mapSymbol = isImage ? `${symbol}_tilemap` : symbol;
  const tilemap = {
    compression: compressionOf(map),
    w: Math.ceil(width / 8),
    h: Math.ceil(height / 8),
    tilemap: `(u16 *)${mapSymbol}_data`,
  };
  own.push(
    dataCode(writeArray, mapSymbol, map, U16),
    structure("TileMap", mapSymbol, tilemap, isImage),
  );
  if (!isImage) return own;
  const palette = `${palettes ? symbol : shared?.symbol}_palette`;
  const tileset = `${tiles ? symbol : shared?.symbol}_tileset`;
  const image = {
    palette: `(Palette *)&${palette}`,
    tileset: `(TileSet *)&${tileset}`,
    tilemap: `(TileMap *)&${mapSymbol}`,
  };
  // The shared parts may be in another file.
  const externs = [
    palettes ? "" : `\nextern const Palette ${palette};`,
    tiles ? "" : `\nextern const TileSet ${tileset};`,
  ];
  return [...own, { definitions: externs }, structure("Image", symbol, image, false)];
}

const LEVEL_PARTS = ["tiles", "palettes", "metatiles", "blocks", "block_numbers", "block_rows"];

/** MAP_create unpacks a level into the machine's 64 KiB. This leaves the rest to the game, as rescomp does. */
const MAX_UNPACKED_BYTES = 48 * 1024;

function checkUnpackedSize(parts: readonly Part[], constants: Asset["constants"]): void {
  const sizes = parts.map(({ name, method }) => (method ? constants[`${name}_unpacked_size`] : 0));
  const total = sizes.reduce((sum, size) => sum + size);
  if (total <= MAX_UNPACKED_BYTES) return;
  fail(
    "read",
    `the level's tables would take ${total} bytes of memory, over the ${MAX_UNPACKED_BYTES} that sgdk can spare; leave them out of ${option("compress")}`,
  );
}

/** A `MapDefinition`, whose metatiles are its own, or else those that it shares with other levels. */
function mapDefinitionCode(
  { symbol, asset, shared }: ListedAsset,
  writeArray: ArrayWriter,
): Code[] {
  const owner = findPart(asset, "metatiles") || !shared ? { symbol, asset } : shared;
  const { metatile_count } = owner.asset.constants;
  const { blocks_across, blocks_down, stored_rows, block_count } = asset.constants;
  const [blocks, numbers, rows] = LEVEL_PARTS.slice(3).map((name) => partOf(asset, name));
  const compressed = [partOf(owner.asset, "metatiles"), blocks, numbers];
  checkUnpackedSize(compressed, { ...owner.asset.constants, ...asset.constants });
  const fields = {
    w: blocks_across,
    h: blocks_down,
    hp: stored_rows,
    compression: compressed.reduce((sum, part, i) => sum | (compressionOf(part) << (4 * i)), 0),
    numMetaTile: metatile_count,
    numBlock: block_count,
    metaTiles: `(u16 *)${owner.symbol}_metatiles`,
    blocks: `(void *)${symbol}_blocks_data`,
    blockIndexes: `(void *)${symbol}_block_numbers_data`,
    blockRowOffsets: `(u16 *)${symbol}_block_rows_data`,
  };
  return [
    // The shared parts may be in another file.
    owner === shared
      ? { definitions: [`\n${metatilesCode(shared, writeArray).declarations}`] }
      : {},
    dataCode(writeArray, `${symbol}_blocks`, blocks, metatile_count > 256 ? U16 : U8),
    dataCode(writeArray, `${symbol}_block_numbers`, numbers, block_count > 256 ? U16 : U8),
    dataCode(writeArray, `${symbol}_block_rows`, rows, U16),
    structure("MapDefinition", symbol, fields, false),
  ];
}

function metatilesCode({ symbol, asset }: ListedAsset, writeArray: ArrayWriter): Code {
  const part = findPart(asset, "metatiles");
  return part ? arrayCode(writeArray, `${symbol}_metatiles`, part, part.method ? U8 : U16) : {};
}

/** A level, what many levels share, or both. */
function levelCode(listed: ListedAsset, writeArray: ArrayWriter): Code[] {
  const { symbol, asset } = listed;
  const [tiles, palettes] = ["tiles", "palettes"].map((name) => findPart(asset, name));
  const { tile_count } = asset.constants;
  // Games name the three resources of a level hills_map, hills_tileset and hills_palette.
  const stem = symbol.replace(/(?<=.)_map$/, "");
  return [
    ...(palettes ? paletteCode(writeArray, `${stem}_palette`, palettes, false) : []),
    ...(tiles ? tileSetCode(writeArray, `${stem}_tileset`, tiles, tile_count, false) : []),
    metatilesCode(listed, writeArray),
    ...(findPart(asset, "blocks") ? mapDefinitionCode(listed, writeArray) : []),
    ...levelTablesCode(listed, writeArray, [U8, U16], LEVEL_PARTS),
  ];
}

/** An array of pointers to structures. SGDK's own pointers have no const. */
function pointersCode(type: string, symbol: string, names: readonly string[]): Code {
  const lines = names.map((name) => `  (${type} *)&${name},\n`);
  return {
    names: [symbol],
    definitions: [`\nstatic ${type} *const ${symbol}[] = {\n${lines.join("")}};\n`],
  };
}

function tilesIn({ pieces }: SpriteFrame): number {
  return pieces.reduce((sum, { width, height }) => sum + (width * height) / 64, 0);
}

/** `size` is the sprite's, from whose far edges a flipped piece is placed. */
function frameCode(symbol: string, frame: SpriteFrame, tileSet: string, size: Size): Code {
  const items = frame.pieces.map(({ x, y, width, height }) => {
    const [across, down] = [width / 8, height / 8];
    const [flippedX, flippedY] = [size.width - x - width, size.height - y - height];
    return `\n  { ${[y, flippedY, (across - 1) * 4 + down - 1, x, flippedX, across * down].join(", ")} },`;
  });
  const fields = {
    numSprite: items.length,
    timer: storedTicks(frame),
    tileset: `(TileSet *)&${tileSet}`,
    ...(items.length > 0 && { frameVDPSprites: `{${items.join("")}\n}` }),
  };
  return structure("AnimationFrame", symbol, fields, true);
}

function checkSprite(size: Size, animations: readonly SpriteAnimation[]): void {
  if (Math.max(size.width, size.height) > MAX_FRAME_SIDE)
    fail(
      "read",
      `a frame of ${formatSize(size)} is over sgdk's limit of ${MAX_FRAME_SIDE} pixels a side; split it, or give a smaller ${option("cell")}`,
    );
  const long = animations.find(({ count }) => count > MAX_FRAMES);
  if (long)
    fail(
      "read",
      `the animation ${quote(long.name)} has ${long.count} frames, but sgdk holds ${MAX_FRAMES}; split it`,
    );
}

/** As with rescomp, a blank row of a sheet is no animation, and takes no number. */
function spriteCode(
  { symbol, asset }: ListedAsset,
  writeArray: ArrayWriter,
  target: Target,
): Code[] {
  const { frames, animations: all, frameTiles } = spriteOf(target);
  const animations = all.filter(({ count }) => count > 0);
  const [width, height] = [asset.constants.width, asset.constants.height].map((side) =>
    Math.max(8, side),
  );
  checkSprite({ width, height }, animations);

  const framesOf = ({ first, count }: SpriteAnimation): number[] =>
    Array.from({ length: count }, (_, i) => first + i);
  const played = [...new Set(animations.flatMap(framesOf))];
  const tileSets = new Map<Part, string>();
  const frameCodes = played.flatMap((i) => {
    const name = tileSets.get(frameTiles[i]) ?? `${symbol}_frame${i}_tileset`;
    const isNew = !tileSets.has(frameTiles[i]);
    tileSets.set(frameTiles[i], name);
    return [
      ...(isNew ? tileSetCode(writeArray, name, frameTiles[i], tilesIn(frames[i]), true) : []),
      frameCode(`${symbol}_frame${i}`, frames[i], name, { width, height }),
    ];
  });
  const names = animations.map((_, i) => `${symbol}_animation${i}`);
  const animationCodes = animations.flatMap((animation, i) => {
    const own = framesOf(animation).map((frame) => `${symbol}_frame${frame}`);
    const fields = { numFrame: own.length, frames: `(AnimationFrame **)${names[i]}_frames` };
    return [
      pointersCode("AnimationFrame", `${names[i]}_frames`, own),
      structure("Animation", names[i], fields, true),
    ];
  });
  const definition = {
    w: width,
    h: height,
    palette: `(Palette *)&${symbol}_palette`,
    numAnimation: animations.length,
    animations: `(Animation **)${symbol}_animations`,
    maxNumTile: Math.max(...played.map((i) => tilesIn(frames[i]))),
    maxNumSprite: Math.max(...played.map((i) => frames[i].pieces.length)),
  };
  const macros = Object.entries(asset.labels ?? {})
    .map(([label, i]) => [`${symbol}_${label}`, animations.indexOf(all[i])] as const)
    .filter(([, number]) => number >= 0);
  return [
    { macros },
    ...paletteCode(writeArray, `${symbol}_palette`, partOf(asset, "palettes"), true),
    ...frameCodes,
    ...animationCodes,
    pointersCode("Animation", `${symbol}_animations`, names),
    structure("SpriteDefinition", symbol, definition, false),
  ];
}

export const sgdk: Toolchain = {
  name: "sgdk",
  machines: ["md"],
  includes: "#include <genesis.h>\n",
  readsPriorityIndices: true,
  sprites: { pieces: 16, palettes: 1, framesOwnTiles: true },
  levels: { metatile: { width: 16, height: 16 }, block: { width: 8, height: 8 } },
  forms: {
    // A game gives SPR_addSprite the corner of a frame, and its first tile and its palette.
    ff2sprite: { refuses: ["pivot", "baseTile", "basePalette"], write: spriteCode },
    ff2map: {
      refuses: ["block", "vram"],
      write: screenCode,
    },
    ff2level: { refuses: ["block", "columns"], write: levelCode },
    ff2bit: {
      write: ({ symbol, asset: { parts, constants } }, writeArray) =>
        tileSetCode(writeArray, symbol, parts[0], constants.tile_count, false),
    },
    ff2pal: {
      colours: MAX_COLOURS,
      write: ({ symbol, asset }, writeArray) =>
        paletteCode(writeArray, symbol, asset.parts[0], false),
    },
  },
};
