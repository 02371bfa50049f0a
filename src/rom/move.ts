// Puts streams in a ROM's padding, and makes the game look for them there.

import { fail } from "../io/error.js";
import { checkInteger, hex, parseInteger, roundUp } from "../io/numbers.js";
import { parsedOption, type ValuesOf } from "../io/options.js";
import { alternatives, listItems, plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { type Addresses, addressesOf } from "./addresses.js";
import { ROM_MACHINES } from "./header.js";
import type { Change, RomPart } from "./part.js";

export const MOVE_OPTIONS = {
  /** Where a stream goes that cannot stay in its place. `"auto"` takes the padding at the ROM's end. */
  moveTo: parsedOption<number | "auto">(
    "OFFSET|auto",
    "put a stream that no longer fits in this padding",
    (text, flag) => (/^auto$/i.test(text) ? "auto" : parseInteger(`${flag}, if not auto,`, text)),
  ),
  /** The offsets of the pointers to the streams. By default each must have exactly one. */
  pointerAt: parsedOption<readonly number[]>(
    "OFFSET,...",
    "with --move-to, the pointers to rewrite",
    (text, flag, earlier = []) => [
      ...earlier,
      ...listItems(text).map((one) => parseInteger(flag, one)),
    ],
  ),
};
export type MoveOptions = ValuesOf<typeof MOVE_OPTIONS>;

/** A stream that has a new place. Its old bytes are left as they were. */
export interface Move {
  readonly from: number;
  readonly to: number;
  readonly length: number;
  /** The offsets of the pointers that were rewritten. */
  readonly pointers: readonly number[];
}

/**
 * A game's last data may end in bytes that look like padding, as the first values of its variables
 * do. So `auto` leaves half of what it does not need, within these limits where there is room.
 */
const MARGIN = { least: 256, usual: 1024, most: 16384 };

export function checkMoveOptions({ moveTo, pointerAt }: MoveOptions, hasStreams: boolean): void {
  const most = Number.MAX_SAFE_INTEGER;
  if (moveTo === undefined && pointerAt !== undefined)
    fail(
      "usage",
      `${option("pointerAt")} is for a stream that moves; add ${option("moveTo", "auto")}`,
    );
  if (moveTo === undefined) return;
  if (!hasStreams)
    fail("usage", `only compressed data can outgrow its place; leave out ${option("moveTo")}`);
  if (moveTo !== "auto") checkInteger(option("moveTo"), moveTo, 0, most);
  for (const at of [pointerAt ?? []].flat()) checkInteger(option("pointerAt"), at, 0, most);
}

function isPadding(byte: number): boolean {
  return byte === 0 || byte === 0xff;
}

function startOfPadding(rom: Uint8Array, length: number, { start, end, align }: Addresses): number {
  const fill = rom[end - 1];
  const first = isPadding(fill)
    ? rom.subarray(0, end).findLastIndex((byte) => byte !== fill) + 1
    : end;
  const spare = end - first - length - align;
  const margin = Math.min(spare, Math.max(MARGIN.usual, spare >> 1), MARGIN.most);
  if (margin >= MARGIN.least) return start + roundUp(first - start + margin, align);
  fail(
    "write",
    `the ROM ends in ${plural(end - first, "byte")} of padding, and moving takes ${length + align + MARGIN.least}; give ${option("moveTo")} the offset of unused bytes, or add zeros to the ROM's end`,
  );
}

function checkPadding(
  rom: Uint8Array,
  offset: number,
  length: number,
  addresses: Addresses,
): number {
  const { start, end, align } = addresses;
  const place = option("moveTo", hex(offset));
  if (offset < start || offset + length > end)
    fail(
      "write",
      `${plural(length, "byte")} at ${place} would not lie between ${hex(start)} and ${hex(end)}, where a pointer reaches the ROM; give another offset, or auto`,
    );
  if ((offset - start) % align !== 0)
    fail("usage", `the machine cannot read a stream at ${place}; give a multiple of ${align}`);
  const room = rom.subarray(offset, offset + length);
  const stray = room.findIndex((byte) => !isPadding(byte) || byte !== room[0]);
  if (stray < 0) return offset;
  fail(
    "write",
    `${place} needs ${plural(length, "byte")} of padding, but there is data at ${hex(offset + stray)}; give another offset, or auto`,
  );
}

function pointersTo(part: RomPart, addresses: Addresses, named: readonly number[]): number[] {
  const own = named.filter((at) => addresses.targetAt(at) === part.offset);
  if (own.length > 0) return [...new Set(own)];
  const found = addresses.pointersTo(part.offset);
  if (found.length === 1) return found;
  const what = `${part.name} at ${hex(part.offset)}`;
  const places = found.slice(0, 8).map(hex).join(", ") + (found.length > 8 ? ", ..." : "");
  fail(
    "write",
    found.length === 0
      ? `the ROM has no pointer to ${what}, so the game could not follow a move; simplify the picture`
      : `${found.length} places may be pointers to ${what} (${places}); name the true ones in ${option("pointerAt")}`,
  );
}

/** Moves each of the `streams`, one after the other. `parts` are all that `pointerAt` may lead to. */
export function moveStreams(
  rom: Uint8Array,
  streams: readonly { part: RomPart; stream: Uint8Array }[],
  parts: readonly RomPart[],
  { moveTo, pointerAt = [] }: MoveOptions,
): { changes: Change[]; moves: Move[] } {
  const able = ROM_MACHINES.filter((one) => one.pointers).map(({ machine }) => machine);
  const addresses =
    addressesOf(rom) ??
    fail(
      "usage",
      `${option("moveTo")} needs a ROM with the header of ${alternatives(able)}, whose pointers are plain; simplify the picture`,
    );
  const named = [pointerAt].flat();
  const stray = named.find((at) => !parts.some(({ offset }) => offset === addresses.targetAt(at)));
  if (stray !== undefined)
    fail(
      "usage",
      `the bytes at ${option("pointerAt", hex(stray))} are no pointer to ${alternatives(parts.map(({ offset }) => hex(offset)))}; check the offset`,
    );
  const rooms = streams.map(({ stream }) => roundUp(stream.length, addresses.align));
  const total = rooms.reduce((sum, room) => sum + room, 0);
  let to =
    typeof moveTo === "number"
      ? checkPadding(rom, moveTo, total, addresses)
      : startOfPadding(rom, total, addresses);
  const changes: Change[] = [];
  const moves: Move[] = [];
  for (const [i, { part, stream }] of streams.entries()) {
    const places = pointersTo(part, addresses, named);
    const bytes = addresses.bytesFor(to);
    changes.push({ offset: to, bytes: stream }, ...places.map((offset) => ({ offset, bytes })));
    moves.push({ from: part.offset, to, length: stream.length, pointers: places });
    to += rooms[i];
  }
  return { changes, moves };
}
