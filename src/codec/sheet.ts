// Some machines find a sprite's lower tiles a fixed number after its upper ones, as if all tiles lay
// on a sheet of one width. This moves packed tiles between the order of blocks and that of such a
// sheet, a row of blocks at a time.

import type { Conversion, Step } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { option } from "../io/wording.js";
import type { IndexPacker, PixelPacker } from "./format.js";
import { inWhole } from "./layout.js";
import type { Ordering } from "./options.js";

const MAX_ROW_PIXELS = 1 << 23;

export class Sheet {
  /** The bytes of one row of a block's tiles, of a whole block, and of the sheet's width in tiles. */
  readonly #strip: number;
  readonly #blockBytes: number;
  readonly #line: number;
  /** One row of blocks, as the sheet has it. */
  readonly #row: Uint8Array;
  /** The bytes of the blocks that fit in that row, and how many of them have been passed on. */
  readonly #used: number;
  #at = 0;
  /** How much of the row the input had. */
  #found = 0;

  constructor(name: string, packer: IndexPacker | PixelPacker, width: number, order: Ordering) {
    const { columns } = order;
    const flag = option("sheetWidth");
    if (packer.takes !== "indices" || packer.layout !== "sheet" || packer.tileBits % 8 !== 0) {
      fail("usage", `${flag} is for tiles of whole bytes, which ${name} lacks; leave it out`);
    }
    if (!order.block) fail("usage", `${flag} places blocks; add ${option("block", "WxH")}`);
    if (columns) fail("usage", `give ${flag} or ${option("columns")}, not both`);
    const { tile, tileBits } = packer;
    const block = inWhole(order.block, tile);
    checkInteger(flag, width, block.width, Math.floor(MAX_ROW_PIXELS / block.height));
    if (width % tile.width !== 0) {
      fail("usage", `${flag} is ${width}; give a multiple of ${tile.width} pixels`);
    }
    const lines = block.height / tile.height;
    this.#strip = ((block.width / tile.width) * tileBits) / 8;
    this.#blockBytes = this.#strip * lines;
    this.#line = ((width / tile.width) * tileBits) / 8;
    this.#row = new Uint8Array(this.#line * lines);
    this.#used = Math.floor(width / block.width) * this.#blockBytes;
  }

  /** The length of a sheet that holds this many bytes of blocks. Its last row is filled with 0. */
  lengthFor(bytes: number): number {
    return Math.ceil(bytes / this.#used) * this.#row.length;
  }

  /** Takes the next bytes of blocks, and writes each row of the sheet that they complete. */
  *write(bytes: Uint8Array): Conversion {
    for (let from = 0; from < bytes.length; ) {
      const { place } = this.#take(bytes.length - from);
      place.set(bytes.subarray(from, from + place.length));
      from += place.length;
      if (this.#at > 0) continue;
      yield { write: this.#row };
      this.#row.fill(0);
    }
  }

  *end(): Conversion {
    if (this.#at > 0) yield { write: this.#row };
  }

  /** Answers what `conversion` reads with blocks from a sheet. Unless it `mayBeShort`, none may lack. */
  *reading(conversion: Conversion, mayBeShort: boolean): Conversion {
    let answer = 0;
    for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
      const step = next.value;
      answer = "read" in step ? yield* this.#read(step.read, mayBeShort) : yield step;
      if ("measure" in step) answer = Math.ceil(answer / this.#row.length) * this.#used;
    }
  }

  *#read(into: Uint8Array, mayBeShort: boolean): Generator<Step, number, number> {
    for (let to = 0; to < into.length; ) {
      if (this.#at === 0) {
        this.#found = yield { read: this.#row };
        this.#row.fill(0, this.#found);
      }
      const { start, place } = this.#take(into.length - to);
      if (start + place.length > this.#found && !mayBeShort) {
        fail(
          "read",
          `the input is short: the sheet ends before the picture's last block; use a smaller size, or ${option("pad")}`,
        );
      }
      into.set(place, to);
      to += place.length;
    }
    return into.length;
  }

  /** The part of the row where the next bytes of blocks lie, as far as they lie together. */
  #take(most: number): { start: number; place: Uint8Array } {
    const block = Math.floor(this.#at / this.#blockBytes);
    const line = Math.floor((this.#at % this.#blockBytes) / this.#strip);
    const within = this.#at % this.#strip;
    const start = line * this.#line + block * this.#strip + within;
    const count = Math.min(most, this.#strip - within);
    this.#at = (this.#at + count) % this.#used;
    return { start, place: this.#row.subarray(start, start + count) };
  }
}

export function sheetFor(
  name: string,
  packer: IndexPacker | PixelPacker,
  order: Ordering,
): Sheet | undefined {
  const { sheetWidth } = order;
  return sheetWidth === undefined ? undefined : new Sheet(name, packer, sheetWidth, order);
}
