import { Option } from "commander";
import { skip } from "../../codec/window.js";
import { openPalette, refuseChart, wordsOf } from "../../convert/index.js";
import { pump } from "../../io/conversion.js";
import { fail } from "../../io/error.js";
import type { Files } from "../../io/files.js";
import { machinesWith } from "../../machines/find.js";
import { MAX_PALETTE_MIB } from "../../palette/files/read.js";
import { MAX_COLOURS, type Palette } from "../../palette/picture-colours.js";

export interface ChartFlags {
  readonly chart?: string;
}

export function chartOption(): Option {
  return new Option("--chart <FILE>", "an emulator's palette file, for what NES codes show");
}

export function loadChart(files: Files, { chart }: ChartFlags): Palette | undefined {
  return chart === undefined
    ? undefined
    : openPalette(files.read(chart, MAX_PALETTE_MIB), { name: chart });
}

/** Takes `FILE` or `MACHINE:FILE` apart. A file of exactly that name comes first. */
export function splitSpec(files: Files, spec: string): { machine?: string; name: string } {
  const [, machine, name] = /^(\w[\w-]+):(.+)$/s.exec(spec) ?? [];
  const isKnown = machinesWith("words").some((known) => known.name === machine?.toLowerCase());
  // If the part after the colon is a file, the part before it was meant as a machine.
  const isSplit = machine && !files.exists(spec) && (isKnown || files.exists(name));
  return isSplit ? { machine, name } : { name: spec };
}

/** The palette that `FILE` or `MACHINE:FILE` names. A `chart` that it has no use for is an error. */
export function loadPalette(files: Files, spec?: string, chart?: Palette): Palette | undefined {
  if (spec === undefined) return chart && refuseChart();
  const { machine, name } = splitSpec(files, spec);
  return openPalette(files.read(name, MAX_PALETTE_MIB), { machine, name, chart });
}

/** Up to `count` of the palette words at `offset` in the `MACHINE:FILE`, which may be of any size. */
export function loadWordsAt(
  files: Files,
  spec: string,
  { offset, count }: { offset: number; count: number },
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
  const found = files.open(name, (source) => {
    pump(skip(offset, true), source, { write() {} });
    return source.read(bytes);
  });
  if (found >= wordBytes) return read(bytes.subarray(0, found - (found % wordBytes)));
  fail(
    "read",
    `${name} ends before the palette at offset ${offset}; give a smaller --palette-offset`,
  );
}

/** Whether a chart bears on this machine's palette words. */
export function takesChart(machine: string | undefined): boolean {
  const row = machinesWith("words").find(({ name }) => name === machine?.toLowerCase());
  return row?.words().hasOtherCharts === true;
}

/** The part of `chart` that is for the palette `spec`, where the command may have another use for it. */
export function chartFor(files: Files, spec?: string, chart?: Palette): Palette | undefined {
  return chart && spec !== undefined && takesChart(splitSpec(files, spec).machine)
    ? chart
    : undefined;
}
