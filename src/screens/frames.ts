// An animated screen: one set of tiles and sub-palettes, and a map for each frame.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { animationAsset } from "../output/index.js";
import type { Frame } from "../picture/animation.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { type ScreenAsset, type ScreenEncoding, sharedParts } from "./asset.js";

/** Each frame's map and attributes lie end to end in those parts, and the map is the first. */
export function animatedScreen(
  { settings, many }: ScreenEncoding,
  frames: readonly Required<Frame>[],
): ScreenAsset {
  const wayOut = "or give the frames as pictures that share their tiles";
  if (settings.options.for !== undefined)
    fail("usage", `a toolchain's screen has no frames; leave out ${option("for")}, ${wayOut}`);
  if (settings.methods.map ?? settings.methods.attributes)
    fail("usage", `the maps of frames cannot be compressed; compress only the tiles, ${wayOut}`);
  const screens = many(
    frames.map(({ image }, i) => ({ name: `frame ${i}`, picture: indexedReaderOf(image) })),
    sharedParts(),
  );
  const [{ files, usage, psnr }] = screens;
  const { shared, constants, parts, ...rest } = animationAsset(frames, (_, i) => screens[i]);
  return {
    ...rest,
    constants: { ...constants, frame_size: files.map.length, ...shared?.constants },
    parts: [...parts, ...(shared?.parts ?? [])],
    files: { ...files, ...Object.fromEntries(parts.map(({ name, bytes }) => [name, bytes])) },
    usage,
    psnr: psnr && screens.reduce((worst, screen) => Math.min(worst, screen.psnr ?? worst), psnr),
  };
}
