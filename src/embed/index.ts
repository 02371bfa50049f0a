export { FSGEN_OPTIONS, type FsgenOptions, generateServer } from "./fsgen/generate.js";
export { fsgenRuntime } from "./fsgen/runtime-list.js";
export { generateIvmfs, IVM64_FSGEN_OPTIONS, type Ivm64FsgenOptions } from "./ivmfs/generate.js";
export { IVMFS_HEADERS } from "./ivmfs/source.js";
export { fsgen, ivm64Fsgen, mkllfs } from "./library.js";
export { generateLlfs, MKLLFS_OPTIONS, type MkllfsOptions } from "./llfs/generate.js";
export { LLFS_RUNTIME } from "./llfs/source.js";
