// The decoders, and the BMP writer, that most runs do not need. The commands' bundles leave them in a file of their own,
// which is loaded at the first call of one (rolldown.config.mjs). So this may export only functions.

export { asepritePalette, openAseprite, readAseprite } from "./aseprite/read.js";
export { writeBmp } from "./bmp-write.js";
export { openGif, readGif } from "./gif/read.js";
export { ilbmPalette, readIlbm } from "./ilbm.js";
export { readPcx } from "./pcx.js";
export { pngFrames } from "./png/animation.js";
export { readQoi } from "./qoi.js";
export { openSvg } from "./svg.js";
export { readTga } from "./tga.js";
export { loadTiled } from "./tiled/index.js";
export { readXbm } from "./xbm.js";
