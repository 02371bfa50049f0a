import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { type Option, parsedOption } from "../io/options.js";
import { quote } from "../io/text.js";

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

/** An option whose flag takes `WxH`. */
export function sizeOption(help: string): Option<Size> {
  return parsedOption("WxH", help, (text, flag) => {
    const [width, height] = /^(\d+)[x\u00d7](\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
    if (width > 0 && height > 0) return { width, height };
    fail("usage", `${flag} is ${quote(text)}; give a width and a height in pixels, such as 8x16`);
  });
}
