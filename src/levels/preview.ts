import { fail } from "../io/error.js";
import type { Image } from "../picture/image.js";
import { FULL } from "../picture/rgba.js";
import { decodeScreen, packMap } from "../screens/index.js";
import type { LevelAsset } from "./asset.js";
import { entriesOf } from "./build.js";

/** Lines are mixed with what they cover, so that no pixel is hidden. */
const LINE_COLOUR = [FULL, 0, FULL];

/** The level as its machine would show it, with a line at the top and the left of each metatile. */
export function drawLevel(asset: LevelAsset): Image {
  if (!asset?.view) fail("usage", "there is no level to draw; give what levelAsset returns");
  const { level, metatile, settings } = asset.view;
  const { machine, baseTile, basePalette, baseColour, tile, chart } = settings.options;
  const { tiles, palettes } = level.screen;
  const own = settings.screens.settings;
  const entries = entriesOf(level, settings);
  const [width, height] = [entries.columns, entries.rows].map(
    (cells) => cells * own.machine.cellSide,
  );
  const layout = { machine, baseTile, basePalette, baseColour, tile, chart, width, height };
  const { data } = decodeScreen({ tiles, palettes, ...packMap(entries, own) }, layout);
  for (let y = 0; y < height; y++) {
    const step = y % metatile.height === 0 ? 1 : metatile.width;
    for (let at = y * width * 4, end = at + width * 4; at < end; at += step * 4) {
      // Whole bytes, so that a PNG of it needs only 8 bits.
      for (let i = 0; i < 3; i++)
        data[at + i] = (((data[at + i] * 2 + LINE_COLOUR[i]) / 3) >> 8) * 257;
    }
  }
  return { width, height, data };
}
