// The public names of farbkit/embed.

// TypeScript loads no ambient types unasked, and these declarations name Node's.
/// <reference types="node" preserve="true" />

export {
  type FsgenOptions,
  fsgen,
  type Ivm64FsgenOptions,
  ivm64Fsgen,
  type MkllfsOptions,
  mkllfs,
} from "./embed/index.js";
