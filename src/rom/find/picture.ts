import { K } from "./k.js";
import type { Layout } from "./layout.js";

/** For each offset, the top row of the tile that would start there. */
function topRows(bytes: Uint8Array, layout: Layout, step: number): Uint8Array {
  const { side, tileBytes, rowStep } = layout;
  const padded = new Uint8Array(bytes.length + 2 * tileBytes);
  padded.set(bytes);
  const rows = new Uint32Array((padded.length * side) / 4);
  const words = side / 4;
  for (let phase = 0; phase < tileBytes; phase += step) {
    if (phase % (side * rowStep) >= rowStep) continue;
    const pixels = layout.unpack(padded.subarray(phase));
    const from = new Uint32Array(pixels.buffer, 0, pixels.length / 4);
    for (let tile = phase, i = 0; i < from.length; tile += tileBytes) {
      for (let y = 0; y < side; y++) {
        for (let w = 0; w < words; w++) rows[(tile + y * rowStep) * words + w] = from[i++];
      }
    }
  }
  return new Uint8Array(rows.buffer);
}


function oddsTable(): Float64Array {
  const table = new Float64Array(1024 * 6);
  const who = (v: number, a: number, b: number, c: number, d: number): number => +(v === a) | (+(v === b) << 1) | (+(v === c) << 2) | (+(v === d) << 3);
  for (let s = 0; s < 3; s++) {
    const [B, S, A, C] = ["b", "S", "A", "C"].map((k) => K[k + s]);
    const vote = (m: number): number => m === 0 ? 0 : B * (m & 1 ? S : 1) * (m & 2 ? S * K['U' + s] : 1) * (m & 4 ? A : 1) * (m & 8 ? C : 1);
    for (let n = 0; n < 256; n++) {
      const [a, b, c, d] = [n & 3, (n >> 2) & 3, (n >> 4) & 3, n >> 6];
      const pattern = +(a === b) | (+(a === c) << 1) | (+(a === d) << 2) | (+(b === c) << 3) | (+(b === d) << 4) | (+(c === d) << 5);
      const total = [0, 1, 2, 3].reduce((sum, v) => sum + vote(who(v, a, b, c, d)), 1);
      for (let v = 0; v < 5; v++) {
        const m = who(v, a, b, c, d);
        table[((pattern << 4) | m) * 6 + 2 * s] = 1 / total;
        table[((pattern << 4) | m) * 6 + 2 * s + 1] = vote(m) / total;
      }
    }
  }
  return table;
}
let cached: [string, Float64Array] | undefined;

function codeLane(rows: Uint8Array, side: number, depth: number, lane: number, rowStep: number, tileBytes: number, table: Float64Array, below: Float32Array, first: Float32Array, flat: Uint8Array): void {
  const { share, run, run2, cdoubt, high, recall } = K;
  const hashes = new Int32Array(4096); const seen = new Int32Array(4096).fill(-1e6), span = K.span * rowStep, rc = recall / K.span;
  const growth = 1 + 1 / K.cmem;
  const counts = new Float64Array(1 << depth).fill(4 / (1 << depth));
  const slots = new Float64Array(tileBytes << depth).fill(4 / (1 << depth)), sl = tileBytes > side * rowStep ? K.slot : K.slot1, g = depth >= 4 ? K.near : 0, sg = 1 + 1 / K.smem; let sw = 1, st = 4, turn = 0;
 const near = Float64Array.from({ length: 512 }, (_, i) => i === 256 ? 0 : g * 0.25 * 0.5 ** (Math.abs(i - 256) - 1));
  const floor = cdoubt / (1 << depth);
  const r1 = 0.5 / (1 + run) ** (side - 1), r2 = 0.5 / (1 + run2) ** (side - 1);
  let total = 4, worth = 1, w0 = 1 / 3, w1 = 1 / 3, w2 = 1 / 3;
  for (let at = lane; at < below.length; at += rowStep) {
    const row = at * side;
    const above = Math.max(lane, at - rowStep) * side;
    const scale = (1 - cdoubt - g) * (1 - sl) / total, sscale = (1 - cdoubt - g) * sl / st, slot = turn << depth;
    let b = rows[above], a = b, d = b, t0 = r1, t1 = r2, edges = 0, all = 0, hash = 0;
    for (let x = 0; x < side; x++) {
      const v = rows[row + x];
      const c = rows[above + Math.min(x + 1, side - 1)];
      const f = floor + counts[v] * scale + slots[slot + v] * sscale + 0.5 * (near[256 + v - a] + near[256 + v - b]);
      const left = +(v === a);
      const i = (left | (+(v === b) << 1) | (+(v === c) << 2) | (+(v === d) << 3) | (+(a === b) << 4) | (+(a === c) << 5) | (+(a === d) << 6) | (+(b === c) << 7) | (+(b === d) << 8) | (+(c === d) << 9)) * 6;
      w0 *= table[i] * f + table[i + 1];
      w1 *= table[i + 2] * f + table[i + 3];
      w2 *= table[i + 4] * f + table[i + 5];
      const same = left & +(x > 0);
      t0 *= f + run * same;
      t1 *= f + run2 * same;
      edges += same;
      all |= v; hash = Math.imul(hash + v + 1, 0x9e3779b1);
      a = v; d = b; b = c;
    }
    for (let x = 0; x < side; x++) { counts[rows[row + x]] += worth; slots[slot + rows[row + x]] += sw; }
 if (++turn * rowStep === tileBytes) { turn = 0; st += side * sw; sw *= sg; if (sw > 1e30) { for (let k = 0; k < slots.length; k++) slots[k] = slots[k] / sw + 1e-9; st /= sw; sw = 1; } }
    total += side * worth;
    worth *= growth;
    if (worth > 1e30) { for (let k = 0; k < counts.length; k++) counts[k] = counts[k] / worth + 1e-9; total /= worth; worth = 1; }
    const sum = w0 + w1 + w2;
    const extra = high * (32 - Math.clz32(all) - depth * 0.75) * +(all > 0);
    const age = (at - seen[hash >>> 20]) / rowStep; seen[hash >>> 20] = at; const again = age < K.span && age > 1 && hashes[hash >>> 20] === hash ? recall / (age + 4) / Math.log(K.span / 5) : 0; hashes[hash >>> 20] = hash;
 below[at] = extra - Math.log(sum * (1 - recall) + again) * Math.LOG2E;
    first[at] = extra - Math.log((t0 + t1) * (1 - recall) + again) * Math.LOG2E;
    flat[at] = +(edges === side - 1);
    const keep = (1 - share) / sum;
    w0 = w0 * keep + share / 3; w1 = w1 * keep + share / 3; w2 = w2 * keep + share / 3;
  }
}

export function pictureBits(bytes: Uint8Array, layout: Layout, align: number): Float32Array {
  const { side, rowStep, depth, tileBytes } = layout;
  const step = Math.min(align, rowStep);
  const rows = topRows(bytes, layout, step);
  const key = JSON.stringify(K);
  if (cached?.[0] !== key) cached = [key, oddsTable()];
  const below = new Float32Array(bytes.length);
  const first = new Float32Array(bytes.length);
  const flat = new Uint8Array(bytes.length);
  for (let lane = 0; lane < rowStep; lane += step) codeLane(rows, side, depth, lane, rowStep, tileBytes, cached[1], below, first, flat);
  const bits = new Float32Array(bytes.length);
  const { lastRow } = K;
  for (let at = 0; at + tileBytes <= bytes.length; at += align) {
    let sum = first[at] - lastRow * (flat[at + (side - 1) * rowStep] - flat[at]);
    for (let y = 1; y < side; y++) sum += below[at + y * rowStep];
    bits[at] = sum;
  }
  return bits;
}
