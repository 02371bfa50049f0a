import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { checkImage, type Image, type ImageInput } from "./image.js";
import { indexedOf } from "./indexed.js";

/** A named run of frames, such as a walk. */
export interface Tag {
  readonly name: string;
  /** Its first frame, counting from 0. */
  readonly first: number;
  readonly count: number;
  /** How it is meant to be played. The frames themselves are always in the file's order. */
  readonly direction: "forward" | "reverse" | "pingpong" | "pingpong-reverse";
}

export interface Frame {
  /** The whole frame, as a viewer would show it. */
  readonly image: Image;
  /** In milliseconds. Absent if the file states none. */
  readonly duration?: number;
}

/** All that a picture file shows. A still picture is one frame, with no duration. */
export interface Animation {
  readonly frames: readonly Frame[];
  readonly tags: readonly Tag[];
}

/** What the library takes where a picture may have frames. */
export type AnimationInput = ImageInput | Pick<Animation, "frames">;

export function isAnimation(picture: AnimationInput): picture is Pick<Animation, "frames"> {
  return Array.isArray(Object(picture).frames);
}

/** Checks a caller's picture, and returns its frames. A duration that is not stated becomes 0. */
export function checkFrames(picture: AnimationInput): Required<Frame>[] {
  const frames = isAnimation(picture) ? picture.frames : [{ image: picture, duration: 0 }];
  if (frames.length === 0) fail("usage", "an animation has no frames; give it one");
  return frames.map(({ image, duration = 0 }) => {
    checkInteger("a frame's duration", duration, 0, Number.MAX_SAFE_INTEGER);
    const { width, height, data } = checkImage(image);
    return { image: { width, height, data, ...indexedOf(image) }, duration };
  });
}
