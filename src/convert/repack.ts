// Packs a picture over bytes that are there already. Those can hold more than their picture shows:
// bits that belong to no pixel, such as a row's padding, and which of two equal palette entries a
// pixel has. A patch must leave that as it was.

import { decoding } from "../codec/decode.js";
import { encoding, encodingIndices, type PackingPlan, planEncoding } from "../codec/encode.js";
import type { Job } from "../codec/options.js";
import { equalBytes } from "../io/bytes.js";
import { pump } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { collect, MemorySink, MemorySource } from "../io/memory.js";
import { plural } from "../io/text.js";
import { option, type Warn, warnerOf } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import { type Colour, formatColour } from "../palette/colour.js";
import { HEADER_BYTES } from "../picture/farbfeld.js";
import { checkFitsMemory } from "../picture/image.js";
import { MAX_ENTRIES } from "../picture/indexed.js";
import type { PictureHead, PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { hasFrames } from "./frames.js";
import type { PackOptions } from "./options.js";
import { type PackJob, packJobFor, packPicture } from "./pack.js";

/** Converts between a picture's bytes and its indices or, if it has none, its farbfeld pixels. */
function codecFor(
  job: Job & Size,
  plan: PackingPlan,
): Record<"unpack" | "pack", (from: Uint8Array) => Uint8Array> {
  const takesIndices = plan.packer.takes === "indices";
  return {
    unpack(bytes) {
      const shown = new MemorySink();
      // The job's place is in the whole file, and these bytes were cut from there.
      const whole = { ...job, offset: undefined, length: undefined };
      const conversion = decoding({ ...whole, onIndices: (run) => shown.write(run) });
      pump(conversion, new MemorySource(bytes), takesIndices ? undefined : shown);
      return shown.bytes().subarray(takesIndices ? 0 : HEADER_BYTES);
    },
    pack: (pixels) =>
      collect((sink) => {
        const conversion = takesIndices ? encodingIndices(plan, pixels) : encoding(job, job);
        pump(conversion, new MemorySource(pixels), sink);
      }),
  };
}

/** Some programs renumber a palette as they save. Nearly every pixel then follows one table. */
function isRenumbered(before: Uint8Array, after: Uint8Array): boolean {
  const counts = new Uint32Array(MAX_ENTRIES ** 2);
  for (let i = 0; i < before.length; i++) counts[before[i] * MAX_ENTRIES + after[i]]++;
  const targets = new Set<number>();
  let [changed, explained] = [0, 0];
  for (let index = 0; index < MAX_ENTRIES; index++) {
    const row = counts.subarray(index * MAX_ENTRIES, (index + 1) * MAX_ENTRIES);
    const [total, most] = [row.reduce((sum, count) => sum + count), Math.max(...row)];
    if (total === 0) continue;
    targets.add(row.indexOf(most));
    changed += total - row[index];
    if (most > row[index]) explained += most;
  }
  return targets.size > 1 && explained > changed * 0.8;
}

/**
 * Whether a picture's palette came from the sheet: most of its colours are the sheet's greys. Black
 * and white alone prove nothing, as most games have them too.
 */
function hasSheetsGreys(own: readonly string[], sheet: readonly string[]): boolean {
  // Programs pad a palette, with one colour or with entries that the format cannot reach.
  const colours = [...new Set(own.slice(0, sheet.length))];
  const greys = colours.filter((colour) => sheet.includes(colour));
  const isBlackOrWhite = (grey: string): boolean => grey === "000000" || grey === "ffffff";
  return greys.length > colours.length / 2 && !greys.every(isBlackOrWhite);
}

/**
 * In a sheet's own greys, a renumbering is surely an accident, however much was edited. In other
 * colours it may be an edit. `sheet` has the colours that the graphics are drawn in, and `own` has
 * the picture's.
 */
function checkNumbering(
  before: Uint8Array,
  after: Uint8Array,
  sheet: readonly string[],
  own: readonly string[],
  warn: Warn | undefined,
): void {
  if (equalBytes(before, after)) return;
  const isMoved = own.map((colour, index) => colour !== sheet[index] && sheet.includes(colour));
  // The pixels in a grey that has moved, and those of them that look as they did.
  let [moved, keptColour] = [0, 0];
  for (let i = 0; i < after.length; i++) {
    if (!isMoved[after[i]]) continue;
    moved++;
    if (own[after[i]] === sheet[before[i]]) keptColour++;
  }
  const orMeant = `or ${option("indices")} if that is meant`;
  if (moved > 0 && hasSheetsGreys(own, sheet))
    fail(
      "read",
      `the picture has the sheet's greys with its palette renumbered; use ${option("shades")} to go by its greys, ${orMeant}`,
    );
  if (isRenumbered(before, after) || keptColour > moved / 2)
    warn?.(
      `the picture is the old one with its palette renumbered; give the sheet's ${option("palette")} to go by colour, ${orMeant}`,
    );
}

/** `packed`, with the bits of `old` kept wherever they do not change the picture. */
function overlay(
  packed: Uint8Array,
  old: Uint8Array,
  given: PackJob,
  { width, height, indexed }: PictureHead,
): Uint8Array {
  const job = { ...given, width, height, pad: true, warn() {} };
  const plan = planEncoding(job, job);
  const { unpack, pack } = codecFor(job, plan);
  const before = unpack(old);
  const plain = pack(before);
  let fresh = packed;

  if (plan.packer.takes === "pixels") {
    // Hold-And-Modify has several codes for one picture, which cannot be mixed.
    if (plan.context.depth > 0)
      return equalBytes(plain.subarray(0, old.length), packed) ? old : packed;
  } else if (!job.indices && !job.shades) {
    const colours = plan.context.palette.map(formatColour);
    const own = machineOf(job.format).noPalette ? undefined : indexed?.palette.map(formatColour);
    const isSheetsOwn = own && colours.every((colour, i) => colour === own[i]);
    const after = unpack(packed);
    if (!own || (job.palette?.length && !isSheetsOwn)) {
      // A code that a panel does not use is drawn transparent, and so comes back as index 0.
      const unused = job.format.colours && colours[0];
      fresh = pack(
        after.map((index, i) =>
          colours[index] === (colours[before[i]] ?? unused) ? before[i] : index,
        ),
      );
    } else if (!isSheetsOwn) {
      checkNumbering(before, after, colours, own, given.warn);
    }
  }
  return old.map((byte, i) => byte ^ plain[i] ^ fresh[i]);
}

/** Checks the options at once, and returns what gives the `old` bytes with a picture in their place. */
export function repacking(
  options: PackOptions,
  colours: readonly Colour[],
): (picture: PixelReader, old: Uint8Array) => Uint8Array {
  const job = packJobFor(options, colours);
  if (hasFrames(job))
    fail(
      "usage",
      `a patch is a picture's pixels, with no frames or header; ${job.cell ? `use ${option("block")} in the place of ${option("cell")}` : "patch the pixels as ssd1306"}`,
    );
  return (picture, old) => {
    checkFitsMemory(picture);
    let depth: number | undefined;
    const conversion = packPicture(job, picture, ({ context }) => {
      depth = context.depth || undefined;
    });
    const packed = new Uint8Array(old.length);
    let [length, lastMark] = [0, 0];
    pump(conversion, picture.source, {
      write(bytes) {
        const room = packed.subarray(length);
        room.set(bytes.subarray(0, room.length));
        const mark = bytes.findLastIndex((byte) => byte !== 0);
        if (mark >= 0) lastMark = length + mark + 1;
        length += bytes.length;
      },
    });
    if (lastMark > old.length) {
      fail(
        "write",
        `the picture needs ${plural(lastMark, "byte")} before its blank end, but the graphics that it replaces have ${old.length}; leave the sheet's padding blank, and check the format and the length`,
      );
    }
    if (length < old.length) {
      warnerOf(options)(
        `the picture fills only ${length} of the ${old.length} bytes, and the rest stay as they were`,
      );
    }
    const [now, before] = [packed, old].map((bytes) => bytes.subarray(0, length));
    packed.set(old.subarray(length), Math.min(length, old.length));
    now.set(overlay(now, before, { ...job, depth }, picture));
    return packed;
  };
}
