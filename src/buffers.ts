// The calls that give a Buffer under Node, where farbkit/core gives a plain Uint8Array, or
// that do more there.

import { encodeFrom } from "./convert/index.js";
import * as core from "./core.js";
import { checkBytes } from "./io/bytes.js";
import { asBuffer } from "./io/input.js";
import { MemorySource } from "./io/memory.js";
import { warnerOf } from "./io/wording.js";
import { isBinOfWrongLength } from "./lvgl/index.js";
import { type AnimationInput, isAnimation } from "./picture/animation.js";
import { checkNotMangled } from "./picture/files/mangled.js";
import { openFarbfeld, readerFor } from "./picture/files/open.js";

/** Packed bytes to the bytes of a farbfeld file, as `bit2ff` does it. */
export function decode(packed: Uint8Array, options: core.DecodeOptions): Buffer {
  return asBuffer(core.decode(packed, options));
}

/** The picture in LVGL's `.bin` or C, with its indices if it has any, as `lvgl2ff` reads it. */
export function decodeLvgl(bytes: Uint8Array, options: core.DecodeLvglOptions = {}): core.Image {
  if (isBinOfWrongLength(checkBytes("the image's file", bytes)))
    checkNotMangled(bytes, "the input");
  return core.decodeLvgl(bytes, options);
}

/** A picture, or the bytes of a picture's file, to packed bytes, as `ff2bit` does it. */
export function encode(picture: AnimationInput | Uint8Array, options: core.EncodeOptions): Buffer {
  if (!ArrayBuffer.isView(picture) && isAnimation(picture))
    return asBuffer(core.encode(picture, options));
  return asBuffer(
    encodeFrom((selection) => readerFor(picture, warnerOf(options), selection), options),
  );
}

/** A picture as the bytes of LVGL's `.bin` or C, as `ff2lvgl` makes them. */
export function encodeLvgl(image: AnimationInput, options: core.EncodeLvglOptions): Buffer {
  return asBuffer(core.encodeLvgl(image, options));
}

/** A picture as a machine's tiles, map and sub-palettes, as `ff2map` makes them. */
export function encodeScreen(
  image: core.ImageInput,
  options: core.EncodeScreenOptions,
): core.EncodedScreen {
  const screen = core.encodeScreen(image, options);
  return screen.header ? { ...screen, header: asBuffer(screen.header) } : screen;
}

/** The picture in the bytes of a farbfeld file. */
export function readFarbfeld(bytes: Uint8Array): core.Image {
  return openFarbfeld(new MemorySource(bytes)).readImage();
}

/** The bytes of a BMP file of 24 bits a pixel, or of 32 if any pixel is not opaque. */
export function writeBmp(image: core.ImageInput): Buffer {
  return asBuffer(core.writeBmp(image));
}

/** The bytes of a farbfeld file. */
export function writeFarbfeld(image: core.ImageInput): Buffer {
  return asBuffer(core.writeFarbfeld(image));
}

/** The bytes of a palette file, or a machine's palette words. */
export function writePalette(colours: core.Palette, options?: core.WritePaletteOptions): Buffer {
  return asBuffer(core.writePalette(colours, options));
}
