import { fail } from "../io/error.js";
import { integerOption, switchOption, type ValuesOf } from "../io/options.js";
import { alternatives } from "../io/text.js";
import { option, type Warn, worded } from "../io/wording.js";
import { type Colour, greyRamp, toRgba } from "../palette/colour.js";
import type { MatchContext, Matching } from "../palette/matcher.js";
import { type Rgba, rgba8 } from "../picture/rgba.js";
import { sizeOption } from "../picture/size.js";
import type { Format, FormatContext } from "./format.js";
import type { Place } from "./window.js";

export const ORDERING_OPTIONS = {
  /** Take tiles in blocks of this many pixels. */
  block: sizeOption("take tiles in blocks of this many pixels"),
  /** Go down before across: within a block or, with none, over the sheet. */
  columns: switchOption("go down before across, in a block or over the sheet"),
  /** Each block lies whole on a sheet of this many pixels across, whose tiles go row by row. */
  sheetWidth: integerOption("PIXELS", "blocks lie whole on a sheet this wide", 1),
  /** Fill partial tiles with index 0, and short input to the decoder with zero bytes. */
  pad: switchOption("fill partial tiles and blocks with index 0, and short input with zeros"),
};

/** How the tiles of a picture are ordered. */
export type Ordering = ValuesOf<typeof ORDERING_OPTIONS>;

/** A caller's options, with the format looked up and the palette cut to what the format holds. */
export interface Job extends Ordering {
  readonly format: Format;
  /** It must fit the format. By default an even ramp of greys. */
  readonly palette?: readonly Colour[];
  /** @internal */
  readonly cutFrom?: MatchContext["cutFrom"];
  /** @internal */
  readonly machine?: MatchContext["machine"];
  readonly depth?: number;
  readonly warn?: Warn;
}

export interface DecodeJob extends Job, Place {
  readonly width: number;
  readonly height: number | "auto";
  /** Is shown the indices, in reading order, of a format that has them. */
  readonly onIndices?: (indices: Uint8Array) => void;
}

export interface EncodeJob extends Job, Matching {
  readonly background?: Colour;
  readonly invert?: boolean;
}

function refuse(message: string): never {
  fail("usage", message);
}

function chooseDepth({ name, depths }: Format, colours: number, asked?: number): number {
  if (depths.length === 0) {
    if (colours === 0 && asked === undefined) return 0;
    refuse(`${name} is direct colour; give it no colours, palette or depth`);
  }
  if (asked !== undefined && !depths.includes(asked)) {
    refuse(`${name} has no depth of ${asked}; use ${alternatives(depths)}`);
  }
  const allowed = asked === undefined ? depths : [asked];
  const most = Math.max(...allowed);
  return (
    allowed.find((depth) => colours <= 2 ** depth) ??
    refuse(
      `${colours} colours are too many for ${name}${asked ? ` at depth ${asked}` : ""}, which holds ${2 ** most}; give fewer, or use a deeper format`,
    )
  );
}

function checkMatching(format: Format, depth: number, options: EncodeJob): void {
  const { nearest, fallback, transparent, background } = options;
  if (background !== undefined && format.channels?.replace("x", "") === "a") {
    refuse(
      `${format.name} holds only alpha, so nothing shows behind it; leave out ${option("background")}`,
    );
  }
  if (nearest && fallback !== undefined) {
    refuse(`give ${worded("`fallback`", "a default index")} or ${option("nearest")}, not both`);
  }
  for (const [what, index] of Object.entries({ default: fallback, transparent })) {
    if (index === undefined) continue;
    if (depth === 0)
      refuse(`${format.name} is direct colour, so it has no ${what} index; leave it out`);
    if (!Number.isInteger(index) || index < 0 || index >= 2 ** depth) {
      refuse(
        `the ${what} index ${index} does not fit ${format.name} at depth ${depth}; give 0 to ${2 ** depth - 1}`,
      );
    }
  }
}

/** Checks the options against each other, and gives what a format's packer needs of them. */
export function contextFor(options: EncodeJob, width = 1): FormatContext {
  const { format, warn = () => {} } = options;
  let palette: Rgba[] = options.palette?.map(toRgba) ?? [];
  const depth = chooseDepth(format, palette.length, options.depth);
  if (palette.length === 0) palette = format.colours?.map(toRgba) ?? [];
  const isRamp = palette.length === 0 && depth > 0;
  if (isRamp) {
    palette = format.whiteFirst ? greyRamp(2 ** depth).reverse() : greyRamp(2 ** depth);
  }
  checkMatching(format, depth, options);
  const background = toRgba(options.background ?? rgba8(0, 0, 0));
  return {
    width,
    depth,
    palette,
    isRamp,
    cutFrom: options.cutFrom,
    machine: options.machine,
    background,
    matching: options,
    warn,
  };
}
