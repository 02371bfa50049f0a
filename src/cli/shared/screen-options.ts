import { fail } from "../../io/error.js";
import { type FlagsOf, textOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { SCREEN_OPTIONS, type ScreenFiles, screenMachines } from "../../screens/index.js";

export const MACHINE_HELP = alternatives(screenMachines());

/** Twice the map of the largest screen. */
export const MAX_SCREEN_FILE_MIB = 8;

/** The flags that name the files which ff2map writes and map2ff reads. */
export const SCREEN_FILES = {
  tiles: textOption("FILE", "the tiles"),
  map: textOption("FILE", "the map"),
  palettes: textOption("FILE", "the sub-palettes"),
  attributes: SCREEN_OPTIONS.attributes,
};

/** The files that the flags name. One of them may be `-`. */
export function namedFiles(
  flags: FlagsOf<typeof SCREEN_FILES>,
): { part: keyof ScreenFiles; path: string }[] {
  const files = (["tiles", "map", "palettes", "attributes"] as const).flatMap((part) => {
    const path = flags[part];
    return path === undefined ? [] : [{ part, path }];
  });
  if (files.filter(({ path }) => path === "-").length < 2) return files;
  fail("usage", "only one of the files can be -; name the others");
}
