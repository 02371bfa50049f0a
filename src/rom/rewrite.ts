// Turns new data for some parts of a ROM into changes to its bytes.

import { equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { hex } from "../io/numbers.js";
import { plural } from "../io/text.js";
import { option, type WarningOptions, warnerOf } from "../io/wording.js";
import { addressesOf } from "./addresses.js";
import { streamsSpoiltBy } from "./copiers.js";
import { type Move, type MoveOptions, moveStreams } from "./move.js";
import { type Change, type RomPart, type Span, spanHitBy } from "./part.js";

/** A part, and the data that it is to have, which is not compressed. */
interface PartEdit {
  readonly part: RomPart;
  readonly data: Uint8Array;
}

export interface RomEdit {
  readonly changes: readonly Change[];
  readonly moves: readonly Move[];
  /** What a command tells the user of it. */
  readonly notes: readonly string[];
}

/** Of a part whose end is not known, only the runs that differ: the rest may be another part's. */
function rawChanges({ offset, data: old, isOpenEnded }: RomPart, data: Uint8Array): Change[] {
  if (!isOpenEnded) return equalBytes(data, old) ? [] : [{ offset, bytes: data }];
  const runs: Change[] = [];
  for (let start = 0; start < data.length; start++) {
    if (data[start] === old[start]) continue;
    let end = start + 1;
    while (end < data.length && data[end] !== old[end]) end++;
    runs.push({ offset: offset + start, bytes: data.subarray(start, end) });
    start = end;
  }
  return runs;
}

function copiersText(offsets: readonly number[], { name, offset }: RomPart): string {
  const places = offsets.slice(0, 4).map(hex).join(", ") + (offsets.length > 4 ? ", ..." : "");
  const streams = offsets.length === 1 ? `stream at ${places} copies` : `streams at ${places} copy`;
  return `the ${streams} from ${name} at ${hex(offset)}`;
}

/** Why a stream cannot take the place of the old one, if it cannot. */
function whyNotInPlace(rom: Uint8Array, part: RomPart, stream: Uint8Array): string | undefined {
  const { offset, used, method } = part;
  if (stream.length > used)
    return `the edit compresses to ${stream.length} bytes, but the stream of ${part.name} at ${hex(offset)} has only ${used}`;
  const inverted = Uint8Array.from(rom.subarray(offset, offset + used), (byte) => ~byte);
  const copiers = streamsSpoiltBy(rom, [{ offset, bytes: inverted }], method);
  return copiers.length > 0 ? `${copiersText(copiers, part)}, which must stay as it is` : undefined;
}

function describeMove({ from, to, length, pointers }: Move, { name }: RomPart): string {
  const which = `pointer${pointers.length > 1 ? "s" : ""} at ${pointers.map(hex).join(", ")}`;
  return `moved ${name} from ${hex(from)} to ${hex(to)} (${plural(length, "byte")}), and rewrote the ${which}`;
}

/** The user's places may be wrong, and a part's own bytes may look like padding or a pointer. */
function checkApart(
  rom: Uint8Array,
  what: string,
  changes: readonly Change[],
  spans: readonly Span[],
  wayOut: string,
): void {
  for (const change of changes) {
    const hit = spanHitBy(rom, change, spans);
    if (hit)
      fail("write", `${what} would be written over ${hit.name} at ${hex(hit.offset)}; ${wayOut}`);
  }
}

/** A part whose data is the same is left alone. Only the part of its name may change a span `inUse`. */
export function rewriteParts(
  rom: Uint8Array,
  edits: readonly PartEdit[],
  options: MoveOptions & WarningOptions,
  inUse: readonly Span[] = edits.map(({ part }) => part),
): RomEdit {
  let changes: Change[] = [];
  const notes: string[] = [];
  const moving: { part: RomPart; stream: Uint8Array }[] = [];
  for (const { part, data } of edits) {
    const { name, offset, used, method } = part;
    const write = (own: readonly Change[]): void => {
      const others = inUse.filter((span) => span.name !== name);
      checkApart(rom, `the edit of ${name}`, own, others, "check their places and lengths");
      changes = changes.concat(own);
    };
    if (!method) {
      const runs = rawChanges(part, data);
      const copiers = streamsSpoiltBy(rom, runs);
      if (copiers.length > 0)
        warnerOf(options)(
          `${copiersText(copiers, part)}, so this edit shows there too; check that`,
        );
      write(runs);
      continue;
    }
    // Our stream for the same data would differ from another packer's.
    if (equalBytes(data, part.data)) continue;
    const stream = method.pack(data);
    const obstacle = whyNotInPlace(rom, part, stream);
    if (obstacle === undefined) {
      write([{ offset, bytes: stream }]);
      // Without pointers we have seen only the streams that follow at once.
      if (method.copiesFromFile && !addressesOf(rom))
        warnerOf(options)(
          `other ${method.name} streams may copy from the one at offset ${offset}; check the pictures that come after it`,
        );
      if (method.hasNoEnd && stream.length < used)
        notes.push(`the stream of ${name} now has a length of ${stream.length}`);
    } else if (options.moveTo !== undefined) {
      moving.push({ part, stream });
    } else {
      const move = addressesOf(rom)
        ? `add ${option("moveTo", "auto")}`
        : "move the data to free space";
      fail(
        "write",
        `${obstacle}; ${stream.length > used ? "simplify the picture, or " : ""}${move}`,
      );
    }
  }
  if (moving.length === 0) return { changes, moves: [], notes };
  const parts = edits.map(({ part }) => part);
  const moved = moveStreams(rom, moving, parts, options);
  const wayOut = `check ${option("moveTo")} and ${option("pointerAt")}`;
  checkApart(rom, "a moved stream or its pointer", moved.changes, inUse, wayOut);
  return {
    changes: [...changes, ...moved.changes],
    moves: moved.moves,
    notes: [...notes, ...moved.moves.map((move, i) => describeMove(move, moving[i].part))],
  };
}
