import { checkInteger } from "../io/numbers.js";

/** A width and a height in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export const MAX_SIDE = 0xffffffff;

export function formatSize({ width, height }: Size): string {
  return `${width}x${height}`;
}

export function checkSize({ width, height }: Size): void {
  checkInteger("the width", width, 0, MAX_SIDE);
  checkInteger("the height", height, 0, MAX_SIDE);
}
