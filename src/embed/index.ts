export {
  FSGEN_OPTIONS,
  type FsgenOptions,
  fsgen,
  fsgenRuntime,
  generateServer,
} from "./fsgen/generate.js";
export {
  generateIvmfs,
  IVM64_FSGEN_OPTIONS,
  type Ivm64FsgenOptions,
  ivm64Fsgen,
} from "./ivmfs/generate.js";
export { IVMFS_HEADERS } from "./ivmfs/image.js";
export {
  generateLlfs,
  LLFS_RUNTIME,
  MKLLFS_OPTIONS,
  type MkllfsOptions,
  mkllfs,
} from "./llfs/generate.js";
