export { MAX_BROWSED_MIB } from "./contents.js";
export { type PageOptions, writeBrowsePage } from "./write.js";
