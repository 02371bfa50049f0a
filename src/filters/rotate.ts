import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { createImage, type Image } from "../picture/image.js";

const TURNS = ["0", "90", "180", "270"];

/** `h` swaps left and right, and `v` top and bottom. */
export type Flip = "h" | "v";

/** Checks at once, and returns what turns a picture clockwise and then flips it. Indices go along. */
export function rotating(degrees: number | string, flip?: Flip): (image: Image) => Image {
  const turns = TURNS.indexOf(String(degrees));
  if (turns < 0)
    fail("usage", `the angle is ${quote(String(degrees))}; give 0, 90, 180 or 270`, {
      word: String(degrees),
    });
  if (flip !== undefined && flip !== "h" && flip !== "v")
    fail("usage", `${option("flip")} is ${quote(String(flip))}; give h or v`);
  const isSideways = turns % 2 === 1;
  // Every turn is at most a swap of the axes, and then a mirroring along each.
  const mirrorsX = (turns === 1 || turns === 2) !== (flip === "h");
  const mirrorsY = turns >= 2 !== (flip === "v");

  return (image) => {
    const { width, height } = isSideways ? { width: image.height, height: image.width } : image;
    const { data } = createImage({ width, height });
    const indices = image.indices && new Uint8Array(width * height);
    for (let y = 0, to = 0; y < height && width > 0; y++) {
      const row = mirrorsY ? height - 1 - y : y;
      for (let x = 0; x < width; x++, to++) {
        const column = mirrorsX ? width - 1 - x : x;
        const from = isSideways ? column * height + row : row * width + column;
        for (let i = 0; i < 4; i++) data[to * 4 + i] = image.data[from * 4 + i];
        if (indices && image.indices) indices[to] = image.indices[from];
      }
    }
    return { width, height, data, ...(indices && { palette: image.palette, indices }) };
  };
}
