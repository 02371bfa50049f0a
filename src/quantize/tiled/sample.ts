import { CELL_PIXELS, type Scene, shuffled } from "./scene.js";

/** The opaque pixels of some areas, as a `Scene` has them, and where each area's start. */
export interface Sample {
  readonly pixels: Uint8Array;
  /** It has one more, for the end of the last. */
  readonly starts: Int32Array;
}

/** Within a cell the pixels are mixed, so that any few of them stand for all. */
const MIXED = shuffled(CELL_PIXELS);

export function sampleOf(scene: Scene, areas: ArrayLike<number>): Sample {
  const cellsOf = new Map(Array.from(areas, (area): [number, number[]] => [area, []]));
  let cellCount = 0;
  for (let cell = 0; cell < scene.cellCount; cell++) {
    if (cellsOf.get(scene.areaOf[cell])?.push(cell)) cellCount++;
  }
  const from = new Uint32Array(scene.pixels.buffer);
  const to = new Uint32Array(cellCount * CELL_PIXELS);
  const starts = new Int32Array(areas.length + 1);
  let [count, done] = [0, 0];
  for (const cells of cellsOf.values()) {
    for (const place of MIXED) {
      for (const cell of cells) {
        const pixel = cell * CELL_PIXELS + place;
        if (scene.pixels[pixel * 4 + 3] !== 0) to[count++] = from[pixel];
      }
    }
    starts[++done] = count;
  }
  return { pixels: new Uint8Array(to.buffer, 0, count * 4), starts };
}
