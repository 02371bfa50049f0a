/**
 * Whether to move this many pixels as BigInts. That is the fastest way once V8 has compiled a loop,
 * but until then each is an allocation, and a small picture is done by that time.
 */
export function worthWholePixels(count: number): boolean {
  return count > 1 << 20;
}
