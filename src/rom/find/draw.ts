// Regions as pictures. The search itself does not import this, so a web page can run it.

import { findMethod } from "../../compress/index.js";
import { decodeImage } from "../../convert/index.js";
import {
  columnsIn,
  contrastingGreys,
  drawPanels,
  GAP,
  type Panel,
  type Placed,
  panelSize,
} from "../../guess/index.js";
import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkInteger, hex, roundUp } from "../../io/numbers.js";
import { findFormat } from "../../machines/formats.js";
import { type Image, MAX_IMAGE_PIXELS } from "../../picture/image.js";
import { Layout } from "./layout.js";
import type { Region } from "./region.js";

/** The pixels of the sheet that a row of regions has across, and one region down. */
const ROOM_ACROSS = 1280;
const ROOM_DOWN = 512;

/** A region's tiles, unpacked if they are compressed. */
function tilesOf(bytes: Uint8Array, region: Region): Uint8Array {
  if (region?.format === undefined || region.width === undefined) {
    fail("usage", "a region has no `format` or no `width`; get the regions from findGraphics");
  }
  const { offset, length, compression } = region;
  checkInteger("the region's offset", offset, 0, checkBytes("the file", bytes).length);
  checkInteger("the region's length", length, 1, bytes.length - offset);
  if (compression !== undefined) return findMethod(compression).unpack(bytes, offset).data;
  return bytes.subarray(offset, offset + length);
}

/** The indexed picture that a region's bit2ff command gives. */
export function decodeRegion(bytes: Uint8Array, region: Region): Image {
  const tiles = tilesOf(bytes, region);
  return decodeImage(tiles, { format: region.format, width: region.width, height: "auto" });
}

function panelFor(bytes: Uint8Array, region: Region): Panel {
  const { offset, width, compression } = region;
  const format = findFormat(region.format);
  const layout = new Layout(region.format);
  const tiles = Math.ceil(tilesOf(bytes, region).length / layout.tileBytes);
  const height = roundUp((tiles * layout.side ** 2) / width, layout.side);
  const holds = (zoom: number): number => (columnsIn(ROOM_ACROSS, width, zoom) * ROOM_DOWN) / zoom;
  const zoom = height <= holds(2) ? 2 : 1;
  const rows = Math.min(height, holds(zoom));
  const columns = Math.ceil((rows * zoom) / ROOM_DOWN);
  return {
    label: [hex(offset), compression ? `${format.name} ${compression}` : format.name],
    zoom,
    columns,
    column: { width, height: roundUp(rows / columns, layout.side) },
    picture() {
      const shown = tilesOf(bytes, region).subarray(0, (rows * width * layout.depth) / 8);
      const palette = contrastingGreys(layout.unpack(shown), format, layout.depth);
      return decodeImage(shown, { format, width, height: "auto", palette });
    },
  };
}

/** The regions in rows, each under its offset and format. */
export function drawRegions(bytes: Uint8Array, regions: readonly Region[]): Image {
  if (!Array.isArray(regions))
    fail("usage", "the regions are not an array; get one from findGraphics");
  const placed: Placed[] = [];
  let [left, top, right, bottom] = [GAP, GAP, GAP, GAP];
  for (const region of regions) {
    const panel = panelFor(bytes, region);
    const { width, height } = panelSize(panel);
    if (left + width > GAP + ROOM_ACROSS) [left, top] = [GAP, bottom];
    placed.push([panel, left, top]);
    left += width + GAP;
    right = Math.max(right, left);
    bottom = Math.max(bottom, top + height + GAP);
  }
  if (right * bottom > MAX_IMAGE_PIXELS) {
    fail(
      "memory",
      `a sheet of ${regions.length} regions is over the limit of ${MAX_IMAGE_PIXELS} pixels; draw each by itself`,
    );
  }
  return drawPanels({ width: right, height: bottom }, placed);
}
