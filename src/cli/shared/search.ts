import { fail } from "../../io/error.js";
import { type FindOptions, findGraphicsInThreads, type Region } from "../../rom/index.js";
import type { Context } from "./context.js";
import { StatusLine } from "./status-line.js";

export function checkSheet(sheet: string | undefined): void {
  if (sheet === "-") fail("usage", "standard output is for the list; give --sheet a file's name");
}

/** Finds a file's graphics, and shows a terminal how far it has come. */
export function search(context: Context, rom: Uint8Array, options: FindOptions): Region[] {
  const line = new StatusLine((text) => context.tell(text));
  const show = (done: number, total: number): void => {
    if (line.isDue) line.draw(`${context.name}: ${Math.floor((100 * done) / total)}% searched`);
  };
  const onProgress = context.surroundings.errors.isTerminal() ? show : undefined;
  try {
    return findGraphicsInThreads(rom, { ...options, onProgress, ...context.warnings });
  } finally {
    line.erase();
  }
}
