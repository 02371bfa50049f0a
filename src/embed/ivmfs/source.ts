import { readFileSync } from "node:fs";
import type { Sink } from "../../io/bytes.js";
import { packageFile } from "../../io/package-file.js";
import { worded } from "../../io/wording.js";
import { checkSourceSize, LONG_STRINGS_PRAGMA, literalSink } from "../string-literal.js";
import { type FsImage, IMAGE_SYMBOL, writeFsImage } from "./image.js";

const RUNTIME_FOLDER = "src/embed/ivmfs/runtime";

export const IVMFS_HEADERS = [`${RUNTIME_FOLDER}/dirent.h`];

/** A file of the runtime, with each `#include "..."` replaced by that file. */
function amalgamate(name: string): string {
  return readFileSync(packageFile(`${RUNTIME_FOLDER}/${name}`), "utf8").replace(
    /^#include "(.+)"$/gm,
    (_, part: string) => `\n/* ---- ${part} ---- */\n\n${amalgamate(part)}`,
  );
}

/** Writes ivmfs.c: the runtime, then the files. */
export function writeIvmfsSource(image: FsImage, sink: Sink): void {
  checkSourceSize(
    image.size,
    `write an object with ${worded('{ output: "ivmfs.o" }', "-o ivmfs.o")}`,
  );
  sink.write(
    Buffer.from(`/* Written by ivm64-fsgen. Link it ahead of the C library. */

${amalgamate("runtime.c")}
${LONG_STRINGS_PRAGMA}
const unsigned char ${IMAGE_SYMBOL}[] =`),
  );
  writeFsImage(image, literalSink(sink));
  sink.write(Buffer.from(";\n"));
}
