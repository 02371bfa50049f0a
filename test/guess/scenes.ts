import { createImage, encode, writeFarbfeld } from "../../src/index.js";
import { seededRandom } from "../support/random.js";

/** Art as `{ width, height, colours, indices }`: overlapping discs and diamonds with outlines. */
export function scatter(width, height, count, seed = 1) {
  const random = seededRandom(seed);
  const indices = new Array(width * height).fill(0);
  for (let n = 0; n < (width * height) / 100; n++) {
    const [cx, cy, radius] = [random(width), random(height), 3 + random(10)];
    const [fill, outline, round] = [random(count), random(count), random(2)];
    for (let y = Math.max(0, cy - radius); y < Math.min(height, cy + radius + 1); y++) {
      for (let x = Math.max(0, cx - radius); x < Math.min(width, cx + radius + 1); x++) {
        const distance = round ? Math.hypot(x - cx, y - cy) : Math.abs(x - cx) + Math.abs(y - cy);
        if (distance <= radius) indices[y * width + x] = distance > radius - 1 ? outline : fill;
      }
    }
  }
  const colours = Array.from(
    { length: count },
    () => random(200) * 0x010101 + (random(56) << 16) + (random(56) << 8) + random(56),
  );
  return { width, height, colours, indices };
}

/** The bytes of art in a format. Its colours are 0xRRGGBB, or -1 for transparent. */
export function pack(art, format, depth) {
  const image = createImage(art);
  const direct = depth === 16;
  // Indices travel as stand-in colours, so that no two fall together.
  const keys = direct ? art.colours : Array.from({ length: 2 ** depth }, (_, index) => index);
  const palette = keys.map((key) => {
    const [r, g, b] = [16, 8, 0].map((shift) => ((Math.max(key, 0) >> shift) & 255) * 257);
    return { r, g, b, a: 0xffff };
  });
  for (const [i, index] of art.indices.entries()) {
    image.data.set(Object.values(palette[index]), i * 4);
  }
  return encode(writeFarbfeld(image), direct ? { format } : { format, depth, palette, pad: true });
}
