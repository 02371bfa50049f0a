import { FarbkitError } from "../../io/error.js";
import type { Image } from "../image.js";
import { checkImage } from "../image.js";
import { FULL } from "../rgba.js";
import { formatSize } from "../size.js";
import { sharp, withSharp } from "./sharp.js";

/** A PNG of exactly these pixels, with 8 bits a channel and no alpha where that loses nothing. */
export async function writePng(image: Image): Promise<Buffer> {
  const { width, height, data } = checkImage(image);
  if (data.length === 0) {
    throw new FarbkitError(
      "read",
      `PNG cannot hold a ${formatSize(image)} picture; give it a pixel`,
    );
  }
  let differences = 0;
  let leastAlpha = FULL;
  for (let i = 0; i < data.length; i++) differences |= data[i] ^ (data[i] >> 8);
  for (let i = 3; i < data.length; i += 4) leastAlpha &= data[i];
  const deep = (differences & 0xff) !== 0;
  return withSharp(`cannot write ${formatSize(image)} pixels as PNG`, "try another shape", () => {
    const png = sharp(deep ? data : new Uint8Array(data), { raw: { width, height, channels: 4 } });
    if (leastAlpha === FULL) png.removeAlpha();
    return png
      .toColourspace(deep ? "rgb16" : "srgb")
      .png()
      .toBuffer();
  });
}
