// A sprite sheet is done before V8 has compiled its loops. Heeding that saves a tenth of the run.

/** Whether to move this many pixels whole. In uncompiled code, each one is an allocation. */
export function worthWholePixels(count: number): boolean {
  return count > 1 << 20;
}

/** A long call makes V8 compile its loop a second time, and Node waits for that at exit. */
export const PIXELS_PER_CALL = 64;
