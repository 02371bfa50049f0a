// Vitest compares arrays key by key, which takes seconds for a picture. These shortcuts only ever
// answer "equal". Anything else goes on to Vitest's own comparison, which also explains a failure.

import { expect } from "vitest";

const bytesOf = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function sameTypedArrays(a, b) {
  if (!ArrayBuffer.isView(a) || a.constructor !== b?.constructor) return undefined;
  return Buffer.compare(bytesOf(a), bytesOf(b)) === 0 || undefined;
}

function sameNumbers(a, b) {
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return undefined;
  for (let i = 0; i < a.length; i++) {
    if (typeof a[i] !== "number" || !Object.is(a[i], b[i])) return undefined;
  }
  return a.length > 0 || undefined;
}

expect.addEqualityTesters([sameTypedArrays, sameNumbers]);
