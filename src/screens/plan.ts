import { FarbkitError, fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { luma709 } from "../palette/colour.js";
import { type Area, describeArea, inkName } from "./areas.js";
import { CLEAR_INK, type Ink, type Inks } from "./inks.js";
import type { Settings } from "./options.js";
import { MAX_COUNTED, Packer } from "./packing/packer.js";
import type { Subject } from "./subject.js";

/** An entry that holds nothing. */
export const EMPTY: Ink = -1;

/** An ink or `EMPTY` for each entry. */
export type SubPalette = readonly Ink[];

/** Sub-palettes that between them hold every area. */
export interface Plan {
  readonly zero?: Ink;
  readonly palettes: readonly SubPalette[];
}

/**
 * Limits on the search. The usual one takes some hundredths of a second. The utmost takes seconds,
 * and applies only while the screen does not fit.
 */
const USUAL_EFFORT = 2e6;
const UTMOST_EFFORT = 1e8;
/** The most backdrops to try. An NES screen has at most 13 colours, so there all are tried. */
const MAX_BACKDROPS = 13;

/** Refuses an area that no sub-palette can hold when `zero` is its entry 0. */
function checkAreas(subject: Subject, zero: Ink | undefined, { machine }: Settings): void {
  const { areas, mosaic, inks } = subject;
  const { name, colours } = machine;
  const refuse = (area: Area, limit: string): never => {
    fail("read", `${describeArea(area, mosaic, machine, inks)}, but ${limit}`);
  };
  const overfull = areas.find((area) => area.inks.length > colours);
  if (overfull)
    refuse(overfull, `${name} allows ${colours}; use fewer there, or ${option("lossy")}`);
  if (zero === undefined) return;
  const full = areas.find((area) => area.inks.length === colours && !area.inks.includes(zero));
  if (!full) return;
  refuse(
    full,
    zero === CLEAR_INK
      ? `${name} allows ${colours - 1}, as entry 0 is for transparent pixels; use fewer there, or ${option("lossy")}`
      : `${name} allows ${colours - 1} besides the backdrop, ${inkName(zero, inks)}; use fewer there, another ${option("backdrop")}, or ${option("lossy")}`,
  );
}

/** The inks that may do as entry 0, the likeliest first. */
function backdrops(sets: readonly Ink[][], { counts }: Subject, size: number): Ink[] {
  const tally = (some: readonly Ink[][]): ((ink: Ink) => number) => {
    const found = new Int32Array(CLEAR_INK + 1);
    for (const set of some) for (const ink of set) found[ink]++;
    return (ink) => found[ink];
  };
  const inSets = tally(sets);
  // A set that fills a sub-palette must have entry 0 in it.
  const inFull = tally(sets.filter((set) => set.length >= size));
  const byPixels = [...counts].sort(([, a], [, b]) => b - a).map(([ink]) => ink);
  const most = Math.max(...byPixels.map(inFull));
  const [commonest, ...rest] = byPixels.filter((ink) => inFull(ink) === most);
  return [commonest, ...rest.sort((a, b) => inSets(b) - inSets(a))].slice(0, MAX_BACKDROPS);
}

function differentSets(areas: readonly Area[]): Ink[][] {
  const sets = new Map<string, Ink[]>();
  for (const { inks } of areas) {
    const set = inks.toSorted((a, b) => a - b);
    sets.set(String.fromCharCode(...set), set);
  }
  return [...sets.values()];
}

/** Puts inks in the order that is customary on the machine. */
function byLightness(list: readonly Ink[], inks: Inks, { machine }: Settings): Ink[] {
  const sign = machine.lightFirst ? -1 : 1;
  return list
    .map((ink) => ({ ink, key: sign * luma709(inks.widen(ink)) }))
    .sort((a, b) => a.key - b.key || a.ink - b.ink)
    .map(({ ink }) => ink);
}

export function padded(inks: readonly Ink[], size: number): Ink[] {
  return Array.from({ length: size }, (_, i) => inks[i] ?? EMPTY);
}

function tooManyPalettes(needed: number, { counts }: Subject, settings: Settings): FarbkitError {
  const { machine, basePalette } = settings;
  const left = machine.palettes - basePalette;
  const limit =
    left === settings.reach.palettes
      ? `${machine.name} has ${left}${basePalette ? ` from ${option("basePalette", basePalette)}` : ""}; use fewer colours${machine.palettes > 1 ? ", mix them less" : ""}, or use ${option("lossy")}`
      : `a ${machine.name} map alone has 1; add ${option("attributes", "FILE")}`;
  return new FarbkitError(
    "read",
    `the screen's ${counts.size} colours need ${needed > MAX_COUNTED ? `more than ${MAX_COUNTED}` : needed} sub-palettes of ${machine.colours}, but ${limit}`,
  );
}

/** A plan for each backdrop with which the screen fits, the fewest sub-palettes first. */
export function makePlans(subject: Subject, settings: Settings): Plan[] {
  const { colours, opaque } = settings.machine;
  const available = settings.reach.palettes;
  const sets = differentSets(subject.areas);
  const zeros =
    opaque || subject.zero !== undefined ? [subject.zero] : backdrops(sets, subject, colours);
  checkAreas(subject, zeros[0], settings);

  const tries: { zero?: Ink; packer: Packer }[] = [];
  const fewest = (): number => Math.min(...tries.map(({ packer }) => packer.count));
  for (const zero of zeros) {
    const others = sets.map((set) => set.filter((ink) => ink !== zero));
    tries.push({ zero, packer: new Packer(others, zero === undefined ? colours : colours - 1) });
    if (fewest() > MAX_COUNTED || available === 1) break;
  }
  for (const [rank, { packer }] of tries.entries()) {
    if (packer.bound <= fewest()) packer.improve(USUAL_EFFORT / (rank + 1));
  }
  for (const [rank, { packer }] of tries.entries()) {
    if (fewest() <= available) break;
    if (packer.bound <= available) packer.improve(UTMOST_EFFORT / (rank + 1) ** 2, available);
  }
  if (fewest() > available) throw tooManyPalettes(fewest(), subject, settings);

  return tries
    .filter(({ packer }) => packer.count <= available)
    .sort((a, b) => a.packer.count - b.packer.count)
    .map(({ zero, packer }) => ({
      zero,
      palettes: packer.palettes.map((inks) => {
        const sorted = byLightness(inks, subject.inks, settings);
        return padded(zero === undefined ? sorted : [zero, ...sorted], colours);
      }),
    }));
}
