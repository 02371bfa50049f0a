export { checkDither, DITHERS, type Dither } from "./dither.js";
export { type QuantizeOptions, quantize, quantizing } from "./quantize.js";
export { MAX_COUNT } from "./target.js";
export { fitScreen } from "./tiled/fit.js";
