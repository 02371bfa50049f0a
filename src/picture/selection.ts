// Choosing a part of a picture file: some of its layers, or the frames of one tag.

import { fail } from "../io/error.js";
import { listOption, type Option, textOption, type ValuesOf } from "../io/options.js";
import { alternatives, quote } from "../io/text.js";
import { option } from "../io/wording.js";

export const SELECTION_OPTIONS = {
  /** Draw only this layer or group, or these, even if hidden. */
  layer: listOption("NAME", "draw only this layer or group; may be given again") as Option<
    string | readonly string[],
    readonly string[]
  >,
  /** Take only the frames of this tag. */
  tag: textOption("NAME", "take only the frames of this tag"),
};

export interface Selection {
  /** One name or more. */
  readonly layer?: readonly string[];
  readonly tag?: string;
}

/** Checks the options of `SELECTION_OPTIONS`, and takes them out of any others. */
export function selectionOf({ layer, tag }: ValuesOf<typeof SELECTION_OPTIONS>): Selection {
  const names = layer === undefined ? undefined : [layer].flat();
  if (names?.length === 0 || names?.some((name) => typeof name !== "string"))
    fail("usage", `${option("layer")} must be a name, or a list of one name or more`);
  if (tag !== undefined && typeof tag !== "string")
    fail("usage", `${option("tag")} must be a name`);
  return { layer: names, tag };
}

/** Refuses to select from `subject` anything but what it `has`. */
export function checkSelectable(
  selection: Selection,
  subject: string,
  has: readonly (keyof Selection)[] = [],
): void {
  for (const key of ["layer", "tag"] as const) {
    if (selection[key] === undefined || has.includes(key)) continue;
    fail("read", `${subject}, which has no ${key}s; leave out ${option(key)}`);
  }
}

/** As many names as fit one line of an error. */
const MAX_LISTED = 12;

/** Refuses a layer or a tag that the file `name` lacks, and lists the `known` ones. */
export function refuseUnknown(
  key: keyof Selection,
  wanted: string,
  known: readonly string[],
  name: string,
): never {
  if (known.length === 0) fail("read", `${name} has no ${key}s; leave out ${option(key)}`);
  const listed = [...new Set(known.slice(0, MAX_LISTED).map(quote))];
  if (known.length > MAX_LISTED) listed.push(`another of its ${known.length}`);
  fail("read", `${name} has no ${key} ${quote(wanted)}; give ${alternatives(listed)}`);
}
