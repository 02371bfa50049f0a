import { type WarningOptions, warnerOf } from "../../../io/wording.js";
import type { Image } from "../../image.js";
import { encodePng } from "./encode.js";

/** A PNG of exactly these pixels. An indexed picture keeps its indices and its palette. */
export async function writePng(image: Image, options: WarningOptions = {}): Promise<Buffer> {
  return Buffer.concat(await encodePng(image, warnerOf(options)));
}
