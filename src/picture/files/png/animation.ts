// APNG. After the chunk acTL, each frame is a chunk fcTL and its pixels: in IDAT for the first, if
// the still picture is part of the animation, and otherwise in fdAT. fcTL and fdAT are numbered.

import { concatBytes, viewOf } from "../../../io/bytes.js";
import { checkFollowsFile } from "../../image.js";
import type { Raster } from "../../raster.js";
import { composedFrames, type PartialFrame } from "../compose.js";
import type { Frames, Reporter } from "../kind.js";
import { chunksOf, type PngHeader, readPngHeader } from "./chunks.js";

const CONTROL_BYTES = 26;
const DISPOSALS = ["keep", "clear", "restore"] as const;

type Control = Omit<PartialFrame, "decode" | "palette">;

function readControl(data: Uint8Array, header: PngHeader, { damaged }: Reporter): Control {
  if (data.length !== CONTROL_BYTES || data[24] > 2 || data[25] > 1)
    damaged("a frame has a value that APNG does not allow");
  const view = viewOf(data);
  const [width, height, left, top] = [4, 8, 12, 16].map((at) => view.getUint32(at));
  if (!width || !height || left + width > header.width || top + height > header.height)
    damaged("a frame is not inside the picture");
  // The duration is a fraction of a second, whose denominator is 100 if it is 0.
  const duration = Math.round((view.getUint16(20) * 1000) / (view.getUint16(22) || 100));
  return { width, height, left, top, duration, disposal: DISPOSALS[data[24]], replaces: !data[25] };
}

/** `decode` gives the picture that has a header and these compressed pixels. */
export function pngFrames(
  bytes: Uint8Array,
  report: Reporter,
  decode: (header: PngHeader, packed: Uint8Array) => Raster,
): Frames {
  const header = readPngHeader(bytes, report);
  const { palette } = header;
  const frames: PartialFrame[] = [];
  let statedCount = 0;
  let sequence = 0;
  let pieces: Uint8Array[] = [];
  for (const { type, data } of chunksOf(bytes, report, ["acTL", "fcTL", "fdAT"])) {
    const number = data.length >= 4 ? viewOf(data).getUint32(0) : -1;
    if ((type === "fcTL" || type === "fdAT") && number !== sequence++)
      report.damaged("its frames are out of order");
    if (type === "acTL") statedCount = number;
    else if (type === "IDAT") pieces.push(data);
    else if (type === "fdAT") pieces.push(data.subarray(4));
    else if (type === "fcTL") {
      const control = readControl(data, header, report);
      const own: Uint8Array[] = [];
      pieces = own;
      frames.push({
        ...control,
        palette: () => palette,
        decode: () => decode({ ...header, ...control }, concatBytes(own)),
      });
    }
  }
  if (frames.length === 0 || frames.length !== statedCount)
    report.damaged(`it has ${frames.length} of its ${statedCount} frames`);
  const { count, read } = composedFrames(header, frames);
  return {
    count,
    read(first, end) {
      checkFollowsFile(header, end - first, bytes, report.name);
      return read(first, end);
    },
  };
}
