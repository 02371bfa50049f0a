import { findFormat, machineOf } from "../../machines/find.js";
import type { Machine } from "../../machines/machine.js";
import { findRomMachine, ROM_MACHINES, type RomMachine } from "../header.js";
import { layoutNamed, type TileLayout } from "./layout.js";

/** The layouts, offsets and methods of compression that a search tries. */
export interface SearchSpace {
  readonly layouts: readonly TileLayout[];
  /** Only offsets that are a multiple of this. */
  readonly align: number;
  /** For each method of compression, the layouts that its streams may hold. */
  readonly streams: ReadonlyMap<string, readonly TileLayout[]>;
  /** Absent if every machine is tried. */
  readonly rom?: RomMachine;
}

/** Test bytes that tell layouts apart. Each value occurs once, because 167 is odd. */
const PROBE = Uint8Array.from({ length: 256 }, (_, i) => i * 167);

/** These machines' distinct layouts, if bit-guess tries them too, under the names that it uses. */
function layoutsOf(machines: readonly RomMachine[]): TileLayout[] {
  const marked = (guess: Machine["guess"]): string[] =>
    machines
      .flatMap(({ tiles }) => tiles)
      .filter((name) => machineOf(findFormat(name)).guess === guess);
  const distinct = new Map<string, TileLayout>();
  for (const layout of [...marked("first"), ...marked(undefined)].map(layoutNamed)) {
    const pixels = layout.unpack(PROBE).join();
    if (!distinct.has(pixels)) distinct.set(pixels, layout);
  }
  return [...distinct.values()];
}

/** What to try for a machine, or with none for all of them. */
export function searchSpaceFor(machine: string | undefined): SearchSpace {
  if (machine !== undefined) {
    const rom = findRomMachine(machine);
    const { tiles, align = 1, streams = [] } = rom;
    const layouts = tiles.map(layoutNamed);
    return { layouts, align, streams: new Map(streams.map((method) => [method, layouts])), rom };
  }
  const methods = new Set(ROM_MACHINES.flatMap(({ streams = [] }) => streams));
  const layoutsFor = (method: string): TileLayout[] =>
    layoutsOf(ROM_MACHINES.filter(({ streams }) => streams?.includes(method)));
  const streams = new Map([...methods].map((method) => [method, layoutsFor(method)]));
  return { layouts: layoutsOf(ROM_MACHINES), align: 1, streams };
}
