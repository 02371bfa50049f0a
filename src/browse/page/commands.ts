// The shell commands that do what the page shows.

import { hex } from "../../io/numbers.js";
import { shellLine } from "../../io/shell.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { ChosenPalette } from "./palette.js";
import type { ViewScene } from "./scene.js";

export interface Commands {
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

function layoutWords({ reading }: ViewScene): string[] {
  const { format, tile, depth, block, columns } = reading;
  return [
    format.name,
    ...flag("depth", format.depths.length > 1 ? depth : undefined),
    ...flag("tile", tile),
    ...flag("block", block),
    ...(columns ? ["--columns"] : []),
  ];
}

function stemOf(file: string): string {
  return file.replace(/^.*[/\\](?=[^/\\]*\.\w+$)|^.*\/|(?<=[^/])\.[^./]*$/gs, "");
}

/** A picture that goes back by another palette than it was drawn in gets other indices. */
function paletteWords({ palette, reading }: ViewScene, file: string): string[] {
  if (!palette?.place) return [];
  const { name, machine, at } = palette.place;
  return [
    ...(name === file ? [] : [stemOf(name)]),
    ...(machine === undefined || machine === reading.format.name ? [] : [machine]),
    `p${at.toString(16)}`,
  ];
}

/**
 * The name has the place, the layout, the palette and the width, so that a picture cannot go back as
 * another by mistake. It has no unusual characters, because browsers rename such downloads.
 */
export function pictureName(scene: ViewScene, file: string): string {
  const { taken, compress, reading } = scene;
  const layout = layoutWords(scene).filter((word) => !/^--(depth|tile|block)$/.test(word));
  const place = [taken.start.toString(16), compress ?? taken.length];
  const colours = paletteWords(scene, file);
  const name = [stemOf(file), ...place, ...layout, ...colours, `w${reading.grid.width}`].join("-");
  return `${name.replace("--columns", "columns").replace(/[^\w+,.-]|^[.-]/gu, "_")}.png`;
}

export function isPictureName(name: string): boolean {
  return /-[\da-f]+-\w+-.+-w\d/.test(name);
}

/** `name` is that of the file on view. `isWindows` is the browser's system, where the user will paste. */
export function commandsFor(scene: ViewScene, name: string, isWindows: boolean): Commands {
  const { reading, palette, compress, taken } = scene;
  const layout = layoutWords(scene);
  const place = [
    ...flag("offset", hex(taken.start)),
    ...(compress === undefined ? flag("length", taken.length) : flag("compress", compress)),
  ];
  const colours = palette?.place ? paletteFlags(palette.place) : [];
  const file = asPath(name);
  const png = pictureName(scene, name);
  const extract = ["bit2ff", `${reading.grid.width}`, "auto", ...layout, ...place, ...colours];
  const patch = ["ff2bit", ...layout, ...colours, "--patch", file, ...place];
  // A zip cannot be changed in place.
  const copy = /\.zip$/i.test(name) ? ["-o", png.replace(/png$/, "bps")] : [];
  return {
    extract: shellLine([...extract, "-i", file, "-o", png], isWindows),
    patch: shellLine([...patch, "-i", png, ...copy], isWindows),
  };
}
