// Screens that share their tiles, while each has palettes of its own. They are built in turn, and
// each starts from the tiles of those before it.

import { FarbkitError } from "../io/error.js";
import { type BuiltScreen, buildScreens } from "./build.js";
import { atPicture, inMemory, type ScreenInput, warningAt } from "./cells.js";
import { buildLossyScreens, fromStart, hold, roomForTiles } from "./lossy.js";
import type { ScreenEncodeSettings } from "./settings.js";
import { unpackTileset } from "./tile-file.js";

export function buildWithOwnPalettes(
  inputs: readonly ScreenInput[],
  settings: ScreenEncodeSettings,
): BuiltScreen[] {
  const screens = settings.options.lossy
    ? fitInTurn(inputs, settings)
    : buildBothWays(inputs, settings);
  const [{ tiles, blankEntry, usage }] = screens.slice(-1);
  return screens.map((screen) => ({
    ...screen,
    tiles,
    blankEntry,
    usage: { ...screen.usage, tiles: usage.tiles },
  }));
}

/** The settings for the screens that come after these. */
function after(
  screens: readonly BuiltScreen[],
  settings: ScreenEncodeSettings,
): ScreenEncodeSettings {
  const last = screens.at(-1);
  if (!last) return settings;
  return { ...settings, givenTiles: unpackTileset(last.tiles, "the tiles", settings.machine) };
}

function buildInTurn(
  inputs: readonly ScreenInput[],
  general: ScreenEncodeSettings,
  tileLimits: readonly number[] = [],
): BuiltScreen[] {
  const screens: BuiltScreen[] = [];
  for (const [i, input] of inputs.entries()) {
    const tileLimit = tileLimits[i] ?? general.tileLimit;
    const settings = { ...warningAt(input, after(screens, general)), tileLimit };
    const alone = [{ ...input, name: undefined }];
    const build = (): readonly BuiltScreen[] =>
      settings.options.lossy
        ? buildLossyScreens(alone, settings, true)
        : buildScreens(alone, settings).screens;
    screens.push(...atPicture(input, build));
  }
  return screens;
}

/**
 * Gives the screens one set of palettes if they fit in it, and otherwise tries each half. Screens
 * that choose alone can put one colour at different entries, and so fail to share a tile.
 */
function buildInGroups(
  inputs: readonly ScreenInput[],
  settings: ScreenEncodeSettings,
): BuiltScreen[] {
  if (inputs.length === 1) return buildInTurn(inputs, settings);
  const together = attempt(
    (trial) => buildScreens(inputs, { ...trial, isTrial: true }).screens,
    settings,
  );
  if (together.screens) return together.accept();
  const half = inputs.length >> 1;
  const first = buildInGroups(inputs.slice(0, half), settings);
  return [...first, ...buildInGroups(inputs.slice(half), after(first, settings))];
}

/** One way to build screens, whose warnings or error wait until it is chosen. */
interface Attempt {
  /** Absent if it failed. */
  readonly screens?: readonly BuiltScreen[];
  accept(): BuiltScreen[];
}

function attempt(
  build: (settings: ScreenEncodeSettings) => readonly BuiltScreen[],
  settings: ScreenEncodeSettings,
): Attempt {
  const warnings: string[] = [];
  try {
    const screens = build({ ...settings, warn: (message) => warnings.push(message) });
    const accept = (): BuiltScreen[] => {
      for (const message of warnings) settings.warn(message);
      return [...screens];
    };
    return { screens, accept };
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    const accept = (): never => {
      throw error;
    };
    return { accept };
  }
}

/** Builds the screens alone and in groups, and takes the way that needs fewer tiles. */
function buildBothWays(
  given: readonly ScreenInput[],
  settings: ScreenEncodeSettings,
): BuiltScreen[] {
  // An indexed picture has chosen its entries, and a group might renumber them.
  if (given.some(({ picture }) => picture.indexed)) return buildInTurn(given, settings);
  const inputs = given.map((one) => ({
    ...one,
    picture: atPicture(one, () => inMemory(one.picture)),
  }));
  const [alone, grouped] = [buildInTurn, buildInGroups].map((build) =>
    attempt((trial) => build(inputs, trial), settings),
  );
  const tilesOf = ({ screens }: Attempt): number => screens?.at(-1)?.usage.tiles.used ?? Infinity;
  return (tilesOf(grouped) < tilesOf(alone) ? grouped : alone).accept();
}

/**
 * As `buildInTurn`, with `lossy`. The first screens would take all the room for tiles, so it is
 * divided by how many each would add if there were no limit.
 */
function fitInTurn(inputs: readonly ScreenInput[], settings: ScreenEncodeSettings): BuiltScreen[] {
  const { machine, options, givenTiles = [] } = settings;
  const held = inputs.map(hold);
  const unlimited = {
    tileLimit: Infinity,
    options: { ...options, maxTiles: undefined },
    warn() {},
  };
  const given = givenTiles.length / machine.cellSide ** 2;
  const added = buildInTurn(held.map(fromStart), { ...settings, ...unlimited }).map(
    ({ usage }) => usage.tiles.used - given,
  );
  const [total] = added.slice(-1);
  if (total === 0 || given + total <= Math.min(settings.tileLimit, options.maxTiles ?? Infinity))
    return buildInTurn(held.map(fromStart), settings);
  const sizes = held.map(({ image }) => image);
  const room = roomForTiles(sizes, settings) - given;
  const limits = added.map((count) => given + Math.ceil((room * count) / total));
  return buildInTurn(held.map(fromStart), settings, limits);
}
