export { type FsgenOptions, generateServer } from "./fsgen/generate.js";
export { generateIvmfs, type Ivm64FsgenOptions } from "./ivmfs/generate.js";
export { fsgen, ivm64Fsgen, mkllfs } from "./library.js";
export { generateLlfs, type MkllfsOptions } from "./llfs/generate.js";
