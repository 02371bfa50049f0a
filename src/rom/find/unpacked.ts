// Judging what a stream unpacks to.

import { isConvincing } from "./convincing.js";
import { tileGains } from "./gains.js";
import type { Layout } from "./layout.js";
import type { Find } from "./path.js";
import { plainBits } from "./plain.js";

type Reading = Pick<Find, "layout" | "gain" | "score">;

/** Only this many bytes are judged. */
export const SAMPLE = 8192;
const FNV_PRIME = 0x01000193;
/** A stream is all tiles or none, so its noisy ones count in full, up to a bit for each byte. */
const MOST_LOSS = 1;

/** The first few different tiles of `data`, and the length of the part that they came from. */
function sampleOf(data: Uint8Array, tileBytes: number): [sample: Uint8Array, covered: number] {
  const sample = new Uint8Array(SAMPLE);
  const seen = new Set<number>();
  let at = 0;
  for (; at < data.length && seen.size * tileBytes < SAMPLE; at += tileBytes) {
    const tile = data.subarray(at, at + tileBytes);
    const hash = tile.reduce((sum, byte) => Math.imul(sum ^ byte, FNV_PRIME), 1);
    if (seen.has(hash)) continue;
    sample.set(tile, seen.size * tileBytes);
    seen.add(hash);
  }
  return [sample.subarray(0, seen.size * tileBytes), at];
}

/**
 * The layout in which `data` saves the most bits, if it looks like tiles in that one. `data`
 * must be whole tiles of every layout.
 */
export function readAsTiles(
  data: Uint8Array,
  layouts: readonly Layout[],
  leniency: number,
): Reading | undefined {
  const [sample, covered] = sampleOf(data, Math.max(...layouts.map(({ tileBytes }) => tileBytes)));
  const plain = plainBits(sample);
  const plainTotal = (1 + leniency) * plain[sample.length];
  const readings = layouts.map((layout): Reading => {
    const gains = tileGains(sample, plain, layout, {
      align: layout.tileBytes,
      mostLoss: MOST_LOSS,
      leniency,
    });
    let gain = 0;
    for (let at = 0; at < sample.length; at += layout.tileBytes) gain += gains[at];
    return { layout, gain: (gain * data.length) / covered, score: gain / plainTotal };
  });
  const best = readings.reduce((one, other) => (other.gain > one.gain ? other : one));
  return isConvincing(sample, best.layout, best.score) ? best : undefined;
}
