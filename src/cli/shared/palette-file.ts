import { openPalette } from "../../convert/index.js";
import type { Files } from "../../io/files.js";
import { machinesWith } from "../../machines/find.js";
import { MAX_PALETTE_MIB } from "../../palette/files/read.js";
import type { Palette } from "../../palette/picture-colours.js";

/** The palette that `FILE` or `MACHINE:FILE` names. A file of exactly that name comes first. */
export function loadPalette(files: Files, spec: string | undefined): Palette | undefined {
  if (spec === undefined) return undefined;
  const [, machine, path] = /^(\w[\w-]+):(.+)$/s.exec(spec) ?? [];
  const isKnown = machinesWith("words").some(({ name }) => name === machine?.toLowerCase());
  // If the part after the colon is a file, the part before it was meant as a machine.
  if (machine && !files.exists(spec) && (isKnown || files.exists(path))) {
    return openPalette(files.read(path, MAX_PALETTE_MIB), { machine, name: path });
  }
  return openPalette(files.read(spec, MAX_PALETTE_MIB), { name: spec });
}
