// What the toolchains of 8-bit machines share: a list of items for each frame, with a mark at its
// end, and a table of those lists.

import { fail } from "../../io/error.js";
import { option } from "../../io/wording.js";
import { findMachine } from "../../machines/find.js";
import { packEntry, spriteEntry } from "../../machines/sprite-entry.js";
import type { Target } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { type LinkedSprite, type Piece, spriteOf, storedTicks } from "../sprite.js";
import { arrayCode, macroCode, partOf } from "./arrays.js";
import type { Code } from "./toolchain.js";

/** The offset one further than this, -128, is the mark that ends a list. */
const MAX_OFFSET = 127;

/** Refuses an offset that an item cannot hold. */
export function checkedOffset(offset: number, frame: number, { toolchain }: Target): number {
  if (Math.abs(offset) <= MAX_OFFSET) return offset;
  fail(
    "read",
    `frame ${frame} has a piece at an offset of ${offset} pixels, but ${toolchain} holds up to ${MAX_OFFSET}; move ${option("pivot")} towards it, or make the frames smaller`,
  );
}

export function hexByte(byte: number): string {
  return `0x${byte.toString(16).padStart(2, "0")}`;
}

/** A piece's tile as the machine names it, and its attribute byte if the machine has one. */
export function itemBytes(piece: Piece, target: Target): number[] {
  const { basePalette, pieceHeight } = spriteOf(target);
  const entry = spriteEntry(findMachine(target.machine, "sprites").sprites, pieceHeight);
  const fields = {
    ...piece,
    tile: (target.baseTile ?? 0) + piece.tile,
    palette: basePalette + piece.palette,
    size: 0,
  };
  return packEntry(entry, fields);
}

/** An array with an item on each line, which the header declares. */
export function listCode(type: string, symbol: string, lines: readonly string[]): Code {
  return {
    names: [symbol],
    declarations: `extern const ${type} ${symbol}[];\n`,
    definitions: [
      `\nconst ${type} ${symbol}[] = {\n${lines.map((line) => `  ${line},\n`).join("")}};\n`,
    ],
  };
}

/** The table of pointers to the frames' lists. */
export function tableCode(type: string, symbol: string, lists: readonly string[]): Code {
  const code = listCode(`${type} *const`, symbol, lists);
  return { ...code, declarations: `extern const ${type} *const ${symbol}[${lists.length}];\n` };
}

/** What these toolchains have no structures for: each frame's duration, and the named animations. */
export function animationCode(
  { symbol, asset: { labels = {} } }: ListedAsset,
  writeArray: ArrayWriter,
  { frames, animations }: LinkedSprite,
): Code[] {
  const macros = Object.entries(labels).flatMap(([label, i]) => {
    const name = `${symbol}_${label.replace("animation_", "")}`;
    const { first, count } = animations[i];
    return [
      [`${name}_FIRST`, first],
      [`${name}_FRAMES`, count],
    ] as const;
  });
  const bytes = Uint8Array.from(frames, storedTicks);
  if (bytes.every((ticks) => ticks === 0)) return [{ macros }];
  const part = { name: "durations", bytes };
  return [
    { macros },
    arrayCode(writeArray, `${symbol}_durations`, part, ["unsigned char", "uint8_t"]),
  ];
}

/**
 * A sprite whose items are bytes: x and y from the pivot, and then the machine's own. `nameOf` names
 * a frame's list, and `table` the table of them.
 */
export function byteListsCode(
  listed: ListedAsset,
  writeArray: ArrayWriter,
  target: Target,
  nameOf: (frame: number) => string,
  table: string,
): Code[] {
  const { symbol, asset } = listed;
  const sprite = spriteOf(target);
  const { frames, pivot, hasTileFile } = sprite;
  const lists = frames.map(({ pieces }, i) => {
    const items = pieces.map((piece) => {
      // As unsigned bytes, since C++ refuses a negative number there.
      const offsets = [piece.x - pivot.x, piece.y - pivot.y].map(
        (one) => checkedOffset(one, i, target) & 255,
      );
      return [...offsets, ...itemBytes(piece, target).map(hexByte)].join(", ");
    });
    return listCode("unsigned char", nameOf(i), [...items, "128"]);
  });
  const { width, height, tile_count } = asset.constants;
  const constants = {
    WIDTH: width,
    HEIGHT: height,
    TILE_COUNT: tile_count,
    FRAME_COUNT: frames.length,
  };
  const arrays = (hasTileFile ? ["palettes"] : ["tiles", "palettes"]).map((name) => {
    const part = { ...partOf(asset, name), aligned: false };
    return arrayCode(writeArray, `${symbol}_${name}`, part, ["unsigned char", "uint8_t"]);
  });
  return [
    macroCode(symbol, constants),
    ...arrays,
    ...lists,
    tableCode(
      "unsigned char",
      table,
      frames.map((_, i) => nameOf(i)),
    ),
    ...animationCode(listed, writeArray, sprite),
  ];
}
