// Where each row holds its planes one after another, the pixels depend on the width. So such a format
// cannot be unpacked once and tried at many widths. The length of a row in bytes is found first.

/** Planes are whole words. */
const WORD = 2;
const SHORTEST_PLANE = 4;
const LONGEST_PLANE = 256;
const LONGEST_ROW = 1024;
const MIN_ROWS = 4;
const SAMPLES = 2048;
const SHORTLIST = 3;

/** For each multiple of `WORD`, how well bytes with an edge in them match those that far back. */
function likeness(bytes: Uint8Array, longest: number): Int32Array {
  const edges: number[] = [];
  for (let at = longest; at < bytes.length; at++) {
    if (bytes[at] !== 0 && bytes[at] !== 0xff) edges.push(at);
  }
  const sums = new Int32Array(longest + 1);
  const step = Math.ceil(edges.length / SAMPLES);
  for (let i = 0; i < edges.length; i += step) {
    const at = edges[i];
    for (let row = WORD; row <= longest; row += WORD) {
      const changed = bytes[at] ^ bytes[at - row];
      // An edge that goes on in the row above moves by a pixel at most.
      sums[row] += changed === 0 ? 2 : +((changed & (changed - 1)) === 0);
    }
  }
  return sums;
}

/** The likeliest sizes for a picture of interleaved planes at one of `depths`. */
export function likelyPlaneSizes(
  bytes: Uint8Array,
  depths: readonly number[],
): { width: number; depth: number }[] {
  const longest = Math.min(LONGEST_ROW, Math.floor(bytes.length / MIN_ROWS));
  const sums = likeness(bytes, longest);
  const peaks = [...sums.keys()]
    .filter((row) => sums[row] > 0)
    .sort((a, b) => sums[b] - sums[a])
    .slice(0, SHORTLIST);
  // Dithering makes two rows stand out.
  const rows = new Set([...peaks, ...peaks.slice(0, 1).map((row) => row / 2)]);
  return [...rows].flatMap((row) =>
    depths.flatMap((depth) => {
      const plane = row / depth;
      const fits = plane % WORD === 0 && plane >= SHORTEST_PLANE && plane <= LONGEST_PLANE;
      return fits ? { width: 8 * plane, depth } : [];
    }),
  );
}
