import { K } from "./k.js";

function column(bytes: Uint8Array, first: number, size: number, values: Float32Array, steps: Float32Array): void {
  const counts = new Float64Array(512).fill(4 / 256);
  const growth = 1 + 1 / K.pmem, doubt = K.pdoubt;
  let total = 4, worth = 1, last = 0;
  for (let i = first; i < bytes.length; i += size) {
    const byte = bytes[i];
    const step = 256 + ((byte - last) & 255);
    const scale = (1 - doubt) / total;
    values[i] = doubt / 256 + counts[byte] * scale;
    steps[i] = doubt / 256 + counts[step] * scale;
    counts[byte] += worth;
    counts[step] += worth;
    total += worth;
    worth *= growth;
    last = byte;
    if (worth > 1e30) { for (let k = 0; k < 512; k++) counts[k] = counts[k] / worth + 1e-9; total /= worth; worth = 1; }
  }
}

/** For each offset, the bits that it takes to code all bytes before it as plain data. */
export function plainBits(bytes: Uint8Array): Float64Array {
  const RECORDS = K.s4 ? [1, 2, 4] : [1, 2];
  const { pshare, stay } = K;
  const experts = 2 * RECORDS.length + 2;
  const n = bytes.length;
  const odds = new Float32Array(n * experts).fill(1 / 256, 0, n);
  for (let i = 0; i < n; i++) odds[n + i] = i > 0 && bytes[i] === bytes[i - 1] ? stay : (1 - stay) / 255;
  for (const [r, size] of RECORDS.entries()) {
    for (let c = 0; c < size; c++) column(bytes, c, size, odds.subarray((2 + 2 * r) * n), odds.subarray((3 + 2 * r) * n));
  }
  const trust = new Float64Array(experts).fill(1 / experts);
  const bits = new Float64Array(n + 1);
  const share = pshare / experts;
  let scale = 1;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let e = 0; e < experts; e++) sum += trust[e] = (trust[e] * scale + share) * odds[e * n + i];
    scale = (1 - pshare) / sum;
    bits[i + 1] = bits[i] - Math.log2(sum);
  }
  return bits;
}
