// Sorting by induction, in linear time whatever the data: Nong, Zhang and Chan, "Linear Suffix
// Array Construction by Almost Pure Induced-Sorting" (2009).
//
//   rising   a suffix that sorts before the next one (their S-type); the others are falling
//   valley   a rising suffix that follows a falling one (their LMS suffix)

const EMPTY = -1;

/** The starts of the suffixes of `text`, in sorted order. Its symbols are under `symbols`. */
export function suffixArray(text: Int32Array, symbols: number): Int32Array {
  const rising = risingSuffixes(text);
  const valleys = valleysOf(rising);
  const buckets = bucketStarts(text, symbols);

  // From valleys in any order, induction sorts them by their text up to the next valley.
  const roughly = induce(text, rising, buckets, valleys);
  if (valleys.length < 2) return roughly;
  const { names, count } = nameValleys(text, rising, roughly);
  const summary = valleys.map((start) => names[start >> 1]);
  const sorted = suffixArray(summary, count).map((index) => valleys[index]);
  return induce(text, rising, buckets, sorted);
}

function risingSuffixes(text: Int32Array): Uint8Array {
  const rising = new Uint8Array(text.length);
  for (let i = text.length - 2; i >= 0; i--) {
    rising[i] = text[i] === text[i + 1] ? rising[i + 1] : Number(text[i] < text[i + 1]);
  }
  return rising;
}

function isValley(rising: Uint8Array, at: number): boolean {
  return at > 0 && rising[at] > rising[at - 1];
}

function valleysOf(rising: Uint8Array): Int32Array {
  const valleys = new Int32Array(rising.length >> 1);
  let count = 0;
  for (let at = 1; at < rising.length; at++) if (isValley(rising, at)) valleys[count++] = at;
  return valleys.subarray(0, count);
}

/** Where the suffixes that start with each symbol begin, and then the end of the last. */
function bucketStarts(text: Int32Array, symbols: number): Int32Array {
  const starts = new Int32Array(symbols + 1);
  for (let i = 0; i < text.length; i++) starts[text[i] + 1]++;
  for (let symbol = 0; symbol < symbols; symbol++) starts[symbol + 1] += starts[symbol];
  return starts;
}

/** Places the valleys, then the falling suffixes from them, then the rising ones from those. */
function induce(
  text: Int32Array,
  rising: Uint8Array,
  buckets: Int32Array,
  valleys: Int32Array,
): Int32Array {
  const { length } = text;
  const order = new Int32Array(length).fill(EMPTY);
  let ends = buckets.slice(1);
  for (let i = valleys.length - 1; i >= 0; i--) order[--ends[text[valleys[i]]]] = valleys[i];

  const starts = buckets.slice();
  // The empty suffix is before all the others.
  for (let i = -1; i < length; i++) {
    const before = (i < 0 ? length : order[i]) - 1;
    if (before >= 0 && !rising[before]) order[starts[text[before]]++] = before;
  }
  ends = buckets.slice(1);
  for (let i = length - 1; i >= 0; i--) {
    const before = order[i] - 1;
    if (before >= 0 && rising[before]) order[--ends[text[before]]] = before;
  }
  return order;
}

/** Numbers the valleys in order, the same for the same text. `names` is by half a valley's start. */
function nameValleys(
  text: Int32Array,
  rising: Uint8Array,
  order: Int32Array,
): { names: Int32Array; count: number } {
  const names = new Int32Array((text.length + 1) >> 1);
  let count = 0;
  let previous = EMPTY;
  for (let i = 0; i < order.length; i++) {
    const start = order[i];
    if (!isValley(rising, start)) continue;
    if (previous === EMPTY || !sameToNextValley(text, rising, previous, start)) count++;
    names[start >> 1] = count - 1;
    previous = start;
  }
  return { names, count };
}

function sameToNextValley(text: Int32Array, rising: Uint8Array, a: number, b: number): boolean {
  for (let i = 0; Math.max(a, b) + i < text.length; i++) {
    if (text[a + i] !== text[b + i] || rising[a + i] !== rising[b + i]) break;
    if (i > 0 && isValley(rising, a + i)) return true;
  }
  return false;
}
