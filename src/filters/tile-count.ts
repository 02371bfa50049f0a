import { fail } from "../io/error.js";
import type { Size } from "../picture/size.js";

/** How many tiles of `length` pixels lie along one side of a picture, which they must fill. */
export function countTiles(side: keyof Size, length: number, picture: Size): number {
  if (picture[side] % length === 0) return picture[side] / length;
  fail(
    "usage",
    `the picture's ${side}, ${picture[side]}, is not a multiple of the tile's, ${length}; check the tile size, or fit the picture with ff-crop`,
  );
}
