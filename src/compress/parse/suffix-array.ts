// Sorting by induction, in linear time whatever the data: Nong, Zhang and Chan, "Linear Suffix
// Array Construction by Almost Pure Induced-Sorting" (2009).
//
//   S-type   a suffix that sorts before the next one; the others are L-type
//   LMS      an S-type suffix that follows an L-type one

const EMPTY = -1;

/** The starts of the suffixes of `text`, in sorted order. Its symbols are under `symbols`. */
export function suffixArray(text: Int32Array, symbols: number): Int32Array {
  const sType = sTypeFlags(text);
  const lms = lmsStarts(sType);
  const buckets = bucketStarts(text, symbols);

  // From LMS suffixes in any order, induction sorts them by their text up to the next one.
  const roughly = induce(text, sType, buckets, lms);
  const { names, count } = nameLmsSubstrings(text, sType, roughly);
  const reduced = lms.map((start) => names[start >> 1]);
  const order = count < reduced.length ? suffixArray(reduced, count) : inverse(reduced);
  const sorted = order.map((index) => lms[index]);
  return induce(text, sType, buckets, sorted);
}

/** The index of each number in a permutation of the numbers from 0 up. */
export function inverse(permutation: Int32Array): Int32Array {
  const places = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) places[permutation[i]] = i;
  return places;
}

function sTypeFlags(text: Int32Array): Uint8Array {
  const sType = new Uint8Array(text.length);
  for (let i = text.length - 2; i >= 0; i--) {
    sType[i] = text[i] === text[i + 1] ? sType[i + 1] : Number(text[i] < text[i + 1]);
  }
  return sType;
}

function isLms(sType: Uint8Array, at: number): boolean {
  return at > 0 && sType[at] > sType[at - 1];
}

function lmsStarts(sType: Uint8Array): Int32Array {
  const lms = new Int32Array(sType.length >> 1);
  let count = 0;
  for (let at = 1; at < sType.length; at++) if (isLms(sType, at)) lms[count++] = at;
  return lms.subarray(0, count);
}

/** Where the suffixes that start with each symbol begin, and then the end of the last. */
function bucketStarts(text: Int32Array, symbols: number): Int32Array {
  const starts = new Int32Array(symbols + 1);
  for (let i = 0; i < text.length; i++) starts[text[i] + 1]++;
  for (let symbol = 0; symbol < symbols; symbol++) starts[symbol + 1] += starts[symbol];
  return starts;
}

/** Places the LMS suffixes, then the L-type ones from them, then the S-type ones from those. */
function induce(
  text: Int32Array,
  sType: Uint8Array,
  buckets: Int32Array,
  lms: Int32Array,
): Int32Array {
  const { length } = text;
  const order = new Int32Array(length).fill(EMPTY);
  let ends = buckets.slice(1);
  for (let i = lms.length - 1; i >= 0; i--) order[--ends[text[lms[i]]]] = lms[i];

  const starts = buckets.slice();
  // The empty suffix is before all the others.
  for (let i = -1; i < length; i++) {
    const before = (i < 0 ? length : order[i]) - 1;
    if (before >= 0 && !sType[before]) order[starts[text[before]]++] = before;
  }
  ends = buckets.slice(1);
  for (let i = length - 1; i >= 0; i--) {
    const before = order[i] - 1;
    if (before >= 0 && sType[before]) order[--ends[text[before]]] = before;
  }
  return order;
}

/** Numbers the LMS substrings in order, equal ones alike. `names` is indexed by start / 2. */
function nameLmsSubstrings(
  text: Int32Array,
  sType: Uint8Array,
  order: Int32Array,
): { names: Int32Array; count: number } {
  const names = new Int32Array((text.length + 1) >> 1);
  let count = 0;
  let previous = EMPTY;
  for (let i = 0; i < order.length; i++) {
    const start = order[i];
    if (!isLms(sType, start)) continue;
    if (previous === EMPTY || !sameLmsSubstring(text, sType, previous, start)) count++;
    names[start >> 1] = count - 1;
    previous = start;
  }
  return { names, count };
}

function sameLmsSubstring(text: Int32Array, sType: Uint8Array, a: number, b: number): boolean {
  for (let i = 0; Math.max(a, b) + i < text.length; i++) {
    if (text[a + i] !== text[b + i] || sType[a + i] !== sType[b + i]) break;
    if (i > 0 && isLms(sType, a + i)) return true;
  }
  return false;
}
