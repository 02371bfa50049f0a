// The steps before `buildScreens`: checking the options, padding the pictures, and choosing the way
// to build them that suits what they share.

import { checkBytes } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { checkInteger, roundUp } from "../io/numbers.js";
import { option, worded } from "../io/wording.js";
import { chosenToolchain, targetOf } from "../output/index.js";
import { toRgba } from "../palette/colour.js";
import { MAX_IMAGE_PIXELS } from "../picture/image.js";
import type { Size } from "../picture/size.js";
import { mixingFor } from "../quantize/index.js";
import { type BuiltScreen, buildScreens } from "./build.js";
import { atPicture, type NamedPicture, type ScreenInput } from "./cells.js";
import { readGivenColours } from "./colours.js";
import { flipsOf, screenMachines, TILE_SIDE } from "./hardware.js";
import { buildLossyScreens } from "./lossy.js";
import type { ScreenOptions, SharedPart } from "./options.js";
import { buildWithOwnPalettes } from "./own-palettes.js";
import { padded } from "./padding.js";
import { withPriorities } from "./priority.js";
import {
  mapSizeOf,
  type ScreenEncodeSettings,
  type ScreenSettings,
  screenSettings,
} from "./settings.js";
import { unpackTileset } from "./tile-file.js";
import { withLargestMap } from "./video-memory.js";

export interface ScreenBuilder {
  readonly settings: ScreenEncodeSettings;
  /** A screen for each picture. They have the `shared` parts in common, which by default are both. */
  build(pictures: readonly NamedPicture[], shared?: readonly SharedPart[]): readonly BuiltScreen[];
}

/** Checks the options at once, and returns what builds screens by them for this `encoder`. */
export function screenBuilder(options: ScreenOptions, encoder = "ff2map"): ScreenBuilder {
  const general = encodeSettings(options, encoder);
  const build: ScreenBuilder["build"] = (pictures, shared = ["tiles", "palettes"]) => {
    const pixels = pictures.reduce((sum, { picture }) => sum + picture.width * picture.height, 0);
    if (pictures.length > 1) checkTotalSize(pixels);
    if (options.freeTiles !== undefined && new Set(shared).size < 2)
      fail(
        "usage",
        `with ${option("freeTiles")}, the pictures must share tiles and palettes; use ${option("share", "all")}`,
      );
    const inputs = pictures.map((one) =>
      atPicture(one, () => withPriorities(inputFor(one, general), general)),
    );
    const sizes = inputs.map(({ picture }) => mapSizeOf(picture, general.machine));
    const settings = withLargestMap(general, sizes);
    if (!shared.includes("palettes")) return buildWithOwnPalettes(inputs, settings);
    const sharesTiles = shared.includes("tiles");
    return options.lossy
      ? buildLossyScreens(inputs, settings, sharesTiles)
      : buildScreens(inputs, settings, sharesTiles).screens;
  };
  return { settings: general, build };
}

/** Pictures that are built together are all in memory, and so have the limit of one. */
export function checkTotalSize(pixels: number): void {
  if (pixels <= MAX_IMAGE_PIXELS) return;
  const limit = `the limit of ${MAX_IMAGE_PIXELS} pixels in memory`;
  fail("memory", `the pictures together are over ${limit}; split the set`);
}

function inputFor(
  named: NamedPicture,
  { machine, block, options: { pad } }: ScreenEncodeSettings,
): ScreenInput {
  const { picture } = named;
  const { width, height } = picture;
  const side = machine.cellSide;
  const whole: Size = { width: roundUp(width, side), height: roundUp(height, side) };
  if (pad) mapSizeOf(whole, machine);
  else mapSizeOf(picture, machine, block, true);
  return { ...named, picture: padded(picture, whole), size: { width, height } };
}

function encodeSettings(options: ScreenOptions, encoder: string): ScreenEncodeSettings {
  const { usePalette, backdrop, useTiles, addTiles = true, maxTiles } = options;
  const settings = screenSettings(options, options.attributes ?? false);
  const { machine, methods, lacksSecondMap } = settings;
  for (const name of ["priority", "priorityAll"] as const) {
    if (options[name]) checkPriorityBit(name, settings);
  }
  if (options.priority && options.priorityAll)
    fail("usage", `give ${option("priority")} or ${option("priorityAll")}, not both`);
  const clash = (["lossy", "backdrop"] as const).find((name) => options[name]);
  if (options.indices && clash)
    fail("usage", `give ${option("indices")} or ${option(clash)}, not both`);
  if (options.freeTiles !== undefined) checkFreeTiles(options, settings);
  if (maxTiles !== undefined)
    checkInteger(option("maxTiles"), maxTiles, 1, Number.MAX_SAFE_INTEGER);
  const stray = (["dither", "maxTiles", "linear"] as const).find((name) => options[name]);
  if (!options.lossy && stray)
    fail("usage", `${option(stray)} changes the picture; add ${option("lossy")}`);
  if (!addTiles && (!useTiles?.length || options.keepDuplicates)) {
    const grow = worded("leave out `addTiles`", "add --tiles FILE");
    fail("usage", `the screen's own tiles have nowhere to go; ${grow}`);
  }
  if (maxTiles !== undefined && machine.cellSide !== TILE_SIDE)
    fail("usage", `large tiles are not merged; leave out ${option("maxTiles")}`);
  if (methods.palettes && options.for !== undefined)
    fail(
      "usage",
      `a toolchain links the palettes as they are; leave them out of ${option("compress")}`,
    );
  const { tiles: method } = methods;
  const stored = useTiles && checkBytes(option("useTiles"), useTiles);
  const tiles =
    stored && method
      ? atPlace("the tiles to start from", () => method.unpack(stored).data)
      : stored;
  const canFlip = options.flips !== false && !lacksSecondMap;
  return {
    ...settings,
    options,
    ...targetOf(options, encoder, machine.name),
    mixing: mixingFor(options),
    readsPriorityIndices: chosenToolchain(options, encoder, machine.name)?.readsPriorityIndices,
    givenColours: usePalette && readGivenColours(usePalette, machine),
    backdrop: backdrop === undefined ? undefined : toRgba(backdrop),
    givenTiles: tiles && unpackTileset(tiles, `the set of ${option("useTiles")}`, machine),
    flips: canFlip ? flipsOf(machine) : [0],
  };
}

function checkFreeTiles(options: ScreenOptions, { machine }: ScreenSettings): void {
  const name = option("freeTiles");
  if (!options.useTiles)
    fail("usage", `${name} lists tiles of a set; add ${option("useTiles", "FILE")}`);
  if (options.lossy) fail("usage", `give ${name} or ${option("lossy")}, not both`);
  if (machine.cellSide !== TILE_SIDE)
    fail("usage", `a new screen's large tiles replace none; leave out ${name}`);
}

function checkPriorityBit(
  asked: string,
  { machine: { name, entry }, lacksSecondMap }: ScreenSettings,
): void {
  if (!entry.includes("o")) {
    const others = screenMachines((screen) => screen.entry.includes("o")).join(", ");
    const wayOut = `leave out ${option(asked)}, which is for ${others}`;
    fail("usage", `${name} has no priority bit; ${wayOut}`);
  }
  if (lacksSecondMap) {
    const wayOut = `add ${option("attributes", "FILE")}`;
    fail("usage", `the priority bit of ${name} is in its second map; ${wayOut}`);
  }
}
