// Each generator writes the files that its options name, and returns what its command would print:
// the C source, unless `output` names a file for it.

import { Files, type Outlet } from "../io/files.js";
import { asBuffer } from "../io/input.js";
import { collect } from "../io/memory.js";
import { type FsgenOptions, generateServer } from "./fsgen/generate.js";
import { generateIvmfs, type Ivm64FsgenOptions } from "./ivmfs/generate.js";
import { generateLlfs, type MkllfsOptions } from "./llfs/generate.js";

function printed(generate: (outlet: Outlet) => void): Buffer {
  return asBuffer(collect((output) => generate({ files: new Files(), output })));
}

/** Embeds a directory in C as a read-only filesystem. */
export function mkllfs(options: MkllfsOptions): Buffer {
  return printed((outlet) => generateLlfs(options, outlet));
}

/** Embeds files in C as a read/write filesystem in RAM. */
export function ivm64Fsgen(options: Ivm64FsgenOptions): Buffer {
  return printed((outlet) => generateIvmfs(options, outlet));
}

/** Generates a 9P file server from a description of its routes. */
export function fsgen(options: FsgenOptions): Buffer {
  return printed((outlet) => generateServer(options, outlet));
}
