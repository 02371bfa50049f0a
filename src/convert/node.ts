export { openMapOrPicture, readTiledMap, type TiledMapOptions } from "./read-map.js";
export { openPalette, type PaletteOptions, picturePalette, readPalette } from "./read-palette.js";
export {
  type AnimationOptions,
  PICTURE_OPTIONS,
  type PictureOptions,
  pictureReading,
  readAnimation,
  readPicture,
} from "./read-picture.js";
export { createDecodeStream, createEncodeStream } from "./streams.js";
