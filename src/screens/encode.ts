import { cHeader } from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkOptions } from "../io/options.js";
import { option, worded } from "../io/wording.js";
import { toRgba } from "../palette/colour.js";
import type { Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { assemble, type EncodedScreen, type Request } from "./assemble.js";
import { compressed, decompressed } from "./compressed.js";
import { ALL_FLIPS } from "./flips.js";
import { checkLossy, encodeLossily } from "./lossy.js";
import { type EncodeScreenOptions, gridOf, type Settings, settle } from "./options.js";
import { inWholeTiles, withWholeTiles } from "./pad.js";
import { givenColours } from "./palette-file.js";
import { checkMask, checkPriority } from "./priority.js";
import { unpackTiles } from "./tile-bank.js";
import { settleSize } from "./video-memory.js";

function requestOf(options: EncodeScreenOptions, settings: Settings): Request {
  const { usePalette, backdrop, useTiles, addTiles = true, keepDuplicates, priority } = options;
  const { machine, reach } = settings;
  if (priority) checkPriority(settings);
  checkLossy(options);
  if (!addTiles && (!useTiles?.length || keepDuplicates)) {
    const grow = worded("leave out `addTiles`", "add --tiles FILE");
    fail("usage", `the screen's own tiles have nowhere to go; ${grow}`);
  }
  const what = option("useTiles");
  const set =
    useTiles &&
    decompressed("the tiles to start from", checkBytes(what, useTiles), settings.method);
  return {
    options,
    palette: usePalette && givenColours(usePalette, machine),
    backdrop: backdrop === undefined ? undefined : toRgba(backdrop),
    flips: reach.flips && options.flips !== false ? ALL_FLIPS : [0],
    known: set && unpackTiles(set, `the set of ${what}`, machine),
  };
}

/** Checks the options at once, and returns what turns a picture into a machine's files. */
export function screenEncoding(
  options: EncodeScreenOptions,
): (picture: PixelReader) => EncodedScreen {
  const general = settle(options, options.attributes ?? false);
  const request = requestOf(options, general);
  const spell = options.toC === undefined ? undefined : cHeader("ff2map", options.toC);
  return (picture) => {
    const grid = options.pad ? gridOf(inWholeTiles(picture)) : gridOf(picture, general.block, true);
    if (options.priority) checkMask(options.priority, picture);
    const settings = settleSize(general, grid);
    const plain = options.lossy
      ? encodeLossily(picture, settings, request)
      : assemble(withWholeTiles(picture), picture, settings, request).screen;
    const tiles = compressed("the tiles", plain.tiles, settings.method);
    const map = compressed("the map", plain.map, settings.method);
    const screen = { ...plain, tiles, map };
    const { attributes, palettes } = screen;
    return spell
      ? { ...screen, header: spell(picture, { tiles, map, attributes, palettes }) }
      : screen;
  };
}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: Image, options: EncodeScreenOptions): EncodedScreen {
  checkOptions(options, "machine");
  return screenEncoding(options)(indexedReaderOf(image));
}
