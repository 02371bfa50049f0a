// What ff2bit does, for the command, for buffers and for Node streams alike. A pixel gets its index
// in one of three ways: by its brightness, from the picture's own indices, or by its colour.

import {
  type Announce,
  encoding,
  encodingIndices,
  type Plan,
  planEncoding,
} from "../codec/encode.js";
import type { IndexPacker } from "../codec/format.js";
import { type EncodeJob, settle } from "../codec/options.js";
import { findMethod } from "../compress/index.js";
import type { Conversion } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import type { Colour } from "../palette/colour.js";
import type { Indexed } from "../picture/image.js";
import type { PictureHead } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { asSource } from "./c-array/spell.js";
import { compressing } from "./compressed.js";
import { type EncodeOptions, jobFor } from "./options.js";
import { checkOwnIndices, lowBits, matchedIndices } from "./own-indices.js";
import { readShades } from "./read-shades.js";
import { languageFor } from "./source-options.js";

/** What decides the indices. */
type Way = Pick<EncodeOptions, "indices" | "shades">;

function hasColours({ palette = [] }: EncodeJob): boolean {
  return palette.length > 0;
}

function checkWay(job: EncodeJob, way: Way): void {
  const chosen = (["shades", "indices"] as const).find((name) => way[name]);
  if (!chosen) return;
  const { format, nearest, transparent, fallback } = job;
  if (format.depths.length === 0) {
    fail(
      "usage",
      `${format.name} is direct colour, so it has no indices; leave out ${option(chosen)}`,
    );
  }
  if (way.shades && format.colours) {
    fail(
      "usage",
      `${format.name} has colours, not shades; leave out ${option("shades")}, and use ${worded("quantize", `ff-quantize --machine ${format.name}`)} first`,
    );
  }
  const clash = [
    way.shades && way.indices && option("indices"),
    hasColours(job) && "colours",
    nearest && option("nearest"),
    transparent !== undefined && option("transparent"),
    fallback !== undefined && option("fallback"),
  ].find(Boolean);
  if (clash) fail("usage", `give ${option(chosen)} or ${clash}, not both`);
}

/** With no colours given, the picture's palette picks the depth, and serves as the job's. */
function withOwnPalette(job: EncodeJob, { palette }: Indexed): EncodeJob {
  const { depths } = job.format;
  const depth =
    job.depth ?? depths.find((bits) => palette.length <= 2 ** bits) ?? depths.at(-1) ?? 0;
  return { ...job, depth, palette: palette.slice(0, 2 ** depth) };
}

/** Hold-And-Modify has a palette, but stores more than indices. */
function needIndices({ packer }: Plan, { format }: EncodeJob, name: keyof Way): IndexPacker {
  if (packer.takes === "indices") return packer;
  fail("usage", `${format.name} stores more than indices; leave out ${option(name)}`);
}

function* byShades(job: EncodeJob, size: Size, announce?: Announce): Conversion {
  const plan = planEncoding(job, size, announce);
  needIndices(plan, job, "shades");
  const ramp = { count: 2 ** plan.context.depth, whiteFirst: job.format.whiteFirst };
  yield* encodingIndices(plan, yield* readShades(size, ramp, plan.context.warn));
}

function byIndices(
  given: EncodeJob,
  size: Size,
  indexed: Indexed,
  forced: boolean,
  announce?: Announce,
): Conversion {
  const job = hasColours(given) ? given : withOwnPalette(given, indexed);
  const plan = planEncoding(job, size, announce);
  const { packer, context } = plan;
  if (forced) needIndices(plan, job, "indices");
  if (packer.takes === "pixels") return encoding(job, size, announce);
  if (hasColours(given)) return encodingIndices(plan, matchedIndices(indexed, context));
  if (!forced)
    checkOwnIndices(
      indexed,
      packer.layout === "sheet" ? packer.tile : undefined,
      job.format,
      context,
    );
  return encodingIndices(plan, lowBits(indexed, context));
}

export function packPicture(
  job: EncodeJob,
  way: Way,
  picture: PictureHead,
  announce?: Announce,
): Conversion {
  const { indexed } = picture;
  const { format } = job;
  if (way.shades) return byShades(job, picture, announce);
  if (way.indices && !indexed) {
    fail(
      "read",
      `${option("indices")} needs an indexed PNG or BMP, and the picture has only colours; give that file itself, or leave it out`,
    );
  }
  const byColour =
    format.depths.length === 0 || (machineOf(format).noPalette && !hasColours(job) && !way.indices);
  if (!indexed || byColour) return encoding(job, picture, announce);
  return byIndices(job, picture, indexed, way.indices ?? false, announce);
}

/** Checks the options at once. `colours` are those of a command line. */
export function encodeJobFor(options: EncodeOptions, colours: readonly Colour[]): EncodeJob {
  const shared = jobFor(options, colours);
  const { nearest, fallback, transparent, preferLast, background } = options;
  const job = { ...shared, nearest, fallback, transparent, preferLast, background };
  checkWay(job, options);
  // An indexed picture may yet pick any depth, so an index that fits the deepest passes here.
  settle({ ...job, depth: job.depth ?? (hasColours(job) ? undefined : job.format.depths.at(-1)) });
  return job;
}

/**
 * Checks the options at once, and returns what packs one picture. The input of that conversion is
 * the picture's farbfeld pixels.
 */
export function packing(
  options: EncodeOptions,
  colours: readonly Colour[] = [],
): (picture: PictureHead) => Conversion {
  const job = encodeJobFor(options, colours);
  const method = options.compress === undefined ? undefined : findMethod(options.compress);
  const language = languageFor(options, job.format, method);
  return (picture) => {
    const plain = (announce?: Announce): Conversion => packPicture(job, options, picture, announce);
    const stored = (announce?: Announce): Conversion =>
      method ? compressing(method, plain, announce) : plain(announce);
    return language ? asSource(language, stored) : stored();
  };
}
