import type { Centre, Points } from "./histogram.js";

/** A group of points, and the best way to cut it in two. */
interface Box {
  /** Offsets of its points. */
  readonly members: Int32Array;
  readonly mean: Centre;
  /** How much squared error the cut saves. */
  readonly saving: number;
  /** The lower half is where this channel's high byte is no more than `level`. */
  readonly channel: number;
  readonly level: number;
}

/** Running sums of weighted red, green and blue, and of weight, by the high byte of one channel. */
function sumsAlong(points: Points, members: Int32Array, channel: number): Float64Array {
  const sums = new Float64Array(256 * 4);
  for (let i = 0; i < members.length; i++) {
    const from = members[i];
    const at = (points[from + channel] >> 8) * 4;
    const weight = points[from + 3];
    sums[at] += points[from] * weight;
    sums[at + 1] += points[from + 1] * weight;
    sums[at + 2] += points[from + 2] * weight;
    sums[at + 3] += weight;
  }
  for (let i = 4; i < sums.length; i++) sums[i] += sums[i - 4];
  return sums;
}

function measure(points: Points, members: Int32Array): Box {
  const running = [0, 1, 2].map((channel) => sumsAlong(points, members, channel));
  const total = running[0].subarray(-4);
  const mean = [0, 1, 2].map((channel) => total[channel] / total[3]);
  let best: Box = { members, mean, saving: 0, channel: 0, level: 0 };
  for (const [channel, sums] of running.entries()) {
    for (let at = 0; sums[at + 3] < total[3]; at += 4) {
      const weight = sums[at + 3];
      if (weight === 0) continue;
      let pull = 0;
      for (let i = 0; i < 3; i++) pull += (sums[at + i] - mean[i] * weight) ** 2;
      const saving = (pull * total[3]) / (weight * (total[3] - weight));
      if (saving > best.saving) best = { members, mean, saving, channel, level: at / 4 };
    }
  }
  return best;
}

/**
 * A first guess at `count` centres, or fewer if the points run out: the means
 * of boxes, made by always taking the cut that saves most error (Wu's greedy bipartition).
 */
export function splitIntoBoxes(points: Points, count: number): Centre[] {
  const all = new Int32Array(points.length / 4).map((_, i) => i * 4);
  const boxes = [measure(points, all)];
  while (boxes.length < count) {
    const box = boxes.reduce((best, next) => (next.saving > best.saving ? next : best));
    if (box.saving === 0) break;
    const isLow = (at: number): boolean => points[at + box.channel] >> 8 <= box.level;
    const halves = [box.members.filter(isLow), box.members.filter((at) => !isLow(at))];
    boxes.splice(boxes.indexOf(box), 1, ...halves.map((half) => measure(points, half)));
  }
  return boxes.map(({ mean }) => mean);
}
