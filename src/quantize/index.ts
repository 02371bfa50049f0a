export { checkDither, type Dither } from "./dither.js";
export { quantize, quantizing } from "./quantize.js";
export { MAX_COUNT, QUANTIZE_OPTIONS, type QuantizeOptions } from "./target.js";
export { fitScreen } from "./tiled/fit.js";
