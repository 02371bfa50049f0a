// Turns tiles of indices into the bytes of a tile file, and back.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";

// A large tile is 2x2 tiles of a sheet, and a map names it by the top left one. We fill the sheet
// with them across and then down.

/** The numbers of the tiles that a cell shows, in reading order, less the one in its map entry. */
export function tilesOfCell({ cellSide, largeTileSheet = 0 }: Hardware): number[] {
  return cellSide === TILE_SIDE ? [0] : [0, 1, largeTileSheet, largeTileSheet + 1];
}

/** The tile of the file that is `offset` after a cell's own. Numbers go round at the machine's last. */
export function tileAfter(
  tile: number,
  offset: number,
  { machine, baseTile }: { readonly machine: Hardware; readonly baseTile: number },
): number {
  return offset === 0 ? tile : ((baseTile + tile + offset) % machine.tiles) - baseTile;
}

/** Where the tileset's `nth` tile is in the file. */
export function tileNumber(nth: number, { cellSide, largeTileSheet = 0 }: Hardware): number {
  if (cellSide === TILE_SIDE) return nth;
  const across = largeTileSheet / 2;
  return Math.floor(nth / across) * largeTileSheet * 2 + (nth % across) * 2;
}

/** How many of a tileset's tiles fit in the room for `count` of 8x8 pixels. */
export function tilesWithin(count: number, { cellSide, largeTileSheet = 0 }: Hardware): number {
  if (cellSide === TILE_SIDE) return count;
  const rows = Math.floor(count / largeTileSheet);
  const inLastRow = rows % 2 === 1 ? Math.floor((count % largeTileSheet) / 2) : 0;
  return Math.floor(rows / 2) * (largeTileSheet / 2) + inLastRow;
}

/** Visits each row of 8 pixels of `count` large tiles: where it is in them, and in the sheet. */
function eachRow(
  count: number,
  machine: Hardware,
  visit: (large: number, sheet: number) => void,
): void {
  const side = machine.cellSide;
  for (let nth = 0; nth < count; nth++) {
    for (const [i, offset] of tilesOfCell(machine).entries()) {
      const corner = nth * side * side + ((i >> 1) * side + (i & 1)) * TILE_SIDE;
      const tile = (tileNumber(nth, machine) + offset) * TILE_PIXELS;
      for (let y = 0; y < TILE_SIDE; y++) visit(corner + y * side, tile + y * TILE_SIDE);
    }
  }
}

/** The sheet ends with the last large tile. Gaps before that are blank. */
function toSheet(large: Uint8Array, machine: Hardware): Uint8Array {
  const count = large.length / machine.cellSide ** 2;
  const last = tileNumber(count - 1, machine) + Math.max(...tilesOfCell(machine));
  const sheet = new Uint8Array((last + 1) * TILE_PIXELS);
  eachRow(count, machine, (from, to) => sheet.set(large.subarray(from, from + TILE_SIDE), to));
  return sheet;
}

/** The large tiles that are whole in the sheet, and as many more as it takes to lose no pixel. */
function fromSheet(sheet: Uint8Array, machine: Hardware): Uint8Array {
  const tiles = sheet.length / TILE_PIXELS;
  const hasPixels = (tile: number): boolean =>
    sheet.subarray(tile * TILE_PIXELS, (tile + 1) * TILE_PIXELS).some((index) => index !== 0);
  let count = tilesWithin(tiles, machine);
  for (let nth = count; tileNumber(nth, machine) < tiles; nth++) {
    const first = tileNumber(nth, machine);
    if (tilesOfCell(machine).some((offset) => hasPixels(first + offset))) count = nth + 1;
  }
  const large = new Uint8Array(count * machine.cellSide ** 2);
  eachRow(count, machine, (to, from) => large.set(sheet.subarray(from, from + TILE_SIDE), to));
  return large;
}

/**
 * Moves every index but 0, which is transparent, up by `step`. They go round from 255 to 1, so that
 * tiles which use the entries of another layer come back as they were.
 */
export function shiftedIndex(index: number, step: number): number {
  return index === 0 ? 0 : ((index - 1 + step + 255) % 255) + 1;
}

function shifted(indices: Uint8Array, step: number): Uint8Array {
  return step === 0 ? indices : indices.map((index) => shiftedIndex(index, step));
}

/** A byte for each pixel of each 8x8 tile. `what` is what errors call the bytes. */
export function unpackTiles(bytes: Uint8Array, what: string, machine: Hardware): Uint8Array {
  const { name, packer, tileBytes, baseColour } = machine;
  if (bytes.length % tileBytes !== 0) {
    const fact = `${what} has ${plural(bytes.length, "byte")}, but ${name} tiles take ${tileBytes} each`;
    fail("read", `${fact}; check the file and the machine`);
  }
  const indices = new Uint8Array((bytes.length / tileBytes) * TILE_PIXELS);
  packer.unpack(bytes, indices);
  return shifted(indices, -baseColour);
}

/** As `unpackTiles`, but each tile has the size of a cell. */
export function unpackTileset(bytes: Uint8Array, what: string, machine: Hardware): Uint8Array {
  const indices = unpackTiles(bytes, what, machine);
  return machine.cellSide === TILE_SIDE ? indices : fromSheet(indices, machine);
}

export function packTileset(tiles: Uint8Array, machine: Hardware): Uint8Array {
  const { packer, tileBytes, cellSide, baseColour } = machine;
  const indices = shifted(cellSide === TILE_SIDE ? tiles : toSheet(tiles, machine), baseColour);
  const bytes = new Uint8Array((indices.length / TILE_PIXELS) * tileBytes);
  packer.pack(indices, bytes);
  return bytes;
}
