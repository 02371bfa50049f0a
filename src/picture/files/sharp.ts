import type { Sharp, SharpOptions } from "sharp";
import { FarbkitError, isOutOfMemory, outOfMemory } from "../../io/error.js";
import type { Image } from "../image.js";
import { createImage } from "../image.js";

/** Loads sharp only when it is used: it takes longer to start than the rest of a command. */
export function sharp(input: Uint8Array | Uint16Array, options: SharpOptions): Sharp {
  const open = require("sharp") as (input: unknown, options: SharpOptions) => Sharp;
  return open(input, { limitInputPixels: false, ...options });
}

/** Runs work of sharp's, and words its failure as `problem (its reason); wayOut`. */
export async function withSharp<T>(
  problem: string,
  wayOut: string,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof FarbkitError || !(cause instanceof Error)) throw cause;
    if (isOutOfMemory(cause)) throw outOfMemory(cause);
    const reason = cause.message.split("\n")[0].replace(/[:\s]+$/, "");
    throw new FarbkitError("read", `${problem} (${reason}); ${wayOut}`, { cause });
  }
}

/** Runs a pipeline to its pixels: 16 bits a channel if it is `deep`, else 8, widened. */
export async function toImage(pipeline: Sharp, deep: boolean): Promise<Image> {
  const { data, info } = await pipeline
    .toColourspace(deep ? "rgb16" : "srgb")
    .ensureAlpha()
    .raw({ depth: deep ? "ushort" : "uchar" })
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  if (deep) {
    return { width, height, data: new Uint16Array(data.buffer, data.byteOffset, data.length / 2) };
  }
  const image = createImage(info);
  for (let i = 0; i < data.length; i++) image.data[i] = data[i] * 257;
  return image;
}
