import type { Image } from "./image.js";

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
