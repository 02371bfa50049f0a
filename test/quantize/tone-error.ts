// How far a dithered picture is from its original, to an eye that cannot see single pixels.

const DEVIATION = 1.5;
const REACH = 5;
const BELL = Array.from({ length: 2 * REACH + 1 }, (_, i) =>
  Math.exp(-((i - REACH) ** 2) / (2 * DEVIATION ** 2)),
);
const BELL_SUM = BELL.reduce((sum, weight) => sum + weight);

/** The light of an sRGB byte, from 0 to 1. */
export function light(byte) {
  const value = byte / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** The light of each pixel of a farbfeld file in one channel. */
export function lightsIn(farbfeld, channel) {
  const length = (farbfeld.length - 16) / 8;
  return Float64Array.from({ length }, (_, i) => light(farbfeld[16 + i * 8 + channel * 2]));
}

function blurredAlong(values, step, count) {
  return values.map((_, i) => {
    const place = Math.floor(i / step) % count;
    let sum = 0;
    for (let k = -REACH; k <= REACH; k++) {
      const other = Math.max(0, Math.min(place + k, count - 1));
      sum += values[i + (other - place) * step] * BELL[k + REACH];
    }
    return sum / BELL_SUM;
  });
}

function blurredLab(farbfeld, white) {
  const [width, height] = [8, 12].map((at) => farbfeld.readUInt32BE(at));
  const [red, green, blue] = [...Buffer.from(white, "hex")].map((byte, channel) => {
    const relative = lightsIn(farbfeld, channel).map((value) => value / light(byte));
    return blurredAlong(blurredAlong(relative, 1, width), width, height);
  });
  const f = (t) => (t > 0.008856 ? Math.cbrt(t) : 7.787 * t + 16 / 116);
  return (i) => {
    const x = f((0.4124 * red[i] + 0.3576 * green[i] + 0.1805 * blue[i]) / 0.9505);
    const y = f(0.2126 * red[i] + 0.7152 * green[i] + 0.0722 * blue[i]);
    const z = f((0.0193 * red[i] + 0.1192 * green[i] + 0.9505 * blue[i]) / 1.089);
    return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
  };
}

/** The mean CIE76 error after a blur in linear light. `shown` is taken relative to its `white`. */
export function toneError(original, shown, white = "ffffff") {
  const [wanted, got] = [blurredLab(original, "ffffff"), blurredLab(shown, white)];
  const count = (original.length - 16) / 8;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const [a, b] = [wanted(i), got(i)];
    sum += Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }
  return sum / count;
}
