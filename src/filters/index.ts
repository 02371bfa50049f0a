export {
  combine,
  correctGamma,
  invertStream,
  multiply,
  type Operation,
  shuffleChannels,
  subtract,
  sum,
  USUAL_GAMMA,
} from "./channels.js";
export { applyFilter, type Filter, type FilterContext } from "./filter.js";
export { drawColour, drawGlow, drawWave, MAX_STEPS } from "./generate.js";
export { moveIndices, type PixelMover } from "./keep-indices.js";
export { cropStream, dropRepeatedTiles, enlargeStream, restrip } from "./move-pixels.js";
export * as filters from "./on-images.js";
export { type Flip, rotating } from "./rotate.js";
