// A level for the metatile calls that nesdoug's library adds to neslib, under the names of his scripts.

import { fail } from "../../io/error.js";
import { option } from "../../io/wording.js";
import type { ArrayWriter } from "../c-array.js";
import type { ListedAsset } from "../listing.js";
import { arrayCode, type Element, findPart } from "./arrays.js";
import { levelTablesCode } from "./level-tables.js";
import { tableCode } from "./metasprites.js";
import type { Code } from "./toolchain.js";

const BYTE: Element = ["unsigned char", "uint8_t"];
const WORD: Element = ["unsigned int", "uint16_t"];

/** A grid of blocks is an array for each room, and a list of them. */
export function neslibLevelCode(listed: ListedAsset, writeArray: ArrayWriter): Code[] {
  const { symbol, asset } = listed;
  const { block_width, block_height, grid_entry_bytes } = asset.constants;
  const grid = findPart(asset, "grid");
  if (grid_entry_bytes > 1)
    fail(
      "read",
      `the level has more than 256 metatiles, and a room for neslib is bytes; use fewer, or ${option("dropUnused")}`,
    );
  if (!grid || block_width === undefined)
    return levelTablesCode(listed, writeArray, [BYTE, WORD], []);
  if (grid.method)
    fail(
      "usage",
      `the rooms for neslib are read as they are; leave the grid out of ${option("compress")}`,
    );
  const size = block_width * block_height;
  const rooms = Array.from({ length: grid.bytes.length / size }, (_, i) => `${symbol}_${i}`);
  const roomCode = (name: string, i: number): Code => {
    const bytes = grid.bytes.subarray(i * size, (i + 1) * size);
    return arrayCode(writeArray, name, { name, bytes }, BYTE);
  };
  return [
    ...levelTablesCode(listed, writeArray, [BYTE, WORD], ["grid"]),
    ...rooms.map(roomCode),
    tableCode(BYTE[0], `${symbol}_list`, rooms),
  ];
}
