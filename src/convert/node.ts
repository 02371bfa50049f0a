export { openPalette, type PaletteOptions, picturePalette, readPalette } from "./read-palette.js";
export {
  PICTURE_OPTIONS,
  type PictureOptions,
  pictureReading,
  readPicture,
} from "./read-picture.js";
export { createDecodeStream, createEncodeStream } from "./streams.js";
