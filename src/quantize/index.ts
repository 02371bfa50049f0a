export { hasAlphaOf } from "./alpha.js";
export { type Dither, MIXING_OPTIONS, type Mixing, mixingFor } from "./mixing.js";
export { type DrawInksOptions, drawInks, quantize, quantizing } from "./quantize.js";
export { MAX_COUNT, QUANTIZE_OPTIONS, type QuantizeOptions } from "./target.js";
export { fitScreen } from "./tiled/fit.js";
