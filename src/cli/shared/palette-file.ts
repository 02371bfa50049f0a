// The flags that name a palette file, and how commands load those.

import { skip } from "../../codec/window.js";
import { CHART_OPTIONS, type PackOptions, refuseChart, wordsOf } from "../../convert/index.js";
import { openPalette } from "../../convert/node.js";
import { pump } from "../../io/conversion.js";
import { fail } from "../../io/error.js";
import type { Files } from "../../io/files.js";
import { type FlagsOf, integerOption } from "../../io/options.js";
import { findFormat, hasWords, machinesWith } from "../../machines/find.js";
import { MAX_PALETTE_MIB } from "../../palette/files/read.js";
import { MAX_COLOURS, type Palette } from "../../palette/picture-colours.js";
import type { Context } from "./context.js";
import { filesBeside } from "./pictures.js";
import { plainSource } from "./rom-input.js";

/** What bit2ff and ff2bit have beside the library's `palette`, to get its colours from a file. */
export const PALETTE_FILE = {
  paletteOffset: integerOption("N", "read the --palette MACHINE:FILE from its byte N"),
  ...CHART_OPTIONS,
};

export async function loadChart(
  context: Context,
  { chart }: FlagsOf<typeof CHART_OPTIONS>,
): Promise<Palette | undefined> {
  if (chart === undefined) return undefined;
  return openPalette(context.files.read(chart, MAX_PALETTE_MIB), {
    name: chart,
    readFile: filesBeside(context.files, chart),
    ...context.warnings,
  });
}

/** Takes `FILE` or `MACHINE:FILE` apart. A file of exactly that name comes first. */
export function splitSpec(files: Files, spec: string): { machine?: string; name: string } {
  const [, machine, name] = /^(\w[\w-]+):(.+)$/s.exec(spec) ?? [];
  const isKnown = machine !== undefined && hasWords(machine);
  // If the part after the colon is a file, the part before it was meant as a machine.
  const isSplit = machine && !files.exists(spec) && (isKnown || files.exists(name));
  return isSplit ? { machine, name } : { name: spec };
}

/** The palette that `FILE` or `MACHINE:FILE` names. A `chart` that it has no use for is an error. */
export async function loadPalette(
  { files, warnings }: Context,
  spec?: string,
  chart?: Palette,
): Promise<Palette | undefined> {
  if (spec === undefined) return chart && refuseChart();
  const { machine, name } = splitSpec(files, spec);
  const readFile = filesBeside(files, name);
  return openPalette(files.read(name, MAX_PALETTE_MIB), {
    machine,
    name,
    chart,
    readFile,
    ...warnings,
  });
}

/** Up to `count` of the palette words at `offset` in the `MACHINE:FILE`, which may be of any size. */
function loadWordsAt(
  files: Files,
  spec: string,
  offset: number,
  count: number,
  chart?: Palette,
): Palette {
  const { machine, name } = splitSpec(files, spec);
  if (machine === undefined)
    fail(
      "usage",
      `--palette-offset reads a machine's words; name the machine, as in snes4:${name}`,
    );
  const { wordBytes, read } = wordsOf(machine, chart);
  const bytes = new Uint8Array(Math.min(count, MAX_COLOURS) * wordBytes);
  const found = files.open(name, (file) => {
    const source = plainSource(file, name, offset);
    pump(skip(offset, true), source);
    return source.read(bytes);
  });
  if (found >= wordBytes) return read(bytes.subarray(0, found - (found % wordBytes)));
  fail(
    "read",
    `${name} ends before the palette at offset ${offset}; give a smaller --palette-offset`,
  );
}

interface PaletteFlags extends Pick<PackOptions, "paletteStart" | "depth"> {
  readonly palette?: string;
  readonly paletteOffset?: number;
}

/** The palette that the flags name, for a conversion to or from `format`. */
export async function paletteFor(
  context: Context,
  { palette, paletteOffset, paletteStart = 0, depth }: PaletteFlags,
  format: PackOptions["format"],
  chart?: Palette,
): Promise<Palette | undefined> {
  if (paletteOffset === undefined) return loadPalette(context, palette, chart);
  if (palette === undefined)
    fail("usage", "--palette-offset needs a file; add --palette MACHINE:FILE");
  // Read no more than the format holds: what follows in a ROM may not be valid colours.
  const { depths } = typeof format === "string" ? findFormat(format) : format;
  const count = paletteStart + 2 ** (depth ?? depths.at(-1) ?? 0);
  return loadWordsAt(context.files, palette, paletteOffset, count, chart);
}

/** Whether this machine's palette words are NES codes, which a chart gives their colours. */
function takesChart(machine: string | undefined): boolean {
  const row = machinesWith("words").find(({ name }) => name === machine?.toLowerCase());
  return row?.words().hasOtherCharts === true;
}

/**
 * A command may need one `chart` both to read the palette `spec` and for its `machine`. This gives
 * it to each that has a use for it. If neither has, the machine gets it, and refuses it.
 */
export function shareChart(
  files: Files,
  chart: Palette | undefined,
  spec: string | undefined,
  machine: string | undefined,
): { forPalette?: Palette; forMachine?: Palette } {
  if (!chart || spec === undefined || !takesChart(splitSpec(files, spec).machine))
    return { forMachine: chart };
  return { forPalette: chart, forMachine: takesChart(machine) ? chart : undefined };
}
