import { viewOf } from "../../../io/bytes.js";
import { quote } from "../../../io/text.js";
import { MAX_ENTRIES } from "../../indexed.js";
import { type Rgba, rgbEntries } from "../../rgba.js";
import type { Size } from "../../size.js";
import type { Reporter } from "../kinds.js";
import { COLOUR_TYPE, chunksOf, isIndexed } from "./chunks.js";

const LAYOUTS = new Map<number, { channels: number; depths: readonly number[] }>([
  [COLOUR_TYPE.grey, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [COLOUR_TYPE.rgb, { channels: 3, depths: [8, 16] }],
  [COLOUR_TYPE.indexed, { channels: 1, depths: [1, 2, 4, 8] }],
  [COLOUR_TYPE.greyAlpha, { channels: 2, depths: [8, 16] }],
  [COLOUR_TYPE.rgba, { channels: 4, depths: [8, 16] }],
]);

/** What the chunks before the pixels say. */
export interface PngHeader extends Size {
  readonly channels: number;
  /** Bits in a sample. */
  readonly depth: number;
  readonly interlaced: boolean;
  /** Only an indexed picture has one. */
  readonly palette?: readonly Rgba[];
  /** The grey, or the red, green and blue, that stand for a transparent pixel. */
  readonly key?: readonly number[];
}

function readPaletteChunks(
  colours: Uint8Array | undefined,
  alphas: Uint8Array | undefined,
  report: Reporter,
): Rgba[] {
  if (!colours?.length || colours.length % 3 !== 0 || colours.length > MAX_ENTRIES * 3) {
    report.damaged("it has no valid palette");
  }
  const count = colours.length / 3;
  // As in libpng, transparency that does not fit the palette is ignored.
  return rgbEntries(colours, count, 3, alphas && alphas.length <= count ? alphas : undefined);
}

/** Reads up to the first chunk of pixels. */
export function readPngHeader(bytes: Uint8Array, report: Reporter): PngHeader {
  const found = new Map<string, Uint8Array>();
  for (const { type, data } of chunksOf(bytes, report)) {
    if (type === "IDAT") break;
    if (
      found.size === 0
        ? type !== "IHDR"
        : /^[A-Z]/.test(type) && (type !== "PLTE" || found.has(type))
    ) {
      report.damaged(`its chunk ${quote(type)} is unknown, or out of place`);
    }
    // The transparency of a palette's entries counts only after the palette.
    if (type === "PLTE" && isIndexed(bytes)) found.delete("tRNS");
    if (/IHDR|PLTE|tRNS/.test(type) && !found.has(type)) found.set(type, data);
  }
  const fields = found.get("IHDR");
  if (fields?.length !== 13) report.damaged("it has no valid header");
  const [width, height] = [0, 4].map((at) => viewOf(fields).getUint32(at));
  const [depth, type, compression, filtering, interlace] = fields.subarray(8);
  const layout = LAYOUTS.get(type);
  if (
    !layout?.depths.includes(depth) ||
    !width ||
    !height ||
    compression ||
    filtering ||
    interlace > 1
  ) {
    report.damaged("its header has a value that PNG does not allow");
  }

  const { channels } = layout;
  const header = { width, height, channels, depth, interlaced: interlace === 1 };
  const alphas = found.get("tRNS");
  if (type === COLOUR_TYPE.indexed) {
    return { ...header, palette: readPaletteChunks(found.get("PLTE"), alphas, report) };
  }
  if (channels % 2 === 0 || alphas?.length !== channels * 2) return header;
  const key = Array.from(
    { length: channels },
    (_, i) => viewOf(alphas).getUint16(i * 2) % 2 ** depth,
  );
  return { ...header, key };
}
