import type { Format } from "../codec/format.js";
import { isPlaneMap } from "../codec/formats/plane-map.js";
import type { Job, Ordering } from "../codec/options.js";
import { fail } from "../io/error.js";
import { checkOptions } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, type WarningOptions, warnerOf } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import { findFormat } from "../machines/formats.js";
import type { Colour } from "../palette/colour.js";
import type { Matching } from "../palette/matcher.js";
import { isImage, type Palette, paletteEntries } from "../palette/picture-colours.js";
import { separateShades } from "../palette/shades.js";
import { isTransparent } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import type { CType } from "./c-array/write.js";

/** What both directions take. Each does what the flag of its name does. */
interface CodecOptions extends Ordering, WarningOptions {
  /** A name, a letter or a plane map, as on the command line, or a format of your own. */
  readonly format: string | Format;
  /** As many of these colours are used as the format holds. By default, an even ramp of greys. */
  readonly palette?: Palette;
  /** Begin at this entry of the palette. */
  readonly paletteStart?: number;
  /** Bits in a palette index. By default the fewest that the format has and the palette needs. */
  readonly depth?: number;
  /** The size of a plane map's tiles, 8x8 by default. */
  readonly tile?: Size;
  /** The packed bytes are one stream of this method, such as `lz10`. */
  readonly compress?: string;
}

export interface DecodeOptions extends CodecOptions {
  readonly width: number;
  /** `"auto"` takes all the input. */
  readonly height: number | "auto";
  /** Bytes to skip at the start. */
  readonly offset?: number;
  /** Take only this many bytes from there. */
  readonly length?: number;
  /** The input is C, XBM or Python source, and this is the name of the array in it. */
  readonly fromC?: string;
  /** Macros for that source, each as `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
}

export interface EncodeOptions extends CodecOptions, Matching {
  /** What direct colour lays transparent pixels over, black by default. */
  readonly background?: Colour;
  /** Take the low bits of an indexed picture's indices, whatever its sub-palettes and colours. */
  readonly indices?: boolean;
  /** Choose each pixel's index by its brightness. */
  readonly shades?: boolean;
  /** Write a C header, with an array of this name. */
  readonly toC?: string;
  /** A word such as `PROGMEM` for that array. */
  readonly attribute?: string;
  /** The type of its elements, which are words in the format's own byte order. */
  readonly cType?: CType;
  /** Write a Python module, with a bytearray of this name. */
  readonly toPython?: string;
}

function choosePalette(
  { depths }: Format,
  options: CodecOptions,
  colours: readonly Colour[],
): Pick<Job, "palette" | "cutFrom"> {
  const { paletteStart, depth } = options;
  const entries = paletteEntries(options.palette ?? []);
  if (entries.length === 0) {
    if (paletteStart === undefined) return { palette: colours };
    fail("usage", `${option("paletteStart")} needs a palette; add ${option("palette", "FILE")}`);
  }
  if (colours.length > 0) fail("usage", `give colours or ${option("palette")}, not both`);
  const start = paletteStart ?? 0;
  if (Number.isInteger(start) && start >= 0 && start < entries.length) {
    return {
      palette: entries.slice(start, start + 2 ** (depth ?? depths.at(-1) ?? 0)),
      cutFrom: { entries, start },
    };
  }
  fail(
    "usage",
    `${option("paletteStart")} is ${start}, but the palette has ${plural(entries.length, "colour")}; give 0 to ${entries.length - 1}`,
  );
}

/** A picture that is not indexed gives its colours as they first appear, which is in no order. */
function warnOfScrambledShades({ format, cutFrom, warn }: Job): void {
  const { grey, whiteFirst, depths } = machineOf(format);
  const ramp = { count: 2 ** depths[0], whiteFirst };
  if (!grey || !cutFrom || cutFrom.entries.length > ramp.count) return;
  const { entries } = cutFrom;
  const first = entries.some(isTransparent) ? 1 : 0;
  const opaque = entries.filter((colour) => !isTransparent(colour));
  const shades = separateShades(opaque, ramp, first);
  if (opaque.every((colour, i) => shades[i] === entries.indexOf(colour))) return;
  warn?.(
    `the palette is a picture's colours in order of first appearance, which scrambles the shades of ${format.name}; leave out ${option("palette")}, and pack with ${option("shades")}`,
  );
}

/**
 * Looks the format up, and cuts the palette to what it holds. `colours` are those of a command
 * line: unlike a palette, all of them must fit.
 */
export function jobFor(options: CodecOptions, colours: readonly Colour[]): Job {
  // Each option is named, since spreading them would lose those that are inherited.
  const {
    format: spec,
    tile,
    depth,
    block,
    columns,
    sheetWidth,
    pad,
  } = checkOptions(options, "format");
  const warn = warnerOf(options);
  const format = typeof spec === "string" ? findFormat(spec, tile, warn) : spec;
  if (tile && !(typeof spec === "string" && isPlaneMap(spec))) {
    fail(
      "usage",
      `${option("tile")} is for plane maps such as +0,1, not for ${format.name}; leave it out`,
    );
  }
  const job = {
    format,
    ...choosePalette(format, options, colours),
    depth,
    block,
    columns,
    sheetWidth,
    pad,
    warn,
  };
  const { palette } = options;
  if (palette && isImage(palette) && !palette.palette) warnOfScrambledShades(job);
  return job;
}
