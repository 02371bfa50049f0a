// The arrays and macros of GBDK, under the names that png2asset gives them.

import { fail } from "../../io/error.js";
import { roundUp } from "../../io/numbers.js";
import { option } from "../../io/wording.js";
import { findMachine } from "../../machines/find.js";
import { coloursHeld } from "../../palette/machine-colours.js";
import { extended } from "../../picture/indexed.js";
import { grey, type Rgba } from "../../picture/rgba.js";
import type { Part, Target } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { spriteOf } from "../sprite.js";
import { arrayCode, type Element, findPart, macroCode, palettePart, partOf } from "./arrays.js";
import { levelTablesCode } from "./level-tables.js";
import {
  animationCode,
  checkedOffset,
  hexByte,
  itemBytes,
  listCode,
  tableCode,
} from "./metasprites.js";
import type { Code, Toolchain } from "./toolchain.js";

const BYTE: Element = ["uint8_t", "uint8_t"];

/** Each of these machines has room for this many, in all its sub-palettes of one kind or both. */
const MAX_COLOURS = 32;

/** A name table's attribute bytes cover 15 rows of areas, and the next name table starts a new byte. */
const AREA_ROWS = 15;

/** Lets a game ask for the bank that the file was linked into. */
function bankReference(symbol: string): Code {
  return { declarations: `BANKREF_EXTERN(${symbol})\n`, definitions: [`\nBANKREF(${symbol})\n`] };
}

/** An array of bytes. These processors need no alignment. */
function bytesCode(writeArray: ArrayWriter, symbol: string, part: Part): Code {
  return arrayCode(writeArray, symbol, { ...part, aligned: false }, BYTE);
}

/** `given` is colours, or the machine's words. GBDK gives a machine of shades the palette words of its colour model. */
function palettesCode(
  writeArray: ArrayWriter,
  symbol: string,
  given: Part | readonly Rgba[],
  { machine: name }: Target,
): Code[] {
  const machine = findMachine(name, "words");
  const size = coloursHeld(machine);
  const colours = "bytes" in given ? machine.words().read(given.bytes) : given;
  // An indexed file often has 256 entries, and a game loads as many as the macros say.
  const kept = colours.slice(0, MAX_COLOURS);
  const whole = extended(kept, roundUp(kept.length, size), grey(0));
  const part = palettePart(whole, machine.colourModel ?? name);
  // Several codes of the NES are black, so its own words are kept as they are.
  if ("bytes" in given && !machine.grey) part.bytes.set(given.bytes.subarray(0, part.bytes.length));
  const width = part.bytes.length === whole.length ? "uint8_t" : "uint16_t";
  return [
    macroCode(symbol, {
      PALETTE_COUNT: whole.length / size,
      COLORS_PER_PALETTE: size,
      TOTAL_COLORS: whole.length,
    }),
    arrayCode(writeArray, `${symbol}_palettes`, part, ["palette_color_t", width]),
  ];
}

/** What every picture has: its bank, its size, and its tiles if they have no file of their own. */
function tilesCode(
  { symbol, asset: { constants } }: ListedAsset,
  writeArray: ArrayWriter,
  tiles: Part | undefined,
  { baseTile = 0 }: Target,
  tileHeight = 8,
): Code[] {
  return [
    bankReference(symbol),
    macroCode(symbol, {
      TILE_ORIGIN: baseTile,
      TILE_W: 8,
      TILE_H: tileHeight,
      ...("width" in constants && { WIDTH: constants.width, HEIGHT: constants.height }),
      ...("tile_count" in constants && { TILE_COUNT: constants.tile_count }),
    }),
    tiles ? bytesCode(writeArray, `${symbol}_tiles`, tiles) : {},
  ];
}

/** Attribute bytes of 2x2 areas each, with their rows moved to where GBDK looks for them. */
function byNameTable(bytes: Uint8Array, across: number, areaRows: number): Uint8Array {
  const moved = new Uint8Array(across * Math.ceil(areaRows / AREA_ROWS) * 8);
  for (let from = 0; from < areaRows; from++) {
    const to = from + Math.floor(from / AREA_ROWS);
    for (let x = 0; x < across; x++) {
      const pair = (bytes[(from >> 1) * across + x] >> ((from & 1) * 4)) & 15;
      moved[(to >> 1) * across + x] |= pair << ((to & 1) * 4);
    }
  }
  return moved;
}

function attributesCode(
  { symbol, asset: { parts, constants } }: ListedAsset,
  writeArray: ArrayWriter,
  { machine }: Target,
): Code[] {
  const part = parts.find(({ name }) => name === "attributes");
  // Where a map's entries have their own attributes, or there are none, one call still serves.
  if (!part) return [macroCode(symbol, { MAP_ATTRIBUTES: 0, map_attributes: `${symbol}_map` })];
  const { byteSide = 1, areaSide = 1 } = findMachine(machine, "screen").screen.attributes ?? {};
  const across = Math.ceil(constants.width / 8 / byteSide);
  const areaRows = Math.ceil(constants.height / 8 / areaSide);
  if (byteSide > 1 && part.method)
    fail(
      "usage",
      `gbdk rearranges the attributes of ${machine}; leave them out of ${option("compress")}`,
    );
  const bytes = byteSide > 1 ? byNameTable(part.bytes, across, areaRows) : part.bytes;
  const down = byteSide > 1 ? bytes.length / across : areaRows;
  return [
    macroCode(symbol, {
      MAP_ATTRIBUTES: `${symbol}_map_attributes`,
      MAP_ATTRIBUTES_WIDTH: across * byteSide,
      MAP_ATTRIBUTES_HEIGHT: down * byteSide,
      MAP_ATTRIBUTES_PACKED_WIDTH: across,
      MAP_ATTRIBUTES_PACKED_HEIGHT: down,
    }),
    bytesCode(writeArray, `${symbol}_map_attributes`, { ...part, bytes }),
  ];
}

const SCREEN_PARTS = ["tiles", "palettes", "map", "attributes"];

function screenCode(listed: ListedAsset, writeArray: ArrayWriter, target: Target): Code[] {
  const { symbol, asset } = listed;
  const [tiles, palettes, map] = SCREEN_PARTS.map((name) => findPart(asset, name));
  return [
    ...tilesCode(listed, writeArray, tiles, target),
    ...(palettes ? palettesCode(writeArray, symbol, palettes, target) : []),
    ...(map
      ? [bytesCode(writeArray, `${symbol}_map`, map), ...attributesCode(listed, writeArray, target)]
      : []),
  ];
}

/** Each item's offset is from the one before. Its tile counts from the base that a game passes at run time. */
function metaspriteCode(symbol: string, frame: number, target: Target): Code {
  const { frames, pivot } = spriteOf(target);
  const items = frames[frame].pieces.map((piece, i, pieces) => {
    const from = i > 0 ? pieces[i - 1] : pivot;
    const offsets = [piece.y - from.y, piece.x - from.x].map((one) =>
      checkedOffset(one, frame, target),
    );
    const [tile, ...flags] = itemBytes(piece, target);
    const bytes = [tile - (target.baseTile ?? 0), ...flags].map((byte) => hexByte(byte & 255));
    return `{ ${[...offsets, ...bytes].join(", ")} }`;
  });
  return listCode("metasprite_t", symbol, [...items, "{ -128 }"]);
}

function spriteCode(listed: ListedAsset, writeArray: ArrayWriter, target: Target): Code[] {
  const { symbol, asset } = listed;
  const { width, height } = asset.constants;
  const sprite = spriteOf(target);
  const { frames, pivot, pieceHeight } = sprite;
  const lists = frames.map((_, i) => `${symbol}_metasprite${i}`);
  return [
    ...tilesCode(listed, writeArray, partOf(asset, "tiles"), target, pieceHeight),
    ...palettesCode(writeArray, symbol, partOf(asset, "palettes"), target),
    macroCode(symbol, { PIVOT_X: pivot.x, PIVOT_Y: pivot.y, PIVOT_W: width, PIVOT_H: height }),
    ...lists.map((list, i) => metaspriteCode(list, i, target)),
    tableCode("metasprite_t", `${symbol}_metasprites`, lists),
    ...animationCode(listed, writeArray, sprite),
  ];
}

export const gbdk: Toolchain = {
  name: "gbdk",
  machines: ["gb", "gbc", "sms", "gg", "nes"],
  includes: "#include <stdint.h>\n#include <gbdk/platform.h>\n#include <gbdk/metasprites.h>\n\n",
  bankPragma: (bank) => `#pragma bank ${bank}\n`,
  sortsShades: true,
  sprites: { tiles: 256, pivotsAtCentre: true },
  levels: { isMap: true },
  forms: {
    ff2sprite: { refuses: ["stream"], write: spriteCode },
    ff2map: {
      refuses: ["block", "vram"],
      write: screenCode,
    },
    ff2level: {
      refuses: ["block", "columns"],
      write: (listed, writeArray, target) => [
        ...screenCode(listed, writeArray, target),
        ...levelTablesCode(listed, writeArray, [BYTE, ["uint16_t", "uint16_t"]], SCREEN_PARTS),
      ],
    },
    ff2bit: {
      colours: MAX_COLOURS,
      write: (listed, writeArray, target) => [
        ...tilesCode(listed, writeArray, listed.asset.parts[0], target),
        ...palettesCode(writeArray, listed.symbol, listed.asset.palette ?? [], target),
      ],
    },
    ff2pal: {
      colours: MAX_COLOURS,
      write: ({ symbol, asset }, writeArray, target) => [
        bankReference(symbol),
        ...palettesCode(writeArray, symbol, asset.parts[0], target),
      ],
    },
  },
};
