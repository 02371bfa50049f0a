import { findGraphics, type Region } from "../../rom/index.js";
import type { Context } from "./context.js";
import { StatusLine } from "./status-line.js";

/** Finds a file's graphics, and shows a terminal how far it has come. */
export function search(
  context: Context,
  rom: Uint8Array,
  { machine }: { readonly machine?: string },
): Region[] {
  const line = new StatusLine((text) => context.tell(text));
  const show = (done: number, total: number): void => {
    if (line.isDue) line.draw(`${context.name}: ${Math.floor((100 * done) / total)}% searched`);
  };
  const onProgress = context.surroundings.errors.isTerminal() ? show : undefined;
  try {
    return findGraphics(rom, { machine, onProgress, ...context.warnings });
  } finally {
    line.erase();
  }
}
