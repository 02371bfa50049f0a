// How commands read a ROM. They see the plain one, whether or not it is zipped, interleaved or swapped.

import type { Place } from "../../codec/window.js";
import { MAX_ROM_MIB } from "../../convert/index.js";
import type { MeasurableSource } from "../../io/bytes.js";
import { namesFile } from "../../io/files.js";
import { readAll } from "../../io/input.js";
import { MemorySource } from "../../io/memory.js";
import { FORM_BYTES, needsOpening, openRom, type RomFile } from "../../rom/index.js";
import type { Context } from "./context.js";

function nameOfInput({ inputName }: Context): string {
  return namesFile(inputName) ? inputName : "the input";
}

export function openRomFile({ files }: Context, name: string): RomFile {
  return openRom(files.read(name, MAX_ROM_MIB), name);
}

/** All of the input. */
export function inputRom(context: Context, limitMiB: number): RomFile {
  const name = nameOfInput(context);
  return openRom(readAll(context.input(), name, limitMiB), name, limitMiB);
}

/**
 * The plain ROM, for a command that streams. A pipe may stay open or be shared, so only its first
 * `wanted` bytes are looked at, which the command would read anyway.
 */
export function plainSource(source: MeasurableSource, name: string, wanted = 0): MeasurableSource {
  const start =
    source.peek?.(FORM_BYTES, false) ?? source.peek?.(Math.min(wanted, FORM_BYTES), true);
  if (!start || !needsOpening(start)) return source;
  return new MemorySource(openRom(readAll(source, name, MAX_ROM_MIB), name).rom);
}

/** The input, for a command that reads this place in it. */
export function plainInput(
  context: Context,
  { offset = 0, length = 0, compress }: Place & { readonly compress?: string },
): MeasurableSource {
  const wanted = compress === undefined ? offset + length : Infinity;
  return plainSource(context.input(), nameOfInput(context), wanted);
}
