export { correctGamma, invert, shuffleChannels, USUAL_GAMMA } from "./channels.js";
export { add, combine, multiply, type Operation, subtract } from "./combine.js";
export { crop } from "./crop.js";
export { enlarge } from "./enlarge.js";
export { applyFilter, type Filter, type FilterContext } from "./filter.js";
export { drawColour, drawGlow, drawWave, MAX_STEPS } from "./generate.js";
export * as filters from "./on-images.js";
export { restrip } from "./strip.js";
export { dropRepeatedTiles } from "./uniq.js";
