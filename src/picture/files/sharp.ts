import type { Sharp, SharpOptions } from "sharp";
import { FarbkitError, fail, isOutOfMemory, outOfMemory } from "../../io/error.js";
import { option } from "../../io/wording.js";
import { isOpaque } from "../backdrop.js";
import { createImage, type Image } from "../image.js";
import { FULL } from "../rgba.js";
import { scaleSmoothly } from "../scale.js";
import { formatSize, type Size } from "../size.js";
import type { PictureFile } from "./kind.js";

/** Loads sharp only when it is used: it takes longer to start than the rest of a command. */
export function loadSharp(): (input: unknown, options: SharpOptions) => Sharp {
  try {
    return require("sharp");
  } catch (cause) {
    fail(
      "read",
      `this needs the package sharp, which cannot be loaded (${reasonOf(cause)}); reinstall farbkit on this machine, with npm's --include=optional`,
      { cause },
    );
  }
}

function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.split("\n")[0].replace(/[:\s]+$/, "");
}

export function sharp(input: Uint8Array | Uint16Array, options: SharpOptions): Sharp {
  return loadSharp()(input, { limitInputPixels: false, ...options });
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
    fail("read", `${problem} (${reasonOf(cause)}); ${wayOut}`, { cause });
  }
}

/** Runs a pipeline to its pixels: 16 bits a channel if it is `deep`, else 8, widened. */
export async function toImage(pipeline: Sharp, deep: boolean): Promise<Image> {
  const { data, info } = await pipeline
    .toColourspace(deep ? "rgb16" : "srgb")
    .ensureAlpha()
    .raw({ depth: deep ? "ushort" : "uchar" })
    .toBuffer({ resolveWithObject: true });
  const { width, height, channels } = info;
  const samples = deep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
  if (samples instanceof Uint16Array && channels === 4) return { width, height, data: samples };
  // Asked for alpha, sharp still gives none for packed Lab. Channels after alpha are not colour.
  if (channels < 3) throw new Error(`it has ${channels} channels`);
  const image = createImage(info);
  const scale = deep ? 1 : 257;
  for (let from = 0, to = 0; from < samples.length; from += channels, to += 4) {
    image.data[to] = samples[from] * scale;
    image.data[to + 1] = samples[from + 1] * scale;
    image.data[to + 2] = samples[from + 2] * scale;
    image.data[to + 3] = channels > 3 ? samples[from + 3] * scale : FULL;
  }
  return image;
}

/** Whether sharp scales these pixels without changing a flat colour: they are opaque, and of 8 bits. */
function isPlain(image: Image): boolean {
  return isOpaque(image) && image.data.every((value) => value % 257 === 0);
}

/** A picture that is in memory already. */
export function openImage(image: Image): PictureFile {
  const { width, height, data } = image;
  return {
    width,
    height,
    pixels: async () => image,
    async resized(size, fit) {
      if (!isPlain(image)) return scaleSmoothly(image, size, fit);
      return withSharp(
        `cannot scale ${formatSize(image)} pixels`,
        `try ${option("pixelated")}`,
        () => {
          const raw = sharp(new Uint8Array(data), { raw: { width, height, channels: 4 } });
          return toImage(raw.resize({ ...size, fit }), false);
        },
      );
    },
  };
}

/** A picture that is not decoded until its pixels are wanted, since only other frames may be. */
export function openLater({ width, height }: Size, decode: () => Image): PictureFile {
  return {
    width,
    height,
    pixels: async () => decode(),
    resized: async (size, fit) => openImage(decode()).resized(size, fit),
  };
}
