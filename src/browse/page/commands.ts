// The shell commands that do what the page shows.

import { hex } from "../../io/numbers.js";
import { shellLine } from "../../io/shell.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { ChosenPalette } from "./palette.js";
import type { ViewScene } from "./scene.js";

export interface Commands {
  /** The picture that `extract` writes, and `patch` reads. */
  readonly png: string;
  readonly extract: string;
  readonly patch: string;
}

/** A name that no command takes for an option, or for its standard input. */
function asPath(name: string): string {
  return name.startsWith("-") ? `./${name}` : name;
}

function flag(name: string, value: string | number | Size | undefined): string[] {
  if (value === undefined) return [];
  return [`--${name}`, typeof value === "object" ? formatSize(value) : String(value)];
}

function paletteFlags({ name, machine, at }: ChosenPalette): string[] {
  return machine === undefined
    ? [...flag("palette", asPath(name)), ...flag("palette-start", at || undefined)]
    : [...flag("palette", `${machine}:${name}`), ...flag("palette-offset", hex(at))];
}

/**
 * The name includes the layout, so that the patch command of another layout cannot use the picture
 * by mistake. It has no unusual characters, because browsers rename such downloads.
 */
function pictureName(file: string, layout: readonly (string | undefined)[]): string {
  const stem = file.replace(/^.*\/|(?<=[^/])\.[^./]*$/gs, "");
  const words = layout.filter((word) => word && !/^--(depth|tile|block)$/.test(word));
  const name = [stem, ...words].join("-").replace("--columns", "columns");
  return `${name.replace(/[^\w+,.-]|^[.-]/gu, "_")}.png`;
}

/** `name` is that of the file on view. `isWindows` is the browser's system, where the user will paste. */
export function commandsFor(
  { reading, palette, compress, taken }: ViewScene,
  name: string,
  isWindows: boolean,
): Commands {
  const { format, tile, depth, block, columns, grid } = reading;
  const layout = [
    format.name,
    ...flag("depth", format.depths.length > 1 ? depth : undefined),
    ...flag("tile", tile),
    ...flag("block", block),
    ...(columns ? ["--columns"] : []),
  ];
  const place = [
    ...flag("offset", hex(taken.start)),
    ...(compress === undefined ? flag("length", taken.length) : flag("compress", compress)),
  ];
  const colours = palette ? paletteFlags(palette.place) : [];
  const file = asPath(name);
  const png = pictureName(name, [taken.start.toString(16), ...layout, compress]);
  const extract = ["bit2ff", `${grid.width}`, "auto", ...layout, ...place, ...colours];
  const patch = ["ff2bit", ...layout, ...colours, "--patch", file, ...place];
  return {
    png,
    extract: shellLine([...extract, "-i", file, "-o", png], isWindows),
    patch: shellLine([...patch, "-i", png], isWindows),
  };
}
