// What was found, as commands and as JSON.

import { hex } from "../../io/numbers.js";
import { shellLine } from "../../io/shell.js";
import { plural } from "../../io/text.js";
import { PARTS } from "../../screens/index.js";
import type { PartPlace } from "../part.js";
import type { FoundScreen, ScreenshotParts } from "./find.js";
import type { FoundTiles } from "./tiles.js";

/** A screen that draws less of the screenshot than this says so, as the rest is more than a few sprites. */
const NEARLY_ALL = 0.9;
const MOST_RIVALS = 3;

function percent(share: number): string {
  return `${Math.floor(100 * share)}%`;
}

function placeText(place: PartPlace): string {
  return typeof place === "number" ? hex(place) : `${hex(place.offset)}:${place.length}`;
}

/** A flag and its value, if there is one. */
function flag(name: string, value: string | number | undefined): string[] {
  return value === undefined ? [] : [`--${name}`, String(value)];
}

function screenWords({ options }: FoundScreen, rom: string): string[] {
  const { width, height, machine, mapWidth, baseTile, basePalette, compress = {}, clear } = options;
  return [
    ...["map2ff", String(width), String(height), machine, "--rom", rom],
    ...PARTS.flatMap((part) => {
      const place = options[`${part}At`];
      return flag(`${part}-at`, place === undefined ? undefined : placeText(place));
    }),
    ...Object.entries(compress).flatMap(([part, method]) => flag("compress", `${part}=${method}`)),
    ...flag("map-width", mapWidth),
    ...flag("base-tile", baseTile),
    ...flag("base-palette", basePalette),
    ...(clear ? ["--clear"] : []),
  ];
}

function screenRemarks({ x, y, share, hasColours }: FoundScreen): string[] {
  return [
    ...(share < NEARLY_ALL ? [`${percent(share)} of the screenshot, at ${x},${y}`] : []),
    ...(hasColours ? [] : ["in greys, as its palettes were not found"]),
  ];
}

function tileWords(
  { format, offset, length, compression, paletteOffset }: FoundTiles,
  rom: string,
): string[] {
  return [
    ...["bit2ff", "128", "auto", format, "-i", rom, "--offset", hex(offset)],
    ...flag("length", length),
    ...flag("compress", compression),
    ...(paletteOffset === undefined
      ? []
      : ["--palette", `${format}:${rom}`, "--palette-offset", hex(paletteOffset)]),
  ];
}

/** A command for each screen, or else for the tiles. `rom` is the name of the ROM's file. */
export function partsAsCommands(
  { screens, tiles }: ScreenshotParts,
  rom: string,
  isWindows: boolean,
): string {
  const line = (words: readonly string[], remarks: readonly string[]): string =>
    `${shellLine(words, isWindows)}${remarks.length > 0 ? `  # ${remarks.join("; ")}` : ""}\n`;
  if (!tiles)
    return screens.map((screen) => line(screenWords(screen, rom), screenRemarks(screen))).join("");
  const what = tiles.paletteOffset === undefined ? "the tiles" : "the tiles and their palette";
  return line(tileWords(tiles, rom), [
    `only ${what}, for ${percent(tiles.share)} of the screenshot`,
  ]);
}

/** What a user should know before editing. */
export function doubtsOf({ screens, tiles }: ScreenshotParts): string[] {
  return (tiles ? [tiles] : screens).flatMap(({ otherPalettes }) => {
    if (otherPalettes.length === 0) return [];
    const more = otherPalettes.length - MOST_RIVALS;
    const places = otherPalettes
      .slice(0, MOST_RIVALS)
      .map((offset) => hex(offset))
      .join(", ");
    return `the same colours are also at ${places}${more > 0 ? ` and ${plural(more, "more place")}` : ""}; if a new palette does not show in the game, try there`;
  });
}
