// Finds as few palettes as it can for a picture, with each of several colours as the backdrop.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { type MachineColour, orderSubPalette, TRANSPARENT } from "../palette/machine-colours.js";
import { padPalette, type SubPalette } from "./colours.js";
import type { Hardware } from "./hardware.js";
import { ColourPacker, MAX_COUNTED } from "./pack-colours.js";
import { coloursInUse, refuseArea, type TiledPicture } from "./read-tiles.js";
import type { ScreenSettings } from "./settings.js";

/**
 * Limits on the search. The usual one takes some hundredths of a second. The utmost takes seconds,
 * and applies only while the screen does not fit.
 */
const USUAL_EFFORT = 2e6;
const UTMOST_EFFORT = 1e8;
/** The most backdrops to try. An NES screen has at most 13 colours, so there all are tried. */
const MAX_BACKDROPS = 13;

/** For each backdrop with which the screen fits, palettes that hold every area. The fewest come first. */
export function findPaletteSets(picture: TiledPicture, settings: ScreenSettings): SubPalette[][] {
  const { machine, paletteLimit } = settings;
  const { colours: size, opaque } = machine;
  const { entryZero, narrower } = picture;
  const sets = colourSets(picture);
  const backdrops =
    opaque || entryZero !== undefined ? [entryZero] : likelyBackdrops(sets, picture, size);
  checkAreas(picture, backdrops[0], machine);

  const tries: { backdrop?: MachineColour; packer: ColourPacker }[] = [];
  const fewest = (): number => Math.min(...tries.map(({ packer }) => packer.count));
  for (const backdrop of backdrops) {
    const others = sets.map((set) => set.filter((colour) => colour !== backdrop));
    const capacity = backdrop === undefined ? size : size - 1;
    tries.push({ backdrop, packer: new ColourPacker(others, capacity) });
    if (fewest() > MAX_COUNTED || paletteLimit === 1) break;
  }
  for (const [rank, { packer }] of tries.entries()) {
    if (packer.bound <= fewest()) packer.improve(USUAL_EFFORT / (rank + 1));
  }
  for (const [rank, { packer }] of tries.entries()) {
    if (fewest() <= paletteLimit || settings.isTrial) break;
    if (packer.bound <= paletteLimit) packer.improve(UTMOST_EFFORT / (rank + 1) ** 2, paletteLimit);
  }
  if (fewest() > paletteLimit) refusePaletteCount(fewest(), picture, settings);

  return tries
    .filter(({ packer }) => packer.count <= paletteLimit)
    .sort((a, b) => a.packer.count - b.packer.count)
    .map(({ backdrop, packer }) =>
      packer.palettes.map((colours) =>
        padPalette(orderSubPalette(backdrop, colours, narrower, machine.lightFirst), size),
      ),
    );
}

/** Each different set of colours that an area has. */
function colourSets({ areas }: TiledPicture): MachineColour[][] {
  const sets = new Map<string, MachineColour[]>();
  for (const { colours } of areas) {
    const set = colours.toSorted((a, b) => a - b);
    sets.set(String.fromCharCode(...set), set);
  }
  return [...sets.values()];
}

/** The picture's colours, the one with most pixels first. A tie goes to the one that appears first. */
function byPixelCount({ tiles, tileAt }: TiledPicture): MachineColour[] {
  const uses = new Int32Array(tiles.length);
  for (let cell = 0; cell < tileAt.length; cell++) uses[tileAt[cell]]++;
  const counts = new Int32Array(TRANSPARENT + 1);
  const colours: MachineColour[] = [];
  tiles.forEach((tile, i) => {
    for (let at = 0; at < tile.length; at++) {
      if (counts[tile[at]] === 0) colours.push(tile[at]);
      counts[tile[at]] += uses[i];
    }
  });
  return colours.sort((a, b) => counts[b] - counts[a]);
}

/** The colours to try as the backdrop: the commonest, and then those that most sets have. */
function likelyBackdrops(sets: SubPalette[], picture: TiledPicture, size: number): MachineColour[] {
  const tally = (some: readonly SubPalette[]): Int32Array => {
    const counts = new Int32Array(TRANSPARENT + 1);
    for (const set of some) for (const colour of set) counts[colour]++;
    return counts;
  };
  const inSets = tally(sets);
  // A set that fills a palette must have the backdrop in it.
  const inFull = tally(sets.filter((set) => set.length >= size));
  const colours = byPixelCount(picture);
  const most = Math.max(...colours.map((colour) => inFull[colour]));
  const [commonest, ...rest] = colours.filter((colour) => inFull[colour] === most);
  return [commonest, ...rest.sort((a, b) => inSets[b] - inSets[a])].slice(0, MAX_BACKDROPS);
}

/** Refuses an area that no palette can hold with `backdrop` as its entry 0. */
function checkAreas(
  picture: TiledPicture,
  backdrop: MachineColour | undefined,
  machine: Hardware,
): void {
  const { areas, narrower } = picture;
  const { name, colours: size } = machine;
  const wayOut = `use fewer there, or ${option("lossy")}`;
  const overfull = areas.find(({ colours }) => colours.length > size);
  if (overfull) refuseArea(overfull, picture, machine, `${name} allows ${size}; ${wayOut}`);
  if (backdrop === undefined) return;
  const full = areas.find(({ colours }) => colours.length === size && !colours.includes(backdrop));
  if (!full) return;
  const reason =
    backdrop === TRANSPARENT
      ? `, as entry 0 is for transparent pixels; ${wayOut}`
      : ` besides the backdrop, ${narrower.nameOf(backdrop)}; use fewer there, another ${option("backdrop")}, or ${option("lossy")}`;
  refuseArea(full, picture, machine, `${name} allows ${size - 1}${reason}`);
}

function refusePaletteCount(
  needed: number,
  { areas, screens, entryZero }: TiledPicture,
  settings: ScreenSettings,
): never {
  const { machine, basePalette, paletteLimit, lacksSecondMap } = settings;
  // One screen's transparent pixels take an entry from all the others.
  const isClear = screens.length > 1 && entryZero === TRANSPARENT;
  const backdrop = isClear ? `give transparent pixels a ${option("backdrop")}, ` : "";
  const limit = lacksSecondMap
    ? `a ${machine.name} map alone has 1; add ${option("attributes", "FILE")}`
    : `${machine.name} has ${paletteLimit}${basePalette ? ` from ${option("basePalette", basePalette)}` : ""}; ${backdrop}use fewer colours${machine.palettes > 1 ? ", mix them less" : ""}, or use ${option("lossy")}`;
  fail(
    "read",
    `the ${screens.length === 1 ? "screen's" : "screens'"} ${coloursInUse(areas).length} colours need ${needed > MAX_COUNTED ? `more than ${MAX_COUNTED}` : needed} sub-palettes of ${machine.colours}, but ${limit}`,
  );
}
