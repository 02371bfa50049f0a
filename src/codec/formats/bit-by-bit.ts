import type { Size } from "../../picture/size.js";
import type { Kernel } from "../format.js";
import type { PlaneMap } from "./plane-map.js";

/** Any plane map, straight from its definition. Tests hold the fast paths equal to this. */
export function bitByBit({ highFirst, passes }: PlaneMap, { width, height }: Size): Kernel {
  const flip = highFirst ? 7 : 0;

  /** Visits the bits of `count` pixels in the order in which they are stored. */
  function walk(count: number, visit: (pixel: number, plane: number, bit: number) => void): void {
    let bit = 0;
    for (let tile = 0; tile < count; tile += width * height) {
      for (const pass of passes) {
        for (let row = tile; row < tile + width * height; row += width) {
          for (const planes of pass) {
            for (let pixel = row; pixel < row + width; pixel++) {
              for (const plane of planes) visit(pixel, plane, bit++ ^ flip);
            }
          }
        }
      }
    }
  }

  return {
    pack(indices, bytes) {
      bytes.fill(0);
      walk(indices.length, (pixel, plane, bit) => {
        bytes[bit >> 3] |= ((indices[pixel] >> plane) & 1) << (bit & 7);
      });
    },
    unpack(bytes, indices) {
      indices.fill(0);
      walk(indices.length, (pixel, plane, bit) => {
        indices[pixel] |= ((bytes[bit >> 3] >> (bit & 7)) & 1) << plane;
      });
    },
  };
}
