import type { Format } from "../codec/format.js";
import { isPlaneMap } from "../codec/formats/plane-map.js";
import type { Job, Ordering } from "../codec/options.js";
import { checkOptions } from "../io/arguments.js";
import { fail } from "../io/failure.js";
import { plural } from "../io/text.js";
import type { WarningOptions } from "../io/wording.js";
import { option, warnerOf } from "../io/wording.js";
import { findFormat } from "../machines/formats.js";
import type { Colour } from "../palette/colour.js";
import { toColours } from "../palette/colour.js";
import type { Matching } from "../palette/matcher.js";
import type { Size } from "../picture/size.js";

/** What both directions take. Each does what the flag of its name does. */
interface CodecOptions extends Ordering, WarningOptions {
  /** A name, a letter or a plane map, as on the command line, or a format of your own. */
  readonly format: string | Format;
  /** As many of these colours are used as the format holds. By default, an even ramp of greys. */
  readonly palette?: readonly Colour[];
  /** Begin at this entry of the palette. */
  readonly paletteStart?: number;
  /** Bits in a palette index. By default the fewest that the format has and the palette needs. */
  readonly depth?: number;
  /** The size of a plane map's tiles, 8x8 by default. */
  readonly tile?: Size;
}

export interface DecodeOptions extends CodecOptions {
  readonly width: number;
  /** `"auto"` takes all the input. */
  readonly height: number | "auto";
  /** Bytes to skip at the start. */
  readonly offset?: number;
  /** The input is C or XBM source, and this is the name of the array in it. */
  readonly fromC?: string;
}

export interface EncodeOptions extends CodecOptions, Matching {
  /** What direct colour lays transparent pixels over, black by default. */
  readonly background?: Colour;
  /** Write a C header, with an array of this name. */
  readonly toC?: string;
  /** A word such as `PROGMEM` for that array. */
  readonly attribute?: string;
}

function choosePalette(
  { depths }: Format,
  options: CodecOptions,
  colours: readonly Colour[],
): readonly Colour[] {
  const { paletteStart: start, depth } = options;
  const palette = toColours("palette", options.palette ?? []);
  if (palette.length === 0) {
    if (start === undefined) return colours;
    fail("usage", `${option("paletteStart")} needs a palette; add ${option("palette", "FILE")}`);
  }
  if (colours.length > 0) fail("usage", `give colours or ${option("palette")}, not both`);
  const first = start ?? 0;
  if (Number.isInteger(first) && first >= 0 && first < palette.length) {
    return palette.slice(first, first + 2 ** (depth ?? depths.at(-1) ?? 0));
  }
  fail(
    "usage",
    `${option("paletteStart")} is ${first}, but the palette has ${plural(palette.length, "colour")}; give 0 to ${palette.length - 1}`,
  );
}

/**
 * Looks the format up, and cuts the palette to what it holds. `colours` are those of a command
 * line: unlike a palette, all of them must fit.
 */
export function jobFor(options: CodecOptions, colours: readonly Colour[]): Job {
  // Each option is named, since spreading them would lose those that are inherited.
  const { format: spec, tile, depth, block, columns, pad } = checkOptions(options, "format");
  const warn = warnerOf(options);
  const format = typeof spec === "string" ? findFormat(spec, tile, warn) : spec;
  if (tile && !(typeof spec === "string" && isPlaneMap(spec))) {
    fail(
      "usage",
      `${option("tile")} is for plane maps such as +0,1, not for ${format.name}; leave it out`,
    );
  }
  return {
    format,
    palette: choosePalette(format, options, colours),
    depth,
    block,
    columns,
    pad,
    warn,
  };
}
