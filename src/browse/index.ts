export { MAX_BROWSED_MIB, type PageRegion } from "./contents.js";
export { type PageOptions, writeBrowsePage } from "./write.js";
