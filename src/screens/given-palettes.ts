import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { isTransparent, type Rgba } from "../picture/rgba.js";
import { type Area, describeArea, inkName } from "./areas.js";
import { CLEAR_INK, type Ink } from "./inks.js";
import type { Settings } from "./options.js";
import { EMPTY, padded, type SubPalette } from "./plan.js";
import type { Subject } from "./subject.js";

/**
 * The sub-palettes that a user gave. `matched` is for looking pixels up, and `written` goes into
 * the file. They can differ at entry 0 and at transparent entries.
 */
export interface GivenPalettes {
  readonly matched: readonly SubPalette[];
  readonly written: readonly SubPalette[];
}

function split(entries: readonly Ink[], size: number): Ink[][] {
  return Array.from({ length: Math.ceil(entries.length / size) }, (_, i) =>
    padded(entries.slice(i * size, (i + 1) * size), size),
  );
}

function whyNoFit(area: Area, given: GivenPalettes, { inks, zero }: Subject): string {
  const has = (palettes: readonly SubPalette[], ink: Ink): boolean =>
    palettes.some((palette) => palette.includes(ink));
  const absent = area.inks.find((ink) => !has(given.matched, ink));
  if (absent === undefined) return "no sub-palette given has them all; put them in one";
  const name = inkName(absent, inks);
  if (zero === CLEAR_INK && given.written[0][0] === absent) {
    return `${name} is given only as entry 0, which is for transparent pixels; add it again, or use ${option("backdrop", name.slice(1))}`;
  }
  const hidden = given.written.some((palette) => palette[0] === absent);
  return hidden
    ? `${name} is given only as an entry 0, which shows the backdrop; add it again`
    : `${name} is not in the ${plural(given.matched.length, "sub-palette")} in use; add it`;
}

/** Cuts `entries` into sub-palettes, as many as the map can use, and checks that each area fits. */
export function takePalettes(
  entries: readonly Rgba[],
  subject: Subject,
  settings: Settings,
): GivenPalettes {
  const { machine } = settings;
  const { inks, zero, areas, mosaic } = subject;
  const reached = entries.slice(0, settings.reach.palettes * machine.colours);
  const written = split(
    reached.map((colour) => inks.entry(colour)),
    machine.colours,
  );
  const matched = split(
    reached.map((colour) => (isTransparent(colour) ? EMPTY : inks.entry(colour))),
    machine.colours,
  );
  const shared = zero ?? (machine.opaque ? undefined : matched[0][0]);
  if (shared !== undefined) for (const palette of matched) palette[0] = shared;
  if (zero !== undefined && zero !== CLEAR_INK) for (const palette of written) palette[0] = zero;

  const given = { matched, written };
  const sets = matched.map((palette) => new Set(palette));
  const misfit = areas.find((area) => !sets.some((set) => area.inks.every((ink) => set.has(ink))));
  if (!misfit) return given;
  const reason = whyNoFit(misfit, given, subject);
  const note =
    reached.length < entries.length
      ? ` (the map reaches only the first ${reached.length} of its ${entries.length} entries)`
      : "";
  fail("read", `${describeArea(misfit, mosaic, machine, inks)}, but ${reason}${note}`);
}
