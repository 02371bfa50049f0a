// Old bytes can hold more than their picture shows: bits that belong to no pixel, such as a row's
// padding, and which of two equal palette entries a pixel has. A patch must leave that as it was.

import { decoding } from "../codec/decode.js";
import { encoding, encodingIndices, type Plan, planEncoding } from "../codec/encode.js";
import type { Job } from "../codec/options.js";
import { pump } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { collect, MemorySink, MemorySource } from "../io/memory.js";
import { option, type Warn } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import { formatColour } from "../palette/colour.js";
import { HEADER_BYTES } from "../picture/farbfeld.js";
import { MAX_ENTRIES, usedIndices } from "../picture/indexed.js";
import type { PictureHead } from "../picture/reader.js";
import type { Size } from "../picture/size.js";

/** Converts between a picture's bytes and its indices or, if it has none, its farbfeld pixels. */
function codecFor(
  job: Job & Size,
  plan: Plan,
): Record<"unpack" | "pack", (from: Uint8Array) => Buffer> {
  const takesIndices = plan.packer.takes === "indices";
  return {
    unpack(bytes) {
      const shown = new MemorySink();
      const conversion = decoding({ ...job, onIndices: (run) => shown.write(run) });
      pump(conversion, new MemorySource(bytes), takesIndices ? { write() {} } : shown);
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

/** Under a sheet's own greys, that is sure to be a mishap. Under other colours it may be an edit. */
function reportRenumbering(isGreySheet: boolean, warn: Warn | undefined): void {
  const problem = "the picture is the old one with its palette renumbered";
  const orMeant = `or ${option("indices")} if that is meant`;
  if (isGreySheet)
    fail("read", `${problem}; use ${option("shades")} to go by its greys, ${orMeant}`);
  warn?.(`${problem}; give the sheet's ${option("palette")} to go by colour, ${orMeant}`);
}

/** `packed`, with what the `old` bytes in its place hold beside their picture. */
export function overlay(
  packed: Uint8Array,
  old: Uint8Array,
  given: Job,
  { width, height, indexed }: PictureHead,
  way: { readonly indices?: boolean; readonly shades?: boolean },
): Uint8Array {
  const job = { ...given, width, height, pad: true, warn() {} };
  const plan = planEncoding(job, job);
  const { unpack, pack } = codecFor(job, plan);
  const before = unpack(old);
  const plain = pack(before);
  let fresh = packed;

  if (plan.packer.takes === "pixels") {
    // Hold-And-Modify has several codes for one picture, which cannot be mixed.
    if (plan.context.depth > 0) return plain.subarray(0, old.length).equals(packed) ? old : packed;
  } else if (!way.indices && !way.shades) {
    const colours = plan.context.palette.map(formatColour);
    const own = machineOf(job.format).noPalette ? undefined : indexed?.palette.map(formatColour);
    const isSheetsOwn = own && colours.every((colour, i) => colour === own[i]);
    const after = unpack(packed);
    if (!own || (job.palette?.length && !isSheetsOwn)) {
      fresh = pack(
        after.map((index, i) => (colours[index] === colours[before[i]] ? before[i] : index)),
      );
    } else if (!isSheetsOwn && isRenumbered(before, after)) {
      reportRenumbering(
        usedIndices(after).every((index) => colours.includes(own[index])),
        given.warn,
      );
    }
  }
  return old.map((byte, i) => byte ^ plain[i] ^ fresh[i]);
}
