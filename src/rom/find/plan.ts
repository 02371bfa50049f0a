import { option, type Warn } from "../../io/wording.js";
import { machineOf } from "../../machines/find.js";
import { findFormat } from "../../machines/formats.js";
import type { Machine } from "../../machines/machine.js";
import { findRomMachine, ROM_MACHINES, type RomMachine, readRomHeader } from "../header.js";
import { Layout } from "./layout.js";

/** What a search tries. */
export interface Plan {
  readonly layouts: readonly Layout[];
  /** Only offsets that are a multiple of this. */
  readonly align: number;
  /** For each method of compression, the layouts that its streams may hold. */
  readonly streams: ReadonlyMap<string, readonly Layout[]>;
}

/** Test bytes that tell layouts apart. Each value occurs once, because 167 is odd. */
const PROBE = Uint8Array.from({ length: 256 }, (_, i) => i * 167);

/** The layouts of some machines that bit-guess tries too, under the names that it gives them. */
function layoutsOf(machines: readonly RomMachine[]): Layout[] {
  const marked = (guess: Machine["guess"]): string[] =>
    machines
      .flatMap(({ tiles }) => tiles)
      .filter((name) => machineOf(findFormat(name)).guess === guess);
  const names = [...marked("first"), ...marked(undefined)];
  const distinct = new Map<string, Layout>();
  for (const name of names) {
    const layout = new Layout(name);
    const pixels = layout.unpack(PROBE).join();
    if (!distinct.has(pixels)) distinct.set(pixels, layout);
  }
  return [...distinct.values()];
}

/** The plan for the machine that is named, or else for the one in the file's header. */
export function planFor(bytes: Uint8Array, machine: string | undefined, warn: Warn): Plan {
  const name = machine ?? readRomHeader(bytes)?.machine;
  if (name !== undefined) {
    const { tiles, align = 1, streams = [] } = findRomMachine(name);
    const layouts = tiles.map((format) => new Layout(format));
    return { layouts, align, streams: new Map(streams.map((method) => [method, layouts])) };
  }
  warn(
    `the input has no header that we know, so every machine is tried; ${option("machine")} is faster and surer`,
  );
  const methods = new Set(ROM_MACHINES.flatMap(({ streams = [] }) => streams));
  const layoutsFor = (method: string): Layout[] =>
    layoutsOf(ROM_MACHINES.filter(({ streams }) => streams?.includes(method)));
  const streams = new Map([...methods].map((method) => [method, layoutsFor(method)]));
  return { layouts: layoutsOf(ROM_MACHINES), align: 1, streams };
}
