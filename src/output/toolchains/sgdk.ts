// SGDK's structures, as its resource compiler links them. They are written as initialisers, so that
// SGDK's own headers lay them out.

import { fail } from "../../io/error.js";
import { alternatives } from "../../io/text.js";
import { option } from "../../io/wording.js";
import type { Asset, Part } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { arrayCode, type Element, findPart, partOf } from "./arrays.js";
import { levelTablesCode } from "./level-tables.js";
import type { Code, Toolchain } from "./toolchain.js";

const U8: Element = ["u8", "uint8_t"];
const U16: Element = ["u16", "uint16_t"];
const U32: Element = ["u32", "uint32_t"];

/** The machine's whole palette. An artist's file repeats those colours to mark priority. */
const MAX_COLOURS = 64;

/** SGDK's number for each method that it unpacks. */
const COMPRESSION: Readonly<Record<string, number>> = { aplib: 1, lz4w: 2 };

/** Defines a structure. Unless it `isPrivate`, the header declares it. */
export function structure(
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
export function compressionOf({ method }: Part): number {
  if (method === undefined) return 0;
  const methods = alternatives(Object.keys(COMPRESSION));
  return COMPRESSION[method] ?? fail("usage", `sgdk cannot unpack ${method}; use ${methods}`);
}

/** The array that the structure `symbol` points to, as `symbol_data`. A stream is an array of bytes. */
export function dataCode(
  writeArray: ArrayWriter,
  symbol: string,
  part: Part,
  element: Element,
): Code {
  const words = { ...part, aligned: true, bigEndian: true };
  return arrayCode(writeArray, `${symbol}_data`, words, part.method ? U8 : element, true);
}

export function paletteCode(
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

export function tileSetCode(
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
  return [
    ...(palettes ? paletteCode(writeArray, `${symbol}_palette`, palettes, false) : []),
    ...(tiles ? tileSetCode(writeArray, `${symbol}_tileset`, tiles, tile_count, false) : []),
    metatilesCode(listed, writeArray),
    ...(findPart(asset, "blocks") ? mapDefinitionCode(listed, writeArray) : []),
    ...levelTablesCode(listed, writeArray, [U8, U16], LEVEL_PARTS),
  ];
}

export const sgdk: Toolchain = {
  name: "sgdk",
  machines: ["md"],
  includes: "#include <genesis.h>\n",
  readsPriorityIndices: true,
  levels: { metatile: { width: 16, height: 16 }, block: { width: 8, height: 8 } },
  forms: {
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
      write: ({ symbol, asset }, writeArray) =>
        paletteCode(writeArray, symbol, asset.parts[0], false),
    },
  },
};
