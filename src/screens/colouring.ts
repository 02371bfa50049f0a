import type { Rgba } from "../picture/rgba.js";
import { takePalettes } from "./given-palettes.js";
import { CLEAR_INK } from "./inks.js";
import type { Settings } from "./options.js";
import { makePlans, type Plan, type SubPalette } from "./plan.js";
import { SHADES } from "./shades.js";
import { Aligner } from "./sharing/align.js";
import { type Choice, Chooser } from "./sharing/choose.js";
import { findShapes } from "./sharing/shapes.js";
import type { Subject } from "./subject.js";

/** The sub-palettes of a screen, and the one that each area has. */
export interface Colouring {
  /** The sub-palettes in which pixels are looked up. */
  readonly matched: readonly SubPalette[];
  /** The same sub-palettes as they go into the file. */
  readonly written: readonly SubPalette[];
  readonly chosen: Int32Array;
}

/**
 * The Game Boy's usual palette, with shade n at entry n. Undefined if the backdrop or transparent
 * pixels need entry 0 and so leave no place for white.
 */
function usualShades({ inks, zero, counts }: Subject): Rgba[] | undefined {
  const [white] = SHADES;
  const fits = zero === CLEAR_INK ? !counts.has(white) : zero === undefined || zero === white;
  return fits ? SHADES.map((shade) => inks.widen(shade)) : undefined;
}

/**
 * Prefers the fewest sub-palettes, then the fewest tiles. If there are still too many tiles, it
 * uses more sub-palettes to save some.
 */
function bestChoice(plans: readonly Plan[], aligner: Aligner, { reach }: Settings): Choice {
  const fewest = plans[0].palettes.length;
  let best = aligner.align(plans[0]);
  // With one sub-palette, the backdrop makes no difference to the tiles.
  for (const plan of fewest > 1 ? plans.slice(1) : []) {
    if (plan.palettes.length > fewest || aligner.isDone(best)) break;
    const choice = aligner.align(plan);
    if (choice.tiles < best.tiles) best = choice;
  }
  for (const plan of aligner.bound <= reach.tiles ? plans : []) {
    if (best.tiles <= reach.tiles || aligner.isDone(best)) break;
    const choice = aligner.extend(aligner.align(plan), plan.zero, reach);
    if (choice.tiles < best.tiles) best = choice;
  }
  return best;
}

/** Works out the sub-palettes, or takes them from `palette`, and gives one to each area. */
export function colourScreen(
  subject: Subject,
  settings: Settings,
  palette: readonly Rgba[] | undefined,
  flips: readonly number[],
): Colouring {
  const { areas, mosaic } = subject;
  const makeChooser = (): Chooser => new Chooser(areas, findShapes(mosaic.squares, flips));
  const allFirst = new Int32Array(areas.length);
  const entries = palette ?? (settings.machine.grey && usualShades(subject));
  if (entries) {
    const given = takePalettes(entries, subject, settings);
    if (given.matched.length === 1) return { ...given, chosen: allFirst };
    const chooser = makeChooser();
    const { chosen } = chooser.choose(given.matched.map((inks) => chooser.candidate(inks)));
    return { ...given, chosen };
  }

  const plans = makePlans(subject, settings);
  const [{ palettes }] = plans;
  if (settings.reach.palettes === 1)
    return { matched: palettes, written: palettes, chosen: allFirst };
  const { candidates, chosen } = bestChoice(plans, new Aligner(makeChooser()), settings);
  const order = [...new Set(chosen)];
  const used = order.map((i) => candidates[i].palette);
  return { matched: used, written: used, chosen: chosen.map((i) => order.indexOf(i)) };
}
