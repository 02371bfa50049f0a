// The frames of an animation, which lie end to end in an asset's first part.

import { concatBytes } from "../io/bytes.js";
import { type Asset, checkAssetBytes, type StoredFrame } from "./asset.js";

/** The table of frames of these `sizes`, of which the first starts at `offset`. */
export function frameTable(
  sizes: readonly number[],
  frames: readonly { readonly duration: number }[],
  offset = 0,
): StoredFrame[] {
  let end = offset;
  return sizes.map((size, i) => {
    end += size;
    return { offset: end - size, size, duration: frames[i].duration };
  });
}

/** One asset of those that `encode` makes of some frames. It has the constants of the first. */
export function animationAsset<Frame extends { readonly duration: number }>(
  frames: readonly Frame[],
  encode: (frame: Frame, index: number) => Asset,
): Asset {
  let bytes = 0;
  const assets = frames.map((frame, i) => {
    const asset = encode(frame, i);
    for (const part of asset.parts) bytes += part.bytes.length;
    checkAssetBytes(bytes);
    return asset;
  });
  const [first] = assets;
  const sizes = assets.map(({ parts }) => parts[0].bytes.length);
  return {
    ...first,
    constants: { ...first.constants, frame_count: frames.length },
    parts: first.parts.map((part, i) => ({
      ...part,
      bytes: concatBytes(assets.map(({ parts }) => parts[i].bytes)),
    })),
    frames: frameTable(sizes, frames),
  };
}
