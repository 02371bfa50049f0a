// Regions as lists and as pictures. The search does not import this, so a web page can run it.

import { decodeImage } from "../../convert/index.js";
import {
  columnsIn,
  commandList,
  contrastingGreys,
  drawPanels,
  GAP,
  jsonList,
  type Panel,
  type PlacedPanel,
  panelSize,
} from "../../guess/index.js";
import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkInteger, hex, roundUp } from "../../io/numbers.js";
import { alternatives, plural } from "../../io/text.js";
import { findFormat } from "../../machines/find.js";
import { type Image, MAX_IMAGE_PIXELS } from "../../picture/image.js";
import { TileLayout } from "./layout.js";
import { type Region, tilesAt } from "./region.js";

/** In the sheet's pixels: the most that a row of regions takes across, and one region takes down. */
const ROOM_ACROSS = 1280;
const ROOM_DOWN = 512;

/** A region's tiles, unpacked if they are compressed. */
function tilesOf(bytes: Uint8Array, region: Region): Uint8Array {
  if (region?.format === undefined || region.width === undefined) {
    fail("usage", "a region has no `format` or no `width`; get the regions from findGraphics");
  }
  const { offset, length } = region;
  checkInteger("the region's offset", offset, 0, checkBytes("the file", bytes).length);
  checkInteger("the region's length", length, 1, bytes.length - offset);
  return tilesAt(bytes, region);
}

/** The indexed picture that a region's bit2ff command gives. */
export function decodeRegion(bytes: Uint8Array, region: Region): Image {
  const tiles = tilesOf(bytes, region);
  return decodeImage(tiles, { format: region.format, width: region.width, height: "auto" });
}

function panelFor(bytes: Uint8Array, region: Region): Panel {
  const { offset, width, compression } = region;
  const format = findFormat(region.format);
  const layout = new TileLayout(region.format);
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
  const placed: PlacedPanel[] = [];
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

/** The bit2ff command that shows a region, given its file as input. */
function commandFor({ offset, length, format, width, compression }: Region): string {
  const extent = compression ? `--compress ${compression}` : `--length ${length}`;
  return `bit2ff ${width} auto ${format} --offset ${hex(offset)} ${extent}`;
}

function commentFor({ tiles, palettes }: Region): string {
  const count = plural(tiles, "tile");
  return palettes ? `${count}; palette at ${alternatives(palettes.map((at) => hex(at)))}` : count;
}

/** The command for each region, with its number of tiles and its palettes in a comment. */
export function regionsAsCommands(regions: readonly Region[]): string {
  return commandList(regions.map((region) => [commandFor(region), commentFor(region)]));
}

export function regionsAsJson(regions: readonly Region[]): string {
  return jsonList(regions.map(({ tiles: _, ...fields }) => fields));
}

/** A name for a region's picture. Such names sort as their offsets do. */
export function fileNameFor({ offset, format, compression }: Region): string {
  const words = [offset.toString(16).padStart(7, "0"), format, compression ?? []].flat();
  return `${words.join("_")}.png`;
}
