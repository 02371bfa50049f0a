import type { Rgba } from "../picture/rgba.js";
import { takePalettes } from "./given-palettes.js";
import { CLEAR_INK } from "./inks.js";
import type { Settings } from "./options.js";
import { makePlans, type Plan, type SubPalette } from "./plan.js";
import { SHADES } from "./shades.js";
import { Aligner } from "./sharing/align.js";
import { type Choice, Chooser } from "./sharing/choose.js";
import { findFigures } from "./sharing/shapes.js";
import type { Subject } from "./subject.js";

/** The sub-palettes of a screen, and the one that each area has. */
export interface Colouring {
  /** As pixels are matched to them. */
  readonly matched: readonly SubPalette[];
  /** As they go into the file. */
  readonly written: readonly SubPalette[];
  readonly chosen: Int32Array;
}

/** The Game Boy's usual palette has each shade at its own number, unless entry 0 is taken. */
function usualShades({ inks, zero, counts }: Subject): Rgba[] | undefined {
  const [white] = SHADES;
  const fits = zero === CLEAR_INK ? !counts.has(white) : zero === undefined || zero === white;
  return fits ? SHADES.map((shade) => inks.widen(shade)) : undefined;
}

/** The fewest sub-palettes come first and then the fewest tiles, unless those tiles do not fit. */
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
  const makeChooser = (): Chooser => new Chooser(areas, findFigures(mosaic.squares, flips));
  const allFirst = new Int32Array(areas.length);
  const entries = palette ?? (settings.machine.grey && usualShades(subject));
  if (entries) {
    const given = takePalettes(entries, subject, settings);
    if (given.matched.length === 1) return { ...given, chosen: allFirst };
    const chooser = makeChooser();
    const { chosen } = chooser.choose(given.matched.map((inks) => chooser.offer(inks)));
    return { ...given, chosen };
  }

  const plans = makePlans(subject, settings);
  const [{ palettes }] = plans;
  if (settings.reach.palettes === 1)
    return { matched: palettes, written: palettes, chosen: allFirst };
  const { offers, chosen } = bestChoice(plans, new Aligner(makeChooser()), settings);
  const order = [...new Set(chosen)];
  const used = order.map((i) => offers[i].palette);
  return { matched: used, written: used, chosen: chosen.map((i) => order.indexOf(i)) };
}
