export { type FsgenOptions, generateServer } from "./fsgen/generate.js";
export { fsgenRuntime } from "./fsgen/runtime-list.js";
export { generateIvmfs, type Ivm64FsgenOptions } from "./ivmfs/generate.js";
export { IVMFS_HEADERS } from "./ivmfs/source.js";
export { fsgen, ivm64Fsgen, mkllfs } from "./library.js";
export { generateLlfs, type MkllfsOptions } from "./llfs/generate.js";
export { LLFS_RUNTIME } from "./llfs/source.js";
